"""Other simulators, each driven through its fastest interface.

A peer builds its own form of the circuit, which is not timed, and returns a function that
simulates it. That gives the seconds spent, and the state with qubit 0 lowest.
"""

import itertools
import operator
import os
import time
from collections import deque
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import prism_q
import qblaze
import qulacs
from numpy.typing import NDArray
from pennylane_lightning.lightning_qubit_ops import StateVectorC128
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit_aer import AerSimulator
from qsimcirq import qsim
from workloads import Gate

State = NDArray[np.complexfloating[Any, Any]]
# The non-zero amplitudes, by their basis states.
SparseState = dict[int, complex]
# Called when the timed work begins, and returns the time.
Start = Callable[[], float]
Simulation = Callable[[Start], tuple[float, State | SparseState]]

THREADS = len(os.sched_getaffinity(0))
# Qulacs's optimiser is quadratic or worse, and on exported steps its output is slower.
MAX_OPTIMISED_GATES = 2000
STANDARD_GATES = get_standard_gate_name_mapping()


def operation(gate: Gate) -> Any:
    return STANDARD_GATES[gate.name].base_class(*gate.angles)


def matrix(gate: Gate) -> State:
    """With the gate's first qubit lowest."""
    return np.array(operation(gate).to_matrix(), dtype=np.complex128, order="C")


def qulacs_gate(gate: Gate) -> Any:
    native = {"x": "X", "z": "Z", "h": "H", "cx": "CNOT", "cz": "CZ", "swap": "SWAP"}
    native |= {"rx": "RotX", "ry": "RotY", "rz": "RotZ", "ccx": "TOFFOLI"}
    native |= {"sx": "sqrtX", "cswap": "FREDKIN"}
    if gate.name in native:
        return getattr(qulacs.gate, native[gate.name])(*gate.qubits, *gate.angles)
    if gate.name == "cu1":
        phase = qulacs.gate.DenseMatrix(gate.qubits[1], matrix(gate._replace(name="u1")))
        phase.add_control_qubit(gate.qubits[0], 1)
        return phase
    return qulacs.gate.DenseMatrix(list(gate.qubits), matrix(gate))


def on_qulacs(qubits: int, gates: list[Gate], fusion: int) -> Simulation:
    """Fusion 1 is the light optimiser, and more is a block size. Neither is timed."""
    circuit, convert = qulacs.QuantumCircuit(qubits), cache(qulacs_gate)
    for gate in gates:
        circuit.add_gate(convert(gate))
    if fusion == 1 and len(gates) <= MAX_OPTIMISED_GATES:
        qulacs.circuit.QuantumCircuitOptimizer().optimize_light(circuit)
    elif fusion > 1 and len(gates) <= MAX_OPTIMISED_GATES:
        qulacs.circuit.QuantumCircuitOptimizer().optimize(circuit, fusion)

    def simulate(begin: Start) -> tuple[float, State]:
        start = begin()
        state = qulacs.QuantumState(qubits)
        circuit.update_quantum_state(state)
        return time.perf_counter() - start, state.get_vector()

    return simulate


class SignallingAer(AerSimulator):  # type: ignore[misc]
    begin: Start

    def _execute_circuits(self, *arguments: Any) -> Any:
        self.begin()
        return super()._execute_circuits(*arguments)


def on_aer(qubits: int, gates: list[Gate], fusion: int) -> Simulation:
    circuit = QuantumCircuit(qubits)
    simulator = SignallingAer(method="statevector", enable_truncation=False)
    simulator.set_options(fusion_enable=fusion > 0, fusion_max_qubit=max(fusion, 1))
    simulator.set_options(fusion_threshold=1, max_parallel_threads=THREADS)

    @cache
    def convert(gate: Gate) -> CircuitInstruction:
        return CircuitInstruction(operation(gate), [circuit.qubits[at] for at in gate.qubits])

    circuit = QuantumCircuit.from_instructions(map(convert, gates), qubits=circuit.qubits)
    circuit.save_statevector()

    def simulate(begin: Start) -> tuple[float, State]:
        # Aer first converts the circuit, which its own time leaves out.
        simulator.begin = begin
        result = simulator.run(circuit, shots=1).result()
        return result.results[0].time_taken, np.asarray(result.get_statevector())

    return simulate


def on_lightning(qubits: int, gates: list[Gate], _fusion: int) -> Simulation:
    """Calls the compiled state vector directly, past PennyLane's tapes."""
    native = {"x": "PauliX", "z": "PauliZ", "h": "Hadamard", "cx": "CNOT", "cz": "CZ"}
    native |= {"rx": "RX", "ry": "RY", "rz": "RZ", "ccx": "Toffoli", "swap": "SWAP"}
    native |= {"u1": "PhaseShift", "cu1": "ControlledPhaseShift", "sx": "SX", "cswap": "CSWAP"}

    @cache
    def convert(gate: Gate) -> tuple[Any, Any, Any, Any]:
        wires = [qubits - 1 - qubit for qubit in gate.qubits]
        if gate.name in native:
            return getattr(StateVectorC128, native[gate.name]), wires, False, list(gate.angles)
        return StateVectorC128.applyMatrix, matrix(gate), wires[::-1], False

    calls = [convert(gate) for gate in gates]

    def simulate(begin: Start) -> tuple[float, State]:
        start = begin()
        state = StateVectorC128(qubits)
        for method, first, second, third in calls:
            method(state, first, second, third)
        seconds = time.perf_counter() - start
        amplitudes = np.empty(2**qubits, dtype=np.complex128)
        state.getState(amplitudes)
        return seconds, amplitudes

    return simulate


