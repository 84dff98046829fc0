"""Checks a circuit against the block that it should encode.

The state is kept sparse, so scratch qubits that hold functions of the others cost nothing.
"""

import numpy as np
from cases import SEED, Array

from circuit import Circuit, Gate

MAX_QUBITS = 63
NEGLIGIBLE = 1e-13
# A circuit may differ by this much from its model, which is a hundredth of the error allowed.
TOLERANCE = 1e-5
# Amplitudes times gates, which bounds one simulation to some seconds.
MAX_WORK = 1e9


class TooLarge(Exception):
    pass


def apply(gate: Gate, keys: Array, values: Array) -> tuple[Array, Array]:
    """`keys` are the basis states that have an amplitude, and `values` are those amplitudes."""
    *controls, target = (1 << qubit for qubit in gate.qubits)
    (a, b), (c, d) = gate.matrix.tolist()
    if controls or abs(a) < NEGLIGIBLE or abs(c) < NEGLIGIBLE:
        is_active = keys & sum(controls) == sum(controls)
        flips = abs(a) < NEGLIGIBLE
        zero, one = (c, b) if flips else (a, d)
        if (zero, one) != (1, 1):
            values = values * np.where(is_active, np.where(keys & target, one, zero), 1)
        return (keys ^ target * is_active if flips else keys), values
    pairs, places = np.unique(keys & ~target, return_inverse=True)
    amplitudes = np.zeros((2, len(pairs)), dtype=complex)
    amplitudes[(keys & target != 0).astype(int), places] = values
    keys, values = np.concatenate([pairs, pairs | target]), (gate.matrix @ amplitudes).ravel()
    is_kept = abs(values) > NEGLIGIBLE
    return keys[is_kept], values[is_kept]


def block_times(circuit: Circuit, vector: Array) -> Array:
    if max(max(gate.qubits) for gate in circuit.gates) >= MAX_QUBITS:
        raise TooLarge
    indices = np.arange(len(vector))
    basis = np.sum([(indices >> at & 1) << q for at, q in enumerate(circuit.system[::-1])], axis=0)
    keys, values = basis[vector != 0], vector[vector != 0].astype(complex)
    for gate in circuit.gates:
        keys, values = apply(gate, keys, values)
        if len(keys) * len(circuit.gates) > MAX_WORK:
            raise TooLarge
    amplitudes = dict(zip(keys.tolist(), values.tolist(), strict=True))
    return np.array([amplitudes.get(key, 0) for key in basis.tolist()])


def unitary(circuit: Circuit) -> Array:
    """The matrix of a circuit that has no qubits beyond its system."""
    width = len(circuit.system)
    matrix = np.eye(2**width, dtype=complex)
    tensor = matrix.reshape([2] * width + [-1])
    for gate in circuit.gates:
        axes = [circuit.system.index(qubit) for qubit in gate.qubits]
        part = np.moveaxis(tensor, axes, range(len(axes)))[(1,) * (len(axes) - 1)]
        part[...] = np.tensordot(gate.matrix, part, 1)
    return matrix


def distance(circuit: Circuit, alpha: float, encoded: Array, columns: int | None = None) -> float:
    """From α·block to `encoded`, up to a global phase, on a random mixture of `columns`."""
    rng, vector = np.random.default_rng(SEED), np.zeros(len(encoded))
    chosen = rng.permutation(len(vector))[:columns]
    vector[chosen] = rng.normal(size=len(chosen))
    vector /= np.linalg.norm(vector)
    found, expected = alpha * block_times(circuit, vector), encoded @ vector
    return float(np.linalg.norm(found * np.exp(1j * np.angle(np.vdot(found, expected))) - expected))


def verify(circuit: Circuit, alpha: float, encoded: Array, columns: int | None = None) -> None:
    if not (miss := distance(circuit, alpha, encoded, columns)) < TOLERANCE:
        raise AssertionError(f"the circuit is {miss:.1e} from the block that it should encode")
