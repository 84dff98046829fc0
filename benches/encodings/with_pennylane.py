"""PennyLane's templates, lowered by its graph of decompositions with scratch qubits to spare."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml
import polynomials
import prices
import trotter
from cases import Array, Case
from measure import Claim, least
from result import Origin, Result

from circuit import Circuit, Gate, controlled, global_phase, toffoli

TOOL = "PennyLane"
claim = partial(Claim, TOOL)
LETTERS = {"CNOT": "X", "CY": "Y", "CZ": "Z"}
ONE_QUBIT = "X Y Z Hadamard S T SX Adjoint(S) Adjoint(T) RX RY RZ PhaseShift Rot U3".split()
# The graph picks the decompositions that are cheapest by these weights.
GATE_SET = (
    dict.fromkeys([*ONE_QUBIT, *LETTERS], 1)
    | dict.fromkeys(["Toffoli", "TemporaryAND"], prices.GATES["ccx"])
    | {"Adjoint(TemporaryAND)": len(prices.UNDO_AND), "GlobalPhase": 0, "Identity": 0}
)
# The scratch qubits that the graph may allocate lie above those of any template.
SCRATCH = range(40, 56)
# A block must be below 1, so that its complement has a real root or its phases exist.
DILATION_MARGIN, GQSP_MARGIN = 1 + 1e-9, 1 + 1e-4
# Order 6 costs twice what order 4 does at this error.
TROTTER_ORDERS = (2, 4)


def convert(op: Any) -> list[Gate]:
    wires = tuple(op.wires)
    if op.name == "Identity":
        return []
    if op.name == "GlobalPhase":
        return [global_phase(np.exp(-1j * op.data[0]))]
    if op.name in LETTERS:
        return [controlled(LETTERS[op.name], *wires)]
    if op.name == "Toffoli":
        return toffoli(wires, (1, 1))
    if op.name == "TemporaryAND":
        return toffoli(wires, op.hyperparameters["control_values"])
    if op.name == "Adjoint(TemporaryAND)":
        return toffoli(wires, op.base.hyperparameters["control_values"], undoes=True)
    (wire,) = wires
    return [Gate("u3", (wire,), op.matrix())]


def lowered(case: Case, *ops: Any) -> Circuit:
    """The system is on the first wires. Each distinct operation is decomposed only once."""
    qml.decomposition.enable_graph()
    known: dict[Any, list[Gate]] = {}
    for op in set(ops):
        tape = qml.tape.QuantumScript([op])
        (tape,), _ = qml.transforms.decompose(tape, gate_set=GATE_SET, num_work_wires=len(SCRATCH))
        (tape,), _ = qml.transforms.resolve_dynamic_wires(tape, zeroed=list(SCRATCH))
        known[op] = [gate for step in tape.operations for gate in convert(step)]
    return Circuit([gate for op in ops for gate in known[op]], list(range(case.qubits)))


def words(case: Case) -> list[Any]:
    return [qml.pauli.string_to_pauli_word(word) for word in case.terms]


def hamiltonian(case: Case) -> Any:
    return qml.dot(list(case.terms.values()), words(case))


def address(case: Case) -> list[int]:
    return [case.qubits + at for at in range((len(case.terms) - 1).bit_length())]


def unary_lcu(case: Case) -> Any:
    """`PrepSelPrep` from its parts, because it passes `Select` no wires for unary iteration."""
    wires, values = address(case), np.array(list(case.terms.values()))
    signed = [
        word if value > 0 else qml.prod(word, qml.GlobalPhase(np.pi))
        for word, value in zip(words(case), values, strict=True)
    ]
    prepare = qml.StatePrep(np.sqrt(abs(values)), wires, pad_with=0, normalize=True)
    work = [wire + len(wires) for wire in wires]
    return qml.change_op_basis(prepare, qml.Select(signed, wires, work, partial=True))


def dilation(case: Case, matrix: Array) -> tuple[float, Any]:
    """`BlockEncode` has no decomposition, so its matrix is synthesised as a `QubitUnitary`.

    The matrix is asked for directly, because the constructor would scale it below a norm of 1.
    """
    alpha, order = float(np.linalg.norm(matrix, 2)) * DILATION_MARGIN, len(matrix)
    whole = qml.BlockEncode.compute_matrix(matrix / alpha, subspace=(order, order, 2 * order))
    return alpha, qml.QubitUnitary(whole, [case.qubits, *range(case.qubits)])


def fable(case: Case) -> Result:
    """FABLE's tolerance drops small angles, but at this error it is left at rounding's size."""
    peak, width = float(abs(case.matrix).max()), case.qubits
    wires = [*range(width, 2 * width + 1), *range(width)]
    circuit = lowered(case, qml.FABLE(case.matrix / peak, wires, tol=1e-12))
    return claim(case, "FABLE", peak * 2**width, case.matrix).simulated(circuit)


def matrices(case: Case) -> Iterator[Result]:
    encodings = {
        "PrepSelPrep": (case.one_norm, qml.PrepSelPrep(hamiltonian(case), address(case))),
        "StatePrep and unary Select": (case.one_norm, unary_lcu(case)),
    }
    # Written out as a matrix, the Pauli sum is slow to lower and costs far more.
    if case.name != "pauli":
        yield fable(case)
        encodings["BlockEncode by unitary synthesis"] = dilation(case, case.matrix)
    for method, (alpha, op) in encodings.items():
        yield claim(case, method, alpha, case.matrix).simulated(lowered(case, op))


def inverses(case: Case) -> Iterator[Result]:
    """The phases are supplied too: `poly_to_angles` takes monomials, which cancel too badly."""
    scale, encoding = dilation(case, case.matrix)
    series = polynomials.inverse_series(scale, polynomials.inverse_terms(case, scale))
    phases, alpha = polynomials.qsvt_phases(series)
    # A second ancilla in |+⟩ gives the phases both signs, which leaves the real part.
    flag = case.qubits + 1
    projectors = [qml.IsingZZ(-2 * float(phase), [flag, case.qubits]) for phase in phases]
    steps = [qml.H(flag), *unrolled(qml.QSVT(encoding, projectors)), qml.H(flag)]
    method = f"QSVT of BlockEncode, optimal polynomial of degree {len(series) - 1}"
    encoded = polynomials.series(series, case.matrix / scale)
    transformed = claim(case, method, alpha, encoded, Origin.ASSISTED)
    yield transformed.simulated(lowered(case, *steps))

    alpha, encoding = dilation(case, case.target)
    direct = claim(case, "BlockEncode of the inverse", alpha, case.target, Origin.CLASSICAL)
    yield direct.simulated(lowered(case, encoding))


def unrolled(op: Any) -> list[Any]:
    """Two levels of decomposition, which lay bare the repeated calls."""
    return [
        part
        for step in op.decomposition()
        for part in (step.decomposition() if isinstance(step, qml.ops.ChangeOpBasis) else [step])
    ]


def evolutions(case: Case) -> Iterator[Result]:
    for order in TROTTER_ORDERS:

        def formula(time: float, steps: int, order: int = order) -> Circuit:
            step = qml.TrotterProduct(hamiltonian(case), -time / steps, order=order)
            return lowered(case, *[step] * steps)

        yield trotter.fewest_steps(TOOL, f"TrotterProduct of order {order}", case, formula)

    degree = least(case, partial(polynomials.evolution, case, case.matrix))
    series = polynomials.jacobi_anger(degree)
    alpha = polynomials.height(series) * GQSP_MARGIN
    halves = unary_lcu(case), qml.Reflection(qml.prod(*map(qml.I, address(case))))
    walk = qml.prod(*halves)
    gqsp = qml.GQSP(walk, qml.poly_to_angles(series / alpha, "GQSP"), control=SCRATCH[0] - 1)
    # `GQSP` has no negative powers, so inverse walks follow it. Each half is its own inverse.
    circuit = lowered(case, *gqsp.decomposition(), *halves * degree)
    method = f"GQSP of the unary walk, Jacobi–Anger of degree {degree}"
    encoded = polynomials.evolution(case, case.matrix, degree)
    yield claim(case, method, alpha, encoded, Origin.ASSISTED).simulated(circuit, columns=1)


def results(case: Case) -> Iterator[Result]:
    return {"inverse": inverses, "evolution": evolutions}.get(case.name, matrices)(case)
