"""The keywords that several jobs share. `qipm COMMAND --help` describes each and its values."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from ._watching import Progress

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Path: TypeAlias = str | PathLike[str]
# The name of a built-in machine, a hardware file, or the fields of one.
Hardware: TypeAlias = Path | dict[str, Any]


class JobOptions(TypedDict, total=False):
    """The keywords of every job."""

    seed: int
    threads: int
    progress: bool | Callable[[Progress], object] | None


class GateOptions(TypedDict, total=False):
    """How a circuit becomes gates, apart from the QRAM's model."""

    uncompute: str
    angles: str
    swap_bits: int


class CompileOptions(GateOptions, total=False):
    """How a circuit becomes gates."""

    qram: str


class MethodOptions(GateOptions, JobOptions, total=False):
    """The options of the algorithm that never make a sweep."""

    method: str
    direction: str
    steps: str
    readout: str
    encoding: str
    solver: str
    tomography: str
    without: str | Iterable[str]
    minimize: str


class AlgorithmOptions(MethodOptions, total=False):
    """A preset sets all the options of the algorithm, and any other keyword overrides it."""

    preset: str
    qram: str


class FunctionOptions(TypedDict, total=False):
    """A polynomial by its Chebyshev coefficients, or a function by its name and parameters."""

    chebyshev: "ArrayLike | Path"
    function: str
    gap: float
    centre: float
    width: float
    rate: float
    time: float


class OperandOptions(FunctionOptions, total=False):
    """The matrices of a circuit. Those of a formula are mappings from their names."""

    formula: str
    matrix: Any
    pauli: Any
    construction: str | Mapping[str, str]
    exponent: float
    gates: str
