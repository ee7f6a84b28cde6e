"""Pairs the start and stop rows of one behaviour of one subject."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from agreecore_adapters.observer_xt.columns import last_digit
from agreecore_adapters.reading import MILLISECOND, NO_TIME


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


def with_kinds(entries: Sequence[Entry]) -> list[Entry]:
    """For an export with no event types: a row of no duration is a stop where a state ends, else a point."""
    typed = []
    running: list[Entry] = []
    for entry in sorted(entries, key=lambda entry: (entry.time, entry.duration > 0)):
        kind = entry.kind
        if not kind and entry.duration > 0:
            kind, running = "start", [entry]
        elif not kind:
            ends = running and abs(running[0].time + running[0].duration - entry.time) <= _slack(running[0])
            kind, running = ("stop", []) if ends else ("point", running)
        typed.append(entry._replace(kind=kind))
    return typed


def _slack(start: Entry) -> int:
    """How far a start plus its duration may lie from the stop, by the rounding of all three."""
    return max(2 * last_digit(abs(start.time) + start.duration), MILLISECOND)


def ended_by_duration(start: Entry, times: Sequence[int]) -> int:
    """The end of a state with no stop row; one of the log's sorted times, where only rounding parts them."""
    end = start.time + start.duration
    at = bisect_left(times, end)
    near = [time for time in times[max(at - 1, 0) : at + 1] if time > start.time]
    nearest = min(near, key=lambda time: abs(time - end), default=end)
    return nearest if abs(nearest - end) <= _slack(start) else end
