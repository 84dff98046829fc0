"""Fits the constants of the assumptions on generated problems, and then checks them on others.

    python estimates/scripts/fit.py [--all]

`qipm estimate PROBLEM` reports the factors with which an estimate from sizes would match that
solve. This script averages them for each set of options, into src/estimate/fitted.json.

It fits the options of `best`. Those of `hybrid` and `paper` keep their constants, with which
release 0.1 gave its numbers, unless --all is given.
"""

import argparse
import json
import os
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor

import validate
from common import ROOT, Generated, Json, Qipm

PLAIN = "--preset paper --steps long --readout refined"

FITTED = ROOT / "src/estimate/fitted.json"
HYBRID, ONE_BASIS = "--preset hybrid", validate.ONE_BASIS

# An estimate with other options borrows each factor from the first of the nearest sets.
HYBRID_AND_PAPER = [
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
]
BEST = [
    "--preset best",
    "--steps short",
    "--encoding assembled",
    "--solver qsvt",
    "--tomography coherent",
    "--readout one-shot",
    "--without kappa-cycles",
    "--direction hkm",
    "--direction aho",
    "--method infeasible",
]

SDPS = [
    Generated("random", 4, 1e-3, seed=1),
    Generated("random", 7, 1e-7, seed=1),
    Generated("random", 12, 1e-6, seed=1),
    Generated("maxcut", 8, 1e-6, seed=1),
    Generated("theta", 10, 1e-5, seed=1),
]
LPS = [Generated("lp", n, eps, seed=1) for n, eps in [(8, 1e-3), (24, 1e-7), (80, 1e-6)]]
# These options get more, and larger, problems.
MAIN = ["--preset best", HYBRID, ONE_BASIS]
LARGE = {
    "sdp": [Generated(family, n, 1e-6, seed=2) for family, n in [("random", 18), ("maxcut", 24)]],
    "lp": [Generated("lp", 200, 1e-6, seed=2)],
}

# Exponents, and a count that may be zero, take the plain mean.
ADDITIVE = {"kappa_growth", "norm_exponent", "probes"}
# A system takes at least one read-out at its highest κ, which is half the cost of a cycle.
LEAST_CYCLES = 0.5


def problems(cone: str, flags: str) -> list[Generated]:
    return (SDPS if cone == "sdp" else LPS) + (LARGE[cone] if flags in MAIN else [])


def fit(qipm: Qipm, cone: str, flags: str) -> Json:
    estimates = [problem.estimate(qipm, flags) for problem in problems(cone, flags)]
    solved = [estimate for estimate in estimates if estimate and estimate["calibration"]]
    print(f"{cone} {flags}: solved {len(solved)} of {len(estimates)}", file=sys.stderr)
    samples = [estimate["calibration"] for estimate in solved]

    def mean(name: str) -> float:
        values = [sample["factors"][name] for sample in samples]
        if samples[0]["options"]["cycles"] and name in ("readouts", "probes"):
            # These may be 0, and one solve whose guess at κ ran away would decide a mean.
            value = max(statistics.median(values), LEAST_CYCLES if name == "readouts" else 0)
        else:
            value = (statistics.fmean if name in ADDITIVE else statistics.geometric_mean)(values)
        return float(f"{value:.2g}")

    def span(size: str) -> list[float]:
        values = [(estimate | estimate["calibration"])[size] for estimate in solved]
        return [float(f"{end(values):.3g}") for end in (min, max)]

    return {
        "cone": cone,
        "flags": flags,
        "problems": len(solved),
        **{size: span(size) for size in ("n", "kappa", "eps")},
        "factors": {name: mean(name) for name in samples[0]["factors"]},
        "options": samples[0]["options"],
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--all", action="store_true", help="fit `hybrid` and `paper` again too")
    args = parser.parse_args()
    qipm = Qipm()
    kept = {
        (one["cone"], one["flags"]): one
        for one in json.loads(FITTED.read_text())["fits"]
        if one["flags"] in HYBRID_AND_PAPER and not args.all
    }
    jobs = [(cone, flags) for cone in ("sdp", "lp") for flags in HYBRID_AND_PAPER + BEST]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        fits = list(pool.map(lambda job: kept.get(job) or fit(qipm, *job), jobs))
    lines = ",\n".join(json.dumps(one) for one in fits)
    FITTED.write_text(f'{{"fits": [\n{lines}\n]}}\n')
    if "QIPM" in os.environ:
        print("Rebuild qipm, and then run validate.py.", file=sys.stderr)
        return 0
    return validate.main()


if __name__ == "__main__":
    sys.exit(main())
