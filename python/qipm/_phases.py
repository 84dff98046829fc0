"""Phase factors of the quantum singular value transformation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from . import _arrays, _native
from ._options import FunctionOptions, JobOptions
from ._records import Result
from ._watching import Observer, warn

if TYPE_CHECKING:
    from ._types import Real


class PhasesOptions(FunctionOptions, JobOptions, total=False):
    """The function, if it is not the inverse."""


class Phases(Result):
    """The phases of a polynomial p, for which `scale`·p approximates the function.

    Attributes:
        degree: The degree of p.
        error: The largest error measured, with p multiplied out from the phases.
        definition: The circuit that the convention puts the angles in, in words.
        phases: The angles of an even or odd p, in the order that they are applied.
        even_phases: The angles of the even part of any other p.
        odd_phases: The angles of its odd part.
    """

    degree: int
    scale: float
    error: float
    definition: str

    def __init__(self, document: str, text: str) -> None:
        import numpy as np

        super().__init__(document)
        self._text = text
        parts = (self._record.get(name) for name in ("phases", "even_phases", "odd_phases"))
        arrays = [None if part is None else np.array(part) for part in parts]
        self.phases: Real | None = arrays[0]
        self.even_phases: Real | None = arrays[1]
        self.odd_phases: Real | None = arrays[2]

    def __repr__(self) -> str:
        return f"<qipm.Phases of degree {self.degree}, error {self.error:.1e}>"

    def __str__(self) -> str:
        return self._text

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self))


def phases(
    kappa: float | None = None,
    eps: float | None = None,
    *,
    convention: str | None = None,
    **options: Unpack[PhasesOptions],
) -> Phases:
    """Computes the phases of QSVT for an inverse, a polynomial or a function on [−1, 1].

    >>> phases(function="cos", time=10).phases.ndim
    1

    Args:
        kappa: For the inverse, α/σ_min. Singular values from 1/kappa to 1 are inverted.
        eps: The relative error of the inverse, or the absolute error of a function, for which the
            default is 1e-6.
        convention: What the angles mean. `qipm phases --help` lists the conventions.
        **options: `chebyshev`, the coefficients from T₀ up; or `function`, one of "sign", "step",
            "exp", "cos", "sin", "gaussian" and "evolution", with its `gap`, `centre`, `width`,
            `rate` or `time`. Also `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, "kappa": kappa, "eps": eps, "convention": convention}
    reader = _arrays.Reader()
    reader.vectors(keywords, "chebyshev")
    with Observer(keywords, reader.warnings) as observer:
        document, text, shortfall = _native.phases(keywords, observer)
    if shortfall:
        warn(f"{shortfall}, above `eps`")
    return Phases(document, text)
