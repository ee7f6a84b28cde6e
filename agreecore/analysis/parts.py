"""Cuts dependent tallies into parts that are nearly independent: whole sessions, or stretches of them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from attrs import evolve, frozen

from agreecore.analysis.tallying import link_table, pool, run_method
from agreecore.extension.choice import Choice
from agreecore.extension.descriptors import Method
from agreecore.model import time
from agreecore.model.comparison import Comparison, Links, Tally
from agreecore.model.data import Coded, Events
from agreecore.preparation.window import narrowed

FEWEST = 8
"""With fewer sessions than this, each is cut into stretches, to make at least this many."""
MOST = 50
"""With more sessions than this, neighbours are joined, so that cost stays linear."""


@frozen
class Parts:
    tallies: tuple[Tally, ...]
    words: str
    """What they are: "12 sessions"."""


def parts_of(method: Choice[Method], comparisons: Sequence[Comparison], tallies: Sequence[Tally]) -> Parts:
    sessions = [(c, tally) for c, tally in zip(comparisons, tallies, strict=True) if _filled(tally)]
    if len(sessions) > MOST:
        cuts = pairwise(_cuts(len(sessions), MOST))
        joined = tuple(pool([tally for _, tally in sessions[a:b]], comparisons[0].codes) for a, b in cuts)
        return Parts(joined, f"{len(sessions)} sessions in {MOST} groups")
    if len(sessions) >= FEWEST or comparisons[0].kind in ("table", "counts"):
        return Parts(tuple(tally for _, tally in sessions), f"{len(sessions)} sessions")
    each = -(-FEWEST // max(len(sessions), 1))
    parts = tuple(
        part for c, tally in sessions for part in _stretches(method, c, tally, each) if _filled(part)
    )
    return Parts(
        parts, f"{len(parts)} stretches" + (f" of {len(sessions)} sessions" if len(sessions) > 1 else "")
    )


def _filled(tally: Tally) -> bool:
    return bool(tally.tables[0].total if tally.tables else tally.panel and tally.panel.total)


def _cuts(total: int, parts: int) -> list[int]:
    return [total * part // parts for part in range(parts + 1)]


def _stretches(method: Choice[Method], comparison: Comparison, tally: Tally, parts: int) -> list[Tally]:
    if (links := tally.links) is not None:
        # Links are cut, and not the records, so that no event is split and no link is changed.
        runs = (Links(links.first[a:b], links.second[a:b]) for a, b in pairwise(_cuts(len(links), parts)))
        return [Tally((link_table(comparison, run, tally.tables[0].nil),)) for run in runs]
    if comparison.kind == "timed":
        return [run_method(method, part) for part in _equal_times(comparison, parts)]
    records = [record for record in comparison.records if isinstance(record, Coded)]
    slices = [
        [record.take(np.arange(a, b)) for a, b in pairwise(_cuts(len(record), parts))] for record in records
    ]
    return [
        run_method(method, evolve(comparison, records=part))
        for part in zip(*slices, strict=True)
        if len(part[0])
    ]


def _equal_times(comparison: Comparison, parts: int) -> list[Comparison]:
    window, step = comparison.window, comparison.unit or 1
    elapsed = np.array(_cuts(time.length(window) // step, parts)) * step
    ends = np.cumsum(window[:, 1] - window[:, 0])
    stretch = np.minimum(np.searchsorted(ends, elapsed), len(window) - 1)
    times = (window[stretch, 1] - (ends[stretch] - elapsed)).tolist()
    cut = [narrowed(comparison, start, end) for start, end in pairwise(times) if start < end]
    if not comparison.points:
        return cut
    # A point on the edge between two stretches belongs to the later one.
    return [_without_points_at_end(part) for part in cut[:-1]] + cut[-1:]


def _without_points_at_end(part: Comparison) -> Comparison:
    return evolve(part, records=tuple(e.take(e.onset < part.window[-1, 1]) for e in part.records_as(Events)))
