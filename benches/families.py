"""Seeded random problems of five of SDPLIB's families."""

import itertools
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
# The block, row, column and value of each entry of an upper triangle, counted from 0.
Entries = list[tuple[int, int, int, float]]
# The orders of the blocks, the objective F₀, and each Fᵢ with its cᵢ.
Sdpa = tuple[list[int], Entries, list[tuple[Entries, float]]]


def upper(matrix: Array, block: int = 0) -> Entries:
    rows, columns = np.nonzero(np.triu(matrix))
    return [
        (block, int(i), int(j), float(matrix[i, j])) for i, j in zip(rows, columns, strict=True)
    ]


def graph(n: int, degree: float, rng: np.random.Generator) -> Array:
    half = np.triu(rng.random((n, n)) < degree / n, 1).astype(float)
    return np.asarray(half + half.T)


def max_cut(n: int, degree: float, rng: np.random.Generator) -> Sdpa:
    weights = graph(n, degree, rng)
    laplacian = np.diag(weights.sum(axis=1)) - weights
    return [n], upper(laplacian / 4), [([(0, i, i, 1.0)], 1.0) for i in range(n)]


def partition(n: int, degree: float, rng: np.random.Generator) -> Sdpa:
    """The least cut into equal halves. Their equality leaves X no interior."""
    orders, cut, units = max_cut(n, degree, rng)
    negated = [(block, i, j, -value) for block, i, j, value in cut]
    return orders, negated, [(upper(np.ones((n, n))), 0.0), *units]


def theta(n: int, degree: float, rng: np.random.Generator) -> Sdpa:
    edges = [([edge], 0.0) for edge in upper(graph(n, degree, rng))]
    return [n], upper(np.ones((n, n))), [(upper(np.eye(n)), 1.0), *edges]


def assignment(n: int, density: float, rng: np.random.Generator) -> Sdpa:
    """The quadratic assignment of n random flows to a grid, which has no interior either."""
    places = np.array([divmod(k, 3) for k in range(n)])
    distances = np.abs(places[:, None] - places).sum(axis=2)
    flows = graph(n, density * n, rng) * rng.integers(1, 10, (n, n))
    size, unit = n * n, np.eye(n)

    def lifted(matrix: Array) -> Entries:
        return upper(np.pad(matrix, (1, 0)))

    sums = [np.kron(np.diag(row), unit) for row in unit]
    sums += [np.kron(unit, np.diag(column)) for column in unit[1:]]
    constraints = [(lifted(np.ones((size, size))), float(size)), ([(0, 0, 0, 1.0)], 1.0)]
    constraints += [(lifted(matrix), 1.0) for matrix in sums]
    constraints += [([(0, 0, k, 1.0), (0, k, k, -2.0)], 0.0) for k in range(1, size + 1)]
    for p, q in itertools.combinations(range(size), 2):
        if p // n == q // n or p % n == q % n:
            constraints.append(([(0, p + 1, q + 1, 1.0)], 0.0))
    return [size + 1], lifted(-np.kron(distances, flows + flows.T)), constraints


def control(n: int, scale: float, rng: np.random.Generator) -> Sdpa:
    """An invariant ellipsoid for a stable system of n states under bounded feedback."""
    a, b, c = (rng.uniform(-limit, limit, (n, n)) for limit in (scale, scale / 3, 8 / n**0.5))
    a -= (np.linalg.eigvals(a).real.max() + scale) * np.eye(n)
    zero, constraints = np.zeros((n, n)), []
    for i, j in itertools.combinations_with_replacement(range(n), 2):
        p = zero.copy()
        p[i, j] = p[j, i] = 1
        lyapunov = np.block([[-p @ a - a.T @ p, -p @ b], [-b.T @ p, zero]])
        constraints.append((upper(lyapunov) + upper(p, 1), 0.0))
    for d in map(np.diag, np.eye(n)):
        constraints.append((upper(np.block([[-c.T @ d @ c, zero], [zero, d]])), 0.0))
    return [2 * n, n], upper(np.eye(n), 1), [*constraints, (upper(-np.eye(2 * n)), -1.0)]


Family = Callable[[int, float, np.random.Generator], Sdpa]
FAMILIES: dict[str, tuple[Family, list[tuple[int, float]]]] = {
    "mcp": (max_cut, [(20, 4), (300, 12), (800, 6)]),
    "gpp": (partition, [(20, 4), (150, 3), (250, 8), (500, 4)]),
    "theta": (theta, [(12, 4), (130, 25), (200, 20)]),
    "qap": (assignment, [(3, 0.7), (6, 0.7), (9, 0.7), (10, 0.7)]),
    "control": (control, [(3, 100), (25, 100), (30, 100)]),
}


def write_all(folder: Path, is_quick: bool) -> list[Path]:
    """Writes the first size of each family if `is_quick`, and otherwise the others."""
    paths = []
    for name, (family, sizes) in FAMILIES.items():
        for n, parameter in sizes[:1] if is_quick else sizes[1:]:
            orders, objective, constraints = family(n, parameter, np.random.default_rng([1, n]))
            lines = [f"{len(constraints)}", f"{len(orders)}", " ".join(map(str, orders))]
            lines.append(" ".join(repr(side) for _, side in constraints))
            for number, entries in enumerate([objective, *(it for it, _ in constraints)]):
                lines += (f"{number} {b + 1} {i + 1} {j + 1} {v!r}" for b, i, j, v in entries)
            paths.append(folder / f"random-{name}{n}.dat-s")
            paths[-1].write_text("\n".join(lines) + "\n")
    return paths
