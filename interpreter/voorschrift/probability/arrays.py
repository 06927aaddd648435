"""Names for the kinds of array that the methods pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Texts = NDArray[Any]
Real = float | Floats


def lengths(points: Floats) -> Floats:
    """The length of each column."""
    return np.sqrt(dots(points, points))


def dots(first: Floats, second: Floats) -> Floats:
    """The inner product of each column with its counterpart."""
    return np.asarray(np.einsum("i...,i...->...", first, second))
