"""Exporting a circuit."""

from __future__ import annotations

import pathlib
from html import escape
from typing import TYPE_CHECKING, Any, Unpack

from . import _files, _native
from ._circuit import Convertible
from ._operands import Operands
from ._options import AlgorithmOptions, OperandOptions, Path
from ._problem import as_problem
from ._records import Cost, Record, Result
from ._watching import Observer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class FileOptions(AlgorithmOptions, total=False):
    """The form of an exported file."""

    eps: float
    qasm: int
    optimise: bool
    flat: bool
    output: Path


class ExportOptions(FileOptions, OperandOptions, total=False):
    """The data of each kind of export."""

    problem: Any
    iteration: int
    vector: ArrayLike | Path
    weights: ArrayLike | Path
    left: Any
    right: Any
    q: float


class Export(Result, Convertible):
    """A circuit U, with the fields of its manifest.

    The matrix with the entries `alpha`·⟨`outputs[i]`|U|`inputs[j]`⟩ is within `error` of `matrix`
    in the spectral norm. A complex one has its other part in `matrix_imag`.
    """

    kind: str
    qubits: int
    registers: list[Record]
    alpha: float | None
    error: float
    degree: int | None
    cost: Cost
    inputs: list[int]
    outputs: list[int] | None

    def __init__(self, qasm: str, manifest: str) -> None:
        super().__init__(manifest)
        self._text = qasm

    def _qasm(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<qipm.Export {self._facts()}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._facts())}</p>{self._picture()}"

    def _facts(self) -> str:
        alpha = "" if self.alpha is None else f"α = {self.alpha:.6g}, "
        modelled = " (rotations modelled)" if self.cost.rotations else ""
        return (
            f"{self.kind}: {self.qubits} qubits, {alpha}error ≤ {self.error:.1e}, "
            f"{self.cost.t_total:,} T gates{modelled}"
        )

    def to_qasm(self) -> str:
        """The OpenQASM text."""
        return self._text

    def to_qiskit(self) -> Any:
        """A `QuantumCircuit` with a `Gate` for each routine, and the contract as its `metadata`."""
        circuit = super().to_qiskit()
        circuit.name = self.kind
        circuit.metadata = {it: getattr(self, it) for it in ("alpha", "error", "inputs", "outputs")}
        return circuit

    def write(self, path: Path) -> None:
        """Writes the circuit to `path`, and its manifest beside it as .json."""
        _files.write({path: self._text, _manifest_beside(path, []): self._json})


def _manifest_beside(path: Path, inputs: list[Any]) -> Path:
    _files.check_outputs([path], inputs)
    manifest = pathlib.Path(path).with_suffix(".json")
    _files.check_outputs([path, manifest], inputs)
    _native.check_manifest(manifest)
    return manifest


def export(kind: str, source: Any = None, /, **options: Unpack[ExportOptions]) -> Export:
    """Builds a circuit as OpenQASM, with a manifest that says what it does.

    A matrix or a vector is an array, a sparse matrix, a `BlockEncoding` or a file.

    >>> export("state", vector=[3, 4]).alpha
    5.0

    Args:
        kind: The kind of circuit, which says what data it takes.

            - "state", "qram", "tomography": `vector`
            - "block", "inverse", "orthogonal", "reflection": `matrix`
            - "power", "evolution", "linear-solve": also `exponent`, `time` or `vector`
            - "qsvt": also `chebyshev`, or `function` and its parameters
            - "sym-kron": `left` and `right`
            - "combination": a list as `matrix`, and `weights`
            - "formula": a formula, and dicts as `matrix` and `pauli`
            - "newton", "step": a problem, and `iteration`
        source: The formula or the problem.
        **options: Any other flag of `qipm export`, such as `eps`, `qasm=3`, `gates="clifford-t"`,
            `construction`, `minimize` or `output`; also `threads` and `progress`.
    """
    if not isinstance(kind, str):
        raise TypeError(f"`kind` must be a string, not {type(kind).__name__}")
    keywords: dict[str, Any] = {**options, "kind": kind}
    if source is not None:
        name = "formula" if kind == "formula" else "problem"
        if keywords.setdefault(name, source) is not source:
            raise TypeError(f"`{name}` is given twice")
    operands = Operands(keywords)
    operands.take_for_export(kind)
    if kind in ("newton", "step") and "problem" in keywords:
        problem = as_problem(keywords["problem"])
        keywords["problem"] = problem._native
        operands.paths.append(problem._path)
    output = keywords.pop("output", None)
    if output is not None:
        _manifest_beside(output, operands.paths)
    with Observer(keywords, operands.warnings) as observer:
        result = Export(*_native.export(keywords, observer))
    if output is not None:
        result.write(output)
    return result
