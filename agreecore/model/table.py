"""Agreement tables, and counts of ratings by item."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import ClassVar, Literal, Self

import numpy as np
from attrs import evolve, field, frozen

from agreecore.model.codes import code_values
from agreecore.model.columns import SAME_ARRAY, Floats, Ints, floats, floats_or_none, ints
from agreecore.model.data import Kind

Unit = Literal["items", "links", "seconds"]


@lru_cache(maxsize=1)  # Every resample asks again, and measurements can have a million values.
def scale_of(labels: tuple[str | None, ...], ordered: bool) -> Floats | None:
    """Where each code lies on its scale: numbers at their value, ordered words at 0, 1, 2 ..., else None."""
    values = code_values(labels)
    if values is None and ordered and None not in labels:
        return floats(np.arange(len(labels)))
    return floats_or_none(values)


def _places(old: Sequence[str | None], new: Sequence[str | None], renamed: Mapping[str, str] | None) -> Ints:
    place = {label: at for at, label in enumerate(new)}
    names = [renamed.get(label, label) if renamed and label else label for label in old]
    return np.array([place.get(name, -1) for name in names], dtype=np.int64)


@frozen
class Table:
    """A square agreement table; rows are the first observer. The nil label is None, and comes first."""

    kind: ClassVar[Kind] = "table"
    labels: tuple[str | None, ...]
    counts: Floats = field(converter=floats, eq=SAME_ARRAY)
    unit: Unit = "items"
    independent: bool = True
    """Whether each tally is a judgement of its own, as textbook standard errors assume."""
    ordered: bool = False
    """Whether the order of the labels is that of a declared scale."""

    @property
    def nil(self) -> bool:
        """Whether row and column 0 are the nil code. Cell (0, 0) is then a structural zero."""
        return bool(self.labels) and self.labels[0] is None

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(label for label in self.labels if label is not None)

    @property
    def used(self) -> tuple[str, ...]:
        """The codes that either observer used."""
        margins = (self.counts.sum(axis=0) + self.counts.sum(axis=1)).tolist()
        return tuple(label for label, n in zip(self.labels, margins, strict=True) if n and label is not None)

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def agreement(self) -> float | None:
        """The share of tallies on the diagonal; None for an empty table."""
        total = self.total
        return min(float(self.counts.trace()) / total, 1.0) if total else None

    @property
    def scale(self) -> Floats | None:
        """Where each label lies on its scale; None for words with no order, and with a nil row."""
        return scale_of(tuple(self.labels), self.ordered)

    def with_counts(self, counts: Floats) -> Self:
        return type(self)(self.labels, counts, self.unit, self.independent, self.ordered)

    def recode(self, labels: tuple[str | None, ...], renamed: Mapping[str, str] | None = None) -> Self:
        """The table on other labels, after renaming. Codes that get one name add up; others are removed."""
        if labels == self.labels and not renamed:
            return self
        place = _places(self.labels, labels, renamed)
        kept = np.flatnonzero(place >= 0)
        size = len(labels)
        cells = (place[kept, None] * size + place[kept]).ravel()
        counts = np.bincount(cells, self.counts[np.ix_(kept, kept)].ravel(), minlength=size * size)
        return evolve(self, labels=labels, counts=counts.reshape(size, size))


@frozen
class Counts:
    """How many observers gave each code (columns) to each item (rows), with no record of who they were."""

    kind: ClassVar[Kind] = "counts"
    codes: tuple[str, ...]
    counts: Ints = field(converter=ints, eq=SAME_ARRAY)
    items: tuple[str, ...] | None = None

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def used(self) -> tuple[str, ...]:
        return tuple(code for code, n in zip(self.codes, self.counts.sum(axis=0).tolist(), strict=True) if n)

    def recode(self, codes: tuple[str, ...], renamed: Mapping[str, str] | None = None) -> Self:
        """The counts on other codes, after renaming. Codes that get one name add up; others are removed."""
        if codes == self.codes and not renamed:
            return self
        counts = np.zeros((len(self), len(codes)), dtype=np.int64)
        for old, new in enumerate(_places(self.codes, codes, renamed).tolist()):
            if new >= 0:
                counts[:, new] += self.counts[:, old]
        return evolve(self, codes=codes, counts=counts)
