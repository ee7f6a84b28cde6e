"""The parts of a document. Their text is plain, and not yet escaped."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    text: str
    level: int = 2


class Paragraph(NamedTuple):
    text: str


class Facts(NamedTuple):
    """Labelled lines."""

    lines: Sequence[tuple[str, str]]


class Bullets(NamedTuple):
    items: Sequence[tuple[str, Sequence[str]]]
    """Each item, and the items under it."""


class Grid(NamedTuple):
    """A table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    """For each column, "<" for words or ">" for numbers."""
    keys: int = 1
    """How many columns name a row. They are repeated where a wide table is split."""
    notes: Sequence[str] = ()
    matrix: bool = False
    """Whether the columns are named as the rows are, and may go by number where room is short."""


Block = Heading | Paragraph | Facts | Bullets | Grid


def section(title: str, blocks: Iterable[Block]) -> list[Block]:
    """The blocks under a heading; nothing where there are none."""
    body = list(blocks)
    return [Heading(title), *body] if body and title else body


def grid(
    columns: Sequence[str],
    rows: Sequence[Sequence[str]],
    keys: int,
    notes: Iterable[str] = (),
    groups: int = 0,
) -> Grid:
    """A table without its empty columns. A column's name starts with ">" for numbers, or may with "<" for words.

    In the first `groups` columns, what repeats the row above is left blank.
    """
    kept = [at for at in range(len(columns)) if any(row[at] for row in rows)]
    shown = [
        ["" if at < groups and n and row[: at + 1] == rows[n - 1][: at + 1] else row[at] for at in kept]
        for n, row in enumerate(rows)
    ]
    return Grid(
        [columns[at][columns[at].startswith(("<", ">")) :] for at in kept],
        shown,
        "".join(">" if columns[at].startswith(">") else "<" for at in kept),
        sum(at < keys for at in kept),
        list(filter(None, notes)),
    )
