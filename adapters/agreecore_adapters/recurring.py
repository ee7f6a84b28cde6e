"""Warnings that a file may earn on thousands of rows: the first few are told in full, the rest by row."""

from collections import defaultdict

from agreecore import listing
from agreecore_adapters.reading import Collector

_IN_FULL = 3


class Recurring:
    """Keeps warnings by kind until `tell`."""

    def __init__(self, collector: Collector, places: str = "row") -> None:
        self._collector = collector
        self._places = places
        self._first: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
        self._rest: defaultdict[str, list[int]] = defaultdict(list)

    def warn(self, kind: str, row: int, text: str) -> None:
        """`kind` is plural, as "stops with no start"; `text` is about this one."""
        if len(self._first[kind]) < _IN_FULL:
            self._first[kind].append((row, text))
        else:
            self._rest[kind].append(row)

    def tell(self) -> None:
        for kind, first in self._first.items():
            for row, text in sorted(first):
                self._collector.warn(row, text)
            if rest := self._rest[kind]:
                rows = listing(sorted(set(rest)))
                self._collector.warn(None, f"it has more {kind} ({len(rest):,}), in {self._places} {rows}.")
