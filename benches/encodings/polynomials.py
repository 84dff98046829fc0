"""Polynomials for the peers that have none, and the matrices that polynomials and phases make."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from cases import KAPPA, SCALED_TIME, Array, Case
from measure import least
from numpy.polynomial import chebyshev
from scipy.optimize import least_squares
from scipy.special import jv

CIRCLE_POINTS = 2**17
# Phases are hard to find for a polynomial that reaches 1.
QSVT_MARGIN = 1.001


def of_matrix(function: Callable[[Array], Array], matrix: Array) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * function(values) @ vectors.T)


def series(coefficients: Array, matrix: Array) -> Array:
    """A Chebyshev series of a symmetric matrix."""
    return of_matrix(lambda x: chebyshev.chebval(x, coefficients), matrix)


def laurent(coefficients: Array, matrix: Array) -> Array:
    """The block of Σ cₖWᵏ from k = −d to d, where W is the walk of the matrix."""
    powers = np.arange(len(coefficients)) - len(coefficients) // 2
    return of_matrix(lambda x: np.cos(np.outer(np.arccos(x), powers)) @ coefficients, matrix)


def jacobi_anger(degree: int) -> Array:
    """The Laurent coefficients of the evolution."""
    powers = np.arange(-degree, degree + 1)
    return np.asarray((-1j) ** powers * jv(powers, SCALED_TIME))


def evolution(case: Case, matrix: Array, degree: int) -> Array:
    return laurent(jacobi_anger(degree), matrix / case.one_norm)


def height(coefficients: Array) -> float:
    """The greatest size of a polynomial on the unit circle."""
    return float(abs(np.fft.fft(coefficients, CIRCLE_POINTS)).max())


def reciprocal(gap: float, terms: int, x: Array) -> Array:
    """The odd polynomial of degree 2·terms − 1 that is nearest to 1/x on [gap, 1]."""

    def residual(at: Array) -> Array:
        y = (2 * at**2 - 1 - gap**2) / (1 - gap**2) + 0j
        angle = np.arccos(y)
        lower = (1 - gap) / (1 + gap) * np.cos((terms - 1) * angle)
        return np.asarray(np.cos(terms * angle) + lower).real

    return np.asarray((1 - residual(x) / residual(np.zeros(1))) / x)


def inverse(alpha: float, matrix: Array, terms: int) -> Array:
    """That polynomial in `matrix`/α, scaled to approach the inverse of `matrix`."""
    return of_matrix(partial(reciprocal, 1 / (KAPPA * alpha), terms), matrix / alpha) / alpha


def inverse_terms(case: Case, alpha: float) -> int:
    return least(case, partial(inverse, alpha, case.matrix))


def inverse_series(alpha: float, terms: int) -> Array:
    """The Chebyshev coefficients of `inverse`."""
    polynomial: Any = partial(reciprocal, 1 / (KAPPA * alpha), terms)
    coefficients: Array = chebyshev.chebinterpolate(polynomial, 2 * terms - 1) / alpha
    coefficients[::2] = 0
    return coefficients


def qsvt_response(phases: Array, x: Array) -> Array:
    """The real part of the block of e^(iφZ) alternating with the reflection whose corner is x."""
    top, bottom, y = np.exp(1j * phases[0]) + 0 * x, 0 * x, np.sqrt(1 - x**2)
    for turn in np.exp(1j * phases[1:]):
        top, bottom = (x * top + y * bottom) * turn, (y * top - x * bottom) / turn
    return np.asarray(top).real


def qsvt_phases(coefficients: Array) -> tuple[Array, float]:
    """Symmetric phases for an odd Chebyshev series, and the α by which it had to be divided."""
    degree, half = len(coefficients) - 1, len(coefficients) // 2
    alpha = height(np.concatenate([coefficients[:0:-1], coefficients]) / 2) * QSVT_MARGIN
    nodes = chebyshev.chebpts1(2 * half)[half:]
    wanted = chebyshev.chebval(nodes, coefficients) / alpha
    # These phases give the zero polynomial, from which the fit is known to converge.
    start = np.pi / 2 * np.array([degree, *[-1] * (degree - 1), 0])

    def phases(offsets: Array) -> Array:
        return np.asarray(start + np.concatenate([offsets, offsets[::-1]]))

    fit = least_squares(lambda at: qsvt_response(phases(at), nodes) - wanted, np.zeros(half))
    return phases(fit.x), alpha
