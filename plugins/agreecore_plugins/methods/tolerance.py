"""Time-unit kappa with tolerance (Bakeman, Quera & Gnisci 2009).

A moment of one observer's is an agreement if the other has that category within the tolerance; otherwise it
stays in its cell. Each observer takes the lead in turn, which gives two tables.
"""

import numpy as np
from attrs import frozen

from agreecore import LIMITS, Comparison, Ints, Method, Tally, microseconds, option, seconds_text
from agreecore_plugins.methods.sources import TIMED_EVENTS
from agreecore_plugins.methods.sweep import Pieces, sweep, time_table


@frozen
class ToleranceOptions:
    tolerance: float = option(
        2.0, "Seconds either side in which the other observer's code counts.", least=0, most=LIMITS.seconds
    )


def tally(comparison: Comparison, options: ToleranceOptions) -> Tally:
    asked = microseconds(options.tolerance)
    tolerance = asked - asked % (comparison.unit or 1)  # On a grid, a unit moves whole or not at all.
    pieces = sweep(comparison)
    swapped = pieces._replace(first=pieces.second, second=pieces.first)
    cells = _forgiven(pieces, tolerance), _forgiven(swapped, tolerance).T
    return Tally(
        tables=tuple(time_table(comparison, pieces, direction) for direction in cells),
        warnings=_shortened(asked, tolerance),
    )


def _forgiven(pieces: Pieces, tolerance: int) -> Ints:
    """The cells, after the first observer's near misses have moved to the diagonal."""
    (missed,) = (pieces.first != pieces.second).nonzero()
    category, start, end = pieces.first[missed], pieces.start[missed], pieces.end[missed]

    # With the second observer's pieces in order of category, then time, a missed piece falls between
    # the last time that they gave its category and the next.
    order = pieces.second.astype(np.int16).argsort(kind="stable")
    given = pieces.second[order]
    place = (given * len(order) + order).searchsorted(category * len(order) + missed)
    before, after = order.take(place - 1, mode="clip"), order.take(place, mode="clip")
    head = (pieces.end[before] + tolerance - start) * (
        (pieces.second[before] == category) & (before < missed)
    )
    tail = (end + tolerance - pieces.start[after]) * ((pieces.second[after] == category) & (after > missed))
    moved = np.minimum(np.maximum(head, 0) + np.maximum(tail, 0), end - start)

    cells = pieces.cells()
    np.subtract.at(cells, (category, pieces.second[missed]), moved)
    np.add.at(cells, (category, category), moved)
    return cells


def _shortened(asked: int, used: int) -> tuple[str, ...]:
    """A frame's rounding goes unremarked; losing a tenth of the tolerance does not."""
    if 10 * used >= 9 * asked:
        return ()
    return (
        f"The tolerance of {seconds_text(asked)} s counts as {seconds_text(used)} s, because it reaches over "
        "whole units only. Make it a multiple of --unit.",
    )


METHOD = Method(
    "tolerance",
    "As time-unit, but a code that the other observer gave within the tolerance is an agreement.",
    citation=TIMED_EVENTS,
    options=ToleranceOptions,
    tally=tally,
    default=True,
)
