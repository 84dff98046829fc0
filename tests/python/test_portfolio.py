"""A generated portfolio has the optimum that SciPy finds from the problem's definition."""

import numpy as np
import pytest
from scipy.optimize import minimize


def section(text, name):
    return np.loadtxt(text.split(f"\n{name}\n")[1].split("\n\n")[0].splitlines()[1:])


@pytest.mark.parametrize(
    ("n", "m", "backend"), [(1, 2, "exact"), (5, 10, "model"), (20, 40, "exact")]
)
def test_the_optimum_is_that_of_the_smooth_problem(qipm, tmp_path, n, m, backend):
    path = tmp_path / "portfolio.cbf"
    qipm("generate", "portfolio", "--n", n, "--seed", 1, "-o", path)
    text, risk = path.read_text(), np.zeros((m, n))
    for row, column, value in section(text, "ACOORD"):
        if row > 2 * n and column < n:
            risk[int(row) - 2 * n - 1, int(column)] = value
    means, constants = -section(text, "OBJACOORD")[:n, 1], -section(text, "BCOORD")[1:, 1]
    present = constants.reshape(n, 2).mean(axis=1)
    assert present.sum() == pytest.approx(1)

    expected = minimize(
        lambda w: np.linalg.norm(risk @ w) - means @ w,
        present,
        method="SLSQP",
        bounds=[(max(0, weight - 0.05), weight + 0.05) for weight in present],
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    result = qipm("solve", path, "--backend", backend, "--eps", "1e-8")
    assert result["objective"] == pytest.approx(expected.fun, abs=1e-7)
