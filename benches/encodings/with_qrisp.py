"""Qrisp's `BlockEncoding`, compiled by its own session."""

import contextlib
import io
import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import polynomials
import trotter
from cases import ERROR, KAPPA, Array, Case
from measure import Claim, least
from qrisp import QuantumVariable, operators
from qrisp.algorithms.cks import cks_coeffs, cks_params
from qrisp.algorithms.gqsp import QET
from qrisp.algorithms.gqsp.gqsp_angles import gqsp_angles
from qrisp.block_encodings import BlockEncoding
from result import Origin, Result
from simulate import verify

from circuit import Circuit, Gate, controlled, global_phase, toffoli

TOOL = "Qrisp"
claim = partial(Claim, TOOL)
# Qrisp takes minutes to compile a long polynomial, whose count grows evenly with its degree.
EXTENDED = "simulated at low degree, and the count extended"
SHORT_INVERSES = (3, 5)
EPS_FACTORS, KAPPA_FACTORS = np.geomspace(1, 5e4, 32), np.geomspace(1, 4, 71)


def flatten(operation: Any, qubits: tuple[int, ...]) -> Iterator[Gate]:
    if operation.name in ("qb_alloc", "qb_dealloc"):
        return
    if operation.name == "gphase":
        yield global_phase(np.exp(1j * float(operation.params[0])))
    elif operation.name in ("ccx", "2cx"):
        yield from toffoli(qubits, tuple(map(int, operation.ctrl_state)))
    elif operation.definition is not None:
        places = dict(zip(operation.definition.qubits, qubits, strict=True))
        for step in operation.definition.data:
            yield from flatten(step.op, tuple(places[qubit] for qubit in step.qubits))
    elif len(qubits) == 1:
        yield Gate("u3", qubits, operation.get_unitary())
    else:
        yield controlled({"cx": "X", "cy": "Y", "cz": "Z"}[operation.name], *qubits)


def compiled(case: Case, routine: Callable[[Any], object]) -> Circuit:
    system = QuantumVariable(case.qubits)
    # Preparing a state draws a progress bar.
    with contextlib.redirect_stdout(io.StringIO()):
        routine(system)
        circuit = system.qs.compile()
    places = [circuit.qubits.index(qubit) for qubit in system.reg[::-1]]
    return Circuit(list(flatten(circuit.to_op(), tuple(range(len(circuit.qubits))))), places)


def operator(case: Case) -> Any:
    def product(word: str) -> Any:
        letters = enumerate(word[::-1])
        return math.prod(getattr(operators, each)(at) for at, each in letters if each != "I")

    return sum(value * product(word) for word, value in case.terms.items())


def qet_response(angles: Any, x: Array) -> Array:
    """The block of Qrisp's `QET`, as the mean over the two eigenvalues of the walk."""
    turns, z = np.asarray(angles[1])[::-2], np.exp(1j * np.outer([1, -1], np.arccos(x)))
    top, bottom = np.cos(turns[0]) + 0 * z, 1j * np.sin(turns[0]) + 0 * z
    for cos, sin in zip(np.cos(turns[1:]), 1j * np.sin(turns[1:]), strict=True):
        top, bottom = cos * top * z**2 + sin * bottom, sin * top * z**2 + cos * bottom
    return np.asarray(np.mean(top * z, axis=0))


def transformed(series: Array, matrix: Array) -> tuple[float, Array]:
    """Qrisp's α for a Chebyshev series, and the matrix that its angles then encode."""
    angles, alpha = gqsp_angles(series)
    block = polynomials.of_matrix(partial(qet_response, angles), matrix)
    return float(alpha), float(alpha) * block


def own_inverse(case: Case, scale: float) -> tuple[float, float, Array]:
    """The arguments of `inv` with the least degree × height that meet the error, and its series.

    Its bounds are loose, so both arguments are searched well past their nominal values.
    """

    def cost(arguments: tuple[float, float]) -> float:
        last, power = cks_params(*arguments)
        return float(last * math.sqrt(power))

    grid = itertools.product(ERROR * EPS_FACTORS, KAPPA * scale * KAPPA_FACTORS)
    for eps, kappa in sorted(grid, key=cost):
        last, power = cks_params(eps, kappa)
        series = np.zeros(2 * last + 2)
        series[1::2] = cks_coeffs(last, power) * (-1) ** np.arange(last + 1) / scale
        if case.error(polynomials.series(series, case.matrix / scale)) < ERROR:
            return eps, kappa, series
    raise AssertionError("no arguments of `inv` meet the error")


def inverses(case: Case, encoding: Any) -> Iterator[Result]:
    """Of the methods of `inv`, which share one polynomial, QET adds the least to each call."""
    scale, counts = float(encoding.alpha), []
    matrix, (eps, kappa, own) = case.matrix / scale, own_inverse(case, scale)
    for degree in SHORT_INVERSES:
        short = QET(encoding, own[: degree + 1], kind="Chebyshev", rescale=False)
        circuit = compiled(case, short.apply)
        verify(circuit, *transformed(own[: degree + 1], matrix))
        counts.append(circuit.count())
    if not math.isclose(encoding.inv(eps, kappa, "QET").alpha, transformed(own, matrix)[0]):
        raise AssertionError("`inv` has another polynomial than the one that is measured")

    best = polynomials.inverse_series(scale, polynomials.inverse_terms(case, scale))
    for name, series, origin in (
        (f"inv({eps:.2g}, {kappa:.3g}) by QET", own, Origin.OWN),
        ("QET, optimal polynomial", best, Origin.ASSISTED),
    ):
        degree = len(series) - 1
        count = counts[0].extended(counts[1], (degree - SHORT_INVERSES[0]) // 2)
        method = f"from_array, {name} of degree {degree}"
        claimed = claim(case, method, *transformed(series, matrix), origin)
        yield claimed.counted(count, EXTENDED)


def evolutions(case: Case, encoding: Any) -> Iterator[Result]:
    evolve = operator(case).trotterization(order=2)

    def formula(time: float, steps: int) -> Circuit:
        return compiled(case, partial(evolve, t=time, steps=steps))

    yield trotter.fewest_steps(TOOL, "trotterization of order 2", case, formula)

    series, counts = partial(polynomials.evolution, case, case.matrix), []
    for degree in (1, 2):
        short = encoding.sim(case.time, degree)
        circuit = compiled(case, short.apply)
        verify(circuit, float(short.alpha), series(degree))
        counts.append(circuit.count())
    degree = least(case, series)
    alpha = float(encoding.sim(case.time, degree).alpha)
    claimed = claim(case, f"from_operator, sim of degree {degree}", alpha, series(degree))
    yield claimed.counted(counts[0].extended(counts[1], degree - 1), EXTENDED)


def results(case: Case) -> Iterator[Result]:
    if case.name in ("pauli", "evolution"):
        method, encoding = "from_operator", BlockEncoding.from_operator(operator(case))
    else:
        method, encoding = "from_array", BlockEncoding.from_array(case.matrix)
    if case.is_function:
        yield from (inverses if case.name == "inverse" else evolutions)(case, encoding)
        return
    encodings = {method: encoding}
    if case.name == "pauli":
        encodings["from_foqcs_lcu_operator"] = BlockEncoding.from_foqcs_lcu_operator(operator(case))
    for method, each in encodings.items():
        circuit = compiled(case, each.apply)
        yield claim(case, method, float(each.alpha), case.matrix).simulated(circuit)
