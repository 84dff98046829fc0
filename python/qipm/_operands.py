"""The keywords `matrix`, `pauli` and `construction` of `export` and `estimate`."""

import re
from collections.abc import Mapping
from typing import Any

from ._arrays import Reader, listed
from ._errors import InputError
from ._expression import Expression, check_names, leaf, parse

_NAME = re.compile(r"[^\W\d]\w*")
# These keywords of an estimate describe each matrix of a formula that has no data.
_SHAPE = "kappa", "alpha_ratio", "sparsity", "complex"


class Operands(Reader):
    """Replaces those keywords by the one block-encoding that they state."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        super().__init__()
        self._keywords = keywords
        self.vectors(keywords, "chebyshev")

    def take_for_export(self, kind: str) -> None:
        keywords = self._keywords
        self.vectors(keywords, "vector", "weights")
        if kind in ("orthogonal", "reflection"):
            keywords["matrix"] = self.matrix("matrix", self._required("matrix"))
        elif kind == "sym-kron":
            for side, name in ("left", "G"), ("right", "K"):
                keywords[side] = leaf(self, "matrix", self._required(side), name=name)._native
        elif kind == "combination":
            construction, goal = keywords.pop("construction", None), keywords.pop("minimize", None)
            terms = (
                leaf(self, "matrix", term, name=f"A{number}", construction=construction)
                for number, term in enumerate(listed(self._required("matrix")), 1)
            )
            keywords["matrix"] = [term._minimizing(goal)._native for term in terms]
        elif kind in ("formula", "block", "inverse", "power", "qsvt", "evolution", "linear-solve"):
            construction, goal = keywords.pop("construction", None), keywords.pop("minimize", None)
            whole = self._whole(kind, construction, shape=None)
            keywords["matrix"] = whole and whole._minimizing(goal)._native

    def take_for_estimate(self, kind: str, positional: Any) -> Any:
        """Returns the positional argument, unless it is the formula."""
        keywords = self._keywords
        if kind == "formula" and positional is not None and "formula" not in keywords:
            keywords["formula"], positional = positional, None
        construction, order = keywords.get("construction"), keywords.get("n")
        if isinstance(construction, Mapping):
            del keywords["construction"]
        shape = {"rows": order, "columns": order} | {name: keywords.get(name) for name in _SHAPE}
        whole = self._whole(kind, construction, None if order is None else shape)
        if whole and order is not None and kind != "formula":
            raise InputError("`n` cannot be used with a matrix that is given")
        keywords["matrix"] = whole and whole._native
        return positional

    def _required(self, name: str) -> Any:
        if self._keywords.get(name) is None:
            raise TypeError(f"`{name}` is required")
        return self._keywords[name]

    def _whole(self, kind: str, construction: Any, shape: Any) -> Expression | None:
        keywords = self._keywords
        given = {form: keywords.pop(form, None) for form in ("matrix", "pauli")}
        given = {form: value for form, value in given.items() if value is not None}
        if kind == "formula":
            formula = self._required("formula")
            del keywords["formula"]
            if isinstance(formula, str):
                return self._formula(formula, given, construction, shape)
            if not isinstance(formula, Expression) or given:
                raise TypeError("`formula` must be a text, or a BlockEncoding with no `matrix`")
            given = {"matrix": formula}
        if len(given) > 1:
            raise InputError("give `matrix` or `pauli`, and not both")
        options = {"name": "A", "construction": construction}
        if kind == "block":
            options["q"] = keywords.pop("q", None)
        return next((leaf(self, form, it, **options) for form, it in given.items()), None)

    def _formula(
        self, text: str, given: dict[str, Any], construction: Any, shape: Any
    ) -> Expression:
        words = dict.fromkeys(_NAME.findall(text))
        by_name = construction if isinstance(construction, Mapping) else {}
        for name in by_name.keys() - words:
            raise InputError(f"`construction`: no matrix of the formula is named {name!r}")

        def named(form: str, name: str, value: Any) -> Expression:
            own = by_name.get(name) if isinstance(construction, Mapping) else construction
            return leaf(self, form, value, name=name, construction=own)

        matrices = {}
        for form, values in given.items():
            if not isinstance(values, Mapping):
                raise TypeError(f'for a formula, `{form}` must be a dict such as {{"A": …}}')
            check_names(values)
            for name, value in values.items():
                if name in matrices:
                    raise InputError(f"two matrices are named {name!r}")
                matrices[name] = named(form, name, value)
        self.warn(*(f"the formula does not use `{it}`" for it in sorted(matrices.keys() - words)))
        shapes = {name: named("shape", name, shape) for name in words.keys() - matrices if shape}
        return parse(text, matrices | shapes)
