"""Circuits on their way to Qiskit, Cirq, PennyLane and Qualtran, and back from Qiskit."""

from collections import Counter

import cirq
import numpy as np
import pennylane as qml
import pytest
import qipm
from qipm import BlockEncoding
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter, Qubit
from qiskit.circuit.library import PauliEvolutionGate, QFTGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector, random_unitary
from qiskit_aer import AerSimulator
from qualtran.resource_counting import QECGatesCost, get_cost_value

A, B = np.array([[1, 0.3], [-0.2, 0.8]]), np.array([[1, 0.2 - 0.5j], [0.2 + 0.5j, -0.4]])
EVERY_GATE = """include "qelib1.inc"; qreg a[2]; qreg idle[1]; qreg b[1];
gate inner p, q { u3(0.1, 0.2, 0.3) p; cy p, q; u1(0.4) q; sdg p; tdg q; rx(0.5) p; }
gate outer p, q, r { inner r, p; ccx q, r, p; y q; z r; s p; t q; ry(0.6) r; rz(0.7) p; }
h a; x b; outer b[0], a[0], a[1]; cz a[0], b[0]; cx b[0], a[1]; inner a[1], a[0];
"""


def qualtran_matrix(circuit, qubits):
    """Multiplies out the bloq's own decomposition, with the matrices of its own leaves."""
    bloq = circuit.to_qualtran()
    wires = iter(cirq.LineQubit.range(qubits))
    registers = {it.name: [next(wires) for _ in range(it.bitsize)] for it in bloq.signature}
    gates, _ = bloq.as_composite_bloq().flatten().to_cirq_circuit_and_quregs(**registers)
    return gates.unitary(cirq.LineQubit.range(qubits))


MATRICES = {
    "qiskit": lambda it, qubits: Operator(it.to_qiskit()).data,
    "cirq": lambda it, qubits: cirq.unitary(it.to_cirq()),
    "pennylane": lambda it, qubits: qml.matrix(it.to_pennylane(), wire_order=range(qubits))(),
    "qualtran": qualtran_matrix,
}


@pytest.mark.parametrize("peer", MATRICES)
def test_a_peers_matrix_holds_the_block(peer):
    u = BlockEncoding.of(A) @ BlockEncoding.of(B, construction="svd") + 2j * BlockEncoding.of(A).T
    unitary = MATRICES[peer](u, u.export().qubits)
    block = u.alpha * unitary[np.ix_(u.outputs, u.inputs)]
    assert np.linalg.norm(block - (A @ B + 2j * A.T), 2) <= u.error + 1e-9


@pytest.mark.parametrize("peer", MATRICES)
def test_every_gate_has_the_matrix_that_qiskits_own_reader_gives_it(peer):
    expected = Operator(QuantumCircuit.from_qasm_str("OPENQASM 2.0;" + EVERY_GATE)).data
    np.testing.assert_allclose(MATRICES[peer](qipm.Circuit(EVERY_GATE), 4), expected, atol=1e-12)


@pytest.fixture(scope="module")
def inverse():
    return qipm.export("inverse", matrix=A, eps=1e-3, qram="unary", angles="gradient")


def test_each_peer_keeps_the_hierarchy_and_the_exported_gates(inverse):
    def tally(operations, name_of, inner):
        """The gates by name, with each definition opened once."""
        total = Counter()
        for name, calls in Counter(map(name_of, operations)).items():
            body = inner(next(it for it in operations if name_of(it) == name))
            own = Counter([name]) if body is None else tally(body, name_of, inner)
            total.update({gate: calls * count for gate, count in own.items()})
        return total

    counts, most = inverse.cost.gate_counts, 10 * inverse.degree
    assert sum(counts.values()) > 10 * most
    circuit = inverse.to_qiskit()
    opened = lambda it: None if it.is_standard_gate() else it.operation.definition.data  # noqa: E731
    assert tally(circuit.data, lambda it: "u1" if it.name == "p" else it.name, opened) == counts
    assert len(circuit.data) < most and circuit.metadata["alpha"] == inverse.alpha

    operations = list(inverse.to_cirq().all_operations())
    opened = lambda it: list(it.untagged.circuit.all_operations()) if it.tags else None  # noqa: E731
    found = tally(operations, lambda it: it.tags or it.gate, opened)
    assert found.total() == sum(counts.values()) and len(operations) < most

    operations = qml.tape.make_qscript(inverse.to_pennylane())().operations
    opened = lambda it: it.decomposition() if it.name[0].islower() else None  # noqa: E731
    found = tally(operations, lambda it: it.name, opened)
    assert found.total() == sum(counts.values()) and len(operations) < most

    bloq = inverse.to_qualtran()
    assert get_cost_value(bloq, QECGatesCost()).toffoli == inverse.cost.toffoli > 0
    assert len(bloq.decompose_bloq().bloq_instances) < most


