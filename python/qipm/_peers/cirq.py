"""Circuits for Cirq."""

from collections.abc import Callable, Iterator
from math import pi
from typing import Any

import cirq
import sympy

from .._netlist import Netlist, Operation

_FIXED = {
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "h": cirq.H,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
    "cx": cirq.CNOT,
    "cy": cirq.Y.controlled(),
    "cz": cirq.CZ,
    "ccx": cirq.TOFFOLI,
    "reset": cirq.ResetChannel(),
}


def _phase(angle: float) -> Any:
    return cirq.Z ** (angle / pi)


# Each of these is a sequence of gates.
_TURNS: dict[str, Callable[..., list[Any]]] = {
    "rx": lambda angle: [cirq.rx(angle)],
    "ry": lambda angle: [cirq.ry(angle)],
    "rz": lambda angle: [cirq.rz(angle)],
    "u1": lambda angle: [_phase(angle)],
    "u3": lambda theta, phi, lambda_: [_phase(lambda_), cirq.ry(theta), _phase(phi)],
}


def to_circuit(netlist: Netlist) -> Any:
    circuits: list[Any] = []

    def operations(body: list[Operation], wires: list[Any]) -> Iterator[Any]:
        # The bit 0 of the register c is measured under the key "c_0".
        measured: set[tuple[int, int]] = set()
        for operation in body:
            for made in unconditional(operation, [wires[qubit] for qubit in operation.qubits]):
                if operation.condition is None:
                    yield made
                elif (tests := _tests(netlist, operation.condition, measured)) is not None:
                    yield made.with_classical_controls(*tests)
            if operation.name == "measure":
                measured.add((operation.indices[0], operation.indices[1]))

    def unconditional(operation: Operation, on: list[Any]) -> list[Any]:
        name, angles, indices, _, _ = operation
        if name == "call":
            circuit = circuits[indices[0]]
            places = {qubit: on[qubit.x] for qubit in circuit.all_qubits()}
            call = cirq.CircuitOperation(circuit, qubit_map=places)
            return [call.with_tags(netlist.definitions[indices[0]].name)]
        if name == "measure":
            return [cirq.measure(*on, key=_key(netlist, *indices))]
        return [gate.on(*on) for gate in (_TURNS[name](*angles) if angles else [_FIXED[name]])]

    for _, qubits, body in netlist.definitions:
        circuits.append(cirq.FrozenCircuit(operations(body, cirq.LineQubit.range(qubits))))
    wires = cirq.LineQubit.range(netlist.qubits)[::-1]
    circuit = cirq.Circuit(operations(netlist.body, wires))
    # Cirq would leave an idle qubit out of the matrix.
    circuit.insert(0, cirq.I.on_each(sorted(set(wires) - circuit.all_qubits())))
    return circuit


def _key(netlist: Netlist, register: int, bit: int) -> str:
    return f"{netlist.bit_registers[register][0]}_{bit}"


def _tests(
    netlist: Netlist, condition: tuple[int, int], measured: set[tuple[int, int]]
) -> list[Any] | None:
    """The tests of the measured bits, or None if a bit that is still 0 would have to be 1."""
    register, value = condition
    bits = [bit for own, bit in sorted(measured) if own == register]
    if value & ~sum(1 << bit for bit in bits):
        return None
    return [sympy.Eq(sympy.Symbol(_key(netlist, register, bit)), value >> bit & 1) for bit in bits]
