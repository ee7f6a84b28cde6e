"""A column of values in any of Python's forms."""

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np

from agreecore.errors import InputError, listing
from agreecore.model.codes import index_codes
from agreecore.model.columns import Places

_NARROW = 4096
"""Whole numbers that span no more than this are their own index, which saves a sort."""


def check_lengths(what: str, columns: Mapping[str, Any]) -> None:
    for name in (name for name, column in columns.items() if not isinstance(column, Sized)):
        raise InputError(f"{what}: {name} must be a list, an array or a Series.")
    if len({len(column) for column in columns.values()}) > 1:
        sizes = listing(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(
            f"{what}: the columns differ in length ({sizes}). Put None where a value is missing."
        )


def plain(column: Any) -> Any:
    """A list or array, with None for whatever pandas or a masked array counts as missing."""
    if isinstance(column, np.ma.MaskedArray):
        return column.tolist()
    if not hasattr(column, "isna"):
        return column
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufbm":
        return column.to_numpy()
    return np.where(column.isna(), None, column.astype(object))


def indexed(column: Any) -> tuple[tuple[str, ...], Places]:
    """A column's codes and each value's place among them, without a Python loop over numbers."""
    values = plain(column)
    if not isinstance(values, np.ndarray):
        try:
            return index_codes(values)
        except TypeError:
            raise InputError("A column must hold single values, and not lists.") from None
    if values.ndim != 1:
        raise InputError(f"A column must have one dimension, not the shape {values.shape}.")
    if values.dtype.kind not in "iuf" or not len(values):
        return index_codes(values.tolist())
    values = np.ascontiguousarray(values)  # A column of a grid is slow to pass over.
    # fmin and fmax pass over NaN, but take twice as long on whole numbers.
    ends = (np.fmin, np.fmax) if values.dtype.kind == "f" else (np.minimum, np.maximum)
    low, high = (end.reduce(values).item() for end in ends)
    if high - low < _NARROW and abs(low) < 2**40 and low == int(low):
        codes = tuple(map(str, range(int(low), int(high) + 1)))
        narrow = np.min_scalar_type(-len(codes))
        if values.dtype.kind != "f":
            index = values.astype(narrow)  # It may wrap round, but so does the subtraction.
            return codes, np.subtract(index, np.array(low).astype(narrow), out=index)
        shifted = values - low
        np.fmax(shifted, -1, out=shifted)  # This turns NaN into -1, the index of a missing rating.
        if ((index := shifted.astype(narrow)) == shifted).all():
            return codes, index
    distinct, inverse = np.unique(values, return_inverse=True)
    codes, place = index_codes(distinct)
    return codes, place[inverse]
