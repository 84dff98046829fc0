"""Resource estimates."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _arrays, _files, _native, _tables
from ._operands import Operands
from ._options import Hardware, MethodOptions, OperandOptions, Path
from ._problem import as_problem
from ._records import Cost, Physical, Record, Result
from ._solve import Solution
from ._watching import Observer, warn

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame


class MachineOptions(MethodOptions, total=False):
    """The algorithm and the computers. A list makes a sweep."""

    preset: str | Iterable[str]
    qram: str | Iterable[str]
    hardware: Hardware | Iterable[Hardware]
    architecture: str | Iterable[str]
    storage: str
    error_budget: float
    protect: str
    machines: int
    qram_latency: float
    qram_write_time: float
    reaction_time: float
    classical_speed: float


class EstimateOptions(MachineOptions, OperandOptions, total=False):
    """The other keywords of `estimate`: sizes, assumptions and the shape of a routine."""

    cones: str
    lp: bool
    seeds: int
    case: str
    iterations: float
    alpha_ratio: float
    kappa_growth: float
    norm_exponent: float
    readouts: float
    effective_readouts: float
    probes: float
    word_bits: int
    terms: int
    sparsity: int
    complex: bool


class Estimate(Result):
    """What a solve or a circuit would cost. It prints as the command's report.

    Attributes:
        basis: "sizes", "problem", "trace", "routine" or "counts".
        cost: The logical cost. A sweep has one in each of its `points`.
        physical: The machine, and its run time.
        points: The estimates of a sweep. See also `to_pandas`.
    """

    basis: str
    cost: Cost
    physical: Physical
    points: list[Record]

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Opens what `to_json` or the command wrote, in this or an earlier version."""
        _native.estimate_columns(text)
        return cls(text)

    def __repr__(self) -> str:
        if "points" in self._record:
            return f"<qipm.Estimate from {self.basis}: {len(self.points)} points>"
        cost = f": {self.cost.t_total} T gates" if "cost" in self._record else ""
        return f"<qipm.Estimate from {self.basis}{cost}>"

    def __str__(self) -> str:
        return self.report("text")

    def _repr_html_(self) -> str:
        return self.report("notebook")

    def report(self, format: str = "html") -> str:
        """The report, as "html", "text", "markdown", "latex", "svg" or "graphviz"."""
        return _native.report_estimate(self._json, format)

    def to_csv(self) -> str:
        """A row for each point, with every digit, as `--csv` prints it."""
        return _native.estimate_csv(self._json)

    def to_pandas(self) -> _DataFrame:
        """The table of `to_csv`. A column with a count past 2⁶³ holds Python's own integers."""
        return _tables.frame(json.loads(_native.estimate_columns(self._json)))


def estimate(
    problem: Any = None,
    *,
    n: int | Iterable[int] | None = None,
    m: int | Iterable[int] | None = None,
    kappa: float | Iterable[float] | None = None,
    eps: float | Iterable[float] | None = None,
    trace: Path | Solution | None = None,
    routine: str | None = None,
    counts: Path | Mapping[str, int] | None = None,
    report: Path | Iterable[Path] | None = None,
    **options: Unpack[EstimateOptions],
) -> Estimate:
    """Estimates a solve or a circuit, from logical gates down to physical qubits and time.

    Lists of problems, sizes, presets, QRAM models, hardware or architectures make a sweep.

    >>> estimate(n=[10, 20], kappa=100).to_pandas()["n"].tolist()
    [10, 20]

    Args:
        problem: A `Problem`, a CVXPY problem or a file, which is solved on the back end "model"; or
            a `Solution`, whose own circuits are counted. With `routine="formula"`, the formula.
        n: The order of X, or for a routine the order of its matrix.
        m: The constraints. The default is about half the entries of X.
        kappa: The largest σ_max/σ_min of the Newton matrices, or that of a routine's matrix.
        eps: The bound on the DIMACS errors, or on a routine's error. The default is 1e-6.
        trace: The trace file or the `Solution` of an earlier solve.
        routine: One circuit to count, of any kind that `export` writes.
        counts: Logical counts under the names of Microsoft's resource estimator, or their file.
        report: Files for the report: .html, .md, .tex, .txt, .svg or .dot.
        **options: Any other flag of `qipm estimate`, such as `qram="select-swap"`, `cones`, `case`,
            `hardware` or `architecture`; also `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, "n": n, "m": m, "kappa": kappa, "eps": eps}
    keywords["routine"] = routine
    keywords["counts"] = dict(counts) if isinstance(counts, Mapping) else counts
    operands = Operands(keywords)
    if isinstance(routine, str):
        problem = operands.take_for_estimate(routine, problem)
    members = _listed(problem)
    if isinstance(trace, Solution):
        members.append(trace)
    else:
        keywords["trace"] = trace
    keywords["problems"] = [_member(member) for member in members] or None
    keywords = {name: value for name, value in keywords.items() if value is not None}

    reports = _listed(report)
    if "hardware" in keywords:
        keywords["hardware"] = _listed(keywords["hardware"])
    inputs = [*members, trace, counts, *operands.paths, *keywords.get("hardware", [])]
    _files.check_outputs(reports, [getattr(it, "_path", it) for it in inputs])
    formats = [_native.report_format(path) or "html" for path in reports]
    with Observer(keywords, operands.warnings) as observer:
        document, shortfalls = _native.estimate(keywords, observer)
    result = Estimate(document)
    for path, format in zip(reports, formats, strict=True):
        _files.write({path: result.report(format)})
    for name, reason in shortfalls:
        warn(f"{name}: the solve did not reach `eps`, so it would cost more than this: {reason}")
    return result


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    is_several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return _arrays.listed(value) if is_several else [value]


def _member(member: Any) -> Any:
    if _arrays.is_path(member):
        return member
    if isinstance(member, Solution):
        return member._name, member._trace
    problem = as_problem(member)
    return problem.name, problem._native
