"""Circuits, and their way to other toolchains."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from . import _native
from ._errors import OutOfReachError
from ._extras import require
from ._netlist import Netlist
from ._watching import Observer

# A notebook shows this much of a circuit.
_PREVIEW = {"depth": 0, "width": 110, "limit": 60}


class Convertible:
    """What has gates to hand to another toolchain.

    Each toolchain's own matrix of the circuit is the same, global phase included, and the index of
    a basis state is the number that qipm gives it. So qipm's qubit 0, the lowest bit, is Qiskit's
    first qubit and the others' last.
    """

    def _qasm(self) -> str:
        raise NotImplementedError

    def _netlist(self) -> Netlist:
        return Netlist.of(self._qasm())

    def to_qiskit(self) -> Any:
        """A `QuantumCircuit` with the same registers, and a `Gate` for each routine."""
        require("qiskit")
        from ._peers.qiskit import to_circuit

        return to_circuit(self._netlist())

    def to_cirq(self) -> Any:
        """A `cirq.Circuit` on `LineQubit`s, with a tagged `CircuitOperation` for each routine."""
        require("cirq")
        from ._peers.cirq import to_circuit

        return to_circuit(self._netlist())

    def to_pennylane(self) -> Callable[..., None]:
        """A quantum function of `wires`, by default 0, 1, …, with an `Operation` a routine."""
        require("pennylane")
        from ._peers.pennylane import to_function

        return to_function(self._netlist())

    def to_qualtran(self) -> Any:
        """A `Bloq` with the same registers, last first, and a `Bloq` for each routine."""
        require("qualtran")
        from ._peers.qualtran import to_bloq

        return to_bloq(self._netlist())

    def _picture(self) -> str:
        """The start of the circuit as SVG, unless it is too wide to draw."""
        with suppress(OutOfReachError):
            observer = Observer({"progress": False})
            svg = _native.draw({"text": self._qasm(), **_PREVIEW}, observer)[2]
            return f'<div style="overflow-x: auto">{svg}</div>'
        return ""


class Circuit(Convertible):
    """The text of a circuit in OpenQASM 2 or 3, to count, simulate, draw or convert."""

    def __init__(self, qasm: str) -> None:
        if not isinstance(qasm, str):
            raise TypeError(f"`qasm` must be a string, not {type(qasm).__name__}")
        self._text = qasm

    def _qasm(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<qipm.Circuit of {len(self._text.splitlines())} lines>"

    def _repr_html_(self) -> str | None:
        return self._picture() or None

    def to_qasm(self) -> str:
        """The OpenQASM text."""
        return self._text
