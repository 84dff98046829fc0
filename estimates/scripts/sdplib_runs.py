"""The runs of sdplib.py: solves by qipm and by CSDP, each kept on disk once it has ended."""

import contextlib
import copy
import gzip
import hashlib
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from common import Json, Qipm

ANSWERS = ("optimal", "primal_infeasible", "dual_infeasible")
TIME_LIMIT = "time limit"
# A solve that is asked to stop has this long to end its iteration and print what it spent.
GRACE_SECONDS = 60
CSDP_ANSWERS = range(4)  # optimal, either side infeasible, or optimal to lower accuracy
# CSDP is run this often, or until it has had this long.
CSDP_RUNS, CSDP_SECONDS = 3, 10
PATH_POINTS = 40

COUNTS = ("qubits", "t_total", "t_depth", "qram_queries", "qram_writes", "classical_flops")
PHYSICAL = ("code_distance", "physical_qubits", "runtime_seconds")
STEP = ("nu", "kappa", "alpha", "sigma_max", "kappa_guess")


@dataclass(frozen=True)
class Problem:
    """A sparse SDPA file, with the sizes that it declares. X has `dimension` free entries."""

    name: str
    data: bytes
    m: int
    n: int
    dimension: int

    @staticmethod
    def read(path: Path) -> "Problem":
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        lines = (line.strip() for line in data.decode(errors="replace").splitlines())
        numbers = (re.findall(r"-?\d+", line) for line in lines if line[:1] not in '"*')
        m, count = int(next(numbers)[0]), int(next(numbers)[0])
        blocks = [int(size) for size in next(numbers)[:count]]
        dimension = sum(size * (size + 1) // 2 if size > 0 else -size for size in blocks)
        name = path.name.removesuffix(".gz").removesuffix(".dat-s")
        return Problem(name, data, m, sum(map(abs, blocks)), dimension)

    def write(self, folder: str) -> Path:
        path = Path(folder) / "problem.dat-s"
        path.write_bytes(self.data)
        return path


def openblas_environment(folder: Path) -> dict[str, str]:
    """The environment in which CSDP loads the OpenBLAS of `folder`. Any other BLAS is refused."""
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment = os.environ | threads | {"LD_LIBRARY_PATH": str(folder)}
    # OpenBLAS leaves AVX-512 unused on processors that are newer than itself.
    if "avx512dq" in Path("/proc/cpuinfo").read_text():
        environment |= {"OPENBLAS_CORETYPE": "SkylakeX"}
    # With this variable the dynamic loader lists what it would load, as for ldd.
    tracing = environment | {"LD_TRACE_LOADED_OBJECTS": "1"}
    listing = subprocess.run(["csdp"], env=tracing, capture_output=True, text=True).stdout
    loaded = dict(re.findall(r"(lib(?:blas|lapack|openblas))\S* => (\S+)", listing))
    homes = {Path(path).resolve().parent for path in loaded.values()}
    if "libopenblas" not in loaded or homes != {folder.resolve()}:
        found = ", ".join(loaded.values()) or "no BLAS"
        raise ValueError(
            f"csdp loads {found}, and not the OpenBLAS in {folder}; "
            "Debian packages it as libopenblas0-serial"
        )
    return environment


def wait_for(process: subprocess.Popen[str], seconds: float) -> tuple[str, str] | None:
    """The output of a process, or None once it has had so much processor time.

    A limit on the clock would make the results depend on what else the machine is doing.
    """

    def used() -> float:
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
        return sum(map(int, fields[11:13])) / os.sysconf("SC_CLK_TCK")

    while used() < seconds:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=1)
    return None


