"""The five seeded problems, and the error at which every tool is compared.

Each matrix is symmetric, because Qrisp's `from_array` and Qualtran's `SelectPauliLCU` take only
Hermitian sums. The sparse one is periodic and not negative, as Qualtran's oracles require.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

Array = NDArray[Any]
# A word's first letter acts on the highest bit of the matrix's index.
Terms = dict[str, float]

# The bound on ‖target − α·block‖₂, with every approximation included.
ERROR = 1e-3
SEED = 1
DENSE_ORDER, SPARSE_ORDER, SPINS = 16, 64, 7
KAPPA = 10
# The evolution's time, times the 1-norm of the coefficients.
SCALED_TIME = 20

PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


def word_matrix(word: str) -> Array:
    return reduce(np.kron, (PAULIS[letter] for letter in word))


def sum_matrix(terms: Terms) -> Array:
    """The sums here are real, because each word has an even number of Ys."""
    return np.asarray(sum(value * word_matrix(word).real for word, value in terms.items()))


def pauli_terms(matrix: Array) -> Terms:
    order = len(matrix)
    words = map("".join, itertools.product(PAULIS, repeat=order.bit_length() - 1))
    terms = {word: float(np.vdot(word_matrix(word), matrix).real) / order for word in words}
    return {word: value for word, value in terms.items() if abs(value) > 1e-12}


@dataclass(frozen=True, eq=False)
class Case:
    """A tool is given `matrix` or `terms`, which are the same operator, and encodes `target`."""

    name: Literal["dense", "sparse", "pauli", "inverse", "evolution"]
    matrix: Array
    terms: Terms

    @property
    def qubits(self) -> int:
        return len(self.matrix).bit_length() - 1

    @property
    def one_norm(self) -> float:
        return sum(map(abs, self.terms.values()))

    @property
    def time(self) -> float:
        return SCALED_TIME / self.one_norm

    @property
    def is_function(self) -> bool:
        return self.name in ("inverse", "evolution")

    @cached_property
    def target(self) -> Array:
        if self.name == "inverse":
            return np.linalg.inv(self.matrix)
        if self.name == "evolution":
            return np.asarray(expm(-1j * self.time * self.matrix))
        return self.matrix

    def error(self, encoded: Array) -> float:
        """`encoded` is α times the block."""
        return float(np.linalg.norm(self.target - encoded, 2))

    def aligned(self, encoded: Array) -> Array:
        """With the target's global phase, which no tool is charged for."""
        return np.asarray(encoded * np.exp(1j * np.angle(np.vdot(encoded, self.target))))


def dense() -> Array:
    entries = np.random.default_rng(SEED).normal(size=(DENSE_ORDER, DENSE_ORDER))
    return np.asarray((entries + entries.T) / np.linalg.norm(entries + entries.T, 2))


def tridiagonal() -> Array:
    diagonal, beside = np.random.default_rng(SEED).uniform(size=(2, SPARSE_ORDER))
    above = np.roll(np.diag(beside), 1, axis=1)
    matrix = np.diag(diagonal) + above + above.T
    return np.asarray(matrix / np.linalg.norm(matrix, 2))


def heisenberg() -> Terms:
    """An open chain, with couplings XX, YY and ZZ and fields Z that are uniform in [−1, 1]."""
    rng = np.random.default_rng(SEED)
    return {
        ("I" * site + letters).ljust(SPINS, "I"): rng.uniform(-1, 1)
        for letters in ("XX", "YY", "ZZ", "Z")
        for site in range(SPINS - len(letters) + 1)
    }


def conditioned() -> Array:
    """The eigenvalues alternate in sign, and their sizes are evenly spaced from 1/κ to 1."""
    basis, _ = np.linalg.qr(np.random.default_rng(SEED).normal(size=(DENSE_ORDER, DENSE_ORDER)))
    values = np.linspace(1 / KAPPA, 1, DENSE_ORDER) * (-1) ** np.arange(DENSE_ORDER)
    matrix = basis * values @ basis.T
    return np.asarray((matrix + matrix.T) / 2)


def cases() -> list[Case]:
    chain = heisenberg()
    return [
        Case("dense", dense(), pauli_terms(dense())),
        Case("sparse", tridiagonal(), pauli_terms(tridiagonal())),
        Case("pauli", sum_matrix(chain), chain),
        Case("inverse", conditioned(), pauli_terms(conditioned())),
        Case("evolution", sum_matrix(chain), chain),
    ]
