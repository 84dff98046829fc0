"""OpenQASM 3 means the same to `qipm simulate` and `qipm count` as to those who write it."""

import json
import os
import runpy
from collections import Counter
from pathlib import Path

import cirq
import numpy as np
import pytest
import sympy
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3, transpile
from qiskit.circuit.classical import expr
from qiskit.circuit.library import MCXGate, PauliGate, QFTGate, StatePreparation, UnitaryGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector, random_statevector, random_unitary
from qiskit_aer import AerSimulator

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qdk import openqasm, qsharp  # noqa: E402
from qdk.qiskit import QSharpBackend  # noqa: E402

GALLERY = runpy.run_path(str(Path(__file__).resolve().parents[2] / "circuits/rebuild.py"))
PREAMBLE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
SHOTS = 2000
# Each gate of stdgates.inc, with its numbers of parameters and of qubits.
STANDARD_GATES = {
    **dict.fromkeys("x y z h s sdg t tdg sx id".split(), (0, 1)),
    **dict.fromkeys("p rx ry rz phase u1".split(), (1, 1)),
    **dict.fromkeys("cx cy cz ch swap CX".split(), (0, 2)),
    **dict.fromkeys("cp crx cry crz cphase".split(), (1, 2)),
    **{"ccx": (0, 3), "cswap": (0, 3), "cu": (4, 2), "u2": (2, 1), "u3": (3, 1), "U": (3, 1)},
}
# The specification and Qiskit give these different phases.
DISPUTED = ["U", "u2", "u3"]


@pytest.fixture
def simulate(qipm, tmp_path):
    def run(source, *flags):
        (tmp_path / "circuit.qasm").write_text(source, encoding="utf-8")
        return qipm("simulate", tmp_path / "circuit.qasm", *flags)

    return run


@pytest.fixture
def state_of(simulate, tmp_path):
    def run(source):
        simulate(source, "--state", tmp_path / "state.npy")
        return np.load(tmp_path / "state.npy")

    return run


def distance_up_to_phase(ours, theirs):
    overlap = np.vdot(ours, theirs)
    return np.linalg.norm(ours * overlap / abs(overlap) - theirs)


def applied(gates, modifiers, controls, width):
    """A program that applies each gate under the modifiers, to a state with no structure."""
    rng, lines = np.random.default_rng(0), [f"qubit[{width}] q;"]
    lines += [f"ry({rng.uniform(1, 2)}) q[{at}];" for at in range(width)]
    for name in gates:
        parameters, qubits = STANDARD_GATES[name]
        # QDK reduces an angle modulo 2π, which changes the sign of a rotation outside that range.
        angles = ", ".join(map(str, np.sort(rng.uniform(0, 2, size=parameters))))
        operands = ", ".join(f"q[{at}]" for at in rng.permutation(width)[: controls + qubits])
        lines.append(f"{modifiers} {name}{f'({angles})' if angles else ''} {operands};")
    return PREAMBLE + "\n".join(lines)


def qdk_state(source, width):
    qsharp.init()
    openqasm.import_openqasm(source, program_type=openqasm.ProgramType.Fragments)
    # QDK takes its first qubit as the highest.
    return np.reshape(qsharp.dump_machine().as_dense_state(), [2] * width).T.ravel()


@pytest.mark.parametrize("entry", GALLERY["ENTRIES"], ids=lambda entry: entry.name)
def test_each_export_of_the_gallery_reads_back_as_its_version_2_does(qipm, tmp_path, entry):
    def read_back(version):
        file, state = tmp_path / f"v{version}.qasm", tmp_path / "state.npy"
        qipm("export", *entry.export.split(), "--qasm", version, "-o", file)
        assert file.read_text(encoding="utf-8").startswith(f"OPENQASM {version}.0;")
        run = qipm("simulate", file, "--shots", 20, "--state", state)
        promised = json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))["cost"]
        cost = qipm("count", file)["cost"]
        assert cost["gate_counts"] == promised["gate_counts"]
        return np.load(state), run["counts"], cost

    (state, counts, cost), expected = read_back(3), read_back(2)
    assert np.array_equal(state, expected[0])
    assert (counts, cost) == expected[1:]


