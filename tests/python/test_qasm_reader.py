"""Files of other tools mean the same to `qipm simulate` and `qipm count` as to their makers."""

from collections import Counter

import cirq
import numpy as np
import pytest
from pytket import Circuit as TketCircuit
from pytket.qasm import circuit_to_qasm_str
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit.library import MCXGate, QFTGate, StatePreparation, UnitaryGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector, random_statevector, random_unitary
from qiskit_aer import AerSimulator

SHOTS = 4000
UNITARY = """adder_n10 basis_change_n3 bell_n4 dnn_n2 fredkin_n3 hhl_n7 ising_n10 linearsolver_n3
    qaoa_n6 qft_n4 sat_n7 teleportation_n3 vqe_n4 wstate_n3""".split()
MEASURING_MIDWAY = ["inverseqft_n4", "ipea_n2", "qec_sm_n5"]
INVALID = ["vqe_uccsd_n4"]


@pytest.fixture
def state_of(qipm, tmp_path):
    def simulate(source):
        (tmp_path / "circuit.qasm").write_text(source)
        qipm("simulate", tmp_path / "circuit.qasm", "--state", tmp_path / "state.npy")
        return np.load(tmp_path / "state.npy")

    return simulate


def load(source):
    return qasm2.loads(source, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def qiskit_state(circuit):
    unitary = circuit.copy_empty_like()
    for instruction in circuit.data:
        if instruction.name != "measure":
            unitary.append(instruction)
    return Statevector(unitary).data


def assert_equal_up_to_phase(ours, theirs, tolerance):
    overlap = np.vdot(ours, theirs)
    assert np.linalg.norm(ours * overlap / abs(overlap) - theirs) < tolerance


def assert_same_distribution(qipm, path):
    ours = Counter(qipm("simulate", path, "--shots", SHOTS)["counts"])
    circuit = load(path.read_text()).decompose(["ctu", "cu", "cu1fixed", "syndrome"], reps=3)
    run = AerSimulator(shot_branching_enable=True).run(circuit, shots=SHOTS, seed_simulator=0)
    theirs = Counter(run.result().get_counts())
    assert ours.total() == SHOTS
    for outcome in ours | theirs:
        both = ours[outcome] + theirs[outcome]
        assert abs(ours[outcome] - theirs[outcome]) <= 5 * np.sqrt(both), outcome


def test_every_qasmbench_file_is_tried(shared):
    found = {path.stem for path in (shared / "data/qasmbench").glob("*.qasm")}
    assert found == {*UNITARY, *MEASURING_MIDWAY, *INVALID}


@pytest.mark.parametrize("name", UNITARY)
def test_qasmbench_states_equal_qiskits(state_of, shared, name):
    source = (shared / f"data/qasmbench/{name}.qasm").read_text()
    assert np.linalg.norm(state_of(source) - qiskit_state(load(source))) < 1e-10


@pytest.mark.parametrize("name", [*MEASURING_MIDWAY, "bell_n4", "teleportation_n3"])
def test_qasmbench_distributions_equal_qiskits(qipm, shared, name):
    assert_same_distribution(qipm, shared / f"data/qasmbench/{name}.qasm")


def test_random_outcomes_steer_later_gates_as_in_qiskit(qipm, tmp_path):
    qubits = QuantumRegister(3, "q")
    early, late = ClassicalRegister(2, "early"), ClassicalRegister(3, "late")
    circuit = QuantumCircuit(qubits, early, late)
    for qubit, angle in zip(qubits, [0.9, 1.7, 0.4], strict=True):
        circuit.ry(angle, qubit)
    circuit.cx(0, 2)
    circuit.measure([0, 1], early)
    circuit.reset(1)
    for value in range(1, 4):
        with circuit.if_test((early, value)):
            circuit.rx(0.7 * value, value - 1)
    circuit.measure(qubits, late)
    (tmp_path / "steered.qasm").write_text(qasm2.dumps(circuit))
    assert_same_distribution(qipm, tmp_path / "steered.qasm")


def test_each_library_gate_has_qiskits_matrix_and_name(qipm, state_of, tmp_path):
    rng = np.random.default_rng(0)
    source, names = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[5];\n', Counter()
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS:
        # Qiskit lists `delay` with the library, but it is no gate and qelib1.inc lacks it.
        if gate.name == "delay":
            continue
        # Before each gate, so that it acts on a state with no special structure.
        source += "u3({}, {}, {}) q;\n".format(*rng.normal(size=3))
        angles = [2] if gate.name == "u0" else rng.normal(size=gate.num_params)
        qubits = [f"q[{qubit}]" for qubit in rng.permutation(5)[: gate.num_qubits]]
        source += f"{gate.name}({', '.join(map(str, angles))}) {', '.join(qubits)};\n"
        names += {"u3": 5}
        names[gate.name] += 1
    assert np.linalg.norm(state_of(source) - qiskit_state(load(source))) < 1e-12
    assert qipm("count", tmp_path / "circuit.qasm")["cost"]["gate_counts"] == names


@pytest.mark.parametrize("seed", range(8))
def test_what_qiskit_writes_gives_its_state(state_of, seed):
    circuit = random_circuit(5, 12, max_operands=4, seed=seed)
    circuit.append(QFTGate(3), [4, 0, 2])
    circuit.append(MCXGate(4, ctrl_state=seed), [1, 2, 3, 4, 0])
    circuit.append(UnitaryGate(random_unitary(4, seed=seed)), [3, 1])
    circuit.append(StatePreparation(random_statevector(4, seed=seed)), [0, 4])
    circuit.delay(10, 2)
    circuit.measure_all()
    assert_equal_up_to_phase(state_of(qasm2.dumps(circuit)), qiskit_state(circuit), 1e-9)


def test_qiskits_initialize_resets_inside_its_definition(state_of):
    circuit = QuantumCircuit(1)
    circuit.x(0)
    circuit.initialize([0.6, 0.8j])
    assert_equal_up_to_phase(state_of(qasm2.dumps(circuit)), [0.6, 0.8j], 1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_what_cirq_writes_gives_its_state(state_of, seed):
    gates = [cirq.X**0.5, cirq.X**-0.5, cirq.Y**0.3, cirq.Z**0.1, cirq.H**0.7, cirq.T, cirq.I]
    gates += [cirq.rx(1e-5), cirq.PhasedXPowGate(phase_exponent=0.2, exponent=0.5), cirq.CZ**0.3]
    gates += [cirq.CNOT, cirq.SWAP, cirq.ISWAP, cirq.XX**0.2, cirq.YY**0.4, cirq.ZZ**0.6]
    gates += [cirq.FSimGate(0.3, 0.8), cirq.H.controlled(), cirq.CCZ, cirq.TOFFOLI, cirq.FREDKIN]
    rng, qubits = np.random.default_rng(seed), cirq.LineQubit.range(4)
    circuit = cirq.Circuit(cirq.H.on_each(qubits))
    for gate in rng.permutation(np.array(gates, dtype=object)):
        circuit.append(gate(*(qubits[at] for at in rng.permutation(4)[: cirq.num_qubits(gate)])))
    theirs = circuit.final_state_vector(qubit_order=qubits[::-1])
    # Cirq writes ten digits of each angle.
    assert_equal_up_to_phase(state_of(circuit.to_qasm()), theirs, 1e-8)


def test_cirqs_conditions_are_read(qipm, tmp_path):
    first, second = cirq.LineQubit.range(2)
    circuit = cirq.Circuit(
        cirq.H(first),
        cirq.measure(first, key="a"),
        cirq.X(second).with_classical_controls("a"),
        cirq.measure(second, key="b"),
    )
    (tmp_path / "copy.qasm").write_text(circuit.to_qasm())
    assert set(qipm("simulate", tmp_path / "copy.qasm", "--shots", 100)["counts"]) == {"0 0", "1 1"}


def test_what_pytket_writes_gives_its_state(state_of):
    circuit = TketCircuit(3).H(0).V(1).Ry(0.3, 2).ZZPhase(0.2, 0, 1).ISWAP(0.4, 1, 2).ECR(2, 0)
    circuit.TK1(0.1, 0.2, 0.3, 1).CSWAP(0, 1, 2).CRy(0.9, 2, 1)
    theirs = circuit.get_statevector().reshape(2, 2, 2).T.ravel()
    assert_equal_up_to_phase(state_of(circuit_to_qasm_str(circuit)), theirs, 1e-10)
