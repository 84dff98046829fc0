"""Fits the expected case on generated problems, into src/estimate/fitted.json.

    python estimates/scripts/fit.py factors --cache FOLDER
    python estimates/scripts/fit.py ranges --cache FOLDER

`qipm estimate PROBLEM` reports the factors with which an estimate from sizes would match that
solve, and `factors` averages them for each set of options, over the non-degenerate problems.
`ranges` then measures how far all the solves are from their estimates, and so needs a binary that
was built with the new factors.
"""

import argparse
import json
import statistics
import sys
from collections import defaultdict

import numpy as np
from common import ROOT, Json
from problems import LARGE, MEDIUM, SMALL
from scipy import stats
from solves import Problem, Solves

PLAIN = "--preset paper --steps long --readout refined"

FITTED = ROOT / "src/estimate/fitted.json"
BEST = "--preset best --without adapted-basis"
HYBRID = "--preset hybrid"
ONE_BASIS = f"{HYBRID} --without adapted-basis"

# An estimate with other options borrows each factor from the first of the nearest sets.
OPTIONS = [
    "--preset paper",
    f"{HYBRID} --steps short",
    HYBRID,
    ONE_BASIS,
    f"{ONE_BASIS} --encoding assembled",
    f"{ONE_BASIS} --encoding amplified",
    f"{HYBRID} --encoding assembled",
    f"{HYBRID} --encoding amplified",
    f"{HYBRID} --direction hkm",
    f"{HYBRID} --direction aho",
    f"{HYBRID} --solver qsvt",
    f"{HYBRID} --tomography coherent",
    f"{HYBRID} --readout one-shot",
    f"{HYBRID} --method infeasible",
    f"{HYBRID} --method infeasible --encoding assembled",
    PLAIN,
    f"{PLAIN} --direction aho",
    f"{PLAIN} --method infeasible",
    BEST,
    "--steps short",
    "--encoding assembled",
    "--solver qsvt",
    "--tomography coherent",
    "--solver qsvt --tomography coherent",
    "--readout one-shot",
    "--without kappa-cycles",
    "--direction hkm",
    "--direction aho",
    "--method infeasible",
]

# Only these keep second-order cones as cones, and the other options of `best` borrow from them.
WITH_CONES = [BEST, HYBRID]
SETS = [(cone, flags) for cone in ("sdp", "lp") for flags in OPTIONS]
SETS += [("socp", flags) for flags in WITH_CONES]
QUICK_SETS = [("lp", f"{HYBRID} --solver qsvt")]

# Exponents take the plain mean, and so do the probes, which may be none.
ADDITIVE = {"kappa_growth", "norm_exponent", "probes"}
COVERAGE = 0.95

Solved = list[tuple[Problem, Json]]


