"""The one price list for all tools. The prices in T gates are those of docs/circuits.md."""

import math
from collections.abc import Mapping

from cases import ERROR

ONE_QUBIT = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u3", "measure")
GATES = dict.fromkeys((*ONE_QUBIT, "cx", "cy", "cz"), 1) | {"ccx": 15}
# A temporary AND is tallied as a `ccx`, and undoing it by measurement as these, as in qipm.
UNDO_AND = ("h", "measure", "cz", "x")
T_PER_TOFFOLI, T_PER_BIT, T_OFFSET = 4, 0.53, 4.86


def gates(tally: Mapping[str, int]) -> int:
    """The one-qubit gates and CNOTs of a tally. An unknown name raises `KeyError`."""
    return sum(GATES[name] * count for name, count in tally.items())


def t_gates(plain: int, toffolis: int, rotations: int, alpha: float, error: float) -> int:
    """The rotations share equally what `error` leaves of `ERROR`, and α magnifies their errors."""
    bits = math.log2(alpha * max(rotations, 1) / (ERROR - error))
    return plain + T_PER_TOFFOLI * toffolis + rotations * math.ceil(T_PER_BIT * bits + T_OFFSET)
