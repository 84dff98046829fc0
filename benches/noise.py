"""Finds how much noise a solve stands, and draws docs/noise.svg.

    python benches/noise.py [--output docs/noise.svg] [--quick]

It needs the Python package and matplotlib, and prints the table of docs/noise.md. Every figure is a
count from seeded solves, so it does not depend on the machine.
"""

import argparse
import math
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import qipm

ROOT = Path(__file__).resolve().parents[1]
EPS = 1e-3
SEEDS = range(5)
# A threshold is the error at which the median solve makes this many times its queries, or stalls.
GROWTH = 2
# The errors that are tried give the largest clean circuit this many faults at first, and then rise
# by this factor.
LEAST_FAULTS = 1 / 16
STEP = math.sqrt(2)


@dataclass(frozen=True)
class Curve:
    """The median queries of a solve at each error, up to the first at which most solves stall."""

    clean_queries: float
    # The places where a fault can strike, in one run of the largest clean circuit.
    sites: float
    points: list[tuple[float, float]]

    @property
    def threshold(self) -> float:
        """The geometric mean of the errors on either side of the crossing."""
        first = next(it for it, queries in self.points if queries > GROWTH * self.clean_queries)
        return first / math.sqrt(STEP)


def solves(problem: qipm.Problem, options: dict[str, Any]) -> list[qipm.Solution]:
    with warnings.catch_warnings(action="ignore", category=qipm.QipmWarning):
        return [qipm.solve(problem, eps=EPS, seed=seed, **options) for seed in SEEDS]


def median_queries(solutions: list[qipm.Solution]) -> float:
    return median(it.cost.qram_queries if it.status == "optimal" else math.inf for it in solutions)


def sites(circuit: qipm.Cost, kind: str) -> float:
    if kind == "qram_error":
        return circuit.qram_queries
    arities = {"cx": 2, "cy": 2, "cz": 2, "ccx": 3, "measure": 0}
    return sum(arities.get(name, 1) * count for name, count in circuit.gate_counts.items())


def curve(
    problem: qipm.Problem, method: str, backend: str, kind: str, most_growth: float = GROWTH
) -> Curve:
    """Raises the error of this `kind` until the queries have grown `most_growth` times."""
    options = {"method": method, "backend": backend, "without": "adapted-basis"}
    if kind == "gate_error":
        options |= {"qram": "multiplexor", "uncompute": "unitary"}
    clean = solves(problem, options)
    largest = median(sites(it.cost.per_circuit, kind) for it in clean)
    found, error = Curve(median_queries(clean), largest, []), LEAST_FAULTS / largest
    while not found.points or found.points[-1][1] <= most_growth * found.clean_queries:
        found.points.append((error, median_queries(solves(problem, options | {kind: error}))))
        error *= STEP
    return found


def problems() -> dict[str, qipm.Problem]:
    generated = [("lp", 6), ("random", 3), ("theta", 6), ("lp", 24), ("maxcut", 12)]
    return {
        "hyperbola": qipm.Problem.read(ROOT / "examples/hyperbola.dat-s"),
        **{f"{family} {n}": qipm.generate(family, n, seed=1) for family, n in generated},
    }


def draw(curves: dict[tuple[str, str, str], Curve], output: Path) -> None:
    import matplotlib.pyplot as plt
    from matplotlib.lines import Line2D

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "qipm", "font.size": 10})
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    colours = {
        name: f"C{index}" for index, name in enumerate(dict.fromkeys(it[0] for it in curves))
    }
    for (name, method, backend), it in curves.items():
        style = {"color": colours[name], "marker": "o" if method == "feasible" else "s"}
        if backend == "gate":
            right.loglog(it.sites, it.threshold, markersize=11, fillstyle="none", **style)
            continue
        right.loglog(it.sites, it.threshold, markersize=5, **style)
        solved = [point for point in it.points if math.isfinite(point[1])]
        left.loglog(*zip(*solved, strict=True), markersize=3, **style)
        if len(solved) < len(it.points):
            left.loglog(it.points[-1][0], solved[-1][1], "x", color=colours[name])
    faults = median(it.sites * it.threshold for it in curves.values())
    ends = [extreme(it.sites for it in curves.values()) for extreme in (min, max)]
    right.loglog(ends, [faults / end for end in ends], color="grey", linewidth=1, zorder=0)

    def key(label: str, **style: Any) -> Line2D:
        return Line2D([], [], label=label, **{"color": "black", "linestyle": "", **style})

    left.set(xlabel="error of a query", ylabel="queries of the solve, on model")
    right.set(xlabel="queries of the largest circuit", ylabel="threshold of the error")
    right.legend(
        handles=[
            key("on model", marker="o", markersize=5),
            key("on gate", marker="o", markersize=11, fillstyle="none"),
            key(f"{faults:.1f} faults a shot", color="grey", linestyle="-"),
        ]
    )
    keys = [key(name, color=colour, linestyle="-") for name, colour in colours.items()]
    keys += [key("feasible", marker="o"), key("infeasible", marker="s"), key("stalls", marker="x")]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), columnspacing=1)
    figure.savefig(output, metadata={"Date": None, "Creator": None})


def study(named: dict[str, qipm.Problem], output: Path) -> None:
    curves = {}
    print("| Problem | Method | Back end | Queries of a circuit | Threshold | Faults a shot |")
    print("|---|---|---|--:|--:|--:|")
    for index, (name, problem) in enumerate(named.items()):
        runs = [("feasible", "model"), ("infeasible", "model"), ("feasible", "gate")]
        for method, backend in runs[: 3 if index < 3 else 2]:
            it = curve(problem, method, backend, "qram_error", 30 if backend == "model" else GROWTH)
            curves[name, method, backend] = it
            figures = f"{it.sites:,.0f} | {it.threshold:.1e} | {it.sites * it.threshold:.2f}"
            print(f"| {name} | {method} | `{backend}` | {figures} |", flush=True)
    draw(curves, output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "docs/noise.svg")
    parser.add_argument("--quick", action="store_true", help="try one problem, and keep no plot")
    args = parser.parse_args()
    if args.quick:
        with tempfile.TemporaryDirectory() as folder:
            study({"hyperbola": problems()["hyperbola"]}, Path(folder, "noise.svg"))
    else:
        study(problems(), args.output)


if __name__ == "__main__":
    main()
