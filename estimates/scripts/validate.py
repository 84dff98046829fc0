"""Compares estimates from sizes with solves of problems that the fit has not seen.

    python estimates/scripts/validate.py

It writes estimates/validation.md, and fails if a ratio is beyond 10.
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from common import ESTIMATES, Generated, Json, Qipm, markdown_table

ALLOWED_RATIO = 10
COUNTS = {"t_total": "T gates", "qram_queries": "QRAM queries", "classical_flops": "Classical"}

UNSEEN = [
    Generated("random", 5, 1e-6, seed=11),
    Generated("random", 10, 1e-4, seed=12, m=10),
    Generated("random", 9, 1e-6, seed=13, m=35),
    Generated("maxcut", 12, 1e-6, seed=14),
    Generated("theta", 7, 1e-6, seed=15),
    Generated("lp", 40, 1e-6, seed=16),
]
LARGER = [
    Generated("random", 24, 1e-6, seed=17),
    Generated("maxcut", 32, 1e-6, seed=18),
    Generated("theta", 25, 1e-6, seed=19),
    Generated("lp", 300, 1e-6, seed=20, m=100),
]
ONE_BASIS = "--preset hybrid --without adapted-basis"
CASES = {
    "--preset best": UNSEEN + LARGER,
    "--solver qsvt --tomography coherent": UNSEEN,
    "--readout one-shot": UNSEEN,
    "--preset hybrid": UNSEEN + LARGER,
    ONE_BASIS: UNSEEN + LARGER,
    "--direction hkm": UNSEEN,
    "--method infeasible": UNSEEN,
    "--preset paper --steps long --readout refined": UNSEEN,
    "--preset paper": [*UNSEEN, Generated("lp", 12, 1e-4, seed=21)],
}

INTRODUCTION = """\
# Estimates from sizes against solves

Each ratio is `qipm estimate --n --m --kappa --eps --case expected` over `qipm estimate PROBLEM`,
for a generated problem that the assumptions were not fitted on. κ is the one that the solve
measured. Under `best` it is cut to the largest that a circuit was made for, which on a degenerate
problem is far less. The last column is the T gates of `--case worst` over the solve's.
`python estimates/scripts/validate.py` writes this page.
"""


def compare(qipm: Qipm, problem: Generated, flags: str) -> tuple[Json, list[float], float]:
    """The solve's estimate, each expected count over its own, and that ratio in the worst case."""
    solve = problem.estimate(qipm, flags)
    if solve is None or solve["calibration"] is None:
        raise RuntimeError(f"{problem} is not solved in one form with {flags}")
    solve["kappa"] = solve["calibration"]["kappa"]
    sizes = [f"--{name}={solve[name]}" for name in ("n", "m", "kappa", "eps")]
    sizes += ["--lp"] * (solve["cone"] == "lp")

    def ratios(case: str) -> list[float]:
        guess = json.loads(
            qipm.text("estimate", *sizes, *flags.split(), f"--case={case}", "--json")
        )
        return [guess["cost"][count] / solve["cost"][count] for count in COUNTS]

    return solve, ratios("expected"), ratios("worst")[0]


def is_close(ratio: float) -> bool:
    return 1 / ALLOWED_RATIO <= ratio <= ALLOWED_RATIO


def cell(ratio: float) -> str:
    return f"{ratio:.2f}" if is_close(ratio) else f"**{ratio:.2f}**"


def main() -> int:
    qipm = Qipm()
    jobs = [(problem, flags) for flags, problems in CASES.items() for problem in problems]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda job: compare(qipm, *job), jobs))
    rows = [
        [f"`{flags}`", problem.family, solve["n"], solve["m"], f"{solve['kappa']:.2g}"]
        + [f"{problem.eps:.0e}", *map(cell, ratios), f"{worst:.2g}"]
        for (problem, flags), (solve, ratios, worst) in zip(jobs, results, strict=True)
    ]
    every = [ratio for _, ratios, _ in results for ratio in ratios]
    close = sum(all(map(is_close, ratios)) for _, ratios, _ in results)
    summary = (
        f"{close} of these {len(jobs)} solves have every ratio within a factor of {ALLOWED_RATIO}; "
        f"those beyond it are in bold.\nThe ratios run from {min(every):.2f} to {max(every):.2f}. "
        f"The worst case is above {sum(worst >= 1 for *_, worst in results)} of the solves."
    )
    columns = ["Options", "Family", "n", "m", "κ", "ε", *COUNTS.values(), "Worst case"]
    table = markdown_table(columns, rows)
    (ESTIMATES / "validation.md").write_text(f"{INTRODUCTION}\n{summary}\n\n{table}", "utf-8")
    print(summary)
    return 0 if close == len(jobs) else 1


if __name__ == "__main__":
    sys.exit(main())
