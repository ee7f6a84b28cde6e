"""Studies from lists, arrays and DataFrames. pandas is accepted, and never imported."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from agreecore.errors import InputError, listing, unknown
from agreecore.limits import LIMITS
from agreecore.loading.checks import check_times
from agreecore.model.codes import clean_code, index_codes, natural_key
from agreecore.model.columns import Ints, ints
from agreecore.model.data import CodeSequence, Events, Ratings
from agreecore.model.study import ONLY_SESSION, ONLY_TIER, Record, Scheme, Study
from agreecore.model.table import Table
from agreecore.model.time import SECOND

_EVENT_COLUMNS = ("session", "observer", "tier", "code", "onset", "offset", "session_start", "session_end")
_NARROW = 4096
"""Whole numbers that span no more than this are their own index, which saves a sort."""


def ratings(data: Any, *, observers: Sequence[str] | None = None, independent: bool = True) -> Study:
    """Ratings of the same items: a column for each observer, or a 2-D array of items by observers.

    None and NaN are missing. Pass `independent=False` for successive intervals of one recording.
    """
    if hasattr(data, "keys"):
        columns = {str(name): data[name] for name in (data.keys() if observers is None else observers)}
        items = _items(columns, data)
    else:
        grid = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        if grid.ndim != 2 or (observers is not None and len(observers) != grid.shape[1]):
            raise InputError("ratings: give a row for each item, and in each row a rating for each observer.")
        names = map(str, observers or range(1, grid.shape[1] + 1))
        columns, items = dict(zip(names, grid.T, strict=True)), {}
    records = [
        Record(Ratings(*_indexed(column), items.get(name), independent), ONLY_SESSION, name, ONLY_TIER)
        for name, column in columns.items()
    ]
    if not items:
        _check_lengths("ratings", columns)
    return Study(records)


def _items(columns: dict[str, Any], data: Any) -> dict[str, tuple[str, ...]]:
    """Each observer's item names: from a column `item`, or from Series whose indexes differ."""
    for name in columns:
        if name.lower() == "item":
            _check_lengths("ratings", columns)
            named = tuple(map(clean_code, _plain(columns.pop(name))))
            return dict.fromkeys(columns, named)
    indexes = [column.index for column in columns.values() if hasattr(column, "iloc")]
    if (
        isinstance(data, Mapping)
        and len(indexes) == len(columns)
        and not all(i.equals(indexes[0]) for i in indexes)
    ):
        return {name: tuple(map(clean_code, column.index)) for name, column in columns.items()}
    return {}


def events(data: Any) -> Study:
    """Timed events from columns (a mapping or DataFrame) or rows (mappings), with times in seconds.

    The columns are `observer` and `code`; `onset` and `offset`, without which the codes are a sequence;
    and, if wanted, `session`, `tier`, `session_start` and `session_end`.
    """
    if not hasattr(data, "keys"):
        entries = list(data)
        data = {
            name: [row.get(name) for row in entries]
            for name in dict.fromkeys(n for row in entries for n in row)
        }
    columns = {str(name).strip().lower(): data[name] for name in data}
    timed = "onset" in columns or "offset" in columns
    for name in ("observer", "code", *(("onset", "offset") if timed else ())):
        if name not in columns:
            raise unknown("column", name, columns, "events")
    others = [name for name in columns if name not in _EVENT_COLUMNS]
    size = len(columns["code"])
    columns = {name: [c] * size if np.isscalar(c) else c for name, c in columns.items() if name not in others}
    _check_lengths("events", columns)
    codes, code = _indexed(columns["code"])
    times = {name: _seconds(name, columns[name]) for name in _EVENT_COLUMNS[4:] if name in columns}
    timed = timed and not (np.isnan(times["onset"]).all() and np.isnan(times["offset"]).all())
    records = []
    for (session, observer, tier), rows in _groups(columns, size):
        coded = rows[code[rows] >= 0]
        record: Events | CodeSequence = CodeSequence(codes, code[coded], row=coded + 1)
        marks = np.empty((0, 2), dtype=np.int64)
        if timed:
            onset, offset = (_microseconds(name, times[name], coded) for name in ("onset", "offset"))
            record = Events(codes, code[coded], onset, offset, row=coded + 1)
            check_times("events", record)
            record = record.sorted()
            marked = rows[(code[rows] < 0) & ~np.isnan(times["onset"][rows])]
            marks = np.column_stack(
                [_microseconds(name, times[name], marked) for name in ("onset", "offset")]
            )
        start, end = (_bound(name, times, rows) for name in _EVENT_COLUMNS[6:])
        records.append(Record(record, session, observer, tier, start, end, marks, source="events"))
    return Study(records, warnings=[f"These columns were not used: {listing(others)}."] if others else [])


def _groups(columns: Mapping[str, Any], size: int) -> Iterable[tuple[tuple[str, ...], Ints]]:
    """The rows of each session, observer and tier: sessions as they come, the others in natural order."""
    key = np.zeros(size, dtype=np.int64)
    indexed = []
    for name, default in (("session", ONLY_SESSION), ("observer", ""), ("tier", ONLY_TIER)):
        names, index = _indexed(columns[name]) if name in columns else ((), np.full(size, -1))
        if (index < 0).any() and (name == "observer" or index.max() >= 0):
            raise InputError.at("events", int(np.argmin(index)) + 1, f"the {name} is missing. Fill it in.")
        indexed.append(((*names, default), index))
        key = key * (len(names) + 1) + index + 1
    order = np.argsort(key, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(key[order])) + 1) if size else []
    named = [(tuple(names[index[rows[0]]] for names, index in indexed), rows) for rows in groups]
    sessions = dict.fromkeys(names[0] for names, _ in sorted(named, key=lambda group: group[1][0]))
    place = {session: at for at, session in enumerate(sessions)}
    return sorted(named, key=lambda g: (natural_key(g[0][1]), place[g[0][0]], natural_key(g[0][2])))


