"""Times our phase factors beside nlft-qsp's, on the same inversion polynomial.

    pip install nlft-qsp
    python benches/phases.py target/release/qipm

Our time is the whole command on one thread: start-up, the polynomial, its phases, the measured
error and the JSON. The peer's time is its solver alone, given the Chebyshev coefficients.
"""

import json
import math
import subprocess
import sys
import time
from typing import Any

import command_line
import numpy as np
from nlft_qsp import ChebyshevQSPPhaseFactors, ChebyshevTExpansion
from numpy.typing import NDArray
from scipy.fft import dct

Reals = NDArray[np.float64]

EPS = 1e-6
KAPPAS = (700, 7_000, 70_000)  # degrees of about 1e4, 1e5 and 1e6
QUICK_KAPPAS = (7, 70)
REQUIRED_RATIO = 20
REQUIRED_ERROR = 1e-12


def ours(qipm: str, kappa: int, repeats: int) -> tuple[float, dict[str, Any]]:
    command = [qipm, "phases", f"--kappa={kappa}", f"--eps={EPS}", "--convention=pyqsp"]
    best = math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        run = subprocess.run([*command, "--threads=1", "--json"], check=True, capture_output=True)
        best = min(best, time.perf_counter() - start)
    return best, json.loads(run.stdout)


def inverse(x: Reals, kappa: int, degree: int, scale: float) -> Reals:
    """(1 - T_k(z(x)) / T_k(z(0))) / (scale x), in extended precision."""
    wide, gap = x.astype(np.longdouble), 1 / np.longdouble(kappa)
    squared = (wide**2 - gap**2) / (1 - gap**2)
    root = np.sqrt(np.abs(squared))
    inside = np.cos((degree + 1) * np.arcsin(root))
    outside = np.cosh((degree + 1) * np.arcsinh(np.minimum(root, 2 * gap)))
    ratio = np.where(squared >= 0, inside, outside) / np.cosh((degree + 1) * np.arctanh(gap))
    return np.asarray((1 - ratio) / (scale * wide), dtype=np.float64)


def response(phases: list[float], x: Reals) -> Reals:
    """Re <0|U|0> in the Wx convention, in extended precision."""
    wide = x.astype(np.longdouble)
    across = 1j * np.sqrt(1 - wide**2)
    first, *rest = np.exp(1j * np.array(phases, dtype=np.longdouble))
    top, bottom = first + 0 * wide, 0j * wide
    for turn in rest:
        top, bottom = (top * wide + bottom * across) * turn, (top * across + bottom * wide) / turn
    return np.asarray(top.real, dtype=np.float64)


def peer(kappa: int, degree: int, scale: float) -> tuple[float, list[float]]:
    count = degree + 1
    nodes = np.sin(np.pi * (count - 1 - 2 * np.arange(count)) / (2 * count))
    series = dct(inverse(nodes, kappa, degree, scale)) / count
    series[::2] = 0
    expansion = ChebyshevTExpansion(list(series))
    start = time.perf_counter()
    phases = ChebyshevQSPPhaseFactors.solve(expansion).phi
    return time.perf_counter() - start, [float(np.real(phase)) for phase in phases]


def main() -> int:
    args = command_line.parser(__doc__).parse_args()
    kappa, *larger = QUICK_KAPPAS if args.quick else KAPPAS
    seconds, result = ours(args.qipm, kappa, repeats=5)
    degree, scale = result["degree"], result["scale"]
    peer_seconds, peer_phases = peer(kappa, degree, scale)
    x = np.geomspace(0.01 / kappa, 1, 200)
    target = inverse(x, kappa, degree, scale)
    error, peer_error = (
        np.abs(response(phases, x) - target).max() for phases in (result["phases"], peer_phases)
    )
    ratio = peer_seconds / seconds
    print(f"degree {degree}: qipm {seconds:.3f} s, error {error:.1e}")
    print(f"  nlft-qsp {peer_seconds:.2f} s, error {peer_error:.1e}: {ratio:.0f} times as long")
    for kappa in larger:
        seconds, result = ours(args.qipm, kappa, repeats=1)
        print(f"degree {result['degree']}: qipm {seconds:.2f} s, error {result['phase_error']:.1e}")
    return 0 if (args.quick or ratio >= REQUIRED_RATIO) and error <= REQUIRED_ERROR else 1


if __name__ == "__main__":
    sys.exit(main())
