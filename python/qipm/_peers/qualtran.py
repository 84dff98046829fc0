"""Circuits for Qualtran."""

from abc import ABC
from collections.abc import Callable
from math import pi
from typing import Any

import numpy as np
from qualtran import Bloq, QAny, QBit, Register, Signature
from qualtran.bloqs import basic_gates as gates

from .._errors import InputError
from .._netlist import Netlist, Operation

_FIXED = {
    "x": gates.XGate(),
    "y": gates.YGate(),
    "z": gates.ZGate(),
    "h": gates.Hadamard(),
    "s": gates.SGate(),
    "sdg": gates.SGate().adjoint(),
    "t": gates.TGate(),
    "tdg": gates.TGate().adjoint(),
    "cx": gates.CNOT(),
    "cy": gates.CYGate(),
    "cz": gates.CZ(),
    "ccx": gates.Toffoli(),
}


def _phase(angle: float) -> Any:
    return gates.ZPowGate(angle / pi)


# Each of these is a sequence of gates.
_TURNS: dict[str, Callable[..., list[Any]]] = {
    "rx": lambda angle: [gates.Rx(angle)],
    "ry": lambda angle: [gates.Ry(angle)],
    "rz": lambda angle: [gates.Rz(angle)],
    "u1": lambda angle: [_phase(angle)],
    "u3": lambda theta, phi, lambda_: [_phase(lambda_), gates.Ry(theta), _phase(phi)],
}


class Routine(Bloq, ABC):
    """A definition of a qipm circuit. It is equal only to itself, so each is counted once."""

    def __init__(self, name: str, qubits: int, body: list[Operation], routines: list[Any]) -> None:
        self._name, self._body, self._routines = name, body, routines
        self._signature = Signature([Register("q", QBit(), shape=(qubits,))])

    def __str__(self) -> str:
        return self._name

    @property
    def signature(self) -> Any:
        return self._signature

    def build_composite_bloq(self, bb: Any, **registers: Any) -> dict[str, Any]:
        return {"q": np.array(self._applied(bb, list(registers["q"])))}

    def _applied(self, bb: Any, wires: list[Any]) -> list[Any]:
        for name, angles, indices, qubits, _ in self._body:
            if name == "call":
                bloqs = [self._routines[indices[0]]]
            else:
                bloqs = _TURNS[name](*angles) if angles else [_FIXED[name]]
            for bloq in bloqs:
                given = iter([wires[qubit] for qubit in qubits])
                operands = {
                    it.name: np.array([next(given) for _ in it.all_idxs()])
                    if it.shape
                    else next(given)
                    for it in bloq.signature
                }
                results = bb.add_d(bloq, **operands)
                flat = [wire for it in bloq.signature for wire in np.ravel(results[it.name])]
                for qubit, wire in zip(qubits, flat, strict=True):
                    wires[qubit] = wire
        return wires


class Whole(Routine):
    """A qipm circuit. Read as a number, each register has the value that it has in qipm."""

    def __init__(self, netlist: Netlist, routines: list[Any]) -> None:
        super().__init__("qipm", netlist.qubits, netlist.body, routines)
        self._registers = netlist.registers
        highest_first = reversed(netlist.registers)
        self._signature = Signature([Register(name, QAny(size)) for name, size in highest_first])

    def build_composite_bloq(self, bb: Any, **registers: Any) -> dict[str, Any]:
        wires = [wire for name, _ in self._registers for wire in bb.split(registers[name])[::-1]]
        left = iter(self._applied(bb, wires))
        return {
            name: bb.join(np.array([next(left) for _ in range(size)])[::-1])
            for name, size in self._registers
        }


def to_bloq(netlist: Netlist) -> Any:
    if any(it.name in ("measure", "reset") or it.condition for it in netlist.body):
        raise InputError('a bloq cannot measure; export with uncompute="unitary"')
    routines: list[Any] = []
    for name, qubits, body in netlist.definitions:
        routines.append(Routine(name, qubits, body, routines))
    return Whole(netlist, routines)
