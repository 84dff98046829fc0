"""Times `qipm estimate`: how it grows with n, and sweeps of 1,000 points.

python benches/estimates.py target/release/qipm
"""

import subprocess
import sys
import time

import command_line

ALLOWED_RATIO = 3


def seconds(qipm: str, flags: str, repeats: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([qipm, "estimate", *flags.split()], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def spaced(first: int, last: int, count: int) -> str:
    """Whole numbers from 10^first to 10^last, evenly spaced in their logarithm."""
    exponents = (first + (last - first) * index / (count - 1) for index in range(count))
    return ",".join(str(round(10**exponent)) for exponent in exponents)


def sweeps(side: int, orders: int, kappas: int) -> dict[str, str]:
    """A cube of n, κ and ε with the given side, and a grid of n and κ alone."""
    precisions = ",".join(f"1e-{digits}" for digits in range(1, side + 1))
    cube = f"--n {spaced(1, 6, side)} --kappa {spaced(2, 8, side)} --eps {precisions}"
    grid = f"--n {spaced(1, 6, orders)} --kappa {spaced(2, 8, kappas)}"
    return {f"{side} n × {side} κ × {side} ε": cube, f"{orders} n × {kappas} κ": grid}


def main() -> int:
    args = command_line.parser(__doc__).parse_args()
    grids, repeats = (sweeps(2, 2, 2), 1) if args.quick else (sweeps(10, 40, 25), 5)
    ratios = []
    for preset in ("best", "paper"):
        small, large = (
            seconds(args.qipm, f"--preset {preset} --n {n} --kappa 1e8", repeats)
            for n in (1e3, 1e6)
        )
        ratios.append(large / small)
        print(f"{preset}: {small:.3f} s at n = 1e3, {large:.3f} s at 1e6, ratio {ratios[-1]:.2f}")
        for name, grid in grids.items():
            print(f"  {name}: {seconds(args.qipm, f'--preset {preset} {grid} --csv', 1):.2f} s")
    return 0 if args.quick or max(ratios) <= ALLOWED_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
