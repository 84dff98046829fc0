"""Runs qipm's simulator beside its peers, and prints the tables of docs/performance.md.

Exits with status 1 if any two states disagree. A missed target is marked in its table.
"""

import argparse
import math
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import measure
import numpy as np
import workloads
from peers import PEERS, THREADS, Peer, State
from workloads import Gate

SHARED = Path(__file__).resolve().parents[3] / "shared/data"
LARGEST_SHARED = ("hhl_n7", "ising_n10")

# Each is the order of a Max-Cut problem and the flags that export its first Newton step.
FACTORED = ("--preset=paper", "--encoding=factored", "--solver=qsvt")
HYBRID = "--preset=hybrid"
STEPS = (
    (2, *FACTORED),
    (4, HYBRID),
    (6, HYBRID, "--eps=1e-2"),
    (3, *FACTORED, "--eps=1e-1"),
    (8, HYBRID, "--eps=1e-1"),
    (5, *FACTORED, "--eps=1e-1"),
    (16, HYBRID, "--eps=1e-1"),
)
SHARED_SOLVES = (
    ("chsh", "--eps=1e-3"),
    ("theta_c5", "--eps=1e-3"),
    ("maxcut_triangle", "--eps=1e-6"),
    ("sdpa_example1", "--eps=1e-2", "--qram=bucket-brigade"),
)
STEP_TARGET, DOUBLE_TARGET, SINGLE_TARGET, THREAD_TARGET, MEMORY_TARGET = 10, 3, 1, 1.6, 1.1
# Single precision drifts by about 1e-9 a gate.
DOUBLE_TOLERANCE, SINGLE_TOLERANCE = 1e-9, 1e-2
# Of a longer circuit, a peer gets only the first gates, and its time is a lower bound.
MAX_PEER_GATES, FIRST_GATES = 600_000, 200_000
# Every peer may take this long.
SHORT_SECONDS = 1.0
# Trying every setting of a peer is worth the time only up to this size.
MAX_TUNED_QUBITS, MAX_TUNED_GATES = 22, 90_000


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title: str, *cells: str) -> None:
    print(f"\n### {title}\n")
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value)))}f}"


class Result:
    """A peer's time on a circuit, or a time that it is known to exceed."""

    def __init__(self, seconds: float, is_bound: bool) -> None:
        self.seconds, self.is_bound = seconds, is_bound

    def __str__(self) -> str:
        return "> " * self.is_bound + figure(1000 * self.seconds)

    def ratio(self, ours: float, target: float) -> str:
        missed = " (missed)" * (self.seconds < target * ours)
        return f"**{'> ' * self.is_bound}{figure(self.seconds / ours)}**{missed}"


def fastest(results: list[Result]) -> Result:
    return min(results, key=lambda result: result.seconds)


class Race:
    """Circuits of one family, from small to large. Large ones reuse each peer's best setting."""

    def __init__(self, folder: Path, patience: float) -> None:
        self.folder, self.patience = folder, patience
        self.settings = {peer.name: peer.fusions[0] for peer in PEERS}
        self.last_seconds = dict.fromkeys(self.settings, 0.0)

    def run(self, file: Path, gates: list[Gate], limit: float) -> list[Result]:
        """A peer is stopped at `limit`, or once it is clearly behind one of its precision."""
        state = measure.our_state(file, self.folder / "state.npy")
        results, best = {}, {True: math.inf, False: math.inf}
        for peer in sorted(PEERS, key=lambda peer: self.last_seconds[peer.name]):
            allowed = min(limit, self.patience * max(SHORT_SECONDS, best[peer.is_double]))
            results[peer.name] = result = self.run_peer(peer, gates, state, allowed)
            best[peer.is_double] = min(best[peer.is_double], result.seconds)
            self.last_seconds[peer.name] = result.seconds
        return [results[peer.name] for peer in PEERS]

    def run_peer(self, peer: Peer, gates: list[Gate], state: State, limit: float) -> Result:
        is_tuned = len(state) <= 2**MAX_TUNED_QUBITS and len(gates) <= MAX_TUNED_GATES
        is_whole = len(gates) <= MAX_PEER_GATES
        given = gates if is_whole else gates[:FIRST_GATES]
        known = self.settings[peer.name]
        others = [fusion for fusion in peer.fusions if fusion != known and is_tuned]
        best = Result(limit, is_bound=True)
        for fusion in [known, *others]:
            timing = measure.theirs(peer, fusion, given, state, best.seconds)
            if timing is None:
                continue
            if is_whole:
                require_agreement(peer.name, timing.distance, peer.is_double)
            if best.is_bound or timing.seconds < best.seconds:
                best, self.settings[peer.name] = Result(timing.seconds, not is_whole), fusion
        return best


