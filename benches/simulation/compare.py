"""Runs qipm's simulator beside its peers, and prints the tables of docs/performance.md.

Exits with status 1 if any two states disagree.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import measure
import numpy as np
import workloads
from peers import PEERS, THREADS, WIDE_QBLAZE
from race import Race, Result, fastest, require_agreement
from table import figure, header, row

SHARED = Path(__file__).resolve().parents[3] / "shared/data"
TINY_SHARED = ("hhl_n7", "ising_n10")
NAMES = [peer.name for peer in PEERS]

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
# Each is the order of a Max-Cut problem, and the QRAM, the angles and the error of its first step.
# A smaller error would widen the phase gradient, and qblaze would not finish.
WIDE_STEPS = (
    (4, "select-swap", "rotations", 0.1),
    (4, "bucket-brigade", "rotations", 0.1),
    (6, "select-swap", "rotations", 0.1),
    (2, "select-swap", "gradient", 0.5),
)
# A peer may take so many times as long as qipm, on a step and on another circuit.
STEP_LEAD, GENERAL_LEAD = 12, 3.3
# qblaze may take this long on a wide circuit.
WIDE_SECONDS = 120.0
# The arguments of --quick. With this patience every peer finishes, and so is compared.
QUICK = {
    "steps": [(2, HYBRID, "--eps=1e-1")],
    "wide_steps": [(2, "bucket-brigade", "rotations", 0.1)],
    "matrix_order": 4,
    "block_eps": 0.5,
    "product_bits": [4],
    "qubits": [13],
    "tiny_qubits": [4],
    "thread_qubits": [8],
    "memory_qubits": [8],
    "rate_qubits": 8,
    "orders": [3],
    "patience": 1000.0,
}


def maxcut(folder: Path, order: int) -> Path:
    problem = folder / f"maxcut_{order}.dat-s"
    measure.qipm("generate", "maxcut", f"--n={order}", "-o", problem)
    return problem


def export_step(folder: Path, order: int, *flags: str) -> tuple[Path, dict[str, Any]]:
    """The circuit's file and its manifest."""
    file = folder / f"step_{order}.qasm"
    return file, measure.qipm("export", "step", maxcut(folder, order), *flags, "-o", file)


def race(folder: Path, args: argparse.Namespace) -> Race:
    return Race(folder, args.patience, tunes=not args.quick)


def steps(folder: Path, args: argparse.Namespace) -> None:
    header("Exported steps (ms)", "Circuit", "Qubits", "Gates", "qipm", *NAMES, "Ratio")
    family = race(folder, args)
    for order, *flags in args.steps:
        file, manifest = export_step(folder, order, *flags)
        qubits, gates = circuit = workloads.read(file)
        ours = measure.ours(file)
        results = family.run(file, circuit, STEP_LEAD * ours)
        # This also checks the circuits that no peer finishes.
        made = manifest["alpha"] * np.load(folder / "state.npy")[manifest["outputs"]]
        if np.linalg.norm(made - np.ravel(manifest["matrix"])) > manifest["error"]:
            sys.exit(f"qipm's state breaks the manifest of the step at order {order}")
        name = file.stem + ", factored" * (FACTORED[0] in flags)
        ratio = fastest(results).ratio(ours)
        row(name, qubits, f"{len(gates):,}", figure(1000 * ours), *results, ratio)


def matrices(order: int) -> dict[str, Any]:
    rng = np.random.default_rng(order)
    normal, uniform = rng.normal(size=(order, order)), rng.uniform(size=(2, order, order))
    laplacian = 2 * np.eye(order) - np.eye(order, k=1) - np.eye(order, k=-1)
    return {"normal": normal, "sparse": uniform[0] * (uniform[1] < 0.3), "Laplacian": laplacian}


def wide_circuits(folder: Path, args: argparse.Namespace) -> Iterator[tuple[str, Path]]:
    file, source = folder / "block.qasm", folder / "matrix.npy"
    for name, matrix in matrices(args.matrix_order).items():
        np.save(source, matrix)
        flags = ["--qram=select-swap", "--angles=gradient", f"--eps={args.block_eps}", "--flat"]
        measure.qipm("export", "block", "--matrix", source, *flags, "-o", file)
        yield f"block_{args.matrix_order}, {name}", file
    for order, qram, angles, eps in args.wide_steps:
        flags = [HYBRID, f"--eps={eps}", f"--qram={qram}", f"--angles={angles}", "--flat"]
        yield f"step_{order}, {qram}, {angles}", export_step(folder, order, *flags)[0]
    for bits in args.product_bits:
        yield f"product_{bits}", workloads.product_phases(bits, folder)


def wide(folder: Path, args: argparse.Namespace) -> None:
    columns = ["Qubits", "Gates", "qipm", "qipm, 1 thread", WIDE_QBLAZE.name, "Ratio"]
    header("Wide circuits (ms)", "Circuit", *columns)
    for name, file in wide_circuits(folder, args):
        circuit, ours = workloads.read(file), measure.ours(file)
        state = measure.our_sparse_state(file, folder / "state.csv")
        result = race(folder, args).run_peer(WIDE_QBLAZE, circuit, state, WIDE_SECONDS)
        times = [figure(1000 * seconds) for seconds in (ours, measure.ours(file, threads=1))]
        row(name, circuit.qubits, f"{len(circuit.gates):,}", *times, result, result.ratio(ours))


