"""Measures what each form of the Newton system costs, and what each technique of `best` saves.

    python benches/savings.py target/release/qipm ../shared/data/sdplib [--only TABLE]

It prints the tables of docs/savings.md. Every figure is the median of three seeds. These are
counts, so they do not depend on the machine.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import geometric_mean, median

import command_line

GENERATED = ("random 16", "maxcut 20", "lp 60", "portfolio 10")
SDPLIB = ("truss1", "truss4", "control1", "hinf1", "qap5")
PROBLEMS = GENERATED + SDPLIB
QUICK_PROBLEMS = ("lp 6", "truss1")
SEEDS = (0, 1, 2)
BEST = "--without=adapted-basis"
ONE_BASIS = "--preset=hybrid --without=adapted-basis"
QUANTUM = {
    "one basis": ONE_BASIS,
    "one basis, assembled": f"{ONE_BASIS} --encoding=assembled",
    "`best`": BEST,
    "`hybrid`": "--preset=hybrid",
}
CLASSICAL = {"`exact`": "--backend=exact", "`cg`": f"{BEST} --backend=cg"}
TECHNIQUES = (
    "kappa-cycles",
    "early-acceptance",
    "warm-start",
    "coarse-readout",
    "norm-reuse",
    "loose-acceptance",
    "lagged-corrector",
)
OTHER_CHOICES = ("--readout=one-shot", "--solver=qsvt", "--tomography=coherent")
HYBRID_TECHNIQUES = ("eigenbasis", "basis-exchange", "shrinking-kappa")
RANDOM_ORDERS, QUICK_ORDERS = (16, 24, 32, 48), (4,)
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Spent:
    accesses: float
    flops: float
    is_solved: bool

    def marked(self, value: float) -> str:
        """A solve that fell short has spent less than a whole one would."""
        return ("" if self.is_solved else "≥ ") + written(value)


def written(value: float) -> str:
    if value < 1000:
        return f"{float(f'{value:.2g}'):g}"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}·10{str(int(exponent)).translate(SUPERSCRIPTS)}"


@dataclass(frozen=True)
class Bench:
    qipm: str
    sdplib: Path
    scratch: Path
    problems: tuple[str, ...]
    random_orders: tuple[int, ...]

    def run(self, *arguments: object) -> str:
        run = subprocess.run([self.qipm, *map(str, arguments)], capture_output=True, text=True)
        return run.stdout or sys.exit(run.stderr)

    def path(self, problem: str) -> Path:
        if problem in SDPLIB:
            return self.sdplib / f"{problem}.dat-s"
        family, n = problem.split()
        path = self.scratch / f"{family}{n}.{'cbf' if family == 'portfolio' else 'dat-s'}"
        if not path.exists():
            self.run("generate", family, f"--n={n}", "--seed=1", "-o", path, "--json")
        return path

    def row(self, flags: str, problems: tuple[str, ...] = ()) -> list[Spent]:
        problems = problems or self.problems
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(lambda problem: measure(self, problem, flags), problems))


@cache
def measure(bench: Bench, problem: str, flags: str) -> Spent:
    is_quantum = "--backend" not in flags
    command = ["solve", bench.path(problem), "--threads=1", "--json", *flags.split()]
    command += ["--eps=1e-4"] * (problem == "hinf1") + ["--backend=model"] * is_quantum
    seeds = SEEDS if is_quantum else SEEDS[:1]
    runs = [json.loads(bench.run(*command, f"--seed={seed}")) for seed in seeds]
    costs = [run["cost"] for run in runs]
    return Spent(
        median((cost["qram_queries"] or 0) + (cost["qram_writes"] or 0) for cost in costs),
        median(cost["classical_flops"] for cost in costs),
        all(run["status"] == "optimal" for run in runs),
    )


def header(title: str, columns: tuple[str, ...]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")


def line(title: str, cells: list[str]) -> None:
    print(f"| {title} | {' | '.join(cells)} |", flush=True)


def forms(bench: Bench) -> None:
    header("QRAM accesses", bench.problems)
    for name, flags in QUANTUM.items():
        line(name, [spent.marked(spent.accesses) for spent in bench.row(flags)])
    # estimates/sdplib has the operations on SDPLIB's problems.
    generated = tuple(problem for problem in bench.problems if problem not in SDPLIB)
    header("Classical operations", generated)
    for name, flags in (QUANTUM | CLASSICAL).items():
        line(name, [spent.marked(spent.flops) for spent in bench.row(flags, generated)])


def techniques(bench: Bench) -> None:
    def compare(name: str, base: str, flags: str) -> None:
        pairs = list(zip(bench.row(f"{base} {flags}"), bench.row(base), strict=True))
        accesses = [changed.accesses / usual.accesses for changed, usual in pairs]
        flops = geometric_mean(changed.flops / usual.flops for changed, usual in pairs)
        cells = [changed.marked(ratio) for (changed, _), ratio in zip(pairs, accesses, strict=True)]
        line(name, [*cells, written(geometric_mean(accesses)), written(flops)])

    columns = (*bench.problems, "mean", "operations")
    header("Accesses, over `best`'s", columns)
    for name in TECHNIQUES:
        compare(f"without `{name}`", BEST, f"--without={name}")
    for flag in OTHER_CHOICES:
        compare(f"`{flag}`", BEST, flag)
    header("Accesses, over `hybrid`'s", columns)
    for name in HYBRID_TECHNIQUES:
        compare(f"without `{name}`", "--preset=hybrid", f"--without={name}")


def classical(bench: Bench) -> None:
    problems = tuple(f"random {n}" for n in bench.random_orders)
    header("`best`'s operations, over those of", problems)
    for name, flags in CLASSICAL.items():
        pairs = zip(bench.row(BEST, problems), bench.row(flags, problems), strict=True)
        line(name, [f"{ours.flops / theirs.flops:.3f}" for ours, theirs in pairs])


def main() -> None:
    tables = {table.__name__: table for table in (forms, techniques, classical)}
    parser = command_line.parser(__doc__)
    parser.add_argument("sdplib", type=Path)
    parser.add_argument("--only", choices=tables)
    args = parser.parse_args()
    sizes = (QUICK_PROBLEMS, QUICK_ORDERS) if args.quick else (PROBLEMS, RANDOM_ORDERS)
    with tempfile.TemporaryDirectory() as scratch:
        for name in [args.only] if args.only else tables:
            tables[name](Bench(args.qipm, args.sdplib, Path(scratch), *sizes))


if __name__ == "__main__":
    main()
