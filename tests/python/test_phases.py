"""`qipm phases` inverts a matrix, or gives a function, in the tools whose conventions it offers."""

import numpy as np
import pennylane as qml
import pytest
from pyqsp.response import ComputeQSPResponse

EPS = 1e-4
# Their degrees are 1 and 3 modulo 4, which differ in the sign of the first phase's correction.
KAPPAS = [3, 4]


def phases(qipm, kappa, convention):
    result = qipm("phases", f"--kappa={kappa}", f"--eps={EPS}", f"--convention={convention}")
    assert result["convention"] == convention
    assert len(result["phases"]) == result["degree"] + 1
    assert EPS / 3 < result["error"] <= EPS
    return result


@pytest.mark.parametrize("kappa", KAPPAS)
def test_pennylane_inverts_a_matrix(qipm, kappa):
    result = phases(qipm, kappa, "pennylane")
    matrix = np.array([[0.5, 0.2], [-0.1, 0.6]])
    projectors = [qml.PCPhase(angle, dim=2, wires=[0, 1]) for angle in result["phases"]]
    circuit = qml.QSVT(qml.BlockEncode(matrix.T, wires=[0, 1]), projectors)
    block = qml.matrix(circuit, wire_order=[0, 1])[:2, :2].real
    assert np.linalg.norm(result["scale"] * block @ matrix - np.eye(2), 2) <= EPS


@pytest.mark.parametrize("kappa", KAPPAS)
def test_pyqsp_finds_the_error_that_we_report(qipm, kappa):
    result = phases(qipm, kappa, "pyqsp")
    x = np.linspace(1 / kappa, 1, 50)
    values = ComputeQSPResponse(x, result["phases"], signal_operator="Wx")["pdat"].real
    assert np.abs(result["scale"] * x * values - 1).max() == pytest.approx(result["error"], 1e-6)


FUNCTIONS = {
    "sign --gap 0.3": np.sign,
    "step --gap 0.1 --centre 0.1": lambda x: x > 0.1,
    "exp --rate -2": lambda x: np.exp(-2 * x),
    "cos --time 5": lambda x: np.cos(5 * x),
    "cos --time 6": lambda x: np.cos(6 * x),
    "sin --time 4": lambda x: np.sin(4 * x),
    "gaussian --width 0.4": lambda x: np.exp(-((x / 0.4) ** 2) / 2),
    "evolution --time 3": lambda x: np.exp(-3j * x),
}
POINTS = np.array([-1, -0.62, -0.3, 0.35, 0.8])


def response(phases, convention):
    if convention == "pyqsp":
        return ComputeQSPResponse(POINTS, phases, signal_operator="Wx")["pdat"].real
    projectors = [qml.PCPhase(angle, dim=1, wires=0) for angle in phases]
    circuits = [qml.QSVT(qml.BlockEncode([[x]], wires=0), projectors) for x in POINTS]
    return np.array([qml.matrix(circuit)[0, 0].real for circuit in circuits])


def values(result, odd_factor=1):
    convention = result["convention"]
    if result["phases"]:
        return result["scale"] * response(result["phases"], convention)
    even, odd = (response(result[f"{part}_phases"], convention) for part in ["even", "odd"])
    return result["scale"] * (even + odd_factor * odd)


@pytest.mark.parametrize("convention", ["pennylane", "pyqsp"])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_phases_of_a_named_function_give_it(qipm, function, convention):
    flags = ["--function", *function.split(), "--eps", EPS, "--convention", convention]
    result = qipm("phases", *flags)
    made = values(result, -1j if function.startswith("evolution") else 1)
    assert np.abs(made - FUNCTIONS[function](POINTS)).max() <= EPS


@pytest.mark.parametrize(
    "series, is_scaled", [([0, 0.5, 0, -0.3], False), ([0.2, 0.3, 0.4], False), ([0, 0, 3], True)]
)
def test_a_series_is_scaled_only_if_it_reaches_one(qipm, tmp_path, series, is_scaled):
    np.savetxt(tmp_path / "series.txt", series)
    result = qipm("phases", "--chebyshev", tmp_path / "series.txt", "--convention", "pyqsp")
    assert result["degree"] == len(series) - 1 and (result["scale"] > 1) == is_scaled
    expected = np.polynomial.chebyshev.chebval(POINTS, series)
    np.testing.assert_allclose(values(result), expected, atol=1e-12)
