"""Problems in MPS and CBF, and those that PICOS writes, against independent answers."""

import numpy as np
import picos
import pytest
from qipm import Problem
from scipy.optimize import Bounds, LinearConstraint, milp

INF = np.inf


def solve(qipm, path):
    return qipm("solve", path, "--backend", "exact", "--eps", "1e-8")


def random_mps(rng):
    """An LP with every kind of row and bound: its text, and the same as SciPy's arguments."""
    n, m = rng.integers(1, 7, 2)
    a = rng.integers(-3, 4, (m, n))
    cost, inside = rng.integers(-3, 4, n), rng.integers(-2, 3, n)
    sense, offset = rng.choice([1, -1]), rng.integers(-5, 5)
    rows, rhs, ranges, row_intervals = [" N z"], [f" b z {-offset}"], [], []
    for i, b in enumerate(a @ inside):
        kind, stated, width, interval = [
            ("E", b, None, (b, b)),
            ("L", b + 1, None, (-INF, b + 1)),
            ("G", b - 1, None, (b - 1, INF)),
            ("L", b + 1, -3, (b - 2, b + 1)),
            ("G", b - 1, 3, (b - 1, b + 2)),
            ("E", b - 1, 2, (b - 1, b + 1)),
            ("E", b + 1, -2, (b - 1, b + 1)),
            ("N", 7, None, (-INF, INF)),
        ][rng.integers(8)]
        rows.append(f" {kind} r{i}")
        rhs.append(f" b r{i} {stated}")
        ranges += [f" w r{i} {width}"] if width else []
        row_intervals.append(interval)
    columns, bounds, intervals = [], [], []
    for j, x in enumerate(inside):
        columns += [f" x{j} z {cost[j]}"] + [f" x{j} r{i} {a[i, j]}" for i in range(m)]
        stated, interval = [
            ([], (0, INF)),
            ([("FR", "")], (-INF, INF)),
            ([("FX", x)], (x, x)),
            ([("LO", x - 1), ("UP", "1e30")], (x - 1, INF)),
            ([("MI", ""), ("UP", x + 1)], (-INF, x + 1)),
            ([("LO", x - 1), ("UP", x + 2)], (x - 1, x + 2)),
            ([("UP", x)], (0 if x >= 0 else -INF, x)),
        ][rng.integers(7)]
        bounds += [f" {kind} s x{j} {value}" for kind, value in stated]
        intervals.append(interval)
    lines = ["NAME", "OBJSENSE", " MIN" if sense == 1 else " MAX", "ROWS", *rows, "COLUMNS"]
    lines += [*columns, "RHS", *rhs, "RANGES", *ranges, "BOUNDS", *bounds, "ENDATA"]
    limits = {
        "bounds": Bounds(*zip(*intervals, strict=True)),
        "constraints": LinearConstraint(a, *zip(*row_intervals, strict=True)),
    }
    return "\n".join(lines), sense, cost, offset, limits


def dual_bound(duals, sense, cost, limits):
    """The lower bound on sense·costᵀx that the rows' shadow prices prove."""
    rows, bounds = limits["constraints"], limits["bounds"]
    prices = sense * np.array([duals.get(f"r{i}", 0) for i in range(len(rows.A))])

    def least(weights, sides):
        is_felt = np.abs(weights) > 1e-6
        return weights[is_felt] @ np.where(weights > 0, sides.lb, sides.ub)[is_felt]

    return least(prices, rows) + least(sense * cost - prices @ rows.A, bounds)


def test_random_linear_programs_agree_with_highs(qipm, tmp_path):
    statuses = set()
    for seed in range(150):
        text, sense, cost, offset, limits = random_mps(np.random.default_rng(seed))
        (tmp_path / "p.mps").write_text(text)
        ours, theirs = solve(qipm, tmp_path / "p.mps"), milp(sense * cost, **limits)
        statuses.add(ours["status"])
        if theirs.success:
            assert ours["objective"] == pytest.approx(sense * theirs.fun + offset, abs=1e-5), seed
            x = np.array(list(ours["variables"].values()))
            assert cost @ x + offset == pytest.approx(ours["objective"], abs=1e-5), seed
            slacks = [side for limit in limits.values() for side in limit.residual(x)]
            assert np.concatenate(slacks).min() > -1e-6, seed
            bound = dual_bound(ours["duals"], sense, cost, limits)
            assert bound == pytest.approx(theirs.fun, abs=1e-5), seed
        elif (any_point := milp(0 * cost, **limits)).success:
            assert ours["status"] == "dual_infeasible", seed
        else:
            assert "infeasible" in any_point.message, seed
            assert ours["status"] in ("primal_infeasible", "dual_infeasible"), seed
    assert len(statuses) == 3


