"""Rows, a few hundred at a time and turned into columns, on which Python's own loops run at C speed."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from agreecore_adapters.reading.limits import check_width

# Fewer rows than wake the garbage collector, which would otherwise take half the time.
_ROWS = 256


class Block(NamedTuple):
    """Successive rows, empty ones too. Every column has a cell for each."""

    size: int
    columns: Sequence[Sequence[str]]


def blocks_of(path: str, rows: Iterable[list[str]]) -> Iterator[Block]:
    rows = iter(rows)
    while some := list(islice(rows, _ROWS)):
        check_width(path, max(map(len, some)))
        yield Block(len(some), list(zip_longest(*some, fillvalue="")))
