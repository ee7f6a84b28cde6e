"""Two timed records as pieces of time in which neither changes, with each observer's category in them."""

from typing import NamedTuple

import numpy as np

from agreecore import Comparison, Events, Ints, combination_label, uncoded_label


class Pieces(NamedTuple):
    labels: tuple[str | None, ...]
    """A time table's labels, and after them any category that it lacks."""
    uncoded: int
    start: Ints
    end: Ints
    first: Ints
    second: Ints


def pieces_of(comparison: Comparison, labels: tuple[str | None, ...]) -> Pieces:
    """The window in pieces. Categories are places among the labels."""
    codes, window = comparison.codes, comparison.window
    runs = [_runs(events, comparison) for events in comparison.records_as(Events)]
    edges = np.unique(np.concatenate([window.ravel(), *(times for _, *spans in runs for times in spans)]))
    places, taken = {label: at for at, label in enumerate(labels)}, set(codes)
    uncoded = places.setdefault(uncoded_label(codes), len(places))
    of_code = np.array([places.setdefault(code, len(places)) for code in codes], dtype=np.int64)

    def combination(members: list[int]) -> int:
        return places.setdefault(combination_label([codes[at] for at in members], taken), len(places))

    def categories(code: Ints, onset: Ints, offset: Ints) -> Ints:
        begin = edges.searchsorted(onset)
        sizes = edges.searchsorted(offset) - begin
        piece = np.arange(sizes.sum()) + np.repeat(begin - (sizes.cumsum() - sizes), sizes)
        code = np.repeat(code, sizes)
        found = np.full(len(edges) - 1, uncoded)
        found[piece] = of_code[code]
        running = np.bincount(piece, minlength=len(found))
        members, ends = code[piece.argsort(kind="stable")], running.cumsum()
        for at in np.flatnonzero(running > 1).tolist():
            found[at] = combination(members[ends[at] - running[at] : ends[at]].tolist())
        return found

    first, second = (categories(*own) for own in runs)
    inside = window.ravel().searchsorted(edges[:-1], "right") % 2 == 1
    return Pieces(
        tuple(places), uncoded, edges[:-1][inside], edges[1:][inside], first[inside], second[inside]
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


def beyond_tolerance(pieces: Pieces, at: Ints, own: Ints, other: Ints, tolerance: int) -> tuple[Ints, Ints]:
    """Some pieces, less the ends that lie within the tolerance of the other's use of the own category.

    Where nothing is left, the start is not before the end.
    """
    size = len(other)
    keys = np.concatenate([[-1], np.sort(other * size + np.arange(size)), [len(pieces.labels) * size]])
    place = keys.searchsorted(own[at] * size + at)
    (code_before, before), (code_after, after) = (
        np.divmod(keys[place - 1], size),
        np.divmod(keys[place], size),
    )
    start, end = pieces.start[at], pieces.end[at]
    return (
        np.where(code_before == own[at], np.maximum(start, pieces.end[before] + tolerance), start),
        np.where(code_after == own[at], np.minimum(end, pieces.start[after] - tolerance), end),
    )
