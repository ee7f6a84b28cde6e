"""Timed events and sequences from columns or rows in memory."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from agreecore.errors import InputError, listing
from agreecore.limits import LIMITS
from agreecore.loading.checks import check_times
from agreecore.loading.memory.columns import check_lengths, indexed, plain
from agreecore.model.codes import natural_key
from agreecore.model.columns import Ints, ints
from agreecore.model.data import CodeSequence, Events
from agreecore.model.study import ONLY_SESSION, ONLY_TIER, Record, Study
from agreecore.model.time import SECOND

_EVENT_COLUMNS = ("session", "observer", "tier", "code", "onset", "offset", "session_start", "session_end")
_TIME_WORD = re.compile(r"(?<![a-z])(onset|offset|start|begin|end|stop|time|timestamp|duration)(?![a-z])")
"""Times under another name must not be passed over, which would leave an untimed sequence."""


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
    others = [name for name in columns if name not in _EVENT_COLUMNS]
    timed = "onset" in columns or "offset" in columns or any(map(_TIME_WORD.search, others))
    for name in ("observer", "code", *(("onset", "offset") if timed else ())):
        if name not in columns:
            raise InputError(
                f'events: there is no column "{name}" among {listing(columns)}. Name the columns observer, code, '
                "onset and offset; for a sequence, leave out all times."
            )
    size = len(columns["code"])
    columns = {name: [c] * size if np.isscalar(c) else c for name, c in columns.items() if name not in others}
    check_lengths("events", columns)
    codes, code = indexed(columns["code"])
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
    fields = []
    for name, default in (("session", ONLY_SESSION), ("observer", ""), ("tier", ONLY_TIER)):
        names, index = indexed(columns[name]) if name in columns else ((), np.full(size, -1))
        if (index < 0).any() and (name == "observer" or index.max() >= 0):
            raise InputError.at("events", int(np.argmin(index)) + 1, f"the {name} is missing. Fill it in.")
        fields.append(((*names, default), index))
        key = key * (len(names) + 1) + index + 1
    order = np.argsort(key, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(key[order])) + 1) if size else []
    named = [(tuple(names[index[rows[0]]] for names, index in fields), rows) for rows in groups]
    sessions = dict.fromkeys(names[0] for names, _ in sorted(named, key=lambda group: group[1][0]))
    place = {session: at for at, session in enumerate(sessions)}
    return sorted(named, key=lambda g: (natural_key(g[0][1]), place[g[0][0]], natural_key(g[0][2])))


def _seconds(name: str, column: Any) -> np.ndarray:
    values = np.asarray(plain(column))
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
