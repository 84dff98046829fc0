"""Arrays on their way to and from the compiled module.

numpy is imported only once an array is needed. See `__main__` for the reason.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError
from ._watching import warn

if TYPE_CHECKING:
    from ._types import Complex, Packed, Real

Triplets: TypeAlias = tuple[list[int], list[int], list[float]]


def is_path(value: object) -> bool:
    return isinstance(value, str | PathLike)


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def _check_size(array: Any) -> None:
    """Refuses an array with too many entries to go through. A view or a sparse one may have any."""
    _native.check_matrix_size(math.prod(array.shape[:1]), math.prod(array.shape[1:]))


def listed(value: Iterable[Any]) -> list[Any]:
    if getattr(value, "ndim", 0):
        _check_size(value)
    return list(value)


def numbers(name: str, value: Any, dimensions: tuple[int, ...]) -> Any:
    """The value as an array or a sparse array of numbers, with one of these numbers of axes."""
    import numpy as np

    if isinstance(value, np.ndarray):
        _check_size(value)
    if np.ma.is_masked(value):
        raise InputError(f"`{name}` has masked entries")
    try:
        array = value if is_sparse(value) else np.asarray(value)
        if array.dtype == object:
            # Only numbers have a sum with zero, whereas None and text would convert.
            array = np.asarray(array + 0, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"`{name}` must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise TypeError(f"`{name}` must be an array of numbers, not of {array.dtype}")
    if array.ndim not in dimensions:
        expected = " or ".join(map(str, dimensions))
        raise InputError(f"`{name}` has {array.ndim} axes, and must have {expected}")
    return array


def _real(name: str, array: Any) -> Real:
    if array.dtype.kind == "c" and array.imag.any():
        raise InputError(f"`{name}` must be real")
    real: Real = array.real.astype(float)
    return real


def _dense(name: str, value: Any) -> Any:
    """A matrix, in which a vector is one column."""
    array = numbers(name, value, (1, 2))
    rows, columns = (*array.shape, 1)[:2]
    if rows * columns == 0:
        raise InputError(f"`{name}` is empty")
    _check_size(array)
    return (array.toarray() if is_sparse(array) else array).reshape(rows, columns)


def _column(name: str, value: Any) -> Any:
    array = _dense(name, value)
    if min(array.shape) > 1:
        raise InputError(f"`{name}` is {array.shape[0]} × {array.shape[1]}, and must be a vector")
    return array.reshape(-1, 1)


def _packed(array: Any) -> Packed:
    return array.shape[0], array.shape[1], array.astype(complex).flatten("F").view(float)


def real_vector(name: str, value: Any) -> list[float]:
    is_empty = numbers(name, value, (1, 2)).shape == (0,)
    return [] if is_empty else list(_real(name, _column(name, value)).ravel().tolist())


def triplets(name: str, matrix: Any) -> Triplets:
    """The entries of a real matrix, or of the diagonal matrix of a vector, that are not zero."""
    if is_sparse(matrix):
        entries = matrix.tocoo()
        places, values = entries.coords, entries.data
    else:
        places = matrix.nonzero()
        values = matrix[places]
    return places[0].tolist(), places[-1].tolist(), _real(name, values).tolist()


def unpacked(packed: tuple[int, int, bytearray]) -> Complex:
    import numpy as np

    rows, columns, entries = packed
    return np.frombuffer(entries, complex).reshape((rows, columns), order="F")


class Reader:
    """Turns arguments into what the module takes, and notes the files and their warnings."""

    def __init__(self) -> None:
        self.paths: list[Any] = []
        self.warnings: list[str] = []

    def warn(self, *messages: str) -> None:
        self.warnings += messages
        for message in messages:
            warn(message)

    def _read(self, read: Any, path: Any) -> Any:
        content, messages = read(path)
        self.paths.append(path)
        self.warn(*messages)
        return content

    def matrix(self, name: str, value: Any) -> Packed:
        if is_path(value):
            return _packed(unpacked(self._read(_native.read_matrix, value)))
        return _packed(_dense(name, value))

    def vector(self, name: str, value: Any) -> Packed:
        if is_path(value):
            return _packed(unpacked(self._read(_native.read_vector, value)))
        return _packed(_column(name, value))

    def vectors(self, options: dict[str, Any], *names: str) -> None:
        """Converts those of these options that are given."""
        for name in names:
            if options.get(name) is not None:
                options[name] = self.vector(name, options[name])

    def pauli_terms(self, value: Any) -> list[tuple[str, float, float]]:
        if is_path(value):
            return list(self._read(_native.read_pauli_sum, value))
        pairs: Iterable[Any] = value
        if isinstance(value, Mapping):
            pairs = value.items()
        elif hasattr(value, "to_list"):
            pairs = value.to_list()
        pairs = listed(pairs) if isinstance(pairs, Iterable) else pairs
        try:
            return [(word + "", (weight + 0j).real, (weight + 0j).imag) for word, weight in pairs]
        except (TypeError, ValueError, OverflowError):
            message = 'a sum of Pauli strings must be pairs such as ("XIZ", 0.5), or a dict of them'
            raise TypeError(message) from None
