"""Flattens a Qualtran bloq by its own decompositions."""

import heapq
from functools import cache
from typing import Any

import numpy as np
from qualtran import (
    Controlled,
    DecomposeNotImplementedError,
    DecomposeTypeError,
    LeftDangle,
    RightDangle,
)
from qualtran.bloqs import basic_gates, bookkeeping
from qualtran.bloqs.mcmt import And

from circuit import Circuit, Gate, controlled, global_phase, toffoli

# The qubits of each register, with the highest bit first.
Wires = dict[str, list[int]]
LETTERS = {basic_gates.CNOT: "X", basic_gates.CYGate: "Y", basic_gates.CZ: "Z"}
REGROUPINGS = (bookkeeping.Split, bookkeeping.Join, bookkeeping.Partition, bookkeeping.Cast)


@cache
def decomposition(bloq: Any) -> list[tuple[Any, list[Any]]] | None:
    """Each step with the connections that feed it. The last step stands for the outputs."""
    try:
        whole = bloq.decompose_bloq()
    except (DecomposeNotImplementedError, DecomposeTypeError):
        return None
    steps = [(step, feeds) for step, feeds, _ in whole.iter_bloqnections()]
    return [*steps, (RightDangle, [c for c in whole.connections if c.right.binst is RightDangle])]


@cache
def matrix(bloq: Any) -> Any:
    return bloq.tensor_contract()


def part(wires: Wires, soquet: Any) -> list[int]:
    register = soquet.reg
    at = int(np.ravel_multi_index(soquet.idx, register.shape)) if soquet.idx else 0
    return wires[register.name][at * register.bitsize : (at + 1) * register.bitsize]


class Flattener:
    def __init__(self) -> None:
        self.gates: list[Gate] = []
        self.free: list[int] = []
        self.width = 0

    def allocate(self, count: int) -> list[int]:
        while len(self.free) < count:
            heapq.heappush(self.free, self.width)
            self.width += 1
        return [heapq.heappop(self.free) for _ in range(count)]

    def release(self, qubits: list[int]) -> None:
        for qubit in qubits:
            heapq.heappush(self.free, qubit)

    def add(self, bloq: Any, wires: Wires) -> Wires:
        qubits = [qubit for register in bloq.signature.lefts() for qubit in wires[register.name]]
        if isinstance(bloq, bookkeeping.Allocate | basic_gates.ZeroState):
            qubits = self.allocate(bloq.signature.n_qubits())
        elif isinstance(bloq, bookkeeping.Free | basic_gates.ZeroEffect):
            self.release(qubits)
        elif isinstance(bloq, And):
            qubits += self.allocate(3 - len(qubits))
            self.gates += toffoli(tuple(qubits), (bloq.cv1, bloq.cv2), bloq.uncompute)
            self.release(qubits[2:] * bloq.uncompute)
        elif isinstance(bloq, basic_gates.Toffoli):
            self.gates += toffoli(tuple(qubits), (1, 1))
        elif isinstance(bloq, basic_gates.TwoBitCSwap):
            outer = controlled("X", qubits[2], qubits[1])
            self.gates += [outer, *toffoli(tuple(qubits), (1, 1)), outer]
        elif isinstance(bloq, basic_gates.TwoBitSwap):
            self.gates += [controlled("X", *qubits[::way]) for way in (1, -1, 1)]
        elif type(bloq) in LETTERS:
            self.gates.append(controlled(LETTERS[type(bloq)], *qubits))
        elif isinstance(bloq, Controlled) and isinstance(bloq.subbloq, basic_gates.Ry):
            # Qualtran has no decomposition of this, so it gets the one that qipm uses.
            for angle in (bloq.subbloq.angle / 2, -bloq.subbloq.angle / 2):
                turn = Gate("u3", (qubits[1],), matrix(basic_gates.Ry(angle)))
                self.gates += [turn, controlled("X", *qubits)]
        elif isinstance(bloq, basic_gates.GlobalPhase):
            self.gates.append(global_phase(bloq.coefficient))
        elif isinstance(bloq, basic_gates.SU2RotationGate):
            self.gates.append(Gate("u3", tuple(qubits), bloq.rotation_matrix))
        elif not isinstance(bloq, (*REGROUPINGS, basic_gates.Identity)):
            if (steps := decomposition(bloq)) is not None:
                return self.add_steps(steps, wires)
            if len(qubits) != 1:
                raise NotImplementedError(f"{bloq!r} has no decomposition")
            self.gates.append(Gate("u3", tuple(qubits), matrix(bloq)))
        rest = iter(qubits)
        return {
            r.name: [next(rest) for _ in range(r.total_bits())] for r in bloq.signature.rights()
        }

    def add_steps(self, steps: list[tuple[Any, list[Any]]], wires: Wires) -> Wires:
        outputs = {LeftDangle: wires}
        for step, feeds in steps:
            inputs: Wires = {}
            for feed in sorted(feeds, key=lambda feed: feed.right.idx):
                qubits = part(outputs[feed.left.binst], feed.left)
                inputs.setdefault(feed.right.reg.name, []).extend(qubits)
            outputs[step] = inputs if step is RightDangle else self.add(step.bloq, inputs)
        return outputs[RightDangle]


def flatten(bloq: Any, system: str) -> Circuit:
    flattener = Flattener()
    wires = {each.name: flattener.allocate(each.total_bits()) for each in bloq.signature}
    if flattener.add(bloq, wires)[system] != wires[system]:
        raise NotImplementedError(f"{bloq!r} moves its system")
    return Circuit(flattener.gates, wires[system])