def test_what_qiskit_writes_gives_its_state(state_of):
    circuit = random_circuit(5, 8, max_operands=3, seed=0)
    circuit.append(QFTGate(3), [4, 0, 2])
    circuit.append(MCXGate(3, ctrl_state=2), [1, 2, 4, 0])
    circuit.append(UnitaryGate(random_unitary(4, seed=0)), [3, 1])
    source = qasm3.dumps(circuit)
    # Qiskit leaves global phases out of the file, so the phase is that of its own reading.
    assert np.linalg.norm(state_of(source) - Statevector(qasm3.loads(source)).data) < 1e-10

    circuit.append(StatePreparation(random_statevector(4, seed=0)), [0, 4])
    circuit.append(PauliGate("XZ"), [2, 1])
    circuit.delay(10, 2)
    theirs = Statevector(circuit).data
    circuit.measure_all()
    assert distance_up_to_phase(state_of(qasm3.dumps(circuit)), theirs) < 1e-9


def test_qiskits_physical_qubits_and_its_files_with_no_library_are_read(state_of):
    circuit = QuantumCircuit(2)
    circuit.u(0.3, 0.4, 0.5, 0)
    circuit.cx(0, 1)
    placed = transpile(circuit, coupling_map=[[0, 1], [1, 2]], initial_layout=[1, 2])
    assert "$2" in qasm3.dumps(placed)
    assert distance_up_to_phase(state_of(qasm3.dumps(placed)), Statevector(placed).data) < 1e-12
    bare = qasm3.dumps(circuit, includes=())
    assert "ctrl @ U" in bare
    assert np.linalg.norm(state_of(bare) - Statevector(circuit).data) < 1e-12


@pytest.mark.parametrize(
    ("modifiers", "controls"), [("", 0), ("negctrl @ inv @", 1), ("pow(-2) @", 0)]
)
def test_standard_gates_have_qiskits_matrices_and_phases(state_of, modifiers, controls):
    gates = [name for name in STANDARD_GATES if not (controls and name in DISPUTED)]
    source = applied(gates, modifiers, controls, 4) + "gphase(0.3);"
    theirs = Operator(qasm3.loads(source)).data[:, 0]
    assert np.linalg.norm(state_of(source) - theirs) < 1e-10


def test_fractional_powers_are_qiskits(state_of):
    gates = "x y z h s sdg t tdg p rx ry rz cp crz".split()
    source = applied(gates, "inv @ pow(0.3) @", 0, 2)
    assert np.linalg.norm(state_of(source) - Statevector(qasm3.loads(source)).data) < 1e-10


def test_qiskits_loops_give_the_state_of_their_rounds(state_of):
    looped, unrolled = QuantumCircuit(2), QuantumCircuit(2)

    def add_round(circuit, value):
        circuit.rx(value / 2, 0)
        circuit.cx(0, 1)

    for values in range(5, -2, -2), [1, 4]:
        with looped.for_loop(values) as value:
            add_round(looped, value)
        for value in values:
            add_round(unrolled, value)
    with looped.for_loop(range(300)):
        add_round(looped, 0.1)
    for _ in range(300):
        add_round(unrolled, 0.1)
    assert np.linalg.norm(state_of(qasm3.dumps(looped)) - Statevector(unrolled).data) < 1e-10


def test_qiskits_conditions_steer_as_on_aer(simulate):
    qubits = QuantumRegister(6, "q")
    early, late = ClassicalRegister(3, "early"), ClassicalRegister(3, "late")
    circuit = QuantumCircuit(qubits, early, late)
    circuit.h([0, 1, 2])
    circuit.measure([0, 1, 2], early)
    conditions = [
        (early, 5),
        (early[1], 0),
        expr.logic_or(expr.less(early, 3), expr.logic_and(early[0], expr.logic_not(early[1]))),
        expr.bit_xor(early[0], expr.bit_xor(early[1], early[2])),
        expr.not_equal(early, 6),
        expr.equal(early[0], early[2]),
    ]
    for index, condition in enumerate(conditions):
        with circuit.if_test(condition) as otherwise:
            circuit.x(3 + index % 3)
        with otherwise:
            circuit.cx(3 + (index + 1) % 3, 3 + index % 3)
    circuit.measure([3, 4, 5], late)
    ours = Counter(simulate(qasm3.dumps(circuit), "--shots", SHOTS)["counts"])
    run = AerSimulator().run(circuit, shots=200, seed_simulator=0)
    assert set(ours) == set(run.result().get_counts())
    assert all(abs(count - SHOTS / 8) < 5 * np.sqrt(SHOTS / 8) for count in ours.values())


