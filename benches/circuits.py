"""Sets our circuits' costs beside Qualtran's and beside the formulas of Clader et al.

    pip install qualtran
    python benches/circuits.py target/release/qipm [EPS]

Prints tables of docs/comparisons.md. Exits 1 if a figure in bold is over 1.1 times its peer.
"""

import json
import math
import subprocess
import sys
from collections.abc import Iterable
from typing import Any

import command_line
import numpy as np
from qualtran.bloqs.data_loading.qroam_clean import QROAMClean
from qualtran.bloqs.data_loading.qrom import QROM
from qualtran.bloqs.state_preparation import StatePreparationViaRotations
from qualtran.resource_counting import QECGatesCost, get_cost_value

DEFAULT_EPS = 1e-6
ORDERS = (16, 64, 256, 1024, 4096)
WORD_BITS = 16
T_PER_TOFFOLI = 4
ALLOWED_RATIO = 1.1


class Comparison:
    def __init__(self, qipm: str, eps: float) -> None:
        self.qipm, self.eps = qipm, eps
        self.worst_ratio = 0.0

    def cost(self, kind: str, size: int, *flags: str) -> dict[str, int]:
        command = [self.qipm, "estimate", f"--routine={kind}", f"--n={size}", f"--eps={self.eps}"]
        # As in Qualtran. With rotations, a count of Toffolis would leave most of the cost out.
        command += [*flags, "--angles=gradient", "--json"]
        run = subprocess.run(command, check=True, capture_output=True)
        cost: dict[str, int] = json.loads(run.stdout)["cost"]
        return cost

    def cell(self, ours: int, peer: float, *, judged: bool = True) -> str:
        if not judged:
            return f"{ours:,} / {peer:,.0f}"
        self.worst_ratio = max(self.worst_ratio, ours / peer)
        return f"**{ours:,}** / {peer:,.0f}"

    def block_row(self, order: int, *, least_depth: bool) -> list[str]:
        """The leading terms of Clader et al., with `eps` as the error of the block A/α."""
        levels, bits = math.log2(order), math.log2(1 / self.eps)
        if least_depth:
            flag = "--construction=pre-rotated"
            peer = [4 * order**2, 12 * order**2 * bits, 10 * levels + 24 * bits]
        else:
            flag = "--qram=select-swap"
            rotations = 12 * levels * bits**2
            peer = [order * bits, 16 * order * bits + rotations, 8 * order + rotations]
        cost = self.cost("block", order, flag, "--alpha-ratio=1", "--gates=clifford-t")
        return [
            self.cell(cost["qubits"], peer[0]),
            self.cell(cost["t_gates"], peer[1], judged=not least_depth),
            self.cell(cost["t_depth"], peer[2], judged=least_depth),
        ]

    def lookup_row(self, words: int) -> list[str]:
        """Each lookup leaves no junk, so Qualtran's QROAM is counted with its adjoint."""
        qroam = QROAMClean.build_from_bitsize(words, WORD_BITS)
        peers = {
            "unary": toffolis([QROM.build_from_bitsize(words, WORD_BITS)]),
            "select-swap": toffolis([qroam, qroam.adjoint()]),
        }
        flag = f"--word-bits={WORD_BITS}"
        return [
            self.cell(self.cost("qram", words, flag, f"--qram={model}")["toffoli"], peer)
            for model, peer in peers.items()
        ]

    def state_row(self, length: int) -> list[str]:
        """Qualtran's stage for phases is left out, since a real vector can do without it."""
        levels = math.log2(length)
        angle_bits = math.ceil(math.log2(math.pi * levels / (self.eps / 2)))
        vector = np.random.default_rng(0).normal(size=length)
        state = StatePreparationViaRotations(
            state_coefficients=tuple(vector / np.linalg.norm(vector)), phase_bitsize=angle_bits
        )
        peer = toffolis(state.prga_prepare_amplitude)
        ours = [self.cost("state", length, f"--qram={model}") for model in ("unary", "select-swap")]
        return [str(angle_bits), *(self.cell(cost["toffoli"], peer) for cost in ours)]


def toffolis(bloqs: Iterable[Any]) -> float:
    each = T_PER_TOFFOLI
    counts = (get_cost_value(bloq, QECGatesCost()) for bloq in bloqs)
    t_gates = (
        count.total_t_count(ts_per_toffoli=each, ts_per_cswap=each, ts_per_and_bloq=each)
        for count in counts
    )
    return float(sum(t_gates)) / each


def print_table(title: str, columns: list[str], rows: dict[int, list[str]]) -> None:
    print(f"{title}\n\n| {' | '.join(columns)} |\n|{'--:|' * len(columns)}")
    for size, cells in rows.items():
        print(f"| {size:,} | {' | '.join(cells)} |")
    print()


def main() -> int:
    parser = command_line.parser(__doc__)
    parser.add_argument("eps", type=float, nargs="?", default=DEFAULT_EPS, help="the block error")
    args = parser.parse_args()
    comparison, orders = Comparison(args.qipm, args.eps), ORDERS[:1] if args.quick else ORDERS
    for title, least_depth in [("Fewest T gates", False), ("Least T-depth", True)]:
        print_table(
            f"{title}, ours / Clader et al.",
            ["N", "Qubits", "T gates", "T-depth"],
            {order: comparison.block_row(order, least_depth=least_depth) for order in orders},
        )
    print_table(
        "Toffolis of a lookup, ours / Qualtran",
        ["Words", "`unary` / `QROM`", "`select-swap` / `QROAMClean`"],
        {order**2: comparison.lookup_row(order**2) for order in (4, *orders)},
    )
    print_table(
        "Toffolis of a state preparation, ours / Qualtran",
        ["Length", "Bits of an angle", "`unary`", "`select-swap`"],
        {length: comparison.state_row(length) for length in orders},
    )
    print(f"largest ratio of a figure in bold: {comparison.worst_ratio:.2f}")
    return 0 if comparison.worst_ratio <= ALLOWED_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
