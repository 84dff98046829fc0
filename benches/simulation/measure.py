"""Timing one simulator on one circuit."""

import csv
import json
import math
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from peers import THREADS, Peer, SparseState, State
from workloads import Circuit

QIPM = os.environ["QIPM"]
REPEAT_SIMULATION = Path(QIPM).parent / "examples/repeat_simulation"
# A run is repeated until this time is spent, and the fastest counts.
REPEAT_SECONDS = 0.4
MAX_REPEATS = 20
# Added to a peer's time limit, for copying out each 2²² amplitudes of its state.
GRACE_SECONDS = 0.1


class Timing(NamedTuple):
    seconds: float
    # From qipm's state, in the 2-norm and with the global phase if the peer keeps it.
    distance: float


def qipm(*arguments: object) -> dict[str, Any]:
    command = [QIPM, *map(str, arguments), "--json"]
    document: dict[str, Any] = json.loads(subprocess.check_output(command))
    return document


def ours(file: Path, *options: str, threads: int = THREADS) -> float:
    """Seconds from the parsed file to the state: compilation, fusion and allocation included."""
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS and len(times) < MAX_REPEATS or len(times) < 2:
        times.append(
            qipm("simulate", file, "--timing", f"--threads={threads}", *options)["seconds"]
        )
    return min(times)


def ours_repeated(file: Path, precision: str) -> float:
    """As `ours`, but with all runs in one process, as a peer's are."""
    return float(subprocess.check_output([REPEAT_SIMULATION, file, precision, str(MAX_REPEATS)]))


def our_sparse_state(file: Path, output: Path) -> SparseState:
    qipm("simulate", file, "--state", output)
    with output.open() as table:
        return {
            int(line["basis_state"], 2): complex(float(line["real"]), float(line["imaginary"]))
            for line in csv.DictReader(table)
        }


def our_state(file: Path, output: Path, *options: str) -> State:
    qipm("simulate", file, "--state", output, *options)
    state: State = np.load(output, mmap_mode="r")
    return state


class Usage(NamedTuple):
    peak_bytes: int
    seconds: float
    document: dict[str, Any]


def usage(*arguments: object) -> Usage:
    """A child inherits its parent's peak, so qipm is started from a fresh, small process."""
    script = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.check_call(sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, time.perf_counter() - start)"
    )
    command = [sys.executable, "-S", "-c", script, QIPM, *map(str, arguments), "--json"]
    document, kibibytes, seconds = subprocess.check_output(command).rsplit(maxsplit=2)
    return Usage(1024 * int(kibibytes), float(seconds), json.loads(document))


def numpy_seconds(array: str, statement: str) -> float:
    """The best time of a statement about an array `a`, on one thread."""
    setup = f"import numpy as np; a = {array}"
    script = f"import timeit; print(min(timeit.repeat({statement!r}, {setup!r}, number=1)))"
    one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
    return float(subprocess.check_output([sys.executable, "-c", script], env=one_thread))


def distance(first: State, second: State, factor: complex = 1) -> float:
    part = 1 << 16
    differences = (
        first[at : at + part] - factor * second[at : at + part] for at in range(0, len(first), part)
    )
    return math.sqrt(sum(np.square(each.view(each.real.dtype)).sum() for each in differences))


def peer_distance(peer: Peer, ours: State | SparseState, theirs: State | SparseState) -> float:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        basis_states = list(ours.keys() | theirs.keys())
        ours, theirs = (
            np.array([state.get(it, 0j) for it in basis_states]) for state in (ours, theirs)
        )
    assert not isinstance(ours, dict) and not isinstance(theirs, dict)
    turn = 1 if peer.keeps_global_phase else np.exp(1j * np.angle(np.vdot(theirs, ours)))
    return distance(ours, theirs, turn)


def theirs(
    peer: Peer, setting: int, circuit: Circuit, state: State | SparseState, limit: float
) -> Timing | None:
    """`None` if it takes longer than `limit`. It runs in a child, so that it can be stopped."""

    def begin() -> float:
        signal.setitimer(signal.ITIMER_REAL, limit + GRACE_SECONDS * len(state) / 2**22)
        return time.perf_counter()

    def child(results: Connection) -> None:
        simulate = peer.prepare(circuit.qubits, circuit.gates, setting)
        # A virtual machine may be slow to back fresh memory. That must not fall on the timed run.
        np.ones(len(state), dtype=np.complex128)
        start = time.perf_counter()
        seconds, their_state = simulate(begin)
        signal.setitimer(signal.ITIMER_REAL, 0)
        times = [seconds]
        while time.perf_counter() - start < REPEAT_SECONDS and len(times) < MAX_REPEATS:
            times.append(simulate(time.perf_counter)[0])
        results.send(Timing(min(times), peer_distance(peer, state, their_state)))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(sender,))
    process.start()
    process.join()
    if process.exitcode == -signal.SIGALRM:
        return None
    if process.exitcode != 0:
        sys.exit(f"{peer.name} failed with exit code {process.exitcode}")
    timing: Timing = receiver.recv()
    return timing
