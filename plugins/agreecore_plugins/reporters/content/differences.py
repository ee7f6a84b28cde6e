"""Where two observers differ: in time, among the items, or along a sequence."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from agreecore import (
    NIL,
    CodeSequence,
    Comparison,
    Events,
    Ints,
    Links,
    Ratings,
    Report,
    Result,
    microseconds,
)
from agreecore_plugins.reporters.content.stretches import beyond_tolerance, pieces_of

Span = tuple[int, int]


class Differences(NamedTuple):
    """One session's disagreements as columns, in the order in which they occur."""

    labels: tuple[str | None, ...]
    """The labels of the result's table, and after them any that it lacks."""
    row: Ints
    column: Ints
    """Places among the labels."""
    start: Ints
    end: Ints
    """In microseconds; of a link, the time that its events share, or else the shorter one's. Untimed, 0."""
    first: Ints
    second: Ints
    """Each observer's event, item or position, from 0; NIL for none, and for a stretch of time."""
    uncoded: int = NIL
    """The place of uncoded time among the labels."""


class Disagreement(NamedTuple):
    """Times are in microseconds, and positions count from 1."""

    session: str
    first: str | None
    second: str | None
    """Each observer's code; None where that observer has nothing."""
    start: int | None = None
    end: int | None = None
    events: tuple[Span | None, Span | None] = (None, None)
    """Of a link: each observer's own onset and offset."""
    item: str | None = None
    positions: tuple[int | None, int | None] = (None, None)

    @property
    def duration(self) -> int:
        return 0 if self.start is None or self.end is None else self.end - self.start


def can_list(result: Result) -> bool:
    """A ready table, counts, and a result of more than two observers have no disagreements to list."""
    return len(result.comparisons[0].records) == 2 and bool(result.tables or result.tally.panel)


def differences(result: Result, table: int | None = None) -> Differences:
    """The disagreements of one session's result.

    For `tolerance`: the time that its table 0 or 1 counts, or with None the whole of each stretch that
    either counts.
    """
    (comparison,), links = result.comparisons, result.tally.links
    labels = result.tables[0].labels if result.tables else comparison.codes
    if not can_list(result):
        none = np.zeros(0, dtype=np.int64)
        return Differences(labels, none, none, none, none, none, none)
    if links is None and comparison.kind == "timed":
        return _in_time(result, labels, table)
    first, second = (r for r in comparison.records if isinstance(r, Events | CodeSequence | Ratings))
    if links is None:
        size = min(len(first), len(second))
        both = np.flatnonzero((first.code[:size] >= 0) & (second.code[:size] >= 0))
        links = Links(both, both)
    places = {label: at for at, label in enumerate(labels)}
    of_code = np.array([places.setdefault(code, len(places)) for code in (*comparison.codes, None)])
    row, column = (
        of_code[np.append(record.code, NIL)[at]]
        for record, at in ((first, links.first), (second, links.second))
    )
    differ = row != column
    left, right = links.first[differ], links.second[differ]
    start, end = _times(comparison, left, right)
    return Differences(tuple(places), row[differ], column[differ], start, end, left, right)


def _times(comparison: Comparison, left: Ints, right: Ints) -> Ints:
    if comparison.kind != "timed":
        return np.zeros((2, len(left)), dtype=np.int64)
    one, other = (
        np.stack([np.append(events.onset, 0)[at], np.append(events.offset, 0)[at]])
        for events, at in zip(comparison.records_as(Events), (left, right), strict=True)
    )
    one, other = np.where(left == NIL, other, one), np.where(right == NIL, one, other)
    shared = np.stack([np.maximum(one[0], other[0]), np.minimum(one[1], other[1])])
    shorter = np.where(one[1] - one[0] <= other[1] - other[0], one, other)
    return np.where(shared[0] < shared[1], shared, shorter)


def _in_time(result: Result, labels: tuple[str | None, ...], table: int | None) -> Differences:
    (comparison,) = result.comparisons
    pieces = pieces_of(comparison, labels)
    first, second = pieces.first, pieces.second
    at = np.flatnonzero(first != second)
    start, end = pieces.start[at], pieces.end[at]
    if result.method == "tolerance" and len(at):
        tolerance = microseconds(result.options["tolerance"])
        tolerance -= tolerance % (comparison.unit or 1)
        counted = [
            beyond_tolerance(pieces, at, *way, tolerance) for way in ((first, second), (second, first))
        ]
        if table is not None:
            counted = [counted[table]]
            start, end = counted[0]
        kept = np.any([since < until for since, until in counted], axis=0)
        at, start, end = at[kept], start[kept], end[kept]
    none = np.full(len(at), NIL)
    return Differences(pieces.labels, first[at], second[at], start, end, none, none, pieces.uncoded)


def disagreements(report: Report, result: Result, most: int | None = None) -> list[Disagreement]:
    """Those of one session's result, or of all the sessions of a pooled one: longest first, then in order."""
    sessions = report.sessions(result) if result.session is None else (result,)
    found = [own for session in sessions for own in _longest(session, most)]
    return sorted(found, key=lambda own: -own.duration)[:most]


def _longest(result: Result, most: int | None) -> Iterator[Disagreement]:
    (comparison,), found = result.comparisons, differences(result)
    names = [None if at == found.uncoded else label for at, label in enumerate(found.labels)]
    order = np.argsort(found.start - found.end, kind="stable")[:most]
    columns = (found.row, found.column, found.start, found.end, found.first, found.second)
    first, second = comparison.records[0], comparison.records[-1]
    for row, column, start, end, left, right in zip(*(own[order].tolist() for own in columns), strict=True):
        named = comparison.session, names[row], names[column]
        if isinstance(first, Events) and isinstance(second, Events):
            yield Disagreement(*named, start, end, (_span(first, left), _span(second, right)))
        elif isinstance(first, Ratings):
            yield Disagreement(*named, item=first.items[left] if first.items else str(left + 1))
        else:
            yield Disagreement(*named, positions=(left + 1 or None, right + 1 or None))


def _span(events: Events, at: int) -> Span | None:
    return None if at == NIL else (int(events.onset[at]), int(events.offset[at]))