def require_agreement(name: str, distance: float, is_double: bool) -> None:
    if not distance <= (DOUBLE_TOLERANCE if is_double else SINGLE_TOLERANCE):
        sys.exit(f"{name} is {distance:.1e} from qipm's state")


def maxcut(folder: Path, order: int) -> Path:
    problem = folder / f"maxcut_{order}.dat-s"
    measure.qipm("generate", "maxcut", f"--n={order}", "-o", problem)
    return problem


def export_step(folder: Path, order: int, *flags: str) -> tuple[Path, dict[str, Any]]:
    """The circuit's file and its manifest."""
    file = folder / f"step_{order}.qasm"
    return file, measure.qipm("export", "step", maxcut(folder, order), *flags, "-o", file)


def steps(folder: Path, args: argparse.Namespace) -> None:
    names = [peer.name for peer in PEERS]
    header("Exported steps (ms)", "Circuit", "Qubits", "Gates", "qipm", *names, "Ratio")
    race = Race(folder, args.patience)
    for order, *flags in STEPS:
        file, manifest = export_step(folder, order, *flags)
        qubits, gates = workloads.read(file)
        ours = measure.ours(file)
        results = race.run(
            file, gates, limit=max(2 * SHORT_SECONDS, 1.2 * STEP_TARGET * ours) * args.patience
        )
        # This also checks the circuits that no peer finishes.
        made = manifest["alpha"] * np.load(folder / "state.npy")[manifest["outputs"]]
        if np.linalg.norm(made - np.ravel(manifest["matrix"])) > manifest["error"]:
            sys.exit(f"qipm's state breaks the manifest of the step at order {order}")
        name = file.stem + ", factored" * (FACTORED[0] in flags)
        ratio = fastest(results).ratio(ours, STEP_TARGET)
        row(name, qubits, f"{len(gates):,}", figure(1000 * ours), *results, ratio)


def general(folder: Path, args: argparse.Namespace) -> None:
    names = [peer.name for peer in PEERS]
    columns = ["Gates", "qipm", "qipm, single", *names, "Ratio, double", "Ratio, single"]
    header("General circuits (ms)", "Circuit", *columns)
    makers = (workloads.qft, workloads.layered)
    families = [[make(qubits, folder) for qubits in args.qubits] for make in makers]
    for family in [*families, *([file] for file in args.file)]:
        race = Race(folder, args.patience)
        for file in family:
            _, gates = workloads.read(file)
            double, single = measure.ours(file), measure.ours(file, "--precision=single")
            limit = max(2 * SHORT_SECONDS, 1.1 * DOUBLE_TARGET * double) * args.patience
            qsim, *others = race.run(file, gates, limit)
            rounded = measure.our_state(file, folder / "single.npy", "--precision=single")
            exact = np.load(folder / "state.npy", mmap_mode="r")
            require_agreement("single precision", measure.distance(exact, rounded), False)
            ratios = fastest(others).ratio(double, DOUBLE_TARGET), qsim.ratio(single, SINGLE_TARGET)
            times = [figure(1000 * seconds) for seconds in (double, single)]
            row(file.stem, len(gates), *times, qsim, *others, *ratios)


def threads(folder: Path, _args: argparse.Namespace) -> None:
    header("Threads (ms)", "Circuit", "1 thread", f"{THREADS} threads", "Ratio")
    files = [workloads.layered(qubits, folder) for qubits in (12, 16, 17, 18, 20, 22, 24)]
    files += [export_step(folder, *step)[0] for step in STEPS[-2:]]
    for file in files:
        one, every = measure.ours(file, threads=1), measure.ours(file)
        ratio = Result(one, False).ratio(every, THREAD_TARGET if file.stem == "random_22" else 0)
        row(file.stem, figure(1000 * one), figure(1000 * every), ratio)


