"""Circuits for PennyLane."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import and_
from typing import Any

import pennylane as qml

from .._errors import InputError
from .._netlist import Definition, Netlist, Operation

_GATES: dict[str, Callable[..., Any]] = {
    "x": qml.X,
    "y": qml.Y,
    "z": qml.Z,
    "h": qml.Hadamard,
    "s": qml.S,
    "sdg": lambda wires: qml.adjoint(qml.S(wires)),
    "t": qml.T,
    "tdg": lambda wires: qml.adjoint(qml.T(wires)),
    "rx": qml.RX,
    "ry": qml.RY,
    "rz": qml.RZ,
    "u1": qml.PhaseShift,
    "u3": qml.U3,
    "cx": qml.CNOT,
    "cy": qml.CY,
    "cz": qml.CZ,
    "ccx": qml.Toffoli,
}


def _applied(operation: Operation, wires: Sequence[Any], routines: list[Any]) -> Any:
    name, angles, indices, qubits, _ = operation
    gate = routines[indices[0]] if name == "call" else _GATES[name]
    return gate(*angles, wires=[wires[qubit] for qubit in qubits])


def _routine(definition: Definition, routines: list[Any]) -> Any:
    """A class of operations, which has the definition as its decomposition."""

    def compute_decomposition(wires: Sequence[Any]) -> list[Any]:
        return [_applied(operation, wires, routines) for operation in definition.body]

    members = {
        "num_wires": definition.qubits,
        "num_params": 0,
        "compute_decomposition": staticmethod(compute_decomposition),
    }
    return type(definition.name, (qml.operation.Operation,), members)


def to_function(netlist: Netlist) -> Callable[..., None]:
    routines: list[Any] = []
    for definition in netlist.definitions:
        routines.append(_routine(definition, routines))

    def circuit(wires: Sequence[Any] | None = None) -> None:
        """Applies the circuit. The first of the `wires` is the highest bit."""
        lowest_first = list(range(netlist.qubits) if wires is None else wires)[::-1]
        if len(lowest_first) != netlist.qubits:
            raise InputError(f"the circuit has {netlist.qubits} wires, not {len(lowest_first)}")
        measured: list[dict[int, Any]] = [{} for _ in netlist.bit_registers]
        for operation in netlist.body:
            name, _, indices, qubits, condition = operation
            if name not in ("measure", "reset"):
                apply = partial(_applied, operation, lowest_first, routines)
                holds = True if condition is None else _holds(measured[condition[0]], condition[1])
                qml.cond(holds, apply)()
            elif condition is not None:
                raise InputError(f"PennyLane has no conditional {name}")
            else:
                outcome = qml.measure(lowest_first[qubits[0]], reset=name == "reset")
                if name == "measure":
                    measured[indices[0]][indices[1]] = outcome

    return circuit


def _holds(outcomes: dict[int, Any], value: int) -> Any:
    """Whether a register holds the value. A bit that has not been measured is 0."""
    if value & ~sum(1 << bit for bit in outcomes):
        return False
    tests = [outcome == (value >> bit & 1) for bit, outcome in outcomes.items()]
    return reduce(and_, tests) if tests else True
