"""Circuits to and from Qiskit."""

from contextlib import nullcontext
from itertools import count
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit.circuit import Gate, Measure, Reset
from qiskit.circuit.library import get_standard_gate_name_mapping

from .._errors import InputError
from .._netlist import Netlist, Operation

_STANDARD = get_standard_gate_name_mapping()
# Qiskit's own names for these two gates have the same matrices.
_RENAMED = {"u1": "p", "u3": "u"}
# The exporter takes these gates from the language and its library.
_UNDEFINED = {"u", *(gate.name for gate in qasm3.STDGATES_INC_GATES)}


def to_circuit(netlist: Netlist) -> QuantumCircuit:
    gates: list[Gate] = []
    for name, qubits, body in netlist.definitions:
        gate = Gate(name, qubits, [])
        gate.definition = _filled(QuantumCircuit(qubits, name=name), body, gates)
        gates.append(gate)
    quantum = [QuantumRegister(size, name) for name, size in netlist.registers]
    classical = [ClassicalRegister(size, name) for name, size in netlist.bit_registers]
    return _filled(QuantumCircuit(*quantum, *classical), netlist.body, gates)


def _filled(circuit: QuantumCircuit, body: list[Operation], gates: list[Gate]) -> QuantumCircuit:
    for name, angles, indices, qubits, condition in body:
        bits = []
        if name == "call":
            operation = gates[indices[0]]
        elif name == "measure":
            operation, bits = Measure(), [circuit.cregs[indices[0]][indices[1]]]
        elif name == "reset":
            operation = Reset()
        else:
            operation = _STANDARD[_RENAMED.get(name, name)].base_class(*angles)
        test = condition and circuit.if_test((circuit.cregs[condition[0]], condition[1]))
        with test or nullcontext():
            circuit.append(operation, qubits, bits, copy=False)
    return circuit


def to_qasm(circuit: Any, keeps_phase: bool) -> str:
    """The circuit as OpenQASM 3, with its qubits in Qiskit's order."""
    if circuit.parameters:
        raise InputError(f"the circuit has the unbound parameter `{circuit.parameters[0]}`")
    # The exporter orders qubits by their registers, so they get one in place of their own.
    taken = {register.name for register in circuit.cregs}
    name = next(it for it in ("q" * size for size in count(1)) if it not in taken)
    plain = QuantumCircuit(
        QuantumRegister(circuit.num_qubits, name), circuit.clbits, *circuit.cregs
    )
    plain.compose(circuit, inplace=True, copy=False)
    while subroutines := {it.name for it in plain.data if _is_subroutine(it.operation)}:
        plain = plain.decompose(list(subroutines))
    try:
        text = str(qasm3.dumps(plain))
    except (qasm3.QASM3ExporterError, AttributeError) as error:
        cause = "Qiskit cannot write the circuit as OpenQASM, so transpile it to standard gates"
        raise InputError(f"{cause}: {error}") from error
    phase = _dropped_phase(plain, {}) if keeps_phase else 0
    return f"{text}gphase({phase!r});\n" if phase else text


def _is_subroutine(operation: Any) -> bool:
    """Whether it is an instruction, such as `initialize`, that the exporter would not define."""
    return not isinstance(operation, Gate) and getattr(operation, "definition", None) is not None


def _dropped_phase(circuit: Any, known: dict[int, tuple[Any, float]]) -> float:
    """The exporter leaves out the global phase of the circuit, and of each gate that it defines."""
    phase = float(circuit.global_phase)
    for instruction in circuit.data:
        if instruction.is_standard_gate() and instruction.name in _UNDEFINED:
            continue
        definition = getattr(instruction.operation, "definition", None)
        if definition is not None:
            # Keeping the definition keeps its identity from being used again.
            if id(definition) not in known:
                known[id(definition)] = definition, _dropped_phase(definition, known)
            phase += known[id(definition)][1]
    return phase