def memory(folder: Path, args: argparse.Namespace) -> None:
    header("Peak memory, on the QFT", "Qubits", "State (MiB)", "Peak (MiB)", "Ratio", "Seconds")
    for qubits in args.memory_qubits:
        peak, run = measure.peak_bytes("simulate", workloads.qft(qubits, folder), "--timing")
        state = 16 * 2**qubits
        ratio = f"**{peak / state:.3f}**" + " (missed)" * (peak > MEMORY_TARGET * state)
        row(qubits, f"{state >> 20:,}", f"{peak >> 20:,}", ratio, figure(run["seconds"]))


def limits(folder: Path, _args: argparse.Namespace) -> None:
    """One thread of qipm against the machine's own rates, on the random circuit of 24 qubits."""
    qubits, order = 24, 1500
    sweep = measure.numpy_seconds(f"np.ones(2 * 2**{qubits})", "np.multiply(a, 1.0, out=a)")
    flops = 2 * order**3 / measure.numpy_seconds(f"np.ones(({order}, {order}))", "a @ a")
    ours = measure.ours(workloads.layered(qubits, folder), threads=1)
    rotations = qubits * workloads.RANDOM_LAYERS
    # A 2×2 complex matrix takes 8 multiply-adds for each amplitude, and CNOTs fuse into those.
    operations = rotations * 16 * 2**qubits
    header(
        f"One core on random_{qubits}",
        "Work",
        "Seconds",
        "qipm's time over it",
    )
    for name, seconds in (
        (f"qipm, at {operations / ours / 1e9:.0f} GFLOP/s", ours),
        (
            f"The same arithmetic at NumPy's {flops / 1e9:.0f} GFLOP/s for a matrix product",
            operations / flops,
        ),
        (f"One pass through memory, at {2 * 16 * 2**qubits / sweep / 1e9:.0f} GB/s", sweep),
        ("One pass through memory for each rotation", rotations * sweep),
    ):
        row(name, figure(seconds), figure(ours / seconds))


def reach(folder: Path, args: argparse.Namespace) -> None:
    title = "Whole solves on `gate`, under `hybrid`"
    header(title, "Problem", "Flags", "Qubits", "Gates run", "Seconds")
    solves = [(SHARED / f"small/{name}.dat-s", flags) for name, *flags in SHARED_SOLVES]
    solves += [(maxcut(folder, order), ["--eps=1e-6"]) for order in args.orders]
    for problem, flags in solves:
        if problem.exists():
            start = time.perf_counter()
            run = measure.qipm("solve", problem, "--backend=gate", HYBRID, *flags)["simulated"]
            seconds = figure(time.perf_counter() - start)
            row(problem.stem, f"`{' '.join(flags)}`", run["qubits"], f"{run['gates']:,}", seconds)


TABLES = {table.__name__: table for table in (steps, general, threads, memory, limits, reach)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--table", nargs="+", choices=TABLES, default=list(TABLES))
    add("--qubits", nargs="*", type=int, default=[22, 26], help="of the QFT and random circuits")
    add("--memory-qubits", nargs="+", type=int, default=[22, 24, 26])
    shared = [SHARED / f"qasmbench/{name}.qasm" for name in LARGEST_SHARED]
    shared = [file for file in shared if file.exists()]
    add("--file", nargs="*", type=Path, default=shared, help="more OpenQASM 2 circuits to compare")
    add("--orders", nargs="*", type=int, default=[8, 22], help="of Max-Cut problems to solve")
    add("--patience", type=float, default=1.0, help="multiplies the time that a peer may take")
    args = parser.parse_args()
    print(f"{THREADS} threads; load average {os.getloadavg()[0]:.1f} at the start")
    with tempfile.TemporaryDirectory() as folder:
        for table in args.table:
            TABLES[table](Path(folder), args)


if __name__ == "__main__":
    main()
