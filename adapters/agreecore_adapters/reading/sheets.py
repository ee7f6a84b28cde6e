"""Text files and workbooks alike as sheets of rows, and the search for a header among them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import compress, islice, zip_longest
from typing import NamedTuple

import numpy as np
from attrs import field, frozen

from agreecore import LIMITS, InputError, InputFile, listing
from agreecore_adapters.reading.archives import is_zip
from agreecore_adapters.reading.body import Body, Header, clean_cell
from agreecore_adapters.reading.delimited import split_rows
from agreecore_adapters.reading.remarks import Remarks, check_limit, quoted, remarks
from agreecore_adapters.reading.text import text_of
from agreecore_adapters.reading.workbooks import XLS, xls_sheets, xlsx_sheets

Accepts = Callable[[Header], bool]

_HEAD = 200
# Fewer rows than wake the garbage collector, which would otherwise take half the time.
_CHUNK = 256


class Row(NamedTuple):
    """A row's number as the user sees it, and its clean cells up to the last that is not empty."""

    number: int
    cells: tuple[str, ...]


@frozen(eq=False)
class Sheet:
    """A text file, or one sheet of a workbook."""

    path: str
    """The file, and the sheet where there are several."""
    name: str
    separator: str
    """Empty for a workbook."""
    _source: Callable[[], Iterator[list[str]]] = field(repr=False)
    _told: Remarks
    hidden: bool = False

    def rows(self) -> Iterator[Row]:
        """The rows that are not empty. For many rows, `below` is much faster."""
        total = 0
        for number, raw in enumerate(self._source(), 1):
            total += len(raw)
            self._check(len(raw), total)
            if "".join(raw).strip():
                cells = [clean_cell(cell, bool(self.separator)) for cell in raw]
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield Row(number, tuple(cells))

    def _check(self, width: int, cells: int) -> None:
        # One more, for a trailing separator.
        check_limit(self.path, width - 1, LIMITS.columns, "columns")
        check_limit(self.path, cells, LIMITS.cells, "cells")

    @cached_property
    def head(self) -> tuple[Row, ...]:
        """The first 200 of them: enough to pass any preamble, and to tell a format."""
        return tuple(islice(self.rows(), _HEAD))

    @cached_property
    def _headers(self) -> list[Header]:
        return [Header(*row) for row in self.head]

    def header(self, accepts: Accepts) -> Header | None:
        """The first row of the head that is accepted as the header."""
        return next(filter(accepts, self._headers), None)

    def below(self, header: Header | None) -> Body:
        """The rows below a header; all rows for None, or those after row n for `Header(n, ())`."""
        header = header or Header(0, ())
        source = islice(self._source(), header.row, None)
        chunks: list[tuple[int, list[str]]] = []
        numbers = [np.zeros(0, dtype=np.int64)]
        next_row, kept, width, seen = header.row + 1, 0, 0, 0
        while chunk := list(islice(source, _CHUNK)):
            rows = np.arange(next_row, next_row + len(chunk))
            next_row += len(chunk)
            widest = max(map(len, chunk))
            seen += widest * len(chunk)
            self._check(widest, seen)
            columns = list(zip_longest(*chunk, fillvalue=""))
            if not columns or not all(map(str.strip, columns[0])) or _repeats(header, columns[0]):
                keep = [self._is_data(header, int(at), row) for at, row in zip(rows, chunk, strict=True)]
                rows, columns = rows[keep], list(zip_longest(*compress(chunk, keep), fillvalue=""))
            if len(rows):
                kept, width = kept + len(rows), max(width, len(columns))
                self._check(width, kept * width)
                numbers.append(rows)
                chunks.append((len(rows), list(map("\0".join, columns))))
        joined = [
            "\0".join([parts[at] if at < len(parts) else "\0" * (size - 1) for size, parts in chunks])
            for at in range(width)
        ]
        while joined and not joined[-1].strip("\0 \t"):
            joined.pop()
        return Body(self.path, self.name, header, np.concatenate(numbers), self.separator, joined, self._told)

    def _is_data(self, header: Header, number: int, row: list[str]) -> bool:
        """Neither empty, nor the header again, as where two exports were pasted together."""
        if not "".join(row).strip():
            return False
        if len(header.names) < 2 or row[0].lstrip("\ufeff").strip() != header.names[0]:
            return True
        names = tuple(clean_cell(cell, bool(self.separator)) for cell in row[: len(header.names)])
        # Ratings and counts may be headed by the very codes or numbers that fill them.
        if names != header.names or sum(len(name) > 2 and name[0].isalpha() for name in names) < 2:
            return True
        self._told.note(self.path, number, "the header stands here again, and was skipped.")
        return False


