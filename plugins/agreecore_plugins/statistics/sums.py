"""Sums over long columns. They avoid `@`, whose threads make it ten times slower on a busy machine."""

import numpy as np
from numpy.typing import NDArray

from agreecore import Floats, Ints

_SHORT = 2_000
"""Up to this length `@` runs in one thread, and is quicker to call."""


def dot(weights: Floats, values: Floats | NDArray[np.bool_]) -> float:
    return float(weights.dot(values) if len(weights) <= _SHORT else np.einsum("p,p->", weights, values))


def dots(rows: Floats, values: Floats) -> Floats:
    """The same for each row of a matrix."""
    sums: Floats = rows.dot(values) if rows.size <= _SHORT else np.einsum("rp,p->r", rows, values)
    return sums


def summed(places: Ints, values: Floats, size: int) -> Floats:
    """The sum of the values at each of `size` places."""
    return np.bincount(places, values, size).astype(np.float64, copy=False)
