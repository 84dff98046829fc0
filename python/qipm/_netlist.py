"""The gates of a circuit as data."""

from typing import NamedTuple, Self

from . import _native


class Operation(NamedTuple):
    """A gate of `qelib1.inc`, a "call", a "measure" or a "reset".

    The `indices` of a call hold its definition, and those of a measurement its register and its
    bit. A `condition` is a classical register and the value that it must hold.
    """

    name: str
    angles: list[float]
    indices: list[int]
    qubits: list[int]
    condition: tuple[int, int] | None


class Definition(NamedTuple):
    """A named unitary. It calls only the definitions before it."""

    name: str
    qubits: int
    body: list[Operation]


class Netlist(NamedTuple):
    """A whole circuit. Its qubits are numbered through its registers, each a name and a size."""

    registers: list[tuple[str, int]]
    bit_registers: list[tuple[str, int]]
    definitions: list[Definition]
    body: list[Operation]

    @classmethod
    def of(cls, qasm: str) -> Self:
        registers, bit_registers, packed, body = _native.netlist(qasm)
        definitions = [
            Definition(name, qubits, list(map(Operation._make, own)))
            for name, qubits, own in packed
        ]
        return cls(registers, bit_registers, definitions, list(map(Operation._make, body)))

    @property
    def qubits(self) -> int:
        return sum(size for _, size in self.registers)
