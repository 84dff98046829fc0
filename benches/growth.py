"""Measures how the time of each reader, with what follows it, grows with ten times the input.

    python benches/growth.py target/release/qipm

A problem is read, presolved and judged, with no iteration. Each time is the least processor time
of a few runs on one thread. Exits 1 if any grows much faster than its input.
"""

import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import command_line
from timing import processor_seconds

SIZE, QUICK_SIZE = 20_000, 200
ROWS = 50
# Quadratic time would give 100.
ALLOWED_GROWTH = 20
SOLVE = "solve FILE --backend=exact --max-iterations=0"


def columns(count: int) -> Iterator[tuple[int, list[int], float]]:
    """For each variable of a linear program, three rows and a coefficient."""
    rng = random.Random(0)
    return ((at, rng.sample(range(ROWS), 3), rng.uniform(1, 2)) for at in range(count))


def sdpa_diagonal(size: int) -> Iterator[str]:
    yield f"{ROWS}\n1\n-{size}\n{'1 ' * ROWS}"
    for at, rows, value in columns(size):
        yield f"0 1 {at + 1} {at + 1} -1"
        yield from (f"{row + 1} 1 {at + 1} {at + 1} {value + row}" for row in rows)


def sdpa_blocks(size: int) -> Iterator[str]:
    yield f"{ROWS}\n{size}\n{'2 ' * size}\n{'1 ' * ROWS}"
    for at, rows, value in columns(size):
        places = zip(rows, ("1 1", "1 2", "2 2"), strict=True)
        yield from (f"{row + 1} {at + 1} {place} {value + row}" for row, place in places)


def mps(size: int) -> Iterator[str]:
    yield "NAME growth\nROWS\n N cost"
    yield from (f" L r{row}" for row in range(ROWS))
    yield "COLUMNS"
    for at, rows, value in columns(size):
        yield f" x{at} cost -1"
        yield from (f" x{at} r{row} {value + row}" for row in rows)
    yield "RHS"
    yield from (f" rhs r{row} 1" for row in range(ROWS))
    yield "ENDATA"


def cbf(size: int) -> Iterator[str]:
    yield f"VER\n3\nOBJSENSE\nMIN\nVAR\n{size} 1\nL+ {size}\nCON\n{ROWS} 1\nL= {ROWS}"
    yield f"ACOORD\n{3 * size}"
    yield from (f"{row} {at} {value + row}" for at, rows, value in columns(size) for row in rows)
    yield f"BCOORD\n{ROWS}"
    yield from (f"{row} -1" for row in range(ROWS))


def table(size: int) -> Iterator[str]:
    return (str(value) for _, _, value in columns(size))


def matrix_market(size: int) -> Iterator[str]:
    yield f"%%MatrixMarket matrix coordinate real general\n{size} 1 {size}"
    yield from (f"{at + 1} 1 {value}" for at, _, value in columns(size))


CASES: dict[str, tuple[Callable[[int], Iterator[str]], str]] = {
    "SDPA, one diagonal block": (sdpa_diagonal, SOLVE),
    "SDPA, blocks of order 2": (sdpa_blocks, SOLVE),
    "MPS": (mps, SOLVE),
    "CBF": (cbf, SOLVE),
    "CSV, exported as a state": (table, "export state --vector FILE -o FILE.qasm"),
    "Matrix Market, the same": (matrix_market, "export state --vector FILE -o FILE.qasm"),
}


def main() -> int:
    args = command_line.parser(__doc__).parse_args()
    qipm, least = args.qipm, QUICK_SIZE if args.quick else SIZE
    print(f"| Input | {least:,} items | {10 * least:,} items | Ratio |\n|---|--:|--:|--:|")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, (lines, command) in CASES.items():
            seconds = []
            for size in (least, 10 * least):
                path.write_text("\n".join(lines(size)) + "\n")
                words = [word.replace("FILE", str(path)) for word in command.split()]
                # With no iteration, a solve ends at its limit.
                seconds.append(processor_seconds(qipm, words, exit_code=int(command == SOLVE)))
            ratios.append(seconds[1] / seconds[0])
            print(f"| {name} | {seconds[0]:.3f} s | {seconds[1]:.2f} s | {ratios[-1]:.1f} |")
    return 0 if args.quick or max(ratios) <= ALLOWED_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
