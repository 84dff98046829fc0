"""Times reading OpenQASM 2 beside Qiskit, and checks that our time is linear in the size.

    pip install qiskit
    python benches/reading.py target/release/qipm

Our time is the whole of `qipm count --threads 1`: start-up, reading, lowering and counting.
Qiskit's is `qasm2.load` alone. Each is the least processor time of a few runs.
"""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import command_line
from qiskit import qasm2
from timing import REPEATS, processor_seconds

MEGABYTE = 1_000_000
SIZE, QUICK_SIZE = 10 * MEGABYTE, 20_000
QUBITS = 20
REQUIRED_RATIO = 5
# Four times the text may take this many times as long. Quadratic time would give 16.
LINEAR_GROWTH = 8

PREAMBLE = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


def gates(size: int, names: list[str]) -> str:
    """Random gates, in about the proportions of a compiled circuit."""
    rng, lines, written = random.Random(0), [], 0
    while written < size:
        a, b, c = rng.sample(names, 3)
        angle = rng.uniform(-3, 3)
        choices = [f"cx {a},{b}", f"rz({angle}) {a}", f"h {a}", f"ry(pi/4) {a}", f"ccx {a},{b},{c}"]
        lines.append(rng.choices(choices, weights=[4, 3, 2, 1, 1])[0] + ";\n")
        written += len(lines[-1])
    return "".join(lines)


def flat(size: int) -> str:
    return f"{PREAMBLE}qreg q[{QUBITS}];\n" + gates(size, [f"q[{at}]" for at in range(QUBITS)])


def all_angles(size: int) -> str:
    """The gates that Qiskit adds to the library, with no statement twice."""
    rng = random.Random(0)

    def pair() -> str:
        (a, b), angles = rng.sample(range(QUBITS), 2), [str(rng.random()) for _ in range(4)]
        return f"u({','.join(angles[:3])}) q[{a}];\ncp({angles[3]}) q[{a}],q[{b}];\n"

    return f"{PREAMBLE}qreg q[{QUBITS}];\n" + "".join(pair() for _ in range(size // 105))


def one_definition(size: int, qubits: int = QUBITS) -> str:
    formals, actuals = ([form.format(at) for at in range(qubits)] for form in ("a{}", "q[{}]"))
    definition = f"gate long {','.join(formals)} {{\n{gates(size, formals)}}}\n"
    return f"{PREAMBLE}{definition}qreg q[{qubits}];\nlong {','.join(actuals)};\n"


def one_wide_call(size: int) -> str:
    return one_definition(100, qubits=size // 18)


def ours(qipm: str, path: Path) -> float:
    return processor_seconds(qipm, ["count", str(path)])


def qiskit(path: Path) -> float:
    def once() -> float:
        start = time.process_time()
        _kept_until_timed = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
        return time.process_time() - start

    return min(once() for _ in range(REPEATS))


def main() -> int:
    args = command_line.parser(__doc__).parse_args()
    qipm, size = args.qipm, QUICK_SIZE if args.quick else SIZE
    shapes: list[Callable[[int], str]] = [flat, all_angles, one_definition, one_wide_call]
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.qasm"), Path(folder, "large.qasm")
        for shape in shapes:
            small.write_text(shape(size // 4))
            large.write_text(shape(size))
            seconds = ours(qipm, large)
            growth = seconds / ours(qipm, small)
            passed &= growth <= LINEAR_GROWTH
            name = f"{shape.__name__}, {size / MEGABYTE:g} MB"
            print(f"{name}: qipm {seconds:.2f} s, {growth:.1f} × a quarter of it")
            if shape is not one_wide_call:
                ratio = qiskit(large) / seconds
                passed &= ratio >= REQUIRED_RATIO
                print(f"  Qiskit {ratio * seconds:.2f} s: {ratio:.1f} times as long")
    return 0 if args.quick or passed else 1


if __name__ == "__main__":
    sys.exit(main())
