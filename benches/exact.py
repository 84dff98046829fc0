"""Times `--backend exact` beside CSDP on OpenBLAS.

    python benches/exact.py target/release/qipm FOLDER...

It takes the SDPA files of the folders, and then random problems of five of SDPLIB's families. Both
solvers run whole, start-up included, to 1e-7 on one thread. They take turns, and the least
processor time counts. It exits with 1 if the two disagree on an answer.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import command_line
import families

EPS = 1e-7
REPEATS = 5
# Shorter solves gain nothing from a second thread, and are not tried on one.
LARGE_SECONDS = 0.1
# CSDP may stop at a duality gap that is far above ε, so its objective is held to that gap.
AGREEMENT = 10
# These are CSDP's defaults, apart from the first three. It reads them in this order.
CSDP_PARAMETERS = (
    f"axtol={EPS} atytol={EPS} objtol={EPS} pinftol=1e8 dinftol=1e8 maxiter=100 minstepfrac=0.90 "
    "maxstepfrac=0.97 minstepp=1e-8 minstepd=1e-8 usexzgap=1 tweakgap=0 affine=0 printlevel=1 "
    "perturbobj=1 fastmode=0"
)
# CSDP calls SDPA's dual its primal.
CSDP_STATUSES = {0: "optimal", 1: "dual_infeasible", 2: "primal_infeasible", 3: "partial"}


@dataclass(frozen=True)
class Run:
    printed: str
    exit_code: int
    processor_seconds: float
    seconds: float


@dataclass(frozen=True)
class Answer:
    status: str
    iterations: int
    objective: float | None
    error: float | None

    def __str__(self) -> str:
        error = "" if self.error is None else f"{self.error:.0e}"
        return f"{self.status.replace('_', ' ')} | {self.iterations} | {error}"

    def contradicts(self, other: "Answer") -> bool:
        if self.objective is None or other.objective is None:
            return self.status != other.status and "infeasible" in self.status + other.status
        allowed = AGREEMENT * max(EPS, self.error or 0, other.error or 0)
        return abs(self.objective - other.objective) > allowed * (1 + 2 * abs(self.objective))


def run(command: list[str], folder: Path, environment: dict[str, str]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        printed = process.stdout.read().decode() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    used = usage.ru_utime + usage.ru_stime
    return Run(printed, os.waitstatus_to_exitcode(status), used, time.perf_counter() - start)


def tuned_environment() -> tuple[dict[str, str], str]:
    """The environment in which CSDP is fastest on one thread, and the kernels that it then uses."""
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    # OpenBLAS leaves AVX-512 unused on processors that are newer than itself.
    if "avx512dq" in Path("/proc/cpuinfo").read_text():
        environment |= {"OPENBLAS_CORETYPE": "SkylakeX"}
    verbose = environment | {"OPENBLAS_VERBOSE": "2"}
    said = subprocess.run(["csdp"], env=verbose, capture_output=True, text=True).stderr
    core = re.search(r"Core: (\w+)", said) or sys.exit("csdp does not load OpenBLAS")
    return environment, core[1]


def our_answer(ours: Run) -> Answer:
    summary = json.loads(ours.printed)
    error = max(map(abs, summary["dimacs"])) if summary["dimacs"] else None
    return Answer(summary["status"], summary["iterations"], summary["objective"], error)


def csdp_answer(theirs: Run) -> Answer:
    errors = re.search(r"DIMACS error measures:(.*)", theirs.printed)
    objective = re.search(r"Dual objective value: (\S+)", theirs.printed)
    return Answer(
        CSDP_STATUSES.get(theirs.exit_code, "failed"),
        int(re.findall(r"Iter: *(\d+)", theirs.printed)[-1]),
        float(objective[1]) if objective else None,
        max(abs(float(it)) for it in errors[1].split()) if errors else None,
    )


def table(qipm: str, paths: list[Path], folder: Path, repeats: int) -> bool:
    """Prints a row for each problem, and returns whether the solvers agree on all."""
    environment, core = tuned_environment()
    print("\n| Problem | `exact` | Iterations | Error | CSDP | Iterations | Error ", end="")
    print("| `exact`, s | CSDP, s | Ratio | Two threads gain |\n" + "|---" * 11 + "|")
    ratios, agrees = [], True
    for path in paths:
        solve = [qipm, "solve", str(path), "--backend=exact", f"--eps={EPS}", "--json"]
        commands = [[*solve, "--threads=1"], ["csdp", str(path)], [*solve, "--threads=2"]]
        turns = [[run(it, folder, environment) for it in commands] for _ in range(repeats)]
        ours, theirs, shared = zip(*turns, strict=True)
        time_taken, peer = (min(it.processor_seconds for it in runs) for runs in (ours, theirs))
        gain = min(it.seconds for it in ours) / min(it.seconds for it in shared)
        answers = our_answer(ours[0]), csdp_answer(theirs[0])
        agrees &= not answers[0].contradicts(answers[1]) and answers[0] == our_answer(shared[0])
        ratios.append(time_taken / peer)
        cells = [path.name.removesuffix(".dat-s"), *map(str, answers)]
        cells += [f"{time_taken:.3f}", f"{peer:.3f}", f"{ratios[-1]:.2f}"]
        cells.append(f"{gain:.2f}" if time_taken > LARGE_SECONDS else "")
        print(f"| {' | '.join(cells)} |", flush=True)
    print(
        f"\nThe geometric mean of the ratios is {geometric_mean(ratios):.2f}, with {core} kernels."
    )
    return agrees


def main() -> None:
    parser = command_line.parser(__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    args = parser.parse_args()
    given = sorted(path.resolve() for folder in args.folders for path in folder.glob("*.dat-s"))
    if not given:
        parser.error("the folders hold no .dat-s file")
    qipm, repeats = str(Path(args.qipm).resolve()), 1 if args.quick else REPEATS
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "param.csdp").write_text("\n".join(CSDP_PARAMETERS.split()) + "\n")
        groups = (given, families.write_all(folder, args.quick))
        if not all([table(qipm, paths, folder, repeats) for paths in groups]):
            sys.exit("an answer differs from CSDP's, or with the number of threads")


if __name__ == "__main__":
    main()
