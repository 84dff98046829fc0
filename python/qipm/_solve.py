"""Solving a problem."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _arrays, _files, _native, _tables
from ._errors import InputError
from ._options import AlgorithmOptions, Path
from ._problem import as_problem, block_data
from ._records import Cost, Record, Result
from ._watching import Observer, warn

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame

    from ._types import Real

_FORMATS = "html", "text", "markdown", "latex", "svg", "graphviz", "notebook"


class SolveOptions(AlgorithmOptions, total=False):
    """The algorithm, and how its quantum computer falls short of a perfect one."""

    gates: str
    angle_bits: int | str
    gate_error: float
    qram_error: float


class Solution(Result):
    """The end of a solve, in the problem's own sign. It prints as the command's summary.

    Attributes:
        status: "optimal", "primal_infeasible", "dual_infeasible", "stalled" or "limit".
        reason: Why the status is no answer, for the last two.
        objective: The objective at the best point found. An infeasible problem has none.
        dimacs: The six DIMACS errors of that point.
        variables: The values of a conic problem's variables, by name.
        duals: The shadow prices of its constraints, by name.
        cost: What a quantum computer would spend on this very run.
        simulated: What the simulator really ran, and what stood in for the rest.
    """

    status: str
    reason: str | None
    objective: float | None
    dual_objective: float | None
    dimacs: list[float | None] | None
    variables: Mapping[str, float | None] | None
    duals: Mapping[str, float | None] | None
    iterations: int
    cost: Cost
    simulated: Record

    def __init__(self, native: _native.Solution, name: str) -> None:
        super().__init__(native.summary())
        self._native, self._name = native, name
        self._brief, self._checkpoint = native.brief(), native.checkpoint()
        self._reports: dict[str, str] = {}

    def __getstate__(self) -> dict[str, Any]:
        # What is made on demand is made now, since the compiled solution does not pickle.
        _ = self._values, self._trace, self._csdp, [self.report(format) for format in _FORMATS]
        return {**super().__getstate__(), "_native": None}

    def __repr__(self) -> str:
        return f"<qipm.Solution of {self._name}: {self.status}, objective {self.objective}>"

    def __str__(self) -> str:
        return self._brief

    def _repr_html_(self) -> str:
        return self.report("notebook")

    @cached_property
    def _values(self) -> tuple[Any, Real, Any]:
        import numpy as np

        def blocks(packed: list[tuple[int, bool, bytearray]]) -> list[Real]:
            shapes = (
                (order,) if is_diagonal else (order, order) for order, is_diagonal, _ in packed
            )
            return [np.frombuffer(it[2]).reshape(to) for it, to in zip(packed, shapes, strict=True)]

        if (conic := self._native.conic_values()) is not None:
            return np.array(conic[0]), np.array(conic[1]), np.array(conic[2])
        x, y, s = self._native.pair()
        return blocks(x), np.array(y), blocks(s)

    @cached_property
    def _trace(self) -> str:
        return self._native.trace()

    @cached_property
    def _csdp(self) -> str:
        return self._native.csdp()

    @property
    def x(self) -> Any:
        """The blocks of X as a list of arrays, in which a diagonal block is a vector.

        For a conic problem it is the vector of its own variables. If the problem is infeasible,
        `x`, `y` and `s` are the ray that proves it.
        """
        return self._values[0]

    @property
    def y(self) -> Real:
        """The y in Σ yᵢAᵢ + S = C, or the shadow prices of a conic problem's constraints.

        The x of an SDPA file is −y.
        """
        return self._values[1]

    @property
    def s(self) -> Any:
        """The blocks of S, or the vector of a conic problem's reduced costs c − Aᵀy."""
        return self._values[2]

    @property
    def trace(self) -> list[Record]:
        """The record of each iteration, as `--trace` writes it."""
        return [Record(json.loads(line)) for line in self._trace.splitlines()]

    def to_pandas(self) -> _DataFrame:
        """A row for each iteration, with its errors and its counts."""
        return _tables.frame_of_records([json.loads(line) for line in self._trace.splitlines()])

    def to_csdp(self) -> str:
        """The point, or the certificate of infeasibility, as a solution file of CSDP."""
        return self._csdp

    def report(self, format: str = "html") -> str:
        """The full report, as "html", "text", "markdown", "latex" or "svg"."""
        if format not in _FORMATS:
            raise InputError(f"`format` is {format!r}, and must be one of {', '.join(_FORMATS)}")
        if format not in self._reports:
            self._reports[format] = self._native.report(self._name, format)
        return self._reports[format]


