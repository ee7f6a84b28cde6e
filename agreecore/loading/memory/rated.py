"""Ratings from columns or a grid in memory."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve

from agreecore.errors import InputError, listing
from agreecore.loading.memory.columns import check_lengths, indexed, plain
from agreecore.model.codes import clean_code
from agreecore.model.data import Ratings
from agreecore.model.study import ONLY_SESSION, ONLY_TIER, Record, Scheme, Study

_Items = tuple[str, ...] | None
_ITEM_COLUMN = re.compile(r"item|id|.*[ _]id", re.IGNORECASE)
_GAPS = {"nan": "", "NaN": "", ".": ""}
"""A gap, as numpy spells it among text, and as statistics packages write it."""
_TRUTHS = {"False": "0", "True": "1"}


def ratings(data: Any, *, observers: Sequence[str] | None = None, independent: bool = True) -> Study:
    """Ratings of the same items: a column for each observer, or a 2-D array of items by observers.

    None and NaN are missing. Pass `independent=False` for successive intervals of one recording.
    """
    columns = _named(data, observers) if hasattr(data, "keys") else _of_grid(data, observers)
    rated = {name: Ratings(*indexed(column), items, independent) for name, (column, items) in columns.items()}
    codes = {code for own in rated.values() for code in own.codes}
    renamed = _GAPS | (_TRUTHS if codes & {"0", "1"} else {})
    if codes & renamed.keys():
        for name, own in rated.items():
            kept = dict.fromkeys(filter(None, (renamed.get(code, code) for code in own.codes)))
            rated[name] = own.recode(tuple(kept), renamed)
    study = Study(Record(own, ONLY_SESSION, name, ONLY_TIER) for name, own in rated.items())
    gaps = [f'"{gap}"' for gap in _GAPS if gap in codes]
    scales = {_scale(column) for column, _ in columns.values()}
    if len(scales) == 1 and (scale := scales.pop()):
        study = evolve(study, schemes={ONLY_TIER: Scheme(scale, ordered=True)})
    return study.told(notes=[f"{listing(gaps)} is taken as a missing rating."] if gaps else [])


def _scale(column: Any) -> tuple[str, ...]:
    """The codes of an ordered pandas Categorical."""
    dtype = getattr(column, "dtype", None)
    return (
        tuple(map(clean_code, getattr(dtype, "categories", ()))) if getattr(dtype, "ordered", False) else ()
    )


def _of_grid(data: Any, observers: Sequence[str] | None) -> dict[str, tuple[Any, _Items]]:
    grid = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
    if grid.ndim != 2 or (observers is not None and len(set(observers)) != grid.shape[1]):
        raise InputError("ratings: give a row for each item, and in each row a rating for each observer.")
    names = map(str, observers or range(1, grid.shape[1] + 1))
    return {name: (column, None) for name, column in zip(names, grid.T, strict=True)}


def _named(data: Any, observers: Sequence[str] | None) -> dict[str, tuple[Any, _Items]]:
    """Each observer's column, and its items: from their column, or from the keys of mappings or Series."""
    columns = {str(name): data[name] for name in data}
    item = next(
        (name for name in columns if _ITEM_COLUMN.fullmatch(name) and name not in (observers or ())), None
    )
    if observers is None and {"observer", "code"} <= set(map(str.lower, columns)):
        raise InputError(
            "ratings: give a column for each observer. Turn a long DataFrame into that with "
            '.pivot(index="item", columns="observer", values="code").'
        )
    for name in (name for name in map(str, observers or ()) if name not in columns):
        raise InputError(f'ratings: there is no column "{name}" among {listing(columns)}.')
    own = {name: columns[name] for name in map(str, observers or columns) if name != item}
    if any(isinstance(column, Mapping) for column in own.values()) or _indexes_differ(list(own.values())):
        if not all(hasattr(column, "keys") for column in own.values()):
            raise InputError("ratings: name the items for every observer, or for none.")
        return {
            name: (list(c.values()) if isinstance(c, Mapping) else c, tuple(map(clean_code, c.keys())))
            for name, c in own.items()
        }
    check_lengths("ratings", own | ({item: columns[item]} if item else {}))
    items = tuple(map(clean_code, plain(columns[item]))) if item else None
    return {name: (column, items) for name, column in own.items()}


def _indexes_differ(columns: Sequence[Any]) -> bool:
    series = all(hasattr(column, "iloc") for column in columns)
    return series and not all(column.index.equals(columns[0].index) for column in columns)
