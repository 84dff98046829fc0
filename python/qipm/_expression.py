"""A matrix expression in the compiled module, and the steps that a pickle makes it again by."""

from collections.abc import Mapping
from typing import Any, Self

from . import _native
from ._arrays import Reader
from ._errors import InputError

# A formula gives these names a meaning of its own.
_RESERVED = "I", "pi", "π"


class Expression:
    """The result of one named operation of the library on other expressions."""

    _step: tuple[str, tuple["Expression", ...], dict[str, Any]]
    _native: _native.Encoding

    @classmethod
    def _apply(cls, operation: str, /, *operands: "Expression", **keywords: Any) -> Self:
        expression = cls.__new__(cls)
        expression.__setstate__((operation, operands, keywords))
        return expression

    def __getstate__(self) -> tuple[str, tuple["Expression", ...], dict[str, Any]]:
        return self._step

    def __setstate__(self, step: tuple[str, tuple["Expression", ...], dict[str, Any]]) -> None:
        operation, operands, keywords = self._step = step
        self._native = _native.Encoding.apply(operation, [it._native for it in operands], keywords)

    def _minimizing(self, goal: str | None) -> Self:
        return self if goal is None else self._apply("minimizing", self, goal=goal)


def leaf_keywords(reader: Reader, form: str, value: Any) -> dict[str, Any]:
    """What the operation `of` takes for a "matrix", a "pauli" sum or a "shape"."""
    if form == "shape":
        return dict(value)
    if form == "pauli" or hasattr(value, "paulis"):
        return {"pauli": reader.pauli_terms(value)}
    return {"matrix": reader.matrix("matrix", value)}


def leaf(reader: Reader, form: str, value: Any, **options: Any) -> Expression:
    """The expression of one operand, which may be one already."""
    if not isinstance(value, Expression):
        return Expression._apply("of", **leaf_keywords(reader, form, value), **options)
    if options.get("construction") is not None or options.get("q") is not None:
        raise InputError("a BlockEncoding has its construction from `BlockEncoding.of`")
    return value


def check_names(matrices: Mapping[str, object]) -> None:
    for name in matrices.keys() & _RESERVED:
        raise InputError(f"the name `{name}` is taken")


def parse(formula: str, matrices: Mapping[str, Expression]) -> Expression:
    return Expression._apply("parse", *matrices.values(), formula=formula, names=list(matrices))