def solve(
    problem: Any,
    *,
    backend: str | None = None,
    eps: float | None = None,
    max_iterations: int | None = None,
    engine: str | None = None,
    start: Path | tuple[Any, Any, Any] | None = None,
    resume: Path | Solution | None = None,
    checkpoint: Path | None = None,
    solution: Path | None = None,
    trace: Path | None = None,
    report: Path | None = None,
    measure_spectrum: bool = False,
    verbose: bool = False,
    **options: Unpack[SolveOptions],
) -> Solution:
    """Solves a problem, and counts what a quantum computer would spend on it.

    A solve that falls short warns, and its `status` says so. Ctrl-C raises `KeyboardInterrupt`. If
    the iteration ends within a second, that has the best point as its `solution`, for `resume`.

    Args:
        problem: A `Problem`, a CVXPY problem, or a file in SDPA, CBF or MPS format.
        backend: What solves the Newton systems. "gate" simulates gates; "block" and "model" bill
            the same circuits by linear algebra; "auto", the default, picks among those three.
            "exact", "cg" and "chebyshev" are classical.
        eps: The bound on all six DIMACS errors. The default is 1e-6.
        max_iterations: The most iterations.
        engine: The command of another simulator, for the back end "gate".
        start: A strictly feasible (X, y, S), or a file with one in CSDP's format.
        resume: An interrupted solution or its checkpoint file, of the same problem and options.
        checkpoint: A file for Ctrl-C to leave a checkpoint in. The iteration is then waited for,
            until a second Ctrl-C.
        solution: A file for the solution, in CSDP's format.
        trace: A file for one line of JSON for each iteration.
        report: A file for the report: .html, .md, .tex, .txt or .svg.
        measure_spectrum: Whether to measure each Newton matrix's κ, as `trace` and `report` do.
        verbose: Whether to print the table of iterations.
        **options: The algorithm, such as `preset="paper"` or `qram="select-swap"`; an imperfect
            computer, by `gates`, `angle_bits`, `gate_error` and `qram_error`; and `minimize`,
            `seed`, `threads` and `progress`.
    """
    problem = as_problem(problem)
    _files.check_outputs([solution, trace, report, checkpoint], [problem._path, start, resume])
    format = None if report is None else _native.report_format(report)
    keywords: dict[str, Any] = {
        **options,
        "problem": problem._native,
        "backend": backend,
        "eps": eps,
        "max_iterations": max_iterations,
        "engine": engine,
        "start": _start(start),
        "measure_spectrum": measure_spectrum or trace is not None or report is not None,
        **_resume(resume),
    }

    def delivered(native: _native.Solution) -> Solution:
        result = Solution(native, problem.name)
        if checkpoint is not None and result._checkpoint is not None:
            _files.write({checkpoint: result._checkpoint})
        if solution is not None:
            _files.write({solution: result.to_csdp()})
        if trace is not None:
            _files.write({trace: result._trace})
        if report is not None and format is not None:
            _files.write({report: result.report(format)})
        return result

    with Observer(keywords) as observer:
        observer.verbose = bool(verbose)
        try:
            native = _native.solve(keywords, observer, checkpoint is not None)
        except BaseException as interruption:
            reached = observer.reached and delivered(observer.reached)
            if isinstance(interruption, KeyboardInterrupt):
                interruption.solution = reached  # type: ignore[attr-defined]
            raise
    result = delivered(native)
    if shortfall := native.shortfall():
        warn(f"the solve has no answer: {shortfall}")
    return result


def _start(start: Any) -> Any:
    if start is None or _arrays.is_path(start):
        return start
    if not isinstance(start, tuple | list) or len(start) != 3:
        raise TypeError("`start` must be a path or (X, y, S)")
    x, y, s = start
    return block_data("X", x)[1], _arrays.real_vector("y", y), block_data("S", s)[1]


def _resume(resume: Any) -> dict[str, Any]:
    if not isinstance(resume, Solution):
        return {"resume": resume}
    if resume._checkpoint is None:
        raise InputError("`resume` is a solution that was not interrupted, so it cannot go on")
    return {"resume_text": resume._checkpoint}
