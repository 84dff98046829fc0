"""The form to which every peer's circuit is flattened, so that all are counted alike."""

import cmath
import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import prices
from cases import PAULIS, Array

# An angle this near to a multiple of π/4 is taken to be one.
ANGLE_TOLERANCE = 1e-9


class Gate(NamedTuple):
    """A 2×2 matrix on the last qubit, applied where all the other qubits are 1."""

    # It is `u3` for any one-qubit gate, `cx`, `cy`, `cz`, `ccx`, `undo_and` or `global_phase`.
    name: str
    qubits: tuple[int, ...]
    matrix: Array


def controlled(letter: str, *qubits: int) -> Gate:
    return Gate("c" * (len(qubits) - 1) + letter.lower(), qubits, PAULIS[letter])


def global_phase(factor: complex) -> Gate:
    return Gate("global_phase", (0,), factor * PAULIS["I"])


def toffoli(qubits: tuple[int, ...], values: tuple[int, ...], undoes: bool = False) -> list[Gate]:
    """A control on the value 0 is put between two X gates."""
    zeros = [qubit for qubit, value in zip(qubits[:2], values, strict=True) if not value]
    flips = [Gate("u3", (qubit,), PAULIS["X"]) for qubit in zeros]
    return [*flips, Gate("undo_and" if undoes else "ccx", qubits, PAULIS["X"]), *flips]


def euler_angles(matrix: Array) -> list[float]:
    """The angles about Z, Y and Z. The outer two are merged where only their sum matters."""
    (a, b), (c, d) = matrix.tolist()
    if abs(c) < ANGLE_TOLERANCE:
        return [cmath.phase(d / a)]
    if abs(a) < ANGLE_TOLERANCE:
        return [cmath.phase(c / b)]
    return [cmath.phase(c / a), 2 * math.atan2(abs(c), abs(a)), cmath.phase(-b / a)]


@dataclass(frozen=True)
class Count:
    tally: Counter[str]
    # The T gates that are not part of a Toffoli or a rotation.
    plain_t: int
    rotations: int
    qubits: int

    def extended(self, longer: "Count", steps: int) -> "Count":
        """The count after `steps` repeats of the part by which `longer` exceeds this circuit."""

        def extend(first: int, second: int) -> int:
            return first + steps * (second - first)

        tally = {name: extend(self.tally[name], count) for name, count in longer.tally.items()}
        plain_t = extend(self.plain_t, longer.plain_t)
        rotations = extend(self.rotations, longer.rotations)
        return Count(Counter(tally), plain_t, rotations, longer.qubits)


@dataclass(frozen=True)
class Circuit:
    """The block is where every qubit outside `system` starts and ends as 0."""

    gates: list[Gate]
    # The highest bit of the matrix's index comes first.
    system: list[int]

    def count(self) -> Count:
        tally = Counter(gate.name for gate in self.gates if gate.name != "global_phase")
        tally += Counter(dict.fromkeys(prices.UNDO_AND, tally.pop("undo_and", 0)))
        singles = (gate.matrix for gate in self.gates if gate.name == "u3")
        eighths = np.array([4 / math.pi * each for one in singles for each in euler_angles(one)])
        is_exact = abs(eighths - eighths.round()) < ANGLE_TOLERANCE
        plain_t = int(np.sum(is_exact & (eighths.round() % 2 == 1)))
        qubits = {qubit for gate in self.gates for qubit in gate.qubits}.union(self.system)
        return Count(tally, plain_t, int(np.sum(~is_exact)), len(qubits))
