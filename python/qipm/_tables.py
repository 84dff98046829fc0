"""Results as pandas tables, with every digit of each count."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._extras import require

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame


def frame(columns: Mapping[str, list[Any]]) -> _DataFrame:
    pandas = require("pandas")

    def series(values: list[Any]) -> Any:
        given = [value for value in values if value is not None]
        if given and all(value in ("true", "false") for value in given):
            return pandas.Series([value and value == "true" for value in values])
        if not given or any(type(value) is not int for value in given):
            return pandas.Series(values)
        # pandas would turn counts into floats if one is missing or too large.
        if max(given) >= 2**63:
            return pandas.Series(values, dtype=object)
        return pandas.Series(values, dtype="int64" if len(given) == len(values) else "Int64")

    return pandas.DataFrame({name: series(values) for name, values in columns.items()})


def frame_of_records(records: list[dict[str, Any]]) -> _DataFrame:
    """A row for each line of a trace, with names such as `cost.t_total` for nested numbers."""
    skipped = {"format", "version", "seed", "options", "warnings", "circuits"}

    def leaves(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in record.items():
            if name in skipped or isinstance(value, list) and name != "dimacs":
                continue
            if isinstance(value, list):
                value = dict(enumerate(value, 1))
            if not isinstance(value, dict):
                yield f"{prefix}{name}", value
            elif not prefix:
                yield from leaves(value, f"{name}.")

    rows = [dict(leaves(record, "")) for record in records]
    names = dict.fromkeys(name for row in rows for name in row)
    return frame({name: [row.get(name) for row in rows] for name in names})