def complementary(rng, cone, size):
    """Orthogonal points of a cone and of its dual."""
    v = rng.normal(size=size)
    if cone == "PSD":
        basis = np.linalg.qr(rng.normal(size=(size, size)))[0]
        return [(basis * np.maximum(sign * v, 0) @ basis.T).ravel() for sign in (1, -1)]
    if cone in ("Q", "QR"):
        pair = [np.r_[np.linalg.norm(v[1:]), sign * v[1:]] for sign in (1, -1)]
        turn = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
        return pair if cone == "Q" else [np.r_[turn @ p[:2], p[2:]] for p in pair]
    plus, minus = np.maximum(v, 0), np.maximum(-v, 0)
    return {"F": (v, 0 * v), "L=": (0 * v, v), "L+": (plus, minus), "L-": (-plus, -minus)}[cone]


def random_cbf(rng):
    """A conic program built around a primal-dual optimum: its text, its optimum, and functions
    that give the objective of reported variables and of reported duals."""

    def space():
        names = rng.choice(["F", "L=", "L+", "L-", "Q", "QR"], rng.integers(1, 4))
        cones = [(name, rng.integers(2, 6)) for name in names]
        pairs = [complementary(rng, *cone) for cone in cones]
        point, dual = (np.concatenate(side) for side in zip(*pairs, strict=True))
        return [f"{len(point)} {len(cones)}", *(f"{c} {size}" for c, size in cones)], point, dual

    def symmetric(count):
        square = rng.normal(size=(count, 3, 3))
        return (square + square.transpose(0, 2, 1)).reshape(count, 9)

    def section(name, array, matrix=None):
        """`matrix` places the number 0 of the only matrix among the indices."""
        lines = []
        for index in np.ndindex(array.shape):
            shown = list(index)
            if matrix is not None:
                shown[-1:] = divmod(index[-1], 3)
                shown.insert(matrix, 0)
            if matrix is None or shown[-2] >= shown[-1]:
                lines.append(" ".join(map(str, [*shown, array[index]])))
        return [name, str(len(lines)), *lines]

    (variables, x, s), (rows, z, y) = space(), space()
    (big_x, big_s), (big_z, big_y) = complementary(rng, "PSD", 3), complementary(rng, "PSD", 3)
    a, f, h = rng.normal(size=(len(z), len(x))), symmetric(len(z)), symmetric(len(x))
    sense = rng.choice([1, -1])
    c, big_c = sense * (s + a.T @ y + h @ big_y), sense * (big_s + y @ f)
    lines = ["VER", "3", "OBJSENSE", "MIN" if sense == 1 else "MAX", "PSDVAR", "1", "3"]
    lines += ["VAR", *variables, "PSDCON", "1", "3", "CON", *rows, "OBJBCOORD", "2.5"]
    lines += section("OBJFCOORD", big_c, 0) + section("OBJACOORD", c) + section("FCOORD", f, 1)
    lines += section("ACOORD", a) + section("BCOORD", z - a @ x - f @ big_x)
    lines += section("HCOORD", h, 0) + section("DCOORD", big_z - x @ h, 0)

    def objective(values):
        matrix = [values[f"X0[{max(i, j)},{min(i, j)}]"] for i, j in np.ndindex(3, 3)]
        return c @ [values[f"x{j}"] for j in range(len(x))] + big_c @ matrix + 2.5

    def dual_objective(duals):
        matrix = [duals[f"C0[{max(i, j)},{min(i, j)}]"] for i, j in np.ndindex(3, 3)]
        scalars = [duals[f"c{i}"] for i in range(len(z))]
        return 2.5 - (z - a @ x - f @ big_x) @ scalars - (big_z - x @ h) @ matrix

    return "\n".join(lines), c @ x + big_c @ big_x + 2.5, objective, dual_objective


def test_random_conic_programs_reach_their_planted_optimum(qipm, tmp_path):
    for seed in range(80):
        text, optimum, objective, dual_objective = random_cbf(np.random.default_rng(seed))
        (tmp_path / "p.cbf").write_text(text)
        result = qipm("solve", tmp_path / "p.cbf", "--backend", "exact")
        expected = pytest.approx(optimum, rel=1e-4, abs=1e-4)
        assert result["objective"] == expected, seed
        assert objective(result["variables"]) == expected, seed
        assert dual_objective(result["duals"]) == expected, seed
        # Written again, a program is the same one.
        (tmp_path / "p.cbf").write_text(Problem.parse(text).to_cbf())
        again = qipm("solve", tmp_path / "p.cbf", "--backend", "exact")
        assert objective(again["variables"]) == expected, seed


@pytest.mark.filterwarnings("ignore")
def test_what_picos_writes_is_solved(qipm, tmp_path):
    """SDPA only: the CBF writer of PICOS 2.6.2 raises a KeyError."""
    v = picos.RealVariable("v", 4)
    problem = picos.Problem()
    problem.set_objective("min", v[0] + 2 * v[1] - v[2] + v[3])
    matrix = picos.block([[v[0] + 1, v[1]], [v[1], v[2] + 2]])
    problem.add_list_of_constraints([matrix >> 0, v[0] + v[3] == 1, v[2] <= 0.5, abs(v) <= 2])
    path = tmp_path / "p.dat-s"
    problem.write_to_file(str(path))
    problem.solve(solver="cvxopt")
    assert solve(qipm, path)["objective"] == pytest.approx(problem.value, abs=1e-5)
