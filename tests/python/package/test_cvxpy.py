"""qipm as a CVXPY solver, against CVXPY's own tests and against Clarabel."""

import pickle

import cvxpy as cp
import numpy as np
import pytest
import qipm as package
from cvxpy.tests import solver_test_helpers as standard
from qipm.cvxpy import QIPM, to_problem, write_cbf

SUITES = [
    standard.StandardTestLPs,
    standard.StandardTestSOCPs,
    standard.StandardTestSDPs,
    standard.StandardTestInfeasibleProblems,
]
INTEGERS, CONES = "it has integer variables", "it has an exponential or a power cone"
DO_NOT_APPLY = {
    **dict.fromkeys([f"test_mi_lp_{number}" for number in range(7)], INTEGERS),
    **dict.fromkeys(["test_mi_socp_1", "test_mi_socp_2"], INTEGERS),
    **dict.fromkeys(["test_exp_cone", "test_soc_exp_mixed", "test_power_cone_3d"], CONES),
    "test_power_cone_nd": CONES,
    "test_lp_7": "it imports SDPA, and needs its multiple precision",
    "test_lp_bound_attr": "it requires that bounds do not reach the solver as constraints",
}
STANDARD = {
    name: getattr(suite, name)
    for suite in SUITES
    for name in vars(suite)
    if name.startswith("test")
}


@pytest.mark.parametrize("backend", ["exact", "model"])
@pytest.mark.parametrize("name", sorted(STANDARD.keys() - DO_NOT_APPLY))
def test_cvxpys_own_test(name, backend):
    STANDARD[name](QIPM(backend=backend))


@pytest.mark.parametrize(
    "name", [it for it, why in DO_NOT_APPLY.items() if why in (INTEGERS, CONES)]
)
def test_what_qipm_cannot_solve_is_refused(name):
    with pytest.raises(cp.SolverError):
        STANDARD[name](QIPM())


def chsh():
    """The first level of the NPA hierarchy, on the words 1, A₀, A₁, B₀ and B₁."""
    moments = cp.Variable((5, 5), symmetric=True)
    bell = moments[1, 3] + moments[1, 4] + moments[2, 3] - moments[2, 4]
    return cp.Problem(cp.Maximize(bell), [moments >> 0, cp.diag(moments) == 1]), 2 * np.sqrt(2)


def discrimination():
    """Helstrom's measurement of two mixed states."""
    rho = np.array([[0.7, 0.2 - 0.3j], [0.2 + 0.3j, 0.3]])
    sigma = np.array([[0.4, -0.1 + 0.35j], [-0.1 - 0.35j, 0.6]])
    first, second = (cp.Variable((2, 2), hermitian=True) for _ in range(2))
    success = cp.real(cp.trace(rho @ first) + cp.trace(sigma @ second)) / 2
    constraints = [first >> 0, second >> 0, first + second == np.eye(2)]
    optimum = 1 / 2 + np.abs(np.linalg.eigvalsh(rho - sigma)).sum() / 4
    return cp.Problem(cp.Maximize(success), constraints), optimum


def diamond_norm():
    """Watrous's program for the distance of amplitude damping from the identity, which is 2γ."""
    gamma = 0.3
    kraus = [np.diag([1, np.sqrt(1 - gamma)]), np.array([[0, np.sqrt(gamma)], [0, 0]])]
    choi = sum(np.outer(k.ravel(), k.ravel()) for k in kraus)
    choi -= np.outer(np.eye(2).ravel(), np.eye(2).ravel())
    w, rho = cp.Variable((4, 4), symmetric=True), cp.Variable((2, 2), symmetric=True)
    constraints = [w >> 0, cp.kron(np.eye(2), rho) >> w, cp.trace(rho) == 1]
    return cp.Problem(cp.Maximize(2 * cp.trace(choi @ w)), constraints), 2 * gamma


def lyapunov():
    """The least P with AᵀP + PA ⪯ −I is the solution of the equation."""
    from scipy.linalg import solve_continuous_lyapunov

    a = np.array([[-1, 2, 0], [-0.5, -1, 1], [0, -0.3, -2]])
    p = cp.Variable((3, 3), symmetric=True)
    constraints = [p >> 0, a.T @ p + p @ a << -np.eye(3)]
    optimum = np.trace(solve_continuous_lyapunov(a.T, -np.eye(3)))
    return cp.Problem(cp.Minimize(cp.trace(p)), constraints), optimum


