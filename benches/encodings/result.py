"""What a tool reports. A tool is a function from a case to any number of results."""

from dataclasses import dataclass
from enum import Enum


class Origin(Enum):
    """How much of a construction is the tool's."""

    OWN = "own"
    # The tool has the transformation, but the benchmark supplies the polynomial.
    ASSISTED = "assisted"
    # The inverse or exponential is computed classically, so the result is listed but not ranked.
    CLASSICAL = "classical"


@dataclass(frozen=True)
class Result:
    tool: str
    method: str
    alpha: float
    # One-qubit gates and CNOTs, from `prices.gates`.
    gates: int
    # By `prices.t_gates`, with the synthesis of rotations taking the rest of the error.
    t_gates: int | None
    qubits: int
    # ‖target − α·block‖₂ or a bound on it. The peers give it before rotations are synthesised.
    error: float
    note: str = ""
    origin: Origin = Origin.OWN