def in_both_precisions(file: Path, family: Race, double: float, single: float) -> list[object]:
    """The cells of a circuit on which qipm has these times."""
    circuit = workloads.read(file)
    qsim, *others = family.run(file, circuit, GENERAL_LEAD * double)
    rounded = measure.our_state(file, family.folder / "single.npy", "--precision=single")
    exact = np.load(family.folder / "state.npy", mmap_mode="r")
    require_agreement("single precision", measure.distance(exact, rounded), False)
    times = [figure(1000 * seconds) for seconds in (double, single)]
    ratios = fastest(others).ratio(double), qsim.ratio(single)
    return [file.stem, len(circuit.gates), *times, qsim, *others, *ratios]


BOTH_PRECISIONS = ["Circuit", "Gates", "qipm", "qipm, single", *NAMES, "Ratio", "Ratio, single"]
GENERATED = (workloads.qft, workloads.layered)


def general(folder: Path, args: argparse.Namespace) -> None:
    header("General circuits (ms)", *BOTH_PRECISIONS)
    families = [[make(qubits, folder) for qubits in args.qubits] for make in GENERATED]
    for files in [*families, *([file] for file in args.file)]:
        family = race(folder, args)
        for file in files:
            times = measure.ours(file), measure.ours(file, "--precision=single")
            row(*in_both_precisions(file, family, *times))


def tiny(folder: Path, args: argparse.Namespace) -> None:
    header("Tiny circuits (ms)", *BOTH_PRECISIONS, "qipm, first run")
    files = [SHARED / f"qasmbench/{name}.qasm" for name in TINY_SHARED if not args.quick]
    files += [make(qubits, folder) for qubits in args.tiny_qubits for make in GENERATED]
    for file in filter(Path.exists, files):
        times = [measure.ours_repeated(file, precision) for precision in ("double", "single")]
        first = figure(1000 * measure.ours(file))
        row(*in_both_precisions(file, race(folder, args), *times), first)


def threads(folder: Path, args: argparse.Namespace) -> None:
    header("Threads (ms)", "Circuit", "1 thread", f"{THREADS} threads", "Ratio")
    files = [workloads.layered(qubits, folder) for qubits in args.thread_qubits]
    files += [export_step(folder, *step)[0] for step in args.steps[-2:]]
    for file in files:
        one, every = measure.ours(file, threads=1), measure.ours(file)
        row(file.stem, figure(1000 * one), figure(1000 * every), Result(one, False).ratio(every))


def memory(folder: Path, args: argparse.Namespace) -> None:
    header("Peak memory, on the QFT", "Qubits", "State (MiB)", "Peak (MiB)", "Ratio", "Seconds")
    for qubits in args.memory_qubits:
        peak, _, run = measure.usage("simulate", workloads.qft(qubits, folder), "--timing")
        state = 16 * 2**qubits
        ratio = f"**{peak / state:.3f}**"
        row(qubits, f"{state >> 20:,}", f"{peak >> 20:,}", ratio, figure(run["seconds"]))


def limits(folder: Path, args: argparse.Namespace) -> None:
    """One thread of qipm against the machine's own rates, on a random circuit."""
    qubits, order = args.rate_qubits, 50 if args.quick else 1500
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
    header(title, "Problem", "Flags", "Qubits", "Gates run", "Seconds", "Peak (MiB)")
    solves = [(SHARED / f"small/{name}.dat-s", flags) for name, *flags in SHARED_SOLVES]
    solves = [] if args.quick else solves
    solves += [(maxcut(folder, order), ["--eps=1e-6"]) for order in args.orders]
    for problem, flags in solves:
        if problem.exists():
            peak, seconds, result = measure.usage(
                "solve", problem, "--backend=gate", HYBRID, *flags
            )
            qubits, gates = (result["simulated"][key] for key in ("qubits", "gates"))
            cells = [qubits, f"{gates:,}", figure(seconds), f"{peak >> 20:,}"]
            row(problem.stem, f"`{' '.join(flags)}`", *cells)


TABLES = {it.__name__: it for it in (steps, wide, general, tiny, threads, memory, limits, reach)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--table", nargs="+", choices=TABLES, default=list(TABLES))
    add("--qubits", nargs="*", type=int, default=[22, 26], help="of the QFT and random circuits")
    add("--memory-qubits", nargs="+", type=int, default=[22, 24, 26])
    add("--file", nargs="*", type=Path, default=[], help="more OpenQASM 2 circuits to compare")
    add("--orders", nargs="*", type=int, default=[8, 22], help="of Max-Cut problems to solve")
    add("--patience", type=float, default=1.0, help="multiplies the time that a peer may take")
    add("--quick", action="store_true", help="use sizes that take seconds, to check the states")
    parser.set_defaults(steps=STEPS, wide_steps=WIDE_STEPS, matrix_order=16, block_eps=1e-2)
    parser.set_defaults(product_bits=[8, 10], tiny_qubits=[10], rate_qubits=24)
    parser.set_defaults(thread_qubits=[17, 18, 20, 22, 24])
    args = parser.parse_args()
    if args.quick:
        vars(args).update(QUICK)
        measure.REPEAT_SECONDS = 0
    print(f"{THREADS} threads; load average {os.getloadavg()[0]:.1f} at the start")
    with tempfile.TemporaryDirectory() as folder:
        for table in args.table:
            TABLES[table](Path(folder), args)


if __name__ == "__main__":
    main()