class Runner:
    """Makes each run once. Of a problem that is not `wanted`, it only looks runs up."""

    def __init__(self, qipm: Qipm, cache: Path, seconds: float, wanted: set[str]) -> None:
        self.qipm, self.cache, self.seconds, self.wanted = qipm, cache, seconds, wanted
        self.is_stopped = threading.Event()
        cache.mkdir(parents=True, exist_ok=True)

    def with_limit(self, seconds: float) -> "Runner":
        """A runner with another time limit, which is stopped when this one is."""
        runner = copy.copy(self)
        runner.seconds = seconds
        return runner

    def solve(self, problem: Problem, flags: str) -> Json:
        return self._cached(problem, flags, lambda: self._solve(problem, flags.split()))

    def csdp(self, problem: Problem, environment: dict[str, str]) -> Json:
        key = f"csdp {environment['LD_LIBRARY_PATH']}"
        return self._cached(problem, key, lambda: self._csdp(problem, environment))

    def _cached(self, problem: Problem, key: str, run: Callable[[], Json]) -> Json:
        digest = hashlib.sha256(key.encode() + problem.data).hexdigest()[:16]
        path = self.cache / f"{problem.name}.{digest}.json"
        kept: Json = json.loads(path.read_text()) if path.exists() else {"status": "not run"}
        has_more_time = kept["status"] == TIME_LIMIT and kept["limit_seconds"] < self.seconds
        if problem.name not in self.wanted or (path.exists() and not has_more_time):
            return kept
        if self.is_stopped.is_set():
            raise KeyboardInterrupt
        start = time.monotonic()
        result = run() | {"limit_seconds": self.seconds}
        seconds = time.monotonic() - start
        print(f"{problem.name} {key}: {result['status']}, {seconds:.0f} s", file=sys.stderr)
        if self.is_stopped.is_set():
            raise KeyboardInterrupt
        path.with_suffix(".part").write_text(json.dumps(result))
        path.with_suffix(".part").replace(path)
        return result

    def _solve(self, problem: Problem, flags: list[str]) -> Json:
        with tempfile.TemporaryDirectory() as folder:
            trace = Path(folder) / "trace.jsonl"
            tracing = [f"--trace={trace}"] * ("--backend=model" in flags)
            arguments = [str(problem.write(folder)), *flags, *tracing, "--threads=1", "--json"]
            printed, message, is_late = self._run(["solve", *arguments], folder)
            if not printed:
                status = TIME_LIMIT if is_late else "refused"
                return {"status": status, "reason": message.replace(folder, "").strip()}
            summary = json.loads(printed)
            result = {key: summary[key] for key in ("status", "reason", "objective", "iterations")}
            result["classical_flops"] = summary["cost"]["classical_flops"]
            if is_late and result["status"] not in ANSWERS:
                result["status"] = TIME_LIMIT
            if summary["cost"]["t_total"]:
                estimate = self.qipm.text("estimate", trace, "--threads=1", "--json")
                result |= quantum_costs(json.loads(estimate))
            return result

    def _run(self, arguments: list[str], folder: str) -> tuple[str, str, bool]:
        """What qipm printed, its messages, and whether it passed the time limit."""
        pipe, command = subprocess.PIPE, [str(self.qipm.path), *arguments]
        with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, text=True) as process:
            limits = [
                (process.terminate, self.seconds),
                (process.kill, self.seconds + GRACE_SECONDS),
            ]
            for stop, seconds in limits:
                output = wait_for(process, seconds)
                if output is None:
                    stop()
                    continue
                (printed, message), is_late = output, stop == process.kill
                # A run that somebody else has stopped says nothing of the problem.
                was_signalled = -process.returncode in (signal.SIGINT, signal.SIGTERM)
                if not is_late and (was_signalled or "interrupted" in message):
                    self.is_stopped.set()
                return printed, message, is_late
        return "", "", True

    def _csdp(self, problem: Problem, environment: dict[str, str]) -> Json:
        """The least processor time of a few runs, start-up included. No other may be running."""

        def used() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime

        times: list[float] = []
        with tempfile.TemporaryDirectory() as folder:
            command = ["csdp", str(problem.write(folder))]
            while len(times) < CSDP_RUNS and sum(times) < CSDP_SECONDS:
                start = used()
                try:
                    run = subprocess.run(
                        command,
                        cwd=folder,
                        env=environment,
                        capture_output=True,
                        timeout=self.seconds,
                    )
                except subprocess.TimeoutExpired:
                    return {"status": TIME_LIMIT}
                if run.returncode not in CSDP_ANSWERS:
                    return {"status": f"failed with code {run.returncode}"}
                times.append(used() - start)
        return {"status": "answered", "seconds": min(times)}


def quantum_costs(estimate: Json) -> Json:
    """What is kept of the estimate of a trace."""
    steps = [{"iteration": index} | step for index, step in enumerate(estimate["path"])]
    kappas = [step["kappa"] for step in steps if step["kappa"]]
    thinned = steps[:: -max(1, len(steps) // PATH_POINTS)][::-1]
    return (
        {"kappa": max(kappas, default=None)}
        | {key: estimate[key] for key in ("kappa_eff", "kappa_guess", "qram_words", "encoding")}
        | {key: estimate["cost"][key] for key in COUNTS}
        | {key: estimate["physical"][key] for key in PHYSICAL}
        | {"path": [{key: step[key] for key in ("iteration", *STEP)} for step in thinned]}
    )
