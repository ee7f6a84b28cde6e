"""The window, cut wherever either observer's category changes. No time grid is ever built.

first    |A A A A|B B B|. . .|
second   |A A|B B B B B B|. .|
pieces   |A,A|A,B| B,B |.,B|.,.|
"""

from typing import NamedTuple

import numpy as np

from agreecore import SECOND, Comparison, Ints, Table
from agreecore_plugins.methods.categories import tracks, uncoded_label

# One running sum holds the whole state, in three fields: in the window or not, and the two categories.
_BITS = 20
_FIELD = (1 << _BITS) - 1
_INSIDE = 1 << 2 * _BITS


class Pieces(NamedTuple):
    """Pieces of time in order, and each observer's category in them as a place in `labels`."""

    labels: tuple[str, ...]
    start: Ints
    end: Ints
    first: Ints
    second: Ints

    def cells(self) -> Ints:
        """The microseconds for each pair of categories; rows are the first observer."""
        side = len(self.labels)
        cells = np.zeros(side * side, dtype=np.int64)
        np.add.at(cells, self.first * side + self.second, self.end - self.start)
        return cells.reshape(side, side)


def sweep(comparison: Comparison) -> Pieces:
    """The pieces of a comparison. Uncoded time is the last category, where there is any."""
    labels, first, second = tracks(comparison)
    uncoded = len(labels)
    window = comparison.window
    # A field holds a category's distance from uncoded time, so that it is 0 between events.
    inside = np.full(len(window), _INSIDE)
    left, right = (uncoded - first.category) << _BITS, uncoded - second.category
    times = np.concatenate(
        [window[:, 0], window[:, 1], first.onset, first.offset, second.onset, second.offset]
    )
    steps = np.concatenate([inside, -inside, left, -left, right, -right])
    order = times.argsort(kind="stable")  # Six sorted runs, which this merges in linear time.
    times, state = times[order], steps[order].cumsum()
    (kept,) = ((times[1:] > times[:-1]) & (state[:-1] >= _INSIDE)).nonzero()
    state = state[kept]
    left, right = (state >> _BITS) & _FIELD, state & _FIELD
    if np.count_nonzero(left * right) < len(kept):
        labels = (*labels, uncoded_label(comparison.codes))
    return Pieces(labels, times[kept], times[1:][kept], uncoded - left, uncoded - right)


def time_table(comparison: Comparison, pieces: Pieces, cells: Ints) -> Table:
    """Cells of microseconds as a table of seconds."""
    return Table(pieces.labels, cells / SECOND, "seconds", independent=False, ordered=comparison.ordered)