def rounded(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def problems(cone: str, flags: str) -> list[Problem]:
    is_main = flags in (BEST, HYBRID, ONE_BASIS)
    listed = LARGE[cone] * (flags == BEST) + MEDIUM[cone] * is_main + SMALL[cone]
    # In one basis, the κ of a degenerate problem says next to nothing of its cost.
    return [it for it in listed if flags != ONE_BASIS or not it.is_degenerate()]


def measure(solves: Solves, sets: list[tuple[str, str]]) -> dict[tuple[str, str], Solved]:
    """For each cone and set of options, the problems that were solved."""
    jobs = [(key, problem) for key in sets for problem in problems(*key)]
    solved: dict[tuple[str, str], Solved] = {key: [] for key in sets}
    results = solves.each(lambda job: solves.measure(job[1], job[0][1]), jobs)
    for (key, problem), solve in zip(jobs, results, strict=True):
        if solve is None:
            print(f"not solved, and so left out: {problem} {key[1]}", file=sys.stderr)
        else:
            solved[key].append((problem, solve))
    return solved


def matching_factors(solve: Json, estimate: Json) -> Json:
    """The factors with which an estimate from sizes would have the T gates of this solve.

    The solve's own match its calls. But sizes stand for dense data, whose calls may be dearer.
    """
    price, price_by_sizes = (
        it["cost"]["t_total"] / it["cost"]["block_encoding_calls"] for it in (solve, estimate)
    )
    factors: Json = solve["calibration"]["factors"]
    scales = {"effective_readouts": price / price_by_sizes}
    return {name: value * scales.get(name, 1) for name, value in factors.items()}


def fit(cone: str, flags: str, solved: Solved, solves: Solves) -> Json:
    regular = [solve for problem, solve in solved if not problem.is_degenerate()]
    samples = solves.each(lambda it: matching_factors(it, solves.from_sizes(it, flags)), regular)

    def mean(name: str) -> float:
        values = [sample[name] for sample in samples if name in sample]
        return rounded(
            (statistics.fmean if name in ADDITIVE else statistics.geometric_mean)(values)
        )

    def span(size: str, family: str | None = None) -> list[float]:
        values = [solve[size] for problem, solve in solved if family in (None, problem.family)]
        return [end(values) if size == "n" else rounded(end(values)) for end in (min, max)]

    families = sorted({problem.family for problem, _ in solved})
    return {
        "cone": cone,
        "flags": flags,
        "problems": len(solved),
        "degenerate": len(solved) - len(regular),
        **{size: span(size) for size in ("n", "kappa", "eps")},
        "factors": {name: mean(name) for name in max(samples, key=len)},
        "spread": [1, 1],
        "drift": [0, 0],
        "kappas": [
            {"family": it, "n": span("n", it), "kappa": span("kappa", it)} for it in families
        ],
        "options": regular[0]["calibration"]["options"],
    }


def add_ranges(fits: list[Json], solved: dict[tuple[str, str], Solved], solves: Solves) -> None:
    """Sets each `spread` to a prediction interval, and `drift` to the unexplained powers."""
    by_form = defaultdict(list)
    for one in fits:

        def logarithms(solve: Json, flags: str = one["flags"]) -> list[float]:
            ratio = solve["cost"]["t_total"] / solves.from_sizes(solve, flags)["cost"]["t_total"]
            return list(np.log([solve["n"], solve["kappa"], ratio]))

        own = solved[one["cone"], one["flags"]]
        rows = np.array(solves.each(logarithms, (solve for _, solve in own)))
        errors, count = rows[:, -1], len(rows)
        deviation = errors.std(ddof=1) * np.sqrt(1 + 1 / count)
        ends = stats.t.interval(COVERAGE, count - 1, errors.mean(), deviation)
        one["spread"] = [rounded(np.exp(end)) for end in ends]
        # A difference between families is in the spread already, and is no drift with size. A set
        # of options whose errors are large has that much less weight.
        families = np.array([problem.family for problem, _ in own])
        for part in (rows[families == family] for family in sorted(set(families))):
            by_form[one["options"]["form"]].append((part - part.mean(axis=0)) / deviation)
    # One set of options has too few sizes to show a slope, so those of a form share one.
    for one in fits:
        rows = np.concatenate(by_form[one["options"]["form"]])
        sizes, errors = rows[:, :-1], rows[:, -1]
        slopes = np.linalg.lstsq(sizes, errors)[0]
        variances = np.diag(np.linalg.inv(sizes.T @ sizes)) * (errors - sizes @ slopes).var()
        one["drift"] = [rounded(power) for power in abs(slopes) + 2 * np.sqrt(variances)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("step", choices=["factors", "ranges"])
    Solves.add_flags(parser)
    args = parser.parse_args()
    solves = Solves(args)
    solved = measure(solves, QUICK_SETS if args.quick else SETS)
    if args.step == "factors":
        fits = [fit(*key, results, solves) for key, results in solved.items()]
    else:
        fits = json.loads(FITTED.read_text())["fits"]
        fits = [one for one in fits if (one["cone"], one["flags"]) in solved]
        add_ranges(fits, solved, solves)
    lines = ",\n".join(json.dumps(one) for one in fits)
    if args.quick:
        print(lines)
    else:
        FITTED.write_text(f'{{"fits": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
