"""The ratings of two or more observers, as the many-observer statistics take them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from attrs import evolve, field, frozen

from agreecore.model.columns import SAME_ARRAY, Floats, Ints, floats, ints_or_none
from agreecore.model.table import Table, Unit, scale_of


@frozen
class Panel:
    """Rating patterns, each with the number of items that have it. Patterns need not be distinct.

    `ratings[p, o]` is the place in `codes` that observer o gave, or -1. Where the observers are not
    known, `ratings` is None and `given_counts[p, k]` says how many of them gave code k.
    """

    codes: tuple[str, ...]
    observers: tuple[str, ...]
    ratings: Ints | None = field(converter=ints_or_none, eq=SAME_ARRAY)
    weights: Floats = field(converter=floats, eq=SAME_ARRAY)
    given_counts: Ints | None = field(default=None, converter=ints_or_none, eq=SAME_ARRAY)
    standard: str | None = None
    """The observer whom the others are held against."""
    unit: Unit = "items"
    independent: bool = True
    ordered: bool = False

    @classmethod
    def of_table(cls, table: Table, observers: tuple[str, ...], standard: str | None = None) -> "Panel":
        """The panel of two observers whose table has no nil row."""
        cells = np.nonzero(table.counts)
        return cls(
            table.codes,
            observers,
            np.column_stack(cells),
            table.counts[cells],
            standard=standard,
            unit=table.unit,
            independent=table.independent,
            ordered=table.ordered,
        )

    @classmethod
    def joined(cls, panels: Sequence["Panel"]) -> "Panel":
        """The items of several panels that have the same codes and observers."""
        ratings = [panel.ratings for panel in panels if panel.ratings is not None]
        counts = [panel.given_counts for panel in panels if panel.given_counts is not None]
        return evolve(
            panels[0],
            ratings=np.concatenate(ratings) if ratings else None,
            given_counts=np.concatenate(counts) if counts else None,
            weights=np.concatenate([panel.weights for panel in panels]),
            independent=all(panel.independent for panel in panels),
        )

    @cached_property
    def counts(self) -> Ints:
        """How many observers gave each code (columns) in each pattern (rows)."""
        if self.ratings is None:
            assert self.given_counts is not None
            return self.given_counts
        patterns, width = len(self.ratings), len(self.codes) + 1
        cells = self.ratings + np.arange(1, patterns * width + 1, width)[:, None]
        return np.bincount(cells.ravel("K"), minlength=patterns * width).reshape(patterns, width)[:, 1:]

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def scale(self) -> Floats | None:
        """Where each code lies on its scale; None for words with no order."""
        return scale_of(tuple(self.codes), self.ordered)

    def reweighted(self, weights: Floats) -> Self:
        """The same patterns with other weights; those that get none are left out."""
        return self._take(np.flatnonzero(weights), weights[weights != 0])

    def distinct(self) -> Self:
        """The same items, with each pattern once."""
        rows = self.counts if self.ratings is None else self.ratings
        _, first, inverse = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        return self._take(first, np.bincount(inverse.ravel(), self.weights).astype(np.float64))

    def _take(self, rows: Ints, weights: Floats) -> Self:
        ratings = None if self.ratings is None else self.ratings[rows]
        counts = None if self.given_counts is None else self.given_counts[rows]
        return evolve(self, ratings=ratings, given_counts=counts, weights=weights)
