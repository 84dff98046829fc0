"""The rounding of coefficients by alias sampling, from Qualtran's tables."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from cases import ERROR, Array, Case, sum_matrix
from measure import least
from qualtran.linalg.lcu_util import preprocess_probabilities_for_reversible_sampling

# Past the narrowest word that can meet the error, so many wider ones may save a degree.
WIDER_WORDS = 2


def tables(case: Case, bits: int) -> tuple[Array, Array]:
    """Each term's alternative, and the chance out of 2^bits that the term is kept."""
    weights = [abs(value) for value in case.terms.values()]
    alternative, keep, _ = preprocess_probabilities_for_reversible_sampling(
        weights, sub_bit_precision=bits
    )
    return np.array(alternative), np.array(keep)


@cache
def rounded(case: Case, bits: int) -> Array:
    alternative, keep = tables(case, bits)
    shares = keep + np.bincount(alternative, 2**bits - keep, len(keep))
    values = np.sign(list(case.terms.values())) * shares * case.one_norm / shares.sum()
    return sum_matrix(dict(zip(case.terms, values, strict=True)))


def least_bits(case: Case) -> int:
    return least(case, lambda bits: rounded(case, bits))


def bits_and_degrees(
    case: Case, approximation: Callable[[Array, int], Array], start: int, ample: int
) -> Iterator[tuple[int, int]]:
    """The pairs that meet the error, where a wider word is kept only if it lowers the degree.

    `approximation` takes the rounded matrix and a degree, which is nearly exact at `ample`.
    """
    narrowest = least(case, lambda bits: approximation(rounded(case, bits), ample))
    for bits in range(narrowest, narrowest + WIDER_WORDS + 1):
        for degree in range(start, ample):
            if case.error(approximation(rounded(case, bits), degree)) < ERROR:
                yield bits, degree
                ample = degree
                break
