"""qipm as a solver for CVXPY.

>>> import cvxpy as cp
>>> x = cp.Variable(2)
>>> problem = cp.Problem(cp.Minimize(cp.norm(x)), [cp.sum(x) == 2])
>>> print(f"{problem.solve(solver=QIPM(), backend='gate'):.4f}")
1.4142
>>> problem.solver_stats.extra_stats.cost.qram_queries > 0
True

`qipm.estimate(problem)` takes a CVXPY problem too.
"""

import time
from typing import Any

import cvxpy.settings as keys
from cvxpy import Maximize
from cvxpy.constraints.psd import SvecPSD
from cvxpy.constraints.second_order import SOC
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.utilities.psd_utils import TriangleKind

from ._duals import evened
from ._errors import InputError
from ._options import Path
from ._problem import Problem
from ._solve import Solution, solve

__all__ = ["QIPM", "to_problem", "write_cbf"]

# CVXPY reads these keywords itself, and still hands them on.
_NOT_OURS = {"use_quad_obj"}

_CITATION = """@article{augustino2023quantum,
  title   = {Quantum Interior Point Methods for Semidefinite Optimization},
  author  = {Augustino, Brandon and Nannicini, Giacomo and
             Terlaky, Tam{\\'a}s and Zuluaga, Luis F.},
  journal = {Quantum},
  year    = {2023}
}"""


class QIPM(ConicSolver):
    """Solves linear, second-order cone and semidefinite programs, real or complex.

    The keywords of `qipm.solve` may be given here or to `problem.solve`. CVXPY keeps `method` and
    `solver` for itself, so those two must be given here.

    `problem.solver_stats.extra_stats` is the `qipm.Solution`, with its `cost`. That is a solution
    of the minimisation that CVXPY makes of the problem, so under `Maximize` its objective has the
    other sign.
    """

    SUPPORTED_CONSTRAINTS: Any = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, SvecPSD]
    PSD_TRIANGLE_KIND: Any = TriangleKind.LOWER
    PSD_SQRT2_SCALING: Any = True

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    def name(self) -> str:
        """The solver's name in CVXPY."""
        return "QIPM"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: Any) -> str:
        """The paper whose algorithms qipm builds, in BibTeX."""
        return _CITATION

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """CVXPY's data, with the offset, since the duality gap is relative to the objective."""
        data, inverse_data = super().apply(problem)
        return {**data, keys.OFFSET: inverse_data[keys.OFFSET]}, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[Solution, Any, float]:
        """Returns the solution, its duals and the seconds that it took. There is no warm start."""
        options = {name: it for name, it in solver_opts.items() if name not in _NOT_OURS}
        problem, start = _stated(data, False, "CVXPY's minimisation"), time.perf_counter()
        solution = solve(problem, **{"verbose": verbose, **self._options, **options})
        duals = evened(solution.y, data[keys.A], data[keys.B], data[self.DIMS])
        return solution, duals, time.perf_counter() - start

    def invert(self, outcome: tuple[Solution, Any, float], inverse_data: Any) -> Any:
        """The values and the duals under CVXPY's own identifiers."""
        solution, y, seconds = outcome
        status = _status(solution)
        statistics = {
            keys.SOLVE_TIME: seconds,
            keys.NUM_ITERS: solution.iterations,
            keys.EXTRA_STATS: solution,
        }
        duals = {}
        if status in (*keys.SOLUTION_PRESENT, keys.INFEASIBLE):
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(y, utilities.extract_dual_value, constraints)
        if status not in keys.SOLUTION_PRESENT:
            return failure_solution(status, statistics, duals)
        values = {inverse_data[self.VAR_ID]: solution.x}
        return CvxpySolution(status, solution.objective, values, duals, statistics)


def _status(solution: Solution) -> str:
    errors = solution.dimacs or [None]
    # A stalled point counts as inaccurate if it has half of the digits that were asked for.
    is_near = all(it is not None and abs(it) <= solution.options.eps**0.5 for it in errors)
    statuses: dict[str, str] = {
        "optimal": keys.OPTIMAL,
        "primal_infeasible": keys.INFEASIBLE,
        "dual_infeasible": keys.UNBOUNDED if solution.unbounded else keys.INFEASIBLE_OR_UNBOUNDED,
        "stalled": keys.OPTIMAL_INACCURATE if is_near else keys.SOLVER_ERROR,
        "limit": keys.SOLVER_ERROR if solution.objective is None else keys.USER_LIMIT,
    }
    return statuses[solution.status]


def _stated(data: dict[str, Any], maximize: bool, name: str) -> Problem:
    """CVXPY's data state min cᵀx + offset with b − Ax in the cones."""
    sizes, sign = data[ConicSolver.DIMS], -1 if maximize else 1
    cones = [("zero", sizes.zero), ("nonnegative", sizes.nonneg)]
    cones += [("second-order", size) for size in sizes.soc]
    cones += [("semidefinite", order) for order in sizes.psd]
    cost, offset = sign * data[keys.C], sign * float(data[keys.OFFSET])
    matrix, constant = -data[keys.A], data[keys.B]
    return Problem.conic(cost, matrix, constant, cones, maximize=maximize, offset=offset, name=name)


def to_problem(problem: Any, name: str = "a CVXPY problem") -> Problem:
    """The conic form of a CVXPY problem. It has the same optimum, in the same sign."""
    data, _, _ = problem.get_problem_data(QIPM())
    if not isinstance(data, dict) or keys.C not in data:
        raise InputError("the CVXPY problem has no variables")
    return _stated(data, isinstance(problem.objective, Maximize), name)


def write_cbf(problem: Any, path: Path) -> None:
    """Writes `to_problem` of a CVXPY problem as a `.cbf` file, for any solver."""
    to_problem(problem).write(path)
