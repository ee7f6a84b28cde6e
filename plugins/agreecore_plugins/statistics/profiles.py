"""How many observers gave each code to each item: what the statistics that ignore who they were need.

With few codes the counts are a matrix. With many, as measurements have, only those above zero are kept,
so that memory follows the ratings.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from attrs import frozen

from agreecore import LIMITS, Floats, Ints, Panel, Tally, Undefined
from agreecore_plugins.statistics.weights import Distances, has_numbers

NO_PAIRS = "no item was rated by two or more observers"

_CODES_PER_OBSERVER = 6
"""Up to here the matrix is the faster form, and not much larger than the ratings."""


@frozen(eq=False)
class Profiles(ABC):
    """The counts of a panel's patterns. `weights` is the number of items with each pattern."""

    counts: Floats
    weights: Floats
    size: int

    @abstractmethod
    def by_pattern(self, of_code: Floats, power: int = 1) -> Floats:
        """For each pattern, the sum over codes of its count (to this power) times the code's value."""

    @abstractmethod
    def by_code(self, of_pattern: Floats, power: int = 1) -> Floats:
        """For each code, the sum over patterns of its count (to this power) times the pattern's value."""

    @abstractmethod
    def _apart(self, distances: Distances) -> Floats: ...

    def apart(self, distances: Distances) -> Floats:
        """For each pattern, the sum of the distances within all ordered pairs of its ratings."""
        return self._unlike if distances.nominal else self._apart(distances)

    @cached_property
    def _unlike(self) -> Floats:
        return self.raters**2 - self.by_pattern(np.ones(self.size), 2)

    @cached_property
    def raters(self) -> Floats:
        return self.by_pattern(np.ones(self.size))

    @cached_property
    def per_pair(self) -> Floats:
        """One over the number of ordered pairs of ratings; 0 where there is none."""
        pairs = self.raters * (self.raters - 1)
        return (pairs > 0) / np.maximum(pairs, 1.0)

    @cached_property
    def paired(self) -> Floats:
        """The weights, with 0 for patterns of fewer than two ratings."""
        return self.weights * (self.raters > 1)


@frozen(eq=False)
class _Matrix(Profiles):
    @cached_property
    def _squares(self) -> Floats:
        return self.counts * self.counts

    def by_pattern(self, of_code: Floats, power: int = 1) -> Floats:
        return (self.counts if power == 1 else self._squares) @ of_code

    def by_code(self, of_pattern: Floats, power: int = 1) -> Floats:
        return of_pattern @ (self.counts if power == 1 else self._squares)

    def _apart(self, distances: Distances) -> Floats:
        sums: Floats = np.einsum("pk,pk->p", self.counts @ distances.matrix, self.counts)
        return sums


@frozen(eq=False)
class _Listed(Profiles):
    """Entry e says that `counts[e]` observers gave `code[e]` in `pattern[e]`; patterns are in order."""

    pattern: Ints
    code: Ints

    @classmethod
    def of(cls, ratings: Ints, weights: Floats, size: int) -> "_Listed":
        cells = (np.sort(ratings, axis=1) + (size + 1) * np.arange(len(ratings))[:, None] + 1).ravel()
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        pattern, code = np.divmod(cells[starts], size + 1)
        rated = code > 0
        counts = np.diff(starts, append=len(cells)).astype(np.float64)
        return cls(counts[rated], weights, size, pattern[rated], code[rated] - 1)

    def by_pattern(self, of_code: Floats, power: int = 1) -> Floats:
        return summed(self.pattern, self.counts**power * of_code[self.code], len(self.weights))

    def by_code(self, of_pattern: Floats, power: int = 1) -> Floats:
        return summed(self.code, self.counts**power * of_pattern[self.pattern], self.size)

    def _apart(self, distances: Distances) -> Floats:
        sums = np.zeros(len(self.weights))
        pattern = np.append(self.pattern, -1)
        first, lag = np.arange(len(self.pattern)), 1
        while len(first := first[pattern[first] == pattern[first + lag]]):
            second = first + lag
            pairs = 2 * self.counts[first] * self.counts[second]
            sums += summed(
                pattern[first], pairs * distances.between(self.code[first], self.code[second]), len(sums)
            )
            lag += 1
        return sums


def summed(places: Ints, values: Floats, size: int) -> Floats:
    """The sum of the values at each of `size` places."""
    return np.bincount(places, values, size).astype(np.float64, copy=False)


def profiles_of(panel: Panel) -> Profiles:
    """A panel's profiles. No statistic of agreement is defined unless some item has two ratings."""
    size = len(panel.codes)
    profiles: Profiles
    if panel.ratings is None or size <= _CODES_PER_OBSERVER * panel.ratings.shape[1]:
        profiles = _Matrix(panel.counts.astype(np.float64), panel.weights, size)
    else:
        profiles = _Listed.of(panel.ratings, panel.weights, size)
    if not profiles.paired.any():
        raise Undefined(NO_PAIRS)
    return profiles


def known_ratings(panel: Panel) -> Ints:
    if panel.ratings is None:
        raise Undefined("it needs to know who gave each rating, and counts do not say")
    return panel.ratings


def is_categorical_group(tally: Tally) -> bool:
    """Whether a tally is of three or more observers, or of counts, with codes rather than measurements."""
    panel = tally.panel
    if panel is None or (len(panel.codes) > LIMITS.table_codes and has_numbers(panel)):
        return False
    return not tally.tables
