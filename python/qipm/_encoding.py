"""The algebra of block-encodings."""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterable
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _arrays
from ._circuit import Convertible
from ._errors import InputError
from ._estimate import Estimate, MachineOptions, estimate
from ._export import Export, FileOptions, export
from ._expression import Expression, check_names, leaf, leaf_keywords
from ._options import CompileOptions
from ._records import Cost

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._types import Complex


class QasmOptions(FileOptions, total=False):
    """The form of a block-encoding's file."""

    gates: str


class CompiledEncoding:
    """The circuit U of a `BlockEncoding` under some options, with its contract.

    The matrix with the entries `alpha`·⟨`outputs[i]`|U|`inputs[j]`⟩ is within `error` of the
    expression's, in the spectral norm.
    """

    def __init__(self, encoding: BlockEncoding, options: CompileOptions) -> None:
        self._arguments = encoding, options
        self._native = encoding._native.compile(dict(options))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def __repr__(self) -> str:
        return f"<qipm.CompiledEncoding α = {self.alpha:.6g}, error ≤ {self.error:.1e}>"

    @property
    def alpha(self) -> float:
        """The normalisation α."""
        return self._native.alpha()

    @property
    def error(self) -> float:
        """The bound on the error while rotations are exact."""
        return self._native.error()

    @property
    def ancillas(self) -> int:
        """The qubits that must be found at zero. Scratch, which returns to zero, is extra."""
        return self._native.ancillas()

    @property
    def degree(self) -> int | None:
        """The highest degree of a polynomial in the circuit, if it has one."""
        return self._native.degree()

    @property
    def choices(self) -> list[str]:
        """The construction of each matrix, and the parts that are amplified."""
        return self._native.choices()

    @property
    def assumptions(self) -> list[str]:
        """What is assumed of the data, or was computed from them classically."""
        return self._native.assumptions()

    @property
    def inputs(self) -> list[int]:
        """The basis states of the columns, with qubit 0 lowest."""
        return self._native.inputs()

    @property
    def outputs(self) -> list[int]:
        """The basis states of the rows."""
        return self._native.outputs()

    def cost(self) -> Cost:
        """The counts of the circuit. If they depend on a table's words, `exact` is false."""
        return Cost(json.loads(self._native.cost()))

    def simulate_block(self) -> Complex:
        """Runs the gates once for each column, and returns α times the block that they hold."""
        return _arrays.unpacked(self._native.simulate_block())