def test_a_circuit_that_measures_runs_in_each_peer_that_can():
    table = [entry * 5 % 7 for entry in range(8)]
    query = qipm.export("qram", vector=table, qram="unary", uncompute="measured")
    assert query.cost.measurements > 0
    address, qubits = 5, query.qubits
    expected = address | table[address] << 3

    circuit = (own := query.to_qiskit()).copy_empty_like()
    circuit.x([0, 2])
    circuit.compose(own, inplace=True)
    circuit.measure_all()
    shots = AerSimulator().run(transpile(circuit, AerSimulator(), optimization_level=0), shots=8)
    assert {int(key.split()[0], 2) for key in shots.result().get_counts()} == {expected}

    state = cirq.Simulator(seed=0).simulate(query.to_cirq(), initial_state=address)
    assert abs(state.final_state_vector[expected]) == pytest.approx(1, abs=1e-5)

    @qml.qnode(qml.device("default.qubit", seed=0), mcm_method="tree-traversal")
    def run():
        qml.X(qubits - 1), qml.X(qubits - 3)
        query.to_pennylane()()
        return qml.probs(range(qubits))

    assert run()[expected] == pytest.approx(1)
    with pytest.raises(qipm.InputError, match="cannot measure"):
        query.to_qualtran()


def test_conditions_read_whole_registers_in_each_peer():
    text = """include "qelib1.inc"; qreg q[4]; creg c[2]; x q[0]; measure q[0] -> c[0];
    if (c == 1) x q[1]; if (c == 3) x q[2]; measure q[1] -> c[1]; if (c == 1) x q[2];
    if (c == 3) x q[3]; reset q[0];"""
    circuit = qipm.Circuit(text)
    assert qipm.simulate(circuit).amplitude(0b1010) == 1
    assert abs(cirq.Simulator().simulate(circuit.to_cirq()).final_state_vector[0b1010]) == 1
    run = lambda: (circuit.to_pennylane()(), qml.probs(range(4)))[1]  # noqa: E731
    device = qml.device("default.qubit")
    assert qml.QNode(run, device, mcm_method="tree-traversal")()[0b1010] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(20))
def test_a_qiskit_circuit_leaves_qiskits_state_with_its_global_phase(seed):
    first, second = QuantumRegister(2, "q"), QuantumRegister(1, "b")
    circuit = QuantumCircuit([second[0], Qubit(), *first[::-1]], first, second, global_phase=seed)
    inner = random_circuit(3, 3, seed=seed)
    inner.global_phase = 0.7
    circuit.initialize([0.6, 0.8j], 2)
    circuit.compose(random_circuit(4, 8, seed=seed), inplace=True)
    circuit.append(inner.to_instruction(), [3, 0, 1])
    circuit.append(inner.to_gate().inverse(), [1, 2, 0])
    circuit.unitary(random_unitary(4, seed=seed), [2, 0])
    circuit.mcx([0, 1, 3], 2, ctrl_state=seed % 8)
    circuit.append(QFTGate(3), [3, 1, 2])
    circuit.append(PauliEvolutionGate(SparsePauliOp(["XY", "II"], [1, 2]), 0.3), [0, 1])
    np.testing.assert_allclose(qipm.simulate(circuit).state, Statevector(circuit).data, atol=1e-9)


def test_a_qiskit_circuit_is_counted_and_sampled():
    circuit = QuantumCircuit(QuantumRegister(3), ClassicalRegister(1, "q"), ClassicalRegister(2))
    circuit.x([0, 1])
    circuit.ccx(0, 1, 2)
    circuit.t(0)
    circuit.measure(2, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.x(0)
    circuit.measure([0, 1], [1, 2])
    cost = qipm.count(circuit).cost
    assert (cost.qubits, cost.toffoli, cost.t_gates, cost.measurements) == (3, 1, 1, 3)
    assert qipm.simulate(circuit, shots=9).counts == {"10 1": 9}
    circuit.rx(Parameter("angle"), 0)
    with pytest.raises(qipm.InputError, match="angle"):
        qipm.count(circuit)


def test_a_sparse_pauli_op_is_a_matrix():
    hamiltonian = SparsePauliOp(["XYZ", "IZI", "YII"], [0.5, -1, 0.25j])
    u = BlockEncoding.of(hamiltonian)
    assert u.alpha == pytest.approx(1.75)
    np.testing.assert_allclose(u.simulate_block(), hamiltonian.to_matrix(), atol=u.error + 1e-12)
