"""A sheet's header, and the columns below it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import count

import numpy as np
from attrs import field, frozen

from agreecore import SECOND, InputError, Ints, unguard_cell
from agreecore_adapters.reading.numbers import doubtful_mark, marks_shown, parse_number
from agreecore_adapters.reading.remarks import Remarks, quoted
from agreecore_adapters.reading.times import MISSING, NO_TIME, Unit, parse_time, plain_times

_NOT_WORD = re.compile(r"[\W_]+")
_INVISIBLE = dict.fromkeys([0x200B, 0xFEFF]) | {0xA0: " "}
_VISIBLE = re.compile(r"[^\0\s\u200b\ufeff]")
_TWO_PARTS = re.compile(r"(?<![0-9:])[0-9]+:[0-9]{2} *(?:\0|$)")
_SURELY_DECIMAL = re.compile(
    r"[.,](?:(?![0-9]{3}(?![0-9]))|(?<=[0-9]{4}.)|(?<=:[0-9]{2}.)|(?<=(?<![0-9])0.))"
)
_MARK_NAMES = {".": "point", ",": "comma"}


def header_key(name: str) -> str:
    """A header without its case, spacing and punctuation: "Start (s)" and "START_S" are "start s"."""
    return _NOT_WORD.sub(" ", name.casefold()).strip()


def clean_cell(cell: str, guarded: bool) -> str:
    """A cell trimmed and normalised. `guarded` is for text files, where an apostrophe may guard a formula."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = cell.strip()
    return unguard_cell(cell).strip() if guarded and cell.startswith("'") else cell


def is_blank(joined: str) -> bool:
    """Whether every cell of a column is empty once it is clean."""
    return not _VISIBLE.search(joined)


def _indexed(piece: str, places: Mapping[str, int]) -> Ints:
    # Sessions, observers and tiers come in long runs, which need no splitting.
    first, size = piece.partition("\0")[0], piece.count("\0") + 1
    if len(piece) + 1 == (len(first) + 1) * size and piece + "\0" == (first + "\0") * size:
        return np.full(size, places[first])
    return np.fromiter(map(places.__getitem__, piece.split("\0")), np.int64, size)


def _pieces(joined: str) -> Iterator[str]:
    """A column in pieces that stay in the processor's cache."""
    start = 0
    while (end := joined.find("\0", start + 30_000)) >= 0:
        yield joined[start:end]
        start = end + 1
    yield joined[start:]


@frozen
class Header:
    """A row, taken as the names of columns. Names are looked up by their `header_key`."""

    row: int
    names: tuple[str, ...]

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(header_key, self.names))

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """The columns of each key, without its blanks, so that SessionID and session_id are one."""
        places: dict[str, list[int]] = {}
        for at, key in enumerate(self.keys):
            places.setdefault(key.replace(" ", ""), []).append(at)
        return places

    def find_all(self, *names: str) -> list[int]:
        """The places of the columns with these names, those of the first name first."""
        keys = dict.fromkeys(map(header_key, names))
        return [at for key in keys if key in self.keys for at, own in enumerate(self.keys) if own == key]

    def find(self, *names: str) -> int | None:
        """The place of the first of these names that the header has."""
        return next(iter(self.find_all(*names)), None)

    def has(self, *names: str) -> bool:
        """Whether it has any of these names."""
        return self.find(*names) is not None

    def label(self, at: int) -> str:
        """A column, for a message."""
        return quoted(self.names[at]) if at < len(self.names) and self.names[at] else f"number {at + 1}"


