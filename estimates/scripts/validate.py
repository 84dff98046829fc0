"""Compares estimates from sizes with solves of problems that the fit has not seen.

    python estimates/scripts/validate.py [FILE...]

It writes estimates/validation.md. Problem files, such as SDPLIB's, are added under `best`.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

from common import ESTIMATES, Json, markdown_table
from fit import BEST, HYBRID, ONE_BASIS, PLAIN
from problems import UNSEEN_LARGE, UNSEEN_MEDIUM, UNSEEN_SMALL
from solves import Problem, Solves

COUNTS = {"t_total": "T gates", "circuit_runs": "Runs", "classical_flops": "Flops"}
OTHER_OPTIONS = {
    "--solver qsvt": UNSEEN_SMALL,
    "--readout one-shot": UNSEEN_SMALL,
    "--steps short --tomography coherent": UNSEEN_SMALL,
    HYBRID: UNSEEN_SMALL + UNSEEN_MEDIUM,
    ONE_BASIS: UNSEEN_SMALL + UNSEEN_MEDIUM[:4],
    "--direction hkm": UNSEEN_SMALL,
    "--method infeasible": UNSEEN_SMALL,
    PLAIN: UNSEEN_SMALL,
    "--preset paper": UNSEEN_SMALL,
}

INTRODUCTION = """\
# Estimates from sizes against solves

Each problem was solved by `qipm estimate PROBLEM`, and none is among those of the fit. The `cones`,
`m`, `kappa` and `eps` that it printed then went to `qipm estimate --case expected`. A ratio is that
estimate over the solve, and *Range* is the estimate's range of T gates over the solve's, in bold if
it misses. A problem is *degenerate* if its circuits left the smallest singular values out.
`python estimates/scripts/validate.py` writes this page.
"""


@dataclass(frozen=True)
class Comparison:
    """A solve, and the estimate from its sizes."""

    problem: Problem
    solve: Json
    estimate: Json

    def ratio(self, count: str) -> float:
        return float(self.estimate["cost"][count] / self.solve["cost"][count])

    def range(self) -> list[float]:
        ends = self.estimate["range"]
        return [ends[end]["t_total"] / self.solve["cost"]["t_total"] for end in ("low", "high")]

    def is_held(self) -> bool:
        return self.range()[0] <= 1 <= self.range()[1]

    def is_degenerate(self) -> bool:
        return bool(self.solve["conditioning"]["whole_spectrum"] > self.solve["kappa"])

    def row(self) -> list[str]:
        size, solve = self.problem.size, self.solve
        name = size.name.split(".")[0] if isinstance(size, Path) else self.problem.family
        ends = "{:.2g} to {:.2g}".format(*self.range())
        return [
            name + ", degenerate" * self.is_degenerate(),
            *[f"`{solve['cones']}`", solve["m"], f"{solve['kappa']:.2g}", f"{solve['eps']:.0e}"],
            *[f"{self.ratio(count):.2f}" for count in COUNTS],
            ends if self.is_held() else f"**{ends}**",
        ]


def spans(comparisons: list[Comparison]) -> list[str]:
    """The least and the largest ratio of each count."""
    ratios = ([it.ratio(count) for it in comparisons] for count in COUNTS)
    return [f"{min(values):.2g} to {max(values):.2g}" for values in ratios]


def summary(name: str, comparisons: list[Comparison]) -> list[object]:
    widest = max(it.range()[1] / it.range()[0] for it in comparisons)
    held = sum(it.is_held() for it in comparisons)
    return [name, len(comparisons), held, f"{widest:.0f}", *spans(comparisons)]


def compare(solves: Solves, problems: list[Problem], flags: str) -> list[Comparison]:
    def one(problem: Problem) -> Comparison:
        solve = solves.measure(problem, flags)
        if solve is None:
            raise RuntimeError(f"{problem} is not solved in one form with {flags}")
        return Comparison(problem, solve, solves.from_sizes(solve, flags))

    comparisons = solves.each(one, problems)
    return sorted(comparisons, key=lambda it: (it.problem.family, it.solve["n"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="*")
    Solves.add_flags(parser)
    args = parser.parse_args()
    solves = Solves(args)
    unseen, other_options = UNSEEN_LARGE + UNSEEN_MEDIUM + UNSEEN_SMALL, OTHER_OPTIONS
    if args.quick:
        unseen, other_options = UNSEEN_SMALL[:1], {HYBRID: UNSEEN_SMALL[:1]}
    best = compare(solves, unseen, BEST)
    files = compare(solves, [Problem("file", path) for path in args.files], BEST)
    others = {f"`{flags}`": compare(solves, it, flags) for flags, it in other_options.items()}

    groups = {
        "`best`, not degenerate": [it for it in best if not it.is_degenerate()],
        "`best`, degenerate": [it for it in best if it.is_degenerate()],
        "`best`, problem files": files,
    } | others
    overview = markdown_table(
        ["Options", "Solves", "In their range", "Widest range, high/low", *COUNTS.values()],
        [summary(name, group) for name, group in groups.items() if group],
    )
    columns = ["Problem", "Cones", "m", "κ", "ε", *COUNTS.values(), "Range"]
    tables = [
        f"## {name}\n\n{markdown_table(columns, [it.row() for it in group])}"
        for name, group in ({"`best`": best + files} | others).items()
    ]
    page = "\n".join([INTRODUCTION, overview, *tables])
    if not args.quick:
        (ESTIMATES / "validation.md").write_text(page, "utf-8")
    print(overview)


if __name__ == "__main__":
    main()
