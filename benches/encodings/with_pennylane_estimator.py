"""PennyLane's `estimator`, which counts by the shape of a Pauli sum and builds no circuit."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

import alias
import pennylane.estimator as qre
import polynomials
from cases import SCALED_TIME, Array, Case
from measure import Claim
from result import Result
from scipy.special import jv

from circuit import Count

NAMES = {name: name.lower() for name in ("X", "Y", "Z", "S", "T", "CY", "CZ", "RX", "RY", "RZ")}
NAMES |= {"Hadamard": "h", "CNOT": "cx", "Toffoli": "ccx", "PhaseShift": "u1"}


def estimated(case: Case, method: str, alpha: float, encoded: Array, op: Any) -> Result:
    resources = qre.estimate(op, gate_set=set(NAMES))
    tally = Counter({NAMES[name]: count for name, count in resources.gate_counts.items()})
    rotations = sum(tally[name] for name in ("rx", "ry", "rz", "u1"))
    count = Count(tally, tally["t"], rotations, resources.total_wires)
    claim = Claim("PennyLane", case, f"estimator: {method}", alpha, encoded)
    return claim.counted(count, "not verified, and the error assumes Qualtran's rounding", "it")


def parts(case: Case, bits: int) -> tuple[Any, Any]:
    """The estimator has no identity word, so that term is selected for free."""
    shapes = Counter(filter(None, (word.replace("I", "") for word in case.terms)))
    select = qre.SelectPauli(qre.PauliHamiltonian(case.qubits, dict(shapes)))
    return qre.AliasSampling(len(case.terms), precision=2.0**-bits), select


def results(case: Case) -> Iterator[Result]:
    if not case.is_function:
        bits = alias.least_bits(case)
        method = f"AliasSampling of {bits} bits and SelectPauli"
        op = qre.ChangeOpBasis(*parts(case, bits))
        yield estimated(case, method, case.one_norm, alias.rounded(case, bits), op)
    if case.name == "evolution":
        evolution = partial(polynomials.evolution, case)
        for bits, degree in alias.bits_and_degrees(case, evolution, SCALED_TIME, 2 * SCALED_TIME):
            # The estimator stops before the first term that is below half its precision.
            precision = float(jv(degree, SCALED_TIME) + jv(degree + 1, SCALED_TIME))
            walk = qre.Qubitization(*parts(case, bits))
            op = qre.GQSPTimeEvolution(walk, case.time, case.one_norm, precision)
            method = f"GQSPTimeEvolution of degree {degree}, {bits} bits"
            yield estimated(case, method, 1, evolution(alias.rounded(case, bits), degree), op)
