"""The types of arrays. Only annotations import this module, since it imports numpy."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
# The rows, the columns, and the real and imaginary part of each entry, by columns.
Packed: TypeAlias = tuple[int, int, Real]