@frozen(eq=False)
class Body:
    """The rows below a header that are not empty, by column. A column that is None or absent is empty."""

    path: str
    """The file, and the sheet where there are several."""
    name: str
    """The sheet's name; empty for a text file."""
    header: Header
    rows: Ints
    """The number of each row, as the user sees it."""
    separator: str
    _columns: list[str] = field(repr=False)
    """Each column's cells joined by NULs, in which a million rows take no more memory than the file."""
    _told: Remarks

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self._columns)

    def _joined(self, at: int | None) -> str:
        return "\0" * (len(self) - 1) if at is None or at >= self.width else self._columns[at]

    def is_empty(self, at: int | None) -> bool:
        return is_blank(self._joined(at))

    def distinct(self, at: int | None) -> tuple[list[str], Ints]:
        """A column's distinct clean cells in order of appearance, and each row's place among them."""
        if self.is_empty(at):
            return [""] if len(self) else [], np.zeros(len(self), dtype=np.int64)
        raw: defaultdict[str, int] = defaultdict(count().__next__)
        index = np.concatenate([_indexed(piece, raw) for piece in _pieces(self._joined(at))])
        clean: defaultdict[str, int] = defaultdict(count().__next__)
        places = [clean[clean_cell(cell, bool(self.separator))] for cell in raw]
        return list(clean), np.array(places, dtype=np.int64)[index]

    def texts(self, at: int | None) -> list[str]:
        """A column's clean cells."""
        cells, index = self.distinct(at)
        return list(map(cells.__getitem__, index.tolist()))

    def names(self, at: int | None) -> list[str]:
        """The same for a column of names, in which NA, as R writes an empty cell, is empty."""
        return ["" if text == "NA" else text for text in self.texts(at)]

    def __iter__(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's number and clean cells, as many in every row as the header has or more."""
        columns = map(self.texts, range(max(self.width, len(self.header.names))))
        return zip(self.rows.tolist(), zip(*columns, strict=True), strict=True)

    def error(self, index: int, problem: str) -> InputError:
        """An error in the body's row at this index."""
        return InputError.at(self.path, int(self.rows[index]), problem)

    def times(self, *columns: int | None, unit: Unit = SECOND, frame: Unit | None = None) -> list[Ints]:
        """Columns of times in microseconds, with NO_TIME for an empty cell or NA.

        Ask for all the columns at once: one of them may show what the mark in another's 1,234 means.
        """
        if not len(self):
            return [np.zeros(0, dtype=np.int64) for _ in columns]
        thousands = self.thousands(columns, whole=unit < SECOND)
        return [self._times(at, unit, thousands, frame) for at in columns]

    def _times(self, at: int | None, unit: Unit, thousands: str, frame: Unit | None) -> Ints:
        if at is None or self.is_empty(at):
            return np.full(len(self), NO_TIME)
        joined = self._joined(at)
        if ":" in joined and _TWO_PARTS.search(joined[: joined.find("\0", 2_000) + 1 or None]):
            self._told.note(self.path, None, "times with one colon were read as minutes:seconds.")
        if not thousands and (plain := plain_times(joined.replace(",", "."), unit)) is not None:
            return plain
        cells, index = self.distinct(at)
        times = []
        for place, cell in enumerate(cells):
            try:
                times.append(NO_TIME if cell.lower() in MISSING else parse_time(cell, unit, thousands, frame))
            except ValueError as error:
                problem = f"in column {self.header.label(at)}, {error}"
                raise self.error(int(np.argmax(index == place)), problem) from None
        return np.array(times, dtype=np.int64)[index]

    def numbers(self, *columns: int, whole: bool = False) -> list[list[Decimal | None]]:
        """Columns of numbers, with None for a cell that is not one. `whole` says that counts are expected."""
        thousands = self.thousands(columns, whole)
        read = []
        for at in columns:
            cells, index = self.distinct(at)
            values = [parse_number(cell, thousands) for cell in cells]
            read.append([values[place] for place in index.tolist()])
        return read

    def thousands(self, columns: Sequence[int | None], whole: bool) -> str:
        """The marks that part thousands in these columns, where one such as 1,234 could go either way."""
        joined = [self._joined(at) for at in columns]
        marks = [mark for mark in ".," if any(mark in text for text in joined)]
        if not marks or (marks == ["."] and not self.separator):
            return ""
        if len(marks) == 1 and any(map(_SURELY_DECIMAL.search, joined)):
            return ""
        cells = list(dict.fromkeys(cell.strip() for text in joined for cell in text.split("\0")))
        decimal, thousands = marks_shown(cells)
        doubtful = {mark: cell for cell in reversed(cells) if (mark := doubtful_mark(cell))}
        for mark, cell in doubtful.items():
            if (mark in decimal) != (mark in thousands) or (mark == "." and not self.separator):
                continue
            row = next(column.index(cell) for at in columns if cell in (column := self.texts(at)))
            either = f"{quoted(cell)} may have a decimal {_MARK_NAMES[mark]}, or be {cell.replace(mark, '')}"
            remedy = "Save the numbers with no mark between thousands, and decimals with other than 3 places."
            # Where whole numbers stand beside them, these look like the larger ones of the same kind.
            mixed = any(other.isdecimal() and other.strip("0") for other in cells)
            usual = self.separator in (",", "\t", "|", " ") if mark == "." else self.separator == ";"
            if decimal or len(doubtful) > 1 or whole or (mixed and not usual):
                raise self.error(row, f"{either}. {remedy}")
            if mark == "," or not usual:
                self._told.note(self.path, int(self.rows[row]), f"{either}; it was read as a decimal.")
        return "".join(mark for mark in doubtful if mark in thousands)