class BlockEncoding(Expression, Convertible):
    """A matrix, written in stored matrices, that compiles to a circuit which holds it as a block.

    It has `+`, `-`, `@` and `**`, and `*` and `/` by a number. The other operand may be an array.
    The contract is computed, and its fields are those of `compile()`.

    >>> a = BlockEncoding.of([[2, 1], [0, 1]])
    >>> u = (a @ a.T + 2 * a).inverse(eps=1e-3)
    >>> bool(abs(u.simulate_block() - u.matrix()).max() <= u.error <= 1e-3)
    True
    """

    # numpy then leaves `array @ encoding` to this class.
    __array_ufunc__ = None

    def __init__(self) -> None:
        raise TypeError("make one with BlockEncoding.of(matrix)")

    @classmethod
    def of(
        cls,
        matrix: Any,
        *,
        construction: str | None = None,
        name: str | None = None,
        q: float | None = None,
    ) -> Self:
        """Encodes a real or complex matrix. A vector is one column.

        Args:
            matrix: An array, a sparse matrix, a Qiskit `SparsePauliOp` or a file.
            construction: "frobenius", "mu", "sparse", "pre-rotated", "svd" or "pauli". Without one,
                the compiler chooses.
            name: What messages and the circuit's definitions call it.
            q: The q of "mu", from 0 to 2. By default it is the one with the least α.
        """
        data = leaf_keywords(_arrays.Reader(), "matrix", matrix)
        return cls._apply("of", **data, construction=construction, name=name, q=q)

    @classmethod
    def of_paulis(
        cls, terms: Any, *, construction: str | None = None, name: str | None = None
    ) -> Self:
        """Encodes a sum such as `{"ZZ": 1, "XI": 0.5}`. A string's last letter acts on qubit 0.

        The terms may also be pairs, a Qiskit `SparsePauliOp` or a file.
        """
        data = leaf_keywords(_arrays.Reader(), "pauli", terms)
        return cls._apply("of", **data, construction=construction, name=name)

    @classmethod
    def of_shape(
        cls,
        rows: int,
        columns: int | None = None,
        *,
        norm: float = 1.0,
        kappa: float | None = None,
        alpha_ratio: float | None = None,
        sparsity: int | None = None,
        terms: int | None = None,
        complex: bool = False,
        construction: str | None = None,
        name: str | None = None,
    ) -> Self:
        """Stands for a matrix with no entries, whose circuit can be counted but not written.

        Args:
            rows: The number of rows.
            columns: The number of columns. By default the matrix is square.
            norm: The spectral norm.
            kappa: The ratio σ_max/σ_min, which an inverse or a power needs.
            alpha_ratio: The ratio α/‖A‖₂. By default it is the largest that the shape allows.
            sparsity: The most entries of a row or a column that are not zero.
            terms: The number of Pauli strings, for the construction "pauli".
            complex: Whether the entries are complex.
            construction: As for `of`.
            name: As for `of`.
        """
        size = {"rows": rows, "columns": rows if columns is None else columns}
        spectrum = {"norm": norm, "kappa": kappa, "alpha_ratio": alpha_ratio}
        entries = {"sparsity": sparsity, "terms": terms, "complex": complex}
        return cls._apply("of", **size, **spectrum, **entries, construction=construction, name=name)

    @classmethod
    def identity(cls, order: int) -> Self:
        """Encodes the identity, with no gate."""
        return cls._apply("identity", order=order)

    @classmethod
    def blocks(cls, rows: Iterable[Iterable[Any]]) -> Self:
        """Encodes a matrix of blocks, given by block rows, in which None is a block of zeros."""
        grid = [_arrays.listed(row) for row in _arrays.listed(rows)]
        operands = [_operand(block) for row in grid for block in row if block is not None]
        pattern = [[block is not None for block in row] for row in grid]
        return cls._apply("blocks", *operands, pattern=pattern)

    @classmethod
    def parse(cls, formula: str, /, **matrices: Any) -> Self:
        """Reads a formula such as `"A*B + 2*symkron(C, D)"`, as `qipm export formula` does."""
        check_names(matrices)
        operands = [_operand(matrix, name) for name, matrix in matrices.items()]
        return cls._apply("parse", *operands, formula=formula, names=list(matrices))

    def __add__(self, other: Any) -> Self:
        return self if _is_zero(other) else self._apply("plus", self, _operand(other))

    def __radd__(self, other: Any) -> Self:
        return self if _is_zero(other) else self._apply("plus", _operand(other), self)

    def __sub__(self, other: Any) -> Self:
        return self._apply("minus", self, _operand(other))

    def __rsub__(self, other: Any) -> Self:
        return self._apply("minus", _operand(other), self)

    def __matmul__(self, other: Any) -> Self:
        return self._apply("times", self, _operand(other))

    def __rmatmul__(self, other: Any) -> Self:
        return self._apply("times", _operand(other), self)

    def __mul__(self, factor: complex) -> Self:
        if not isinstance(factor, numbers.Complex):
            raise TypeError("`*` takes a number; the product of matrices is `@`")
        return self._apply("scaled", self, factor=factor.real, imag=factor.imag)

    def __rmul__(self, factor: complex) -> Self:
        return self * factor

    def __truediv__(self, divisor: complex) -> Self:
        return self * (1 / divisor)

    def __neg__(self) -> Self:
        return self * -1

    def __pow__(self, exponent: float) -> Self:
        return self.power(exponent)

    @property
    def T(self) -> Self:
        """The transpose, which does not conjugate."""
        return self._apply("transpose", self)

    def adjoint(self) -> Self:
        """The conjugate transpose."""
        return self._apply("adjoint", self)

    def conj(self) -> Self:
        """The matrix of the conjugate entries."""
        return self._apply("conjugate", self)

    def kron(self, other: Any) -> Self:
        """The Kronecker product A ⊗ B."""
        return self._apply("kronecker", self, _operand(other))

    def sym_kron(self, other: Any) -> Self:
        """The symmetric Kronecker product A ⊗ₛ B, in svec order."""
        return self._apply("sym_kron", self, _operand(other))

    def inverse(self, eps: float | None = None, *, kappa: float | None = None) -> Self:
        """The inverse, by a polynomial for the matrix's own condition number or for `kappa`."""
        return self.power(-1, eps, kappa=kappa)

    def pseudo_inverse(self, eps: float | None = None, *, kappa: float | None = None) -> Self:
        """The pseudo-inverse. Singular values below 1e-12 of the largest count as zero."""
        return self._apply("pseudo_inverse", self, kappa=kappa).with_eps(eps)

    def power(
        self, exponent: float, eps: float | None = None, *, kappa: float | None = None
    ) -> Self:
        """A whole power of a square matrix, or any real power of a positive definite one."""
        return self._apply("power", self, exponent=exponent, kappa=kappa).with_eps(eps)

    def chebyshev(self, coefficients: ArrayLike, eps: float | None = None) -> Self:
        """The polynomial Σ cₖTₖ(A), with no rescaling of A. See `function`."""
        series = _arrays.Reader().vector("coefficients", coefficients)
        return self._apply("function", self, chebyshev=series).with_eps(eps)

    def function(self, name: str, eps: float | None = None, **parameters: float) -> Self:
        """The function "sign", "step", "exp", "cos", "sin" or "gaussian" of the matrix.

        It acts on the eigenvalues of a Hermitian matrix. For any other it must be odd or even, and
        acts on the singular values. The parameters are `gap`, `centre`, `width`, `rate` and `time`.
        """
        return self._apply("function", self, function=name, **parameters).with_eps(eps)

    def evolution(self, time: float, eps: float | None = None) -> Self:
        """The evolution exp(−iA·time) under a Hermitian A."""
        return self.function("evolution", eps, time=time)

    def amplified(self) -> Self:
        """The same matrix with α = √2‖A‖₂, unless its α is lower already."""
        return self._apply("amplified", self)

    def with_eps(self, eps: float | None) -> Self:
        """Sets the most error of the circuit, both absolute and relative. The default is 1e-6.

        An expression has the least that any of its operands sets.
        """
        return self if eps is None else self._apply("with_eps", self, eps=eps)

    def minimize(self, goal: str) -> Self:
        """Has the compiler choose the open constructions, and where to amplify, for this goal.

        The goal is "t-count", "t-depth", "queries" or "qubits". Counts are multiplied by α.
        """
        return self._minimizing(goal)

    def compile(self, **options: Unpack[CompileOptions]) -> CompiledEncoding:
        """Finds the contract, under the options `qram`, `angles`, `swap_bits` and `uncompute`."""
        return CompiledEncoding(self, options) if options else self._compiled

    @cached_property
    def _compiled(self) -> CompiledEncoding:
        return CompiledEncoding(self, {})

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._native.shape()

    @property
    def alpha(self) -> float:
        """The normalisation α."""
        return self._compiled.alpha

    @property
    def error(self) -> float:
        """The bound on the error in the spectral norm, while rotations are exact."""
        return self._compiled.error

    @property
    def inputs(self) -> list[int]:
        """The basis states of the block's columns, with qubit 0 lowest."""
        return self._compiled.inputs

    @property
    def outputs(self) -> list[int]:
        """The basis states of the block's rows."""
        return self._compiled.outputs

    def matrix(self) -> Complex:
        """The matrix itself, by dense linear algebra."""
        packed = self._native.matrix()
        if packed is None:
            raise InputError("a part has no entries, or too many to multiply out")
        return _arrays.unpacked(packed)

    def cost(self, **options: Unpack[CompileOptions]) -> Cost:
        """The counts of the circuit, under the options of `compile`."""
        return self.compile(**options).cost()

    def simulate_block(self, **options: Unpack[CompileOptions]) -> Complex:
        """Runs the gates once for each column, and returns α times the block that they hold."""
        return self.compile(**options).simulate_block()

    def estimate(self, **options: Unpack[MachineOptions]) -> Estimate:
        """The machine for the circuit. As in every estimate, the QRAM is an oracle by default."""
        return estimate(self, routine="formula", **options)

    def export(self, **options: Unpack[QasmOptions]) -> Export:
        """The circuit and its manifest, under options such as `gates="clifford-t"`."""
        return export("formula", self, **options)

    def to_qasm(self, **options: Unpack[QasmOptions]) -> str:
        """The circuit as OpenQASM, under the options of `export`."""
        return self.export(**options).to_qasm()

    def _qasm(self) -> str:
        return self.to_qasm()

    def to_qiskit(self) -> Any:
        """A `QuantumCircuit` with a `Gate` for each routine, and the contract as its `metadata`."""
        return self.export().to_qiskit()

    def __str__(self) -> str:
        return self._native.formula()

    def __repr__(self) -> str:
        return f"<qipm.BlockEncoding {self}: {self.shape[0]} × {self.shape[1]}>"

    def _repr_html_(self) -> str:
        compiled, (rows, columns) = self._compiled, self.shape
        degree = "" if compiled.degree is None else f", degree {compiled.degree}"
        contract = f"{rows} × {columns}, α = {self.alpha:.6g}, error ≤ {self.error:.1e}{degree}"
        notes = "".join(f"<br>{escape(it)}" for it in compiled.choices + compiled.assumptions)
        heading = f"<p><code>{escape(str(self))}</code><br>{contract}{notes}</p>"
        return heading + compiled.cost()._repr_html_()


def _operand(value: Any, name: str | None = None) -> Expression:
    if isinstance(value, numbers.Number):
        raise TypeError("a number is no matrix; write a multiple of BlockEncoding.identity(order)")
    return leaf(_arrays.Reader(), "matrix", value, name=name)


def _is_zero(value: object) -> bool:
    """`sum` starts from 0."""
    return type(value) is int and value == 0