def _repeats(header: Header, first: tuple[str, ...]) -> bool:
    return bool(header.names) and header.names[0] in "\0".join(first)


def sheets_of(file: InputFile) -> tuple[Sheet, ...]:
    """The file's sheets that are not empty; a text file has one. They are found once, whoever asks."""
    return file.once(_sheets)


def text_sheet(file: InputFile, text: str, separator: str = "") -> Sheet:
    """Text as a sheet, for a format that fixes its separator."""
    found = split_rows(file.path, text, separator)[0]
    return Sheet(file.path, "", found, lambda: split_rows(file.path, text, found)[1], remarks(file))


def _sheets(file: InputFile) -> tuple[Sheet, ...]:
    if not is_zip(file) and not file.data.startswith(XLS):
        sheet = text_sheet(file, text_of(file))
        return (sheet,) if sheet.head else ()
    found = xlsx_sheets(file) if is_zip(file) else xls_sheets(file)
    sheets = [Sheet(file.path, name, "", rows, remarks(file), hidden) for name, hidden, rows in found]
    sheets = [sheet for sheet in sheets if sheet.head]
    if len(sheets) < 2:
        return tuple(sheets)
    return tuple(
        Sheet(f"{file.path}, sheet {quoted(s.name)}", s.name, "", s._source, s._told, s.hidden)
        for s in sheets
    )


def has_header(file: InputFile, accepts: Accepts) -> bool:
    """Whether any sheet has such a header in its first rows."""
    return any(sheet.header(accepts) for sheet in sheets_of(file))


def chosen_sheets(file: InputFile, name: str | None) -> list[Sheet]:
    """The sheet that the user named, else all that are not hidden."""
    sheets = sheets_of(file)
    if not sheets:
        raise InputError.at(file.path, None, "it is empty. Check that this is the right file.")
    if name is None:
        return [sheet for sheet in sheets if not sheet.hidden] or list(sheets)
    named = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.casefold()]
    if not named:
        offer = f"Name one of: {listing(s.name for s in sheets)}." if sheets[0].name else "Leave out sheet=."
        raise InputError.at(file.path, None, f"it has no sheet {quoted(name)} with data. {offer}")
    return named


def warn_of_other_sheets(file: InputFile, read: list[str], name: str | None) -> None:
    """Says which sheets were not read, unless the user named the one to read."""
    others = [quoted(s.name) + " (hidden)" * s.hidden for s in sheets_of(file) if s.name not in read]
    if others and name is None:
        text = f"only {listing(map(quoted, read))} of its sheets could be used, and not {listing(others)}."
        remarks(file).warn(file.path, None, text)


def bodies(file: InputFile, accepts: Accepts, needs: str, sheet: str | None = None) -> list[Body]:
    """The body of each sheet that has such a header. Other sheets get a warning.

    `needs` names the columns for the error where no sheet has them, and `sheet` is the user's choice of one.
    """
    found = [s.below(header) for s in chosen_sheets(file, sheet) if (header := s.header(accepts))]
    if not found:
        first = chosen_sheets(file, sheet)[0].head[0]
        problem = (
            f"no header with {needs} was found. Row {first.number} has {listing(map(quoted, first.cells))}."
        )
        raise InputError.at(file.path, None, f"{problem} Check the format and the names of the columns.")
    warn_of_other_sheets(file, [body.name for body in found], sheet)
    return found
