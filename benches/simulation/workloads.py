"""The circuits of the benchmark, as OpenQASM 2 files and as flat lists of gates."""

import math
import random
from pathlib import Path
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm2

RANDOM_LAYERS = 20
PRODUCT_ROUNDS = 4


class Gate(NamedTuple):
    name: str
    qubits: tuple[int, ...]
    angles: tuple[float, ...]


class Circuit(NamedTuple):
    qubits: int
    gates: list[Gate]


def rotations(qubits: int, rng: random.Random) -> list[str]:
    def angles() -> str:
        return ",".join(f"{rng.uniform(0, 2 * math.pi):.15f}" for _ in range(3))

    return [f"u3({angles()}) q[{qubit}];" for qubit in range(qubits)]


def write(path: Path, qubits: int, lines: list[str]) -> Path:
    header = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{qubits}];"]
    path.write_text("\n".join([*header, *lines, ""]))
    return path


def qft(qubits: int, folder: Path) -> Path:
    """The QFT of a random product state. On a basis state, qipm would skip most of its gates."""
    lines = rotations(qubits, random.Random(qubits))
    for target in reversed(range(qubits)):
        lines.append(f"h q[{target}];")
        for control in reversed(range(target)):
            lines.append(f"cu1(pi/{2 ** (target - control)}) q[{control}],q[{target}];")
    lines += [f"swap q[{low}],q[{qubits - 1 - low}];" for low in range(qubits // 2)]
    return write(folder / f"qft_{qubits}.qasm", qubits, lines)


def layered(qubits: int, folder: Path, layers: int = RANDOM_LAYERS) -> Path:
    """Layers of a random rotation on each qubit, and CNOTs on a random pairing of all qubits."""
    rng, lines = random.Random(qubits), []
    for _ in range(layers):
        lines += rotations(qubits, rng)
        order = rng.sample(range(qubits), qubits)
        lines += [f"cx q[{a}],q[{b}];" for a, b in zip(order[::2], order[1::2], strict=False)]
    return write(folder / f"random_{qubits}.qasm", qubits, lines)


def addition(addend: list[int], total: list[int], carry: int) -> list[str]:
    """Adds into `total`, which has one more bit, with a carry that ripples through `addend`."""
    digits = list(zip([carry, *addend], total, addend, strict=False))
    lines = []
    for c, b, a in digits:
        lines += [f"cx q[{a}],q[{b}];", f"cx q[{a}],q[{c}];", f"ccx q[{c}],q[{b}],q[{a}];"]
    lines.append(f"cx q[{addend[-1]}],q[{total[-1]}];")
    for c, b, a in reversed(digits):
        lines += [f"ccx q[{c}],q[{b}],q[{a}];", f"cx q[{a}],q[{c}];", f"cx q[{c}],q[{b}];"]
    return lines


def product_phases(bits: int, folder: Path) -> Path:
    """Rounds of random rotations of two registers, and of phases by the bits of their product.

    It has 4 to the power `bits` amplitudes throughout, and no qubit that is a catalyst.
    """
    first, second, partial = ([*range(at * bits, (at + 1) * bits)] for at in range(3))
    *product, carry = range(3 * bits, 5 * bits + 1)
    multiply = []
    for place, digit in enumerate(first):
        copy = [f"ccx q[{digit}],q[{a}],q[{b}];" for a, b in zip(second, partial, strict=True)]
        multiply += [*copy, *addition(partial, product[place : place + bits + 1], carry), *copy]
    rng, lines = random.Random(bits), []
    for _ in range(PRODUCT_ROUNDS):
        phases = [f"rz({rng.uniform(0, 2 * math.pi):.15f}) q[{qubit}];" for qubit in product]
        lines += [*rotations(2 * bits, rng), *multiply, *phases, *reversed(multiply)]
    return write(folder / f"product_{bits}.qasm", carry + 1, lines)


def read(path: Path) -> Circuit:
    """The qubits of a file, and its gates with definitions expanded and measurements left out."""
    expanded: dict[Gate, list[Gate]] = {}

    def flatten(circuit: QuantumCircuit, places: tuple[int, ...]) -> list[Gate]:
        gates = []
        place_of = dict(zip(circuit.qubits, places, strict=True))
        for instruction in circuit.data:
            qubits = tuple(place_of[qubit] for qubit in instruction.qubits)
            gate = Gate(instruction.name, qubits, tuple(map(float, instruction.params)))
            if instruction.is_standard_gate():
                gates.append(gate)
            elif gate.name not in ("barrier", "measure"):
                if gate not in expanded:
                    expanded[gate] = flatten(instruction.operation.definition, qubits)
                gates += expanded[gate]
        return gates

    circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return Circuit(circuit.num_qubits, flatten(circuit, tuple(range(circuit.num_qubits))))
