"""Turning a peer's circuit into a result, at the least setting that meets the error."""

from collections.abc import Callable
from dataclasses import dataclass

import prices
from cases import ERROR, Array, Case
from result import Origin, Result
from simulate import TooLarge, verify

from circuit import Circuit, Count

MAX_SETTING = 4096


def least(case: Case, encoded: Callable[[int], Array], start: int = 1) -> int:
    """The least setting whose matrix meets the error. Errors of rounding are not monotonic."""
    return next(at for at in range(start, MAX_SETTING) if case.error(encoded(at)) < ERROR)


@dataclass(frozen=True)
class Claim:
    """A construction, and the matrix that α times its block is by its own angles and words."""

    tool: str
    case: Case
    method: str
    alpha: float
    encoded: Array
    origin: Origin = Origin.OWN

    def simulated(self, circuit: Circuit, columns: int | None = None) -> Result:
        try:
            verify(circuit, self.alpha, self.encoded, columns)
        except TooLarge:
            return self.counted(circuit.count(), "not verified, being too large")
        return self.counted(circuit.count(), "simulated")

    def counted(self, count: Count, check: str, priced_by: str = "us") -> Result:
        """`check` says how far the claim was verified."""
        error = self.case.error(self.encoded)
        if not error < ERROR:
            raise AssertionError(f"{self.tool}, {self.method}: the error is {error:.1e}")
        t = prices.t_gates(count.plain_t, count.tally["ccx"], count.rotations, self.alpha, error)
        cost = prices.gates(count.tally), t, count.qubits
        note = f"{check}; T counted by {priced_by}"
        return Result(self.tool, self.method, self.alpha, *cost, error, note, self.origin)
