"""Counting, simulating and drawing a circuit."""

from __future__ import annotations

import operator
import sys
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _arrays, _native
from ._circuit import Convertible
from ._errors import InputError, OutOfReachError
from ._options import Hardware, JobOptions, Path
from ._records import Cost, Physical, Record, Result
from ._watching import Observer

if TYPE_CHECKING:
    from ._types import Complex

# A pickle holds the amplitudes of at most this many qubits, which take 256 MiB.
_PICKLED_QUBITS = 24


def _source(circuit: Any, keeps_phase: bool = False) -> dict[str, Any]:
    """The keyword under which the module takes this circuit."""
    if isinstance(circuit, Convertible):
        return {"text": circuit._qasm()}
    if isinstance(circuit, str) and ("\n" in circuit or circuit.rstrip().endswith(";")):
        return {"text": circuit}
    if _arrays.is_path(circuit):
        return {"circuit": circuit}
    if "qiskit" in sys.modules and isinstance(circuit, sys.modules["qiskit"].QuantumCircuit):
        from ._peers.qiskit import to_qasm

        return {"text": to_qasm(circuit, keeps_phase)}
    kinds = "a path, OpenQASM, a QuantumCircuit, a Circuit, an Export or a BlockEncoding"
    raise TypeError(f"`circuit` must be {kinds}, not {type(circuit).__name__}")


class Count(Result):
    """The logical and physical resources of one run of a circuit.

    Attributes:
        cost: The logical cost.
        logical_counts: The same, under the names of Microsoft's resource estimator.
        physical: The machine that runs it fastest, or else None and a reason in `no_physical`.
    """

    cost: Cost
    logical_counts: Record
    physical: Physical | None

    def __repr__(self) -> str:
        return f"<qipm.Count: {self.cost.qubits} qubits, {self.cost.t_total} T gates>"

    def __str__(self) -> str:
        return self.report("text")

    def _repr_html_(self) -> str:
        return self.report("notebook")

    def report(self, format: str = "html") -> str:
        """The report, as "html", "text", "markdown" or "latex"."""
        return _native.report_count(self._json, format)


def count(
    circuit: Any,
    *,
    hardware: Hardware | None = None,
    error_budget: float | None = None,
    synthesis_error: float | None = None,
    **options: Unpack[JobOptions],
) -> Count:
    """Counts a circuit's gates exactly, and finds the machine that would run it.

    Args:
        circuit: A Qiskit circuit, OpenQASM 2 or 3 as a text or a file, or a circuit of qipm's.
        hardware: One of the six machines of Microsoft's resource estimator, a hardware file, or a
            dict with its fields.
        error_budget: The probability that a run is spoilt. The default is 1e-3.
        synthesis_error: The error of all rotations together, which sets their price in T gates.
            The default is a third of the error budget.
        **options: `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, **_source(circuit), "hardware": hardware}
    keywords |= {"error_budget": error_budget, "synthesis_error": synthesis_error}
    with Observer(keywords) as observer:
        return Count(_native.count(keywords, observer))


class Simulation(Result):
    """The outcome of running a circuit from the zero state.

    Attributes:
        qubits: The qubits that were simulated, scratch included.
        counts: The number of shots with each outcome, keyed as in Qiskit, if shots were asked for.
        largest: The 16 most probable basis states, if they were not.
    """

    qubits: int
    counts: Mapping[str, int] | None
    largest: list[Record] | None

    def __init__(self, document: str, text: str, state: _native.State) -> None:
        super().__init__(document)
        self._text = text
        self._state: _native.State | None = state
        # Plotting functions and samplers ask for a real dict.
        self.counts = self.to_dict()["counts"]

    def __getstate__(self) -> dict[str, Any]:
        if self.qubits <= _PICKLED_QUBITS:
            _ = self.state
        return {**super().__getstate__(), "_state": None}

    def __repr__(self) -> str:
        return f"<qipm.Simulation of {self.qubits} qubits>"

    def __str__(self) -> str:
        return self._text

    def _compiled_state(self) -> _native.State:
        if self._state is None:
            raise OutOfReachError(f"a pickle holds the state of at most {_PICKLED_QUBITS} qubits")
        return self._state

    @cached_property
    def state(self) -> Complex:
        """The amplitudes before the final measurements, with qubit 0 lowest, of up to 30 qubits."""
        amplitudes = self._compiled_state().amplitudes()
        return _arrays.unpacked((2**self.qubits, 1, amplitudes)).ravel()

    def amplitude(self, basis_state: int) -> complex:
        """One amplitude, however wide the circuit, of a basis state below 2¹²⁸."""
        if not 0 <= operator.index(basis_state) < 2 ** min(self.qubits, 128):
            raise InputError(f"{self.qubits} qubits have no basis state {basis_state} below 2**128")
        if "state" in vars(self):
            return complex(self.state[basis_state])
        return complex(*self._compiled_state().amplitude(basis_state))


def simulate(
    circuit: Any,
    *,
    shots: int | None = None,
    method: str | None = None,
    precision: str | None = None,
    engine: str | None = None,
    gate_error: float | None = None,
    state: Path | None = None,
    timing: bool = False,
    **options: Unpack[JobOptions],
) -> Simulation:
    """Runs a circuit on the state-vector simulator.

    >>> simulate('include "qelib1.inc"; qreg q[1]; x q[0];').state
    array([0.+0.j, 1.+0.j])

    Args:
        circuit: A Qiskit circuit, OpenQASM 2 or 3 as a text or a file, or a circuit of qipm's.
        shots: The runs to sample. A circuit that measures nothing has all its qubits measured.
        method: "dense" or "sparse". By default it is chosen for the circuit.
        precision: "double" or "single", for a dense state.
        engine: The command of another simulator.
        gate_error: The depolarising error on each qubit of each lowered gate. It needs `shots`.
        state: A .npy file for the amplitudes, or a .csv file for those that are not zero.
        timing: Whether the result has the `seconds` that the simulation took.
        **options: `seed`, `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, **_source(circuit, keeps_phase=True)}
    keywords |= {"shots": shots, "method": method, "precision": precision}
    keywords |= {"engine": engine, "gate_error": gate_error, "state": state, "timing": timing}
    with Observer(keywords) as observer:
        return Simulation(*_native.simulate(keywords, observer))


class Drawing(Result):
    """The picture of a circuit. It prints as text, and a notebook shows its `svg`."""

    svg: str

    def __init__(self, document: str, text: str, svg: str) -> None:
        super().__init__(document)
        self._text, self.svg = text, svg

    def __repr__(self) -> str:
        return self._text

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    circuit: Any,
    *,
    depth: int | None = None,
    width: int | None = None,
    limit: int | None = None,
    output: Path | None = None,
    **options: Unpack[JobOptions],
) -> Drawing:
    """Draws a circuit of up to 1000 qubits.

    Args:
        circuit: A Qiskit circuit, OpenQASM 2 or 3 as a text or a file, or a circuit of qipm's.
        depth: The levels of gate definitions to open. Deeper ones are boxes.
        width: The characters at which the picture folds.
        limit: The most gates and boxes to show.
        output: A file for the picture, which is SVG if its name ends in .svg.
        **options: `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, **_source(circuit), "output": output}
    keywords |= {"depth": depth, "width": width, "limit": limit}
    with Observer(keywords) as observer:
        return Drawing(*_native.draw(keywords, observer))