def test_what_cirq_writes_gives_its_state(state_of):
    gates = [cirq.X**0.5, cirq.X**-0.5, cirq.Y**0.3, cirq.Z**0.1, cirq.H**0.7, cirq.T, cirq.I]
    gates += [cirq.rx(1e-5), cirq.PhasedXPowGate(phase_exponent=0.2, exponent=0.5), cirq.CZ**0.3]
    gates += [cirq.CNOT, cirq.SWAP, cirq.ISWAP, cirq.XX**0.2, cirq.YY**0.4, cirq.ZZ**0.6]
    gates += [cirq.FSimGate(0.3, 0.8), cirq.H.controlled(), cirq.CCZ, cirq.TOFFOLI, cirq.FREDKIN]
    rng, qubits = np.random.default_rng(0), cirq.LineQubit.range(4)
    circuit = cirq.Circuit(cirq.H.on_each(qubits))
    for gate in gates:
        circuit.append(gate(*(qubits[at] for at in rng.permutation(4)[: cirq.num_qubits(gate)])))
    theirs = circuit.final_state_vector(qubit_order=qubits[::-1])
    # Cirq writes ten digits of each angle.
    assert distance_up_to_phase(state_of(circuit.to_qasm(version="3.0")), theirs) < 1e-8


def test_cirqs_conditions_are_read(simulate):
    a, b, c, both, unset = cirq.LineQubit.range(5)
    circuit = cirq.Circuit(
        cirq.H.on_each(a, b, c),
        cirq.measure(a, b, key="pair"),
        cirq.measure(c, key="one"),
        cirq.X(both).with_classical_controls("pair", "one"),
        cirq.X(unset).with_classical_controls(sympy.Eq(sympy.Symbol("one"), 0)),
        cirq.measure(both, unset, key="out"),
    )
    results = cirq.Simulator(seed=0).run(circuit, repetitions=100).measurements
    rows = zip(*(results[key] for key in ["out", "one", "pair"]), strict=True)
    theirs = {" ".join("".join(map(str, bits[::-1])) for bits in row) for row in rows}
    assert set(simulate(circuit.to_qasm(version="3.0"), "--shots", SHOTS)["counts"]) == theirs


def test_what_qdk_writes_for_a_circuit_gives_its_state(state_of):
    circuit = random_circuit(4, 6, max_operands=3, seed=0)
    circuit.rxx(0.3, 0, 1)
    circuit.ryy(0.4, 2, 1)
    circuit.rzz(0.5, 3, 0)
    source = QSharpBackend()._qasm(circuit, optimization_level=0)
    assert "ryy(" in source and "gate ryy" not in source
    assert distance_up_to_phase(state_of(source), Statevector(circuit).data) < 1e-9


@pytest.mark.parametrize("modifiers", ["negctrl @", "pow(2) @ inv @ ctrl @"])
def test_controlled_gates_have_the_specifications_phases_as_in_qdk(state_of, modifiers):
    source = applied(STANDARD_GATES, modifiers, 1, 4)
    source += f"""
        const int n = 4;
        gate mixed(θ) a, b {{ U(θ, π / 3, 0.2) a; gphase(θ / 2); inv @ s b; ctrl @ rx(θ) b, a; }}
        for int i in [0:n - 2] {{
          if (i % 2 == 0) {{ {modifiers} mixed(0.5 * i + 0.1) q[i], q[i + 1], q[(i + 2) % n]; }}
        }}"""
    written = openqasm.dumps(openqasm.parse_program(source))
    assert distance_up_to_phase(state_of(written), qdk_state(source, 4)) < 1e-8
