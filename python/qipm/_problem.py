"""Problems, from arrays, files and generators."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self, Unpack

from . import _arrays, _files, _native
from ._errors import InputError
from ._options import JobOptions, Path
from ._records import Result
from ._watching import Observer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Cones = Iterable[tuple[str, int]]


def block_data(name: str, value: Any) -> tuple[list[tuple[str, int]], list[_arrays.Triplets]]:
    """The blocks of a symmetric matrix, and their entries. A list of arrays is a list of blocks."""
    is_list = isinstance(value, list | tuple) and any(getattr(it, "ndim", 0) for it in value)
    blocks = [_arrays.numbers(name, block, (1, 2)) for block in (value if is_list else [value])]
    for block in blocks:
        if len(set(block.shape)) > 1:
            raise InputError(
                f"`{name}` has a block of the shape {block.shape}, which is not square"
            )
    cones = [("nonnegative" if it.ndim == 1 else "semidefinite", it.shape[0]) for it in blocks]
    return cones, [_arrays.triplets(name, block) for block in blocks]


class Problem:
    """A semidefinite, second-order cone or linear program.

    The constructor states min C•X + offset with Aᵢ•X = bᵢ and X ⪰ 0, where C•X = Σ CᵢⱼXᵢⱼ. See
    `conic`, `read` and `qipm.cvxpy` for other ways.

    >>> problem = Problem([[2, 1], [1, 2]], [[[1, 0], [0, 1]]], [1])  # the least eigenvalue of C
    >>> problem.order, problem.constraint_count
    (2, 1)

    Args:
        C: A symmetric matrix, dense or sparse, or a list of arrays that are the blocks of one. A
            vector is a diagonal block, so vectors alone state a linear program.
        A: The matrices Aᵢ, each with the blocks of C.
        b: The right-hand sides.
        maximize: Whether C•X is maximised. Then Σ yᵢAᵢ + S = −C.
        offset: A constant in the objective.
        name: What reports call the problem.
    """

    name: str

    def __init__(
        self,
        C: Any,
        A: Iterable[Any],
        b: ArrayLike,
        *,
        maximize: bool = False,
        offset: float = 0.0,
        name: str = "a problem",
    ) -> None:
        (cones, cost), sides, constraints = block_data("C", C), _arrays.real_vector("b", b), []
        matrices = _rows(A, len(sides)) if _arrays.is_sparse(A) else A
        for index, matrix in enumerate(matrices):
            if index == len(sides):
                raise InputError(f"`A` has more matrices than the {len(sides)} entries of `b`")
            own, entries = block_data(f"A[{index}]", matrix)
            sizes, expected = ([size for _, size in it] for it in (own, cones))
            if sizes != expected:
                raise InputError(f"`A[{index}]` has blocks of the orders {sizes}, not {expected}")
            constraints.append((entries, sides[index]))
        if len(constraints) < len(sides):
            raise InputError(f"`A` has {len(constraints)} matrices, but `b` {len(sides)} entries")
        self._build(name, "standard", cones, cost, constraints, maximize, offset)

    @classmethod
    def conic(
        cls,
        c: ArrayLike,
        A: Any,
        b: ArrayLike,
        cones: Cones,
        *,
        variables: Cones | None = None,
        maximize: bool = False,
        offset: float = 0.0,
        name: str = "a problem",
    ) -> Self:
        """States min cᵀx + offset with Ax + b in `cones`, as a CBF file does.

        A cone is a kind and a size, such as `("second-order", 3)`. The kinds are free, zero,
        nonnegative, nonpositive, second-order, rotated and semidefinite. The size of the last is
        its order, and its coordinates are the lower triangle by columns, times √2 off the diagonal.
        The x is free, unless `variables` gives its cones.
        """
        cost, constant = _arrays.real_vector("c", c), _arrays.real_vector("b", b)
        matrix = _arrays.numbers("A", A, (2,))
        if matrix.shape != (needed := (len(constant), len(cost))):
            raise InputError(f"`A` has the shape {matrix.shape}, but `b` and `c` need {needed}")
        own = [("free", len(cost))] if variables is None else _pairs("variables", variables)
        data = cost, _arrays.triplets("A", matrix), constant
        return cls._made(name, "conic", own, _pairs("cones", cones), data, maximize, offset)

    @classmethod
    def read(cls, path: Path) -> Self:
        """Reads a file in sparse or dense SDPA, CBF or MPS format, plain or gzipped."""
        problem = cls._made(os.path.basename(path), "read", path)
        problem._recipe = "read", os.path.abspath(path)
        return problem

    @classmethod
    def parse(cls, text: str, *, name: str = "a problem") -> Self:
        """Reads a text in sparse or dense SDPA, CBF or MPS format."""
        return cls._made(name, "parse", text)

    @classmethod
    def _made(cls, name: str, *recipe: Any) -> Self:
        problem = cls.__new__(cls)
        problem._build(name, *recipe)
        return problem

    def _build(self, name: str, *recipe: Any) -> None:
        self.name, self._recipe = str(name), recipe
        self._native: _native.Problem = getattr(_native.Problem, recipe[0])(*recipe[1:])

    @property
    def _path(self) -> str | None:
        return self._recipe[1] if self._recipe[0] == "read" else None

    def _fingerprint(self) -> bytes | None:
        """A pickle holds only the path of a file, and this shows whether the file has changed."""
        return hashlib.sha256(self.to_sdpa().encode()).digest() if self._path else None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._fingerprint()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build(self.name, *self._recipe)
        if self._fingerprint() != state["_native"]:
            raise InputError(f"{self._path}: the file has changed since its problem was pickled")

    def __repr__(self) -> str:
        sizes = f"order {self.order}, {self.constraint_count} constraints"
        return f"<qipm.Problem {self.name!r}: {sizes}>"

    @property
    def order(self) -> int:
        """The order n of X. A conic problem has that of the standard form that it is solved in."""
        return self._native.order()

    @property
    def constraint_count(self) -> int:
        """The number m of the constraints Aᵢ•X = bᵢ, before presolve."""
        return self._native.constraint_count()

    @property
    def blocks(self) -> Sequence[tuple[str, int]]:
        """The kind and the order of each block of X."""
        return self._native.blocks()

    @property
    def is_conic(self) -> bool:
        """Whether it has variables of its own, as one from `conic`, CVXPY, CBF or MPS has."""
        return self._native.is_conic()

    def to_sdpa(self) -> str:
        """The standard form in sparse SDPA format. Its first line relates the two objectives."""
        return self._native.to_sdpa()

    def to_cbf(self) -> str:
        """A conic problem in the Conic Benchmark Format, with its own sense and offset."""
        return self._native.to_cbf()

    def write(self, path: Path) -> None:
        """Writes a `.cbf` or a `.dat-s` file."""
        writers = {".cbf": self.to_cbf, ".dat-s": self.to_sdpa}
        writer = writers.get(os.path.splitext(path)[1].lower())
        if writer is None:
            raise InputError(f"{os.fspath(path)}: a problem's name must end in .cbf or .dat-s")
        _files.write({path: writer()})


def _rows(matrix: Any, count: int) -> Iterable[Any]:
    """The rows of the sparse matrix of a linear program, as vectors."""
    if matrix.shape[0] != count:
        raise InputError(f"`A` has {matrix.shape[0]} rows, but `b` {count} entries")
    return sys.modules["scipy.sparse"].csr_array(matrix)  # type: ignore[no-any-return]


def _pairs(name: str, cones: Cones) -> list[tuple[str, int]]:
    try:
        return [(kind, size) for kind, size in _arrays.listed(cones)]
    except (TypeError, ValueError):
        raise TypeError(f'`{name}` must be pairs such as ("nonnegative", 3)') from None


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if _arrays.is_path(problem):
        return Problem.read(problem)
    if hasattr(problem, "get_problem_data"):
        from .cvxpy import to_problem

        return to_problem(problem)
    found = type(problem).__name__
    raise TypeError(f"`problem` must be a path, a qipm.Problem or a CVXPY problem, not {found}")


class GeneratedProblem(Problem, Result):
    """A test problem, with the document that says how it was made."""


def generate(
    family: str,
    n: int,
    m: int | None = None,
    *,
    output: Path | None = None,
    **options: Unpack[JobOptions],
) -> GeneratedProblem:
    """Makes a test problem from a seed.

    Args:
        family: "maxcut", "theta", "random", "lp" or "portfolio".
        n: The order of X, or the number of assets.
        m: The edges, constraints or epochs. Each family has its default.
        output: A file for the problem, in SDPA format or for a portfolio in CBF.
        **options: `seed`, `threads` and `progress`.
    """
    keywords: dict[str, Any] = {**options, "family": family, "n": n, "m": m, "output": output}
    with Observer(keywords) as observer:
        native, text, document = _native.generate(keywords, observer)
    if output is not None:
        _files.write({output: text})
    problem = GeneratedProblem.__new__(GeneratedProblem)
    problem.name, problem._recipe, problem._native = f"{family} {n}", ("parse", text), native
    problem._json = document
    return problem
