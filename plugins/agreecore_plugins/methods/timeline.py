"""Both observers' events in the one order in which the linkers take them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

import numpy as np

from agreecore import Events, Links


class Timeline:
    """The events of two records, numbered by onset, the first observer's first on a tie.

    Columns are lists, because linkers visit one event at a time.
    """

    def __init__(self, first: Events, second: Events) -> None:
        onset = np.concatenate([first.onset, second.onset])
        order = onset.argsort(kind="stable")
        onset, offset = onset[order], np.concatenate([first.offset, second.offset])[order]
        observer = (order >= len(first)).astype(np.int64)
        self._records, self._order = (first, second), order
        self._groups = {
            False: observer,
            True: 2 * np.concatenate([first.code, second.code])[order] + observer,
        }
        self._rivals: dict[bool, Rivals] = {}
        self.onset: list[int] = onset.tolist()
        self.offset: list[int] = offset.tolist()
        self.end: list[int] = np.maximum(offset, onset + 1).tolist()
        """The offset, but a point lasts one microsecond: it then overlaps just what contains it."""
        self.linked = [False] * len(order)

    def rivals(self, same_code: bool) -> "Rivals":
        """The events of the other observer that each event may be linked to: all, or those with its code."""
        if same_code not in self._rivals:
            self._rivals[same_code] = Rivals(self._groups[same_code].tolist())
        return self._rivals[same_code]

    def numbers(self) -> list[int]:
        """The number here of each of the first observer's events, then of each of the second's."""
        numbers: list[int] = self._order.argsort().tolist()
        return numbers

    def links(self, pairs: Iterable[tuple[int, int]]) -> Links:
        """The links of pairs of events, each in either order. Every other event goes to nil."""
        first, second = self._records
        indices = self._order[np.fromiter(chain.from_iterable(pairs), dtype=np.int64)].reshape(-1, 2)
        indices.sort()
        indices[:, 1] -= len(first)
        return Links.of(indices, first, second)


class Rivals:
    """Events in groups. An event looks for its partner among `members[sought[event]]`, which are in order."""

    def __init__(self, groups: list[int]) -> None:
        self.sought = [group ^ 1 for group in groups]
        self.members: defaultdict[int, list[int]] = defaultdict(list)
        for event, group in enumerate(groups):
            self.members[group].append(event)