def portfolio():
    rng = np.random.default_rng(1)
    factors, returns, w = rng.normal(size=(4, 4)), rng.uniform(0, 1, 4), cp.Variable(4)
    gain = returns @ w - 0.5 * cp.quad_form(w, factors @ factors.T) + 3
    return cp.Problem(cp.Maximize(gain), [cp.sum(w) == 1, w >= 0]), None


def values(problem):
    duals = [constraint.dual_value for constraint in problem.constraints]
    return [np.copy(it) for it in [*(variable.value for variable in problem.variables()), *duals]]


@pytest.mark.parametrize("model", [chsh, discrimination, diamond_norm, lyapunov, portfolio])
def test_a_model_is_solved_on_gates_as_clarabel_solves_it(model):
    problem, known = model()
    optimum, theirs = problem.solve(solver=cp.CLARABEL), values(problem)
    assert known is None or optimum == pytest.approx(known, abs=1e-6)
    assert problem.solve(solver=QIPM(), backend="gate") == pytest.approx(optimum, abs=1e-5)
    assert (problem.status, problem.solver_stats.solver_name) == ("optimal", "QIPM")
    assert max(np.max(constraint.violation()) for constraint in problem.constraints) < 1e-5
    # At a gap of 1e-6, a point on a curved boundary may lie 1e-3 from the optimal one. The diamond
    # norm has many optimal duals, so only its variables are compared.
    unique = len(problem.variables()) if model is diamond_norm else None
    for ours, expected in zip(values(problem)[:unique], theirs[:unique], strict=True):
        np.testing.assert_allclose(ours, expected, atol=2e-3)
    solution = problem.solver_stats.extra_stats
    assert solution.iterations_by_backend == {"gate": problem.solver_stats.num_iters}
    assert solution.simulated.gates > 0 and solution.cost.t_total > 0
    assert pickle.loads(pickle.dumps(solution)).cost == solution.cost


@pytest.mark.parametrize("model", [chsh, discrimination, lyapunov, portfolio])
def test_the_cbf_of_a_model_has_its_optimum_in_its_own_sign(qipm, tmp_path, model):
    problem, _ = model()
    write_cbf(problem, tmp_path / "p.cbf")
    solved = qipm("solve", tmp_path / "p.cbf", "--backend", "exact", "--eps", 1e-8)
    assert solved["objective"] == pytest.approx(problem.solve(solver=cp.CLARABEL), abs=1e-6)


def test_a_model_costs_what_its_standard_form_costs():
    order = 12
    edges = np.triu(np.random.default_rng(0).random((order, order)) < 0.5, 1)
    laplacian = np.diag((edges | edges.T).sum(axis=1)) - (edges | edges.T)
    x = cp.Variable((order, order), PSD=True)
    model = cp.Problem(cp.Maximize(cp.trace(laplacian @ x)), [cp.diag(x) == 1])
    stated = package.Problem(laplacian, map(np.diag, np.eye(order)), [1] * order, maximize=True)
    ours, theirs = (package.estimate(it, eps=1e-4) for it in (model, stated))
    assert (ours.n, ours.m) == (theirs.n, theirs.m)
    assert ours.cost.qram_queries == pytest.approx(theirs.cost.qram_queries, rel=0.5)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_solve_that_is_cut_short_says_so():
    problem, _ = chsh()
    with pytest.warns(package.QipmWarning, match="no answer"):
        problem.solve(solver=QIPM(method="infeasible"), backend="exact", max_iterations=2)
    assert problem.status == cp.USER_LIMIT
    assert problem.solver_stats.extra_stats.options.method == "infeasible"
    with pytest.raises(TypeError, match="max_iter"):
        problem.solve(solver=QIPM(), max_iter=2)


def test_parameters_and_problems_without_constraints():
    x, centre = cp.Variable(2), cp.Parameter(2)
    problem, solver = cp.Problem(cp.Minimize(cp.norm1(x - centre) + cp.sum(centre))), QIPM()
    for centre.value in [1, 2], [-3, 0.5]:
        assert problem.solve(solver, backend="exact") == pytest.approx(sum(centre.value), abs=1e-5)
        np.testing.assert_allclose(x.value, centre.value, atol=1e-5)
    assert cp.Problem(cp.Minimize(x[0])).solve(solver) == -np.inf
    with pytest.raises(package.InputError, match="no variables"):
        to_problem(cp.Problem(cp.Minimize(1)))
