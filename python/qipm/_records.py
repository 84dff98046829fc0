"""JSON documents as objects."""

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from html import escape
from typing import Any

_LONGEST_REPR = 60


class Record(Mapping[str, Any]):
    """An object of a JSON document, whose fields are both attributes and keys. Counts are exact."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, name: str) -> Any:
        return _wrapped(self._fields[name])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            message = f"{type(self).__name__} has no field {name!r}"
            raise AttributeError(message, name=name, obj=self)
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self._fields)]

    def __repr__(self) -> str:
        def shown(value: object) -> str:
            is_long = isinstance(value, dict | list) and len(repr(value)) > _LONGEST_REPR
            return "…" if is_long else repr(value)

        fields = ", ".join(f"{name}={shown(value)}" for name, value in self._fields.items())
        return f"{type(self).__name__}({fields})"

    def to_dict(self) -> dict[str, Any]:
        """A copy of the fields, in plain dicts and lists."""
        fields: dict[str, Any] = json.loads(json.dumps(self._fields))
        return fields


class Cost(Record):
    """What one circuit, or all the runs of a solve, spend.

    A classical back end counts only `classical_flops`, and its other counts are None.

    Attributes:
        qubits: The logical qubits at the peak. Every other count adds up over the runs.
        gate_counts: The gates by their OpenQASM names.
        toffoli: The Toffoli gates and temporary ANDs.
        t_gates: The plain T gates.
        rotations: The rotations by angles that are not multiples of π/4.
        t_total: Those three together, as T gates. A rotation's share is modelled.
        t_depth: An upper bound on the layers that `t_total` takes.
        qram_queries: The queries of the QRAM, which are the same under every model of it.
        exact: Whether the counts are exact. Otherwise they are upper bounds.
        excludes: What the counts leave out.
        modelled: What `t_total` and `t_depth` assume.
    """

    qubits: int
    gate_counts: Mapping[str, int]
    toffoli: int
    t_gates: int
    rotations: int
    measurements: int
    t_total: int
    t_depth: int
    qram_queries: int
    block_encoding_calls: int
    circuit_runs: int | None
    classical_flops: int | None
    exact: bool
    excludes: list[str]
    modelled: list[str]

    def _repr_html_(self) -> str:
        def cell(value: object) -> str:
            if isinstance(value, dict):
                return ", ".join(f"{count:,} {name}" for name, count in value.items())
            if isinstance(value, list):
                return "; ".join(value)
            return f"{value:,}" if type(value) is int else str(value)

        shown = {name: it for name, it in self._fields.items() if name != "per_circuit"}
        rows = (
            f"<tr><th>{name}</th><td>{escape(cell(value))}</td></tr>"
            for name, value in shown.items()
            if value not in (None, [])
        )
        return f'<table style="margin-left: 0">{"".join(rows)}</table>'


class Physical(Record):
    """The error-corrected machine for a cost. All of it is modelled."""

    code_distance: int
    physical_qubits: int
    factories: int
    runtime_seconds: float
    depth_limited_seconds: float | None


def _wrapped(value: Any) -> Any:
    if isinstance(value, list):
        return [_wrapped(item) for item in value]
    if not isinstance(value, dict):
        return value
    if {"gate_counts", "t_total"} <= value.keys():
        return Cost(value)
    return Physical(value) if {"code_distance", "frontier"} <= value.keys() else Record(value)


class Result:
    """The result of a job. Each field of the command's JSON is an attribute.

    Attributes:
        options: Every option, as it was resolved.
        warnings: What was doubtful in the input, and where the result shows less than it suggests.
    """

    options: Record
    warnings: list[str]

    def __init__(self, document: str) -> None:
        self._json = document

    @cached_property
    def _record(self) -> Record:
        return Record(self.to_dict())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._record:
            message = f"this {type(self).__name__} has no field {name!r}"
            raise AttributeError(message, name=name, obj=self)
        return self._record[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._record]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_record"}

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(str(self).rstrip())

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`, in plain dicts and lists."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._json
