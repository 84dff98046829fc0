"""Qualtran's block-encodings. Gates come from the decomposition, and T gates from its own count."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import alias
import cirq
import numpy as np
import polynomials
import prices
from bloqs import flatten
from cases import SCALED_TIME, Array, Case
from measure import Claim, least
from qualtran import BQUInt, Register
from qualtran.bloqs.block_encoding import LCUBlockEncoding, sparse_matrix
from qualtran.bloqs.hamiltonian_simulation.hamiltonian_simulation_by_gqsp import (
    HamiltonianSimulationByGQSP,
)
from qualtran.bloqs.multiplexers.select_pauli_lcu import SelectPauliLCU
from qualtran.bloqs.qsp.fft_qsp import fft_complementary_polynomial
from qualtran.bloqs.qsp.generalized_qsp import GeneralizedQSP
from qualtran.bloqs.qubitization import QubitizationWalkOperator
from qualtran.bloqs.state_preparation import StatePreparationAliasSampling
from qualtran.resource_counting import QECGatesCost, get_cost_value
from result import Origin, Result
from scipy.special import jv
from simulate import TOLERANCE, distance, verify

from circuit import Count

claim = partial(Claim, "Qualtran")
# Each bit of an alias word doubles the state, so circuits are simulated with narrow words.
NARROW_BITS = 1
# These keep a polynomial far enough below 1 for its complement to be accurate.
INVERSE_MARGIN, FOURIER_MODES = 1.01, 2**17


def priced(claimed: Claim, bloq: Any, count: Count, check: str) -> Result:
    result, own = claimed.counted(count, check, "it"), get_cost_value(bloq, QECGatesCost())
    toffolis = int(own.toffoli + own.and_bloq + own.cswap)
    t_gates = prices.t_gates(int(own.t), toffolis, int(own.rotation), result.alpha, result.error)
    return replace(result, t_gates=t_gates)


@cache
def lcu(case: Case, bits: int) -> Any:
    width, (alternative, keep) = (len(case.terms) - 1).bit_length(), alias.tables(case, bits)
    prepare = StatePreparationAliasSampling(
        Register("selection", BQUInt(width, len(keep))), alternative, keep, bits, case.one_norm
    )
    signed = [cirq.DensePauliString(w, coefficient=np.sign(v)) for w, v in case.terms.items()]
    return LCUBlockEncoding(SelectPauliLCU(width, case.qubits, signed), prepare)


def banded(case: Case) -> Result:
    peak = float(case.matrix.max())

    def rounded(bits: int) -> Array:
        words = np.floor(np.arccos(case.matrix / peak) / np.pi * 2**bits)
        return np.asarray(peak * np.cos(np.pi * words / 2**bits))

    bits = least(case, rounded)
    band = sparse_matrix.SymmetricBandedRowColumnOracle(case.qubits, bandsize=1)
    entries = sparse_matrix.ExplicitEntryOracle(case.qubits, case.matrix / peak, bits)
    bloq = sparse_matrix.SparseMatrix(band, band, entries, eps=0)
    method = f"SparseMatrix, banded, ExplicitEntryOracle of {bits} bits"
    claimed, circuit = (
        claim(case, method, peak * bloq.alpha, rounded(bits)),
        flatten(bloq, "system"),
    )
    verify(circuit, claimed.alpha, claimed.encoded, columns=4)
    return priced(claimed, bloq, circuit.count(), "simulated")


def matrices(case: Case) -> Iterator[Result]:
    narrow = flatten(lcu(case, NARROW_BITS), "target")
    verify(narrow, case.one_norm, alias.rounded(case, NARROW_BITS), columns=1)
    bits = alias.least_bits(case)
    bloq, method = lcu(case, bits), f"LCUBlockEncoding, alias sampling of {bits} bits"
    claimed = claim(case, method, bloq.alpha, alias.rounded(case, bits))
    yield priced(claimed, bloq, flatten(bloq, "target").count(), "simulated with narrow words")
    if case.name == "sparse":
        yield banded(case)


def response(gqsp: Any, case: Case, bits: int) -> Array:
    """The block that the rotations of a `GeneralizedQSP` make of the walk's eigenvalues."""

    def corner(x: Array) -> Array:
        z = np.exp(1j * np.concatenate([np.arccos(x), -np.arccos(x)]))
        first, *others = (rotation.rotation_matrix for rotation in gqsp.signal_rotations)
        column = np.outer(first[:, 0], np.ones_like(z))
        for rotation in others:
            column = rotation @ np.array([column[0] * z, column[1]])
        return np.asarray((column[0] / z**gqsp.negative_power).reshape(2, -1).mean(axis=0))

    return polynomials.of_matrix(corner, alias.rounded(case, bits) / case.one_norm)


