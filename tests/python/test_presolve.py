"""Random SDPs in disguise keep their answers, and the solution files prove them."""

import numpy as np
import pytest
from test_solve import KINDS, random_problem, sdpa_text


def disguise(rng, blocks, c, f):
    """The same optimum, with a copy of x_1 tied to it by a split equality, a dependent and an
    empty variable, an unused entry, and other units for the variables and the rows."""
    f = np.pad(np.concatenate([f, f[1:2] / 2]), [(0, 0), (0, 3), (0, 3)])
    c = np.r_[c[0] / 2, c[1:], c[0] / 2]
    f[1] /= 2
    f[1, -3:, -3:], f[-1, -3:, -3:] = np.diag([1, -1, 0]), np.diag([-1, 1, 0])
    f[0, -1, -1] = -1
    f, c = np.concatenate([f, [f[1] + 2 * f[2], 0 * f[1]]]), np.r_[c, c[0] + 2 * c[1], 0]
    units, rows = 10 ** rng.uniform(-2, 2, len(c)), 10 ** rng.uniform(-1, 1, f.shape[1])
    return [*blocks, -3], c * units, f * np.r_[1, units][:, None, None] * np.outer(rows, rows)


def read_solution(path, blocks):
    first, *entries = path.read_text().splitlines()
    starts = np.cumsum([0, *np.abs(blocks)])
    matrices = np.zeros((2, starts[-1], starts[-1]))
    for entry in entries:
        k, block, i, j = (int(word) - 1 for word in entry.split()[:4])
        i, j = starts[block] + i, starts[block] + j
        matrices[k, i, j] = matrices[k, j, i] = float(entry.split()[4])
    return np.array(first.split(), float), *matrices


def assert_proves(status, c, f, x, slack, dual):
    """Checks the solution file itself: an optimum's residuals, or a certificate's."""
    norm, combined = np.linalg.norm, np.tensordot(x, f[1:], 1)
    for matrix in (slack, dual):
        assert np.linalg.eigvalsh(matrix)[0] >= -1e-9 * norm(matrix)
    if status == "optimal":
        assert norm(combined - f[0] - slack) <= 1.01e-6 * (1 + abs(f[0]).max())
        assert norm(np.tensordot(f[1:], dual) - c) <= 1.01e-6 * (1 + abs(c).max())
    elif status == "primal_infeasible":
        assert np.sum(f[0] * dual) == pytest.approx(1)
        assert norm(np.tensordot(f[1:], dual)) <= 1e-5 * norm(f[1:]) * norm(dual)
    else:
        assert c @ x == pytest.approx(-1)
        assert norm(combined - slack) <= 1e-5 * norm(f[1:]) * norm(x)


@pytest.mark.parametrize("kind", KINDS)
def test_a_disguised_problem_keeps_its_answer(qipm, tmp_path, kind):
    problem, solution = tmp_path / "p.dat-s", tmp_path / "p.sol"
    for seed in range(15):
        rng = np.random.default_rng(seed)
        c, f, blocks = random_problem(rng, kind)
        problem.write_text(sdpa_text(c, f, blocks))
        clean = qipm("solve", problem, "--backend", "exact")
        blocks, c, f = disguise(rng, blocks, c, np.array(f))
        problem.write_text(sdpa_text(c, f, blocks))
        result = qipm("solve", problem, "--backend", "exact", "--solution", solution)
        status = kind if kind.endswith("infeasible") else "optimal"
        assert result["status"] == clean["status"] == status, seed
        if status == "optimal":
            expected = pytest.approx(clean["objective"], rel=1e-4, abs=1e-4)
            assert result["objective"] == expected, seed
        assert_proves(result["status"], c, f, *read_solution(solution, blocks))
