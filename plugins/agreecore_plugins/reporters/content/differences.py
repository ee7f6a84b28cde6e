"""Where two observers differ: in time, among the items, or along a sequence."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from agreecore import NIL, CodeSequence, Comparison, Events, Ints, Links, Ratings, Report, Result

Span = tuple[int, int]


class Disagreement(NamedTuple):
    """Times are in microseconds, and positions count from 1."""

    session: str
    first: str | None
    second: str | None
    """Each observer's code; None where that observer has nothing."""
    start: int | None = None
    end: int | None = None
    """Of a link: the time that its two events share, or else the shorter event's."""
    events: tuple[Span | None, Span | None] = (None, None)
    """Of a link: each observer's own onset and offset."""
    item: str | None = None
    positions: tuple[int | None, int | None] = (None, None)

    @property
    def duration(self) -> int:
        return 0 if self.start is None or self.end is None else self.end - self.start


def disagreements(report: Report, result: Result, most: int | None = None) -> list[Disagreement]:
    """Those of one session's result, or of all the sessions of a pooled one: longest first, then in order.

    A ready table, counts, and a result of more than two observers have none to list.
    """
    sessions = report.sessions(result) if result.session is None else (result,)
    found = [own for session in sessions for own in _of_session(session, most)]
    return sorted(found, key=lambda own: -own.duration)[:most]


def _of_session(result: Result, most: int | None) -> Iterator[Disagreement]:
    (comparison,), links = result.comparisons, result.tally.links
    if len(comparison.records) != 2 or not (result.tables or result.tally.panel):
        return iter(())
    if comparison.kind == "timed":
        return _in_time(comparison, most) if links is None else _of_links(comparison, links, most)
    if comparison.kind == "sequence":
        return _of_sequences(comparison, links, most)
    return _of_items(comparison, most)


def _longest(start: Ints, end: Ints, most: int | None) -> list[int]:
    places: list[int] = np.lexsort((start, start - end))[:most].tolist()
    return places


def _differing(
    first: Events | CodeSequence, second: Events | CodeSequence, links: Links
) -> tuple[Ints, Ints]:
    differ = np.append(first.code, NIL)[links.first] != np.append(second.code, NIL)[links.second]
    return links.first[differ], links.second[differ]


def _of_links(comparison: Comparison, links: Links, most: int | None) -> Iterator[Disagreement]:
    first, second = comparison.records_as(Events)
    left, right = _differing(first, second, links)
    one, other = (
        np.stack([np.append(events.onset, 0)[at], np.append(events.offset, 0)[at]])
        for events, at in ((first, left), (second, right))
    )
    one, other = np.where(left == NIL, other, one), np.where(right == NIL, one, other)
    shared = np.stack([np.maximum(one[0], other[0]), np.minimum(one[1], other[1])])
    shorter = np.where(one[1] - one[0] <= other[1] - other[0], one, other)
    start, end = np.where(shared[0] < shared[1], shared, shorter)

    def event(events: Events, at: int) -> tuple[str | None, Span | None]:
        if at == NIL:
            return None, None
        return events.codes[events.code[at]], (int(events.onset[at]), int(events.offset[at]))

    for at in _longest(start, end, most):
        (code, span), (other_code, other_span) = event(first, left[at]), event(second, right[at])
        yield Disagreement(
            comparison.session, code, other_code, int(start[at]), int(end[at]), (span, other_span)
        )


def _runs(events: Events, comparison: Comparison) -> tuple[Ints, Ints, Ints]:
    """Each code's time as (code, onset, offset), with its events joined where they touch or overlap."""
    onset, offset = events.onset, events.offset
    if comparison.points and comparison.unit:  # A point fills its unit; at the window's end, the one before.
        start, end = comparison.window[np.searchsorted(comparison.window[:, 1], onset)].T
        onset = np.where(onset < end, onset, np.maximum(end - comparison.unit, start))
        offset = np.minimum(onset + comparison.unit, end)
    times, codes = np.concatenate([onset, offset]), np.tile(events.code, 2)
    steps = np.repeat([1, -1], len(events))
    order = np.lexsort((-steps, times, codes))
    times, codes, steps = times[order], codes[order], steps[order]
    running = steps.cumsum()
    opens, closes = (running == 1) & (steps == 1), running == 0
    lasting = times[opens] < times[closes]
    return codes[opens][lasting], times[opens][lasting], times[closes][lasting]


def _in_time(comparison: Comparison, most: int | None) -> Iterator[Disagreement]:
    """The stretches in which the two have different codes running, whatever a tolerance would forgive."""
    size = len(comparison.codes)
    runs = [_runs(events, comparison) for events in comparison.records_as(Events)]
    edges = np.unique(np.concatenate([times for _, *spans in runs for times in spans]))

    def running(code: Ints, onset: Ints, offset: Ints) -> Ints:
        """`piece * size + code`, for each code that runs in each piece between two edges."""
        begin = edges.searchsorted(onset)
        pieces = edges.searchsorted(offset) - begin
        piece = np.arange(pieces.sum()) + np.repeat(begin - (pieces.cumsum() - pieces), pieces)
        return np.sort(piece * size + np.repeat(code, pieces))

    first, second = (running(*own) for own in runs)
    differ = np.unique(np.setxor1d(first, second, assume_unique=True) // size)
    start, end = edges[differ], edges[differ + 1]

    def category(keys: Ints) -> Callable[[int], str | None]:
        low, high = keys.searchsorted(differ * size).tolist(), keys.searchsorted((differ + 1) * size).tolist()
        codes = (keys % size).tolist()
        return lambda at: "+".join(comparison.codes[code] for code in codes[low[at] : high[at]]) or None

    one, other = category(first), category(second)
    for at in _longest(start, end, most):
        yield Disagreement(comparison.session, one(at), other(at), int(start[at]), int(end[at]))


def _of_sequences(comparison: Comparison, links: Links | None, most: int | None) -> Iterator[Disagreement]:
    first, second = comparison.records_as(CodeSequence)
    if links is None:
        places = np.arange(min(len(first), len(second)))
        links = Links(places, places)
    names, other_names = ([*record.names(), None] for record in (first, second))
    left, right = (side[:most].tolist() for side in _differing(first, second, links))
    for one, other in zip(left, right, strict=True):
        positions = (one + 1 or None, other + 1 or None)
        yield Disagreement(comparison.session, names[one], other_names[other], positions=positions)


def _of_items(comparison: Comparison, most: int | None) -> Iterator[Disagreement]:
    first, second = comparison.records_as(Ratings)
    differ = np.flatnonzero((first.code != second.code) & (first.code >= 0) & (second.code >= 0))
    for at in differ[:most].tolist():
        codes = first.codes[first.code[at]], second.codes[second.code[at]]
        yield Disagreement(comparison.session, *codes, item=first.items[at] if first.items else str(at + 1))