def on_qsim(qubits: int, gates: list[Gate], fusion: int) -> Simulation:
    """Calls the compiled simulator directly, past Cirq. It has single precision only."""
    circuit = qsim.Circuit()
    circuit.num_qubits = qubits
    entries = cache(lambda gate: matrix(gate).view(np.float64).ravel().tolist())
    moments, timed = [0] * qubits, []
    for gate in gates:
        moment = 1 + max(moments[qubit] for qubit in gate.qubits)
        timed.append((moment, gate))
        for qubit in gate.qubits:
            moments[qubit] = moment
    for moment, gate in sorted(timed, key=lambda pair: pair[0]):
        qsim.add_matrix_gate(moment, list(gate.qubits[::-1]), entries(gate), circuit)

    def simulate(begin: Start) -> tuple[float, State]:
        options = {"c": circuit, "f": fusion, "t": THREADS, "v": 0, "z": True, "s": 0, "r": 1}
        start = begin()
        parts = qsim.qsim_simulate_fullstate(options | {"g": False, "gmode": 0}, 0)
        return time.perf_counter() - start, parts.view(np.complex64)

    return simulate


def on_prism(qubits: int, gates: list[Gate], backend: int) -> Simulation:
    """Runs the whole circuit in one call, in which it fuses gates as it sees fit."""
    renamed = {"u1": "p", "u3": "u", "cu1": "cphase"}
    builder = prism_q.CircuitBuilder(qubits)
    for gate in gates:
        if method := getattr(builder, renamed.get(gate.name, gate.name), None):
            method(*gate.angles, *gate.qubits)
        else:
            builder.gate(prism_q.Gate.unitary(matrix(gate)), list(gate.qubits[::-1]))
    circuit = builder.build()
    kind = getattr(prism_q.BackendKind, ("statevector", "auto", "factored", "sparse")[backend])

    def simulate(begin: Start) -> tuple[float, State]:
        simulation = prism_q.simulate(circuit).seed(0).backend(kind())
        start = begin()
        state = simulation.state_vector()
        return time.perf_counter() - start, state

    return simulate


def qblaze_call(gate: Gate) -> tuple[Any, tuple[Any, ...]]:
    """Its one-qubit gates are right only up to a global phase."""
    if gate.name == "cu1":
        return qblaze.Simulator.mcphase, ([(qubit, True) for qubit in gate.qubits], *gate.angles)
    if gate.name == "sx":
        return qblaze.Simulator.rx, (*gate.qubits, np.pi / 2)
    name = {"u1": "rz", "p": "rz", "u": "u3"}.get(gate.name, gate.name)
    return getattr(qblaze.Simulator, name), (*gate.qubits, *gate.angles)


def on_qblaze(qubits: int, gates: list[Gate], threads: int, is_wide: bool = False) -> Simulation:
    """Calls the compiled simulator directly, past Qiskit. Starting its threads is not timed."""
    calls = list(map(cache(qblaze_call), gates))

    def simulate(begin: Start) -> tuple[float, State | SparseState]:
        simulator = qblaze.Simulator(qubit_count=qubits, thread_count=threads)
        bound = [(method, simulator, *arguments) for method, arguments in calls]
        start = begin()
        # This makes the calls without running any Python between them.
        deque(itertools.starmap(operator.call, bound), maxlen=0)
        simulator.flush()
        seconds = time.perf_counter() - start
        if is_wide:
            return seconds, dict(simulator)
        amplitudes = np.zeros(2**qubits, dtype=np.complex128)
        simulator.copy_amplitudes(amplitudes)
        return seconds, amplitudes

    return simulate


class Peer(NamedTuple):
    name: str
    is_double: bool
    prepare: Callable[[int, list[Gate], int], Simulation]
    # The values to try of its one setting: the size of fused gates, the back end or the threads.
    settings: tuple[int, ...]
    keeps_global_phase: bool = True


QBLAZE = Peer("qblaze", True, on_qblaze, (THREADS, 1), keeps_global_phase=False)
PEERS = (
    Peer("qsim", False, on_qsim, (4, 3, 2, 5)),
    Peer("Lightning", True, on_lightning, (0,)),
    Peer("Qulacs", True, on_qulacs, (0, 1, 2, 3)),
    Peer("Aer", True, on_aer, (3, 2, 5, 0)),
    Peer("prism-q", True, on_prism, (0, 1, 2, 3)),
    QBLAZE,
)
# On a wide circuit, its state is compared as the non-zero amplitudes.
WIDE_QBLAZE = QBLAZE._replace(prepare=partial(on_qblaze, is_wide=True))
