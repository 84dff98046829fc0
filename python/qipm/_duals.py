"""Duals that have the symmetry which CVXPY expects of them.

CVXPY's conic form says some things twice, so its dual is not unique. A classical solver happens to
find the symmetric one, and CVXPY reads only a part of it. Presolve and noisy read-outs find others.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy import sparse

from ._types import Real


def evened(y: Real, matrix: Any, constant: Real, sizes: Any) -> Real:
    """Averages `y` over the symmetries of the data, which changes neither Aᵀy nor bᵀy."""
    y, rows = y.copy(), sparse.csr_array(sparse.hstack([matrix, constant[:, None]]))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    _share_among_repeats(y[: sizes.zero], rows[: sizes.zero])
    start = sizes.zero + sizes.nonneg + sum(sizes.soc)
    for order in sizes.psd:
        end = start + order * (order + 1) // 2
        if order % 2 == 0:
            _make_hermitian(y[start:end], rows[start:end], order)
        start = end
    return y


def _share_among_repeats(y: Real, rows: Any) -> None:
    """An equation of Hermitian matrices states each entry twice, up to a sign."""
    repeats = defaultdict(list)
    for row, (first, last) in enumerate(zip(rows.indptr, rows.indptr[1:], strict=False)):
        if first < last:
            sign = np.sign(rows.data[first])
            key = rows.indices[first:last].tobytes(), (sign * rows.data[first:last]).tobytes()
            repeats[key].append((row, sign))
    for members in repeats.values():
        places, signs = map(np.array, zip(*members, strict=True))
        y[places] = signs * np.mean(signs * y[places])


def _make_hermitian(y: Real, rows: Any, order: int) -> None:
    """A Hermitian R + iM becomes Z = [R −M; M R], which is JZJᵀ for J = [0 −I; I 0]."""
    half, (columns, lower) = order // 2, np.triu_indices(order)
    places = np.zeros((order, order), dtype=int)
    places[lower, columns] = places[columns, lower] = np.arange(len(y))
    images = places[(lower + half) % order, (columns + half) % order]
    signs = np.where((lower < half) == (columns < half), 1.0, -1.0)
    difference = sparse.diags_array(signs) @ rows[images] - rows
    if abs(difference).max() <= 1e-12 * abs(rows).max():
        y[:] = (y + signs * y[images]) / 2