def transformed(claimed: Claim, gqsp: Any, bits: int, calls: int) -> Result:
    """The circuit repeats a step of `calls` walks, so the count of a short one is extended.

    The walk's reflection leaves out the uniform register of alias sampling, so the circuit misses
    its block. The result keeps Qualtran's count, and the error that a whole reflection would give.
    """

    def short(bits: int, steps: int) -> Any:
        series = np.linspace(0.1, 0.2j, calls * steps + 1)
        walk = QubitizationWalkOperator(lcu(claimed.case, bits))
        return GeneralizedQSP.from_qsp_polynomial(walk, series, negative_power=steps * (calls - 1))

    narrow = short(NARROW_BITS, 2)
    miss = distance(flatten(narrow, "target"), 1, response(narrow, claimed.case, NARROW_BITS), 1)
    check = "simulated" if miss < TOLERANCE else f"misses its block by {miss:.0e}"
    first, second = (flatten(short(bits, steps), "target").count() for steps in (1, 2))
    count = first.extended(second, (len(gqsp.P) - 1) // calls - 1)
    return priced(claimed, gqsp, count, f"{check} with narrow words at low degree")


def evolutions(case: Case) -> Iterator[Result]:
    """Only the bloq's `gqsp` is used: the PREPARE around it is wrong for an `LCUBlockEncoding`."""
    evolution = partial(polynomials.evolution, case)
    for bits, degree in alias.bits_and_degrees(case, evolution, SCALED_TIME, 2 * SCALED_TIME):
        # The series stops before the first term that is below half the precision.
        precision = float(jv(degree, SCALED_TIME) + jv(degree + 1, SCALED_TIME))
        walk = QubitizationWalkOperator(lcu(case, bits))
        gqsp = HamiltonianSimulationByGQSP(walk, t=case.time, precision=precision).gqsp
        alpha = polynomials.height(polynomials.jacobi_anger(degree)) / polynomials.height(gqsp.P)
        method = f"HamiltonianSimulationByGQSP of degree {degree}, {bits} bits"
        claimed = claim(case, method, alpha, alpha * response(gqsp, case, bits))
        yield transformed(claimed, gqsp, bits, calls=2)


def inverses(case: Case) -> Iterator[Result]:
    scale = case.one_norm
    inverse = partial(polynomials.inverse, scale)
    exact = polynomials.inverse_terms(case, scale)
    for bits, terms in alias.bits_and_degrees(case, inverse, exact, 2 * exact):
        series = polynomials.inverse_series(scale, terms)
        alpha = polynomials.height(series) * INVERSE_MARGIN
        other = fft_complementary_polynomial(series / alpha, tolerance=0, num_modes=FOURIER_MODES)
        walk = QubitizationWalkOperator(lcu(case, bits))
        # Reversed, the complement has a large leading term, which keeps the phases accurate.
        gqsp = GeneralizedQSP(walk, series / alpha, other[::-1].conj())
        method = f"GeneralizedQSP, optimal polynomial of degree {len(series) - 1}, {bits} bits"
        encoded = case.aligned(alpha * response(gqsp, case, bits))
        yield transformed(claim(case, method, alpha, encoded, Origin.ASSISTED), gqsp, bits, calls=1)


def results(case: Case) -> Iterator[Result]:
    return {"inverse": inverses, "evolution": evolutions}.get(case.name, matrices)(case)
