"""Pairs the start and stop rows of one behaviour of one subject, in formats that log them apart."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from agreecore_adapters.reading.times import NO_TIME


class Entry(NamedTuple):
    """A row of the log. Its kind is "start", "stop" or "point"; empty where the export does not say."""

    time: int
    row: int
    kind: str
    duration: int
    code: str


class Span(NamedTuple):
    """A start and its stop, of which one may be missing."""

    start: Entry | None
    stop: Entry | None
    again: int | None = None
    """For a start with no stop, the time at which the behaviour starts anew."""


def paired(entries: Sequence[Entry]) -> Iterator[Span]:
    """The entries are in order of time. At one time, a start may stand before the last state's stop."""
    starts = [entry for entry in entries if entry.kind == "start"]
    stops = [entry for entry in entries if entry.kind == "stop"]
    if len(starts) == len(stops) and all(a.time <= b.time for a, b in zip(starts, stops, strict=True)):
        overlap = any(stop.time > start.time for stop, start in zip(stops, starts[1:], strict=False))
        if overlap and all(start.duration != NO_TIME for start in starts):
            # Only the durations tell a state inside another from two that are staggered.
            by_end = sorted(starts, key=lambda start: start.time + start.duration)
            if all(a.time <= b.time for a, b in zip(by_end, stops, strict=True)):
                starts = by_end
        return map(Span, starts, stops)
    return _unbalanced(entries)


def _unbalanced(entries: Sequence[Entry]) -> Iterator[Span]:
    running = None
    for time, group in groupby(entries, lambda entry: entry.time):
        rows = list(group)
        stops = (entry for entry in rows if entry.kind == "stop")
        if running and (stop := next(stops, None)):
            yield Span(running, stop)
            running = None
        for start in (entry for entry in rows if entry.kind == "start"):
            if running:
                yield Span(running, None, time)
            running = start
            if stop := next(stops, None):
                yield Span(start, stop)
                running = None
        yield from (Span(None, stop) for stop in stops)
    if running:
        yield Span(running, None)