def _seconds(name: str, column: Any) -> np.ndarray:
    values = np.asarray(_plain(column))
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    try:
        if values.dtype.kind == "M":
            raise TypeError("dates are not times within a session")
        return values.astype(np.float64, copy=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"events: {name} must hold numbers of seconds ({error}).") from None


def _microseconds(name: str, seconds: np.ndarray, rows: Ints) -> Ints:
    picked = seconds[rows]
    for row in rows[~(np.abs(picked) <= LIMITS.seconds)][:1]:
        raise InputError.at(
            "events", int(row) + 1, f"the {name} is missing or too large. Give it in seconds."
        )
    return ints(np.rint(picked * SECOND))


def _bound(name: str, times: Mapping[str, np.ndarray], rows: Ints) -> int | None:
    if name not in times:
        return None
    given = rows[~np.isnan(times[name][rows])]
    values = _microseconds(name, times[name], given)
    for row in given[values != values[:1]][:1]:
        raise InputError.at(
            "events", int(row) + 1, f"{name} differs from that of earlier rows. Make them equal."
        )
    return int(values[0]) if len(values) else None


def table(
    counts: Any, labels: Sequence[Hashable] | None = None, *, observers: Sequence[str] = ("rows", "columns")
) -> Study:
    """A ready agreement table, whose rows are the first observer. A DataFrame is matched by its labels."""
    if hasattr(counts, "iloc") and labels is None:
        labels = list(counts.index)
        if set(labels) != set(counts.columns):
            raise InputError(
                "table: its rows and columns have different labels. Give both the same, or pass labels=."
            )
        counts = counts.loc[:, labels]
    try:
        cells = np.array(counts, dtype=np.float64)
    except (ValueError, TypeError):
        raise InputError("table: give rows of numbers, all of one length.") from None
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise InputError(
            f"table: it is not square (its shape is {cells.shape}). Give each code a row and a column."
        )
    for row, column in np.argwhere(~np.isfinite(cells) | (cells < 0))[:1]:
        problem = f"column {column + 1} holds {cells[row, column]:g}. Counts cannot be negative or missing."
        raise InputError.at("table", int(row) + 1, problem)
    codes = tuple(map(clean_code, range(1, len(cells) + 1) if labels is None else labels))
    if len(set(codes) - {""}) != len(cells) or len(codes) != len(cells):
        raise InputError(f"table: it needs {len(cells)} different labels, one a row, not: {listing(codes)}.")
    if len(set(observers)) != 2:
        raise InputError("table: observers must be two names, for the rows and for the columns.")
    whole = bool((cells == np.rint(cells)).all())
    record = Record(
        Table(codes, cells, independent=whole, ordered=True),
        ONLY_SESSION,
        observers[0],
        ONLY_TIER,
        partner=observers[1],
    )
    warning = "The table's cells are not whole counts of items, so there are no standard errors or tests."
    return Study([record], {ONLY_TIER: Scheme(codes, ordered=True)}, [] if whole else [warning])


def _check_lengths(what: str, columns: Mapping[str, Any]) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        sizes = listing(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(
            f"{what}: the columns differ in length ({sizes}). Put None where a value is missing."
        )


def _plain(column: Any) -> Any:
    """A list or array, with None for whatever pandas or a masked array counts as missing."""
    if isinstance(column, np.ma.MaskedArray):
        return column.tolist()
    if not hasattr(column, "isna"):
        return column
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufbm":
        return column.to_numpy()
    return np.where(column.isna(), None, column.astype(object))


def _indexed(column: Any) -> tuple[tuple[str, ...], Ints]:
    """A column's codes and each value's place among them, without a Python loop over numbers."""
    values = _plain(column)
    if not isinstance(values, np.ndarray):
        return index_codes(values)
    if values.ndim != 1:
        raise InputError(f"A column must have one dimension, not the shape {values.shape}.")
    if values.dtype.kind not in "iuf" or not len(values):
        return index_codes(values.tolist())
    values = (
        values.copy()
    )  # The caller's array may change later; and a column of a grid is slow to pass over.
    low, high = np.fmin.reduce(values).item(), np.fmax.reduce(values).item()
    if high - low < _NARROW and abs(low) < 2**40 and low == int(low):
        codes = tuple(map(str, range(int(low), int(high) + 1)))
        if values.dtype.kind != "f":
            index = values.astype(np.int64, copy=False)
            return codes, np.subtract(index, low, out=index) if low else index
        shifted = np.fmax(values - low, -1)  # fmax turns NaN into -1, the index of a missing rating.
        if ((index := shifted.astype(np.int64)) == shifted).all():
            return codes, index
    distinct, inverse = np.unique(values, return_inverse=True)
    codes, place = index_codes(distinct)
    return codes, place[inverse]
