"""The rows of xlsx and xls sheets, with every cell as text.

An xlsx is read from its XML: openpyxl rounds durations to milliseconds, drops part of the _xHHHH_ escapes,
and cannot be held to the limits.
"""

import io
import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from agreecore import LIMITS, SECOND, InputError, InputFile, seconds_text
from agreecore_adapters.reading.archives import Archive, damaged
from agreecore_adapters.reading.limits import check_limit
from agreecore_adapters.reading.markup import scan_xml

Rows = Callable[[], Iterator[list[str]]]
"""Gives every row of a sheet from the first to the last with a value, empty ones too."""

XLS = b"\xd0\xcf\x11\xe0"
_EXCEL_ROWS = 2**20
_DAY = 86_400 * SECOND
# The built-in formats of dates and times (ECMA-376, part 1, 18.8.30).
_BUILT_IN = dict.fromkeys(range(14, 18), "d") | {
    18: "h:mm am/pm",
    19: "h:mm:ss",
    20: "h:mm",
    21: "h:mm:ss",
    22: "d h:mm",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# Formatting a whole column can leave a million empty rows, which are too slow to parse tag by tag.
_EMPTY_CELL = rb"<(?:\w++:)?c\b[^<>]*+(?:(?<=/)>|></(?:\w++:)?c>)\s*+"
_EMPTY_ROW = rb"<(?:\w++:)?row\b[^<>]*+(?:(?<=/)>|>\s*+(?:%b)*+</(?:\w++:)?row>)\s*+" % _EMPTY_CELL
_EMPTY_ROWS = re.compile(rb"(%b)(?:%b){8,}+" % (_EMPTY_ROW, _EMPTY_ROW))


def _counted_out(run: re.Match[bytes]) -> bytes:
    """A run of empty rows as its first, and the number of the others."""
    return run[1] + b'<skipped rows="%d"/>' % (len(re.findall(rb"<(?:\w++:)?row\b", run[0])) - 1)


def _unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        number = int(found[1], 16)
        return "\ufffd" if number == 0 or 0xD800 <= number <= 0xDFFF else chr(number)

    return _ESCAPE.sub(character, text) if "_x" in text else text


def _style(number_format: str) -> str:
    """What a format makes of a number: a "date", a "clock", a clock of "two parts", or "" for a number."""
    letters = _LITERAL.sub("", number_format[:255].lower())
    if "d" in letters or "y" in letters:
        return "date"
    if "s" in letters or "am/pm" in letters:
        return "clock"
    return "two parts" if "h" in letters else ""


def _number_text(value: float, style: str, from_1904: bool) -> str:
    if not style or not abs(value) < 2_900_000:
        # Excel shows 15 digits; the rest is the noise of its arithmetic.
        return f"{value:.15g}" if abs(value) < 1e9 else repr(value).removesuffix(".0")
    # No recording lasts ten years: a clock that shows so many days is a date with its day hidden.
    if value >= (1 if style == "date" else 3_653):
        day_zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        moment = day_zero + timedelta(milliseconds=round(value * _DAY / 1000))
        return moment.isoformat(" ").removesuffix(" 00:00:00")
    minutes, rest = divmod(round(abs(value) * _DAY), 60 * SECOND)
    clock = f"{'-' if value < 0 else ''}{minutes // 60}:{minutes % 60:02d}"
    # Excel stores a typed 1:23 as hours and minutes. It is read as it is shown, as it would be from a CSV.
    if style == "two parts" and not rest:
        return clock
    return f"{clock}:{'0' if rest < 10 * SECOND else ''}{seconds_text(rest)}"


@cache
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


class _Xlsx:
    def __init__(self, file: InputFile) -> None:
        self.path = file.path
        self.archive = file.once(Archive)
        if "xl/workbook.xml" not in self.archive.names:
            raise InputError.at(file.path, None, "it is not an Excel workbook. Save it as .xlsx or .csv.")
        self.members = {name.lower(): name for name in self.archive.names}
        self.book = self._tags("xl/workbook.xml", "sheet", "workbookPr")
        self.from_1904 = any(tag.get("date1904") in ("1", "true") for _, tag in self.book)
        self.styles = self._styles()
        self.strings = self._strings()

    def _scan(self, member: str, *handlers: Any) -> Iterator[None]:
        pieces = self.archive.pieces(self.members.get(member.lower(), member))
        return scan_xml(self.path, (_EMPTY_ROWS.sub(_counted_out, piece) for piece in pieces), *handlers)

    def _tags(self, member: str, *names: str) -> list[tuple[str, dict[str, str]]]:
        found = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            if tag in names:
                found.append((tag, {key.rpartition("}")[2]: value for key, value in attributes.items()}))

        for _ in self._scan(member, start) if member in self.members else ():
            check_limit(self.path, len(found), 10 * LIMITS.columns, "sheets or styles")
        return found

    def _styles(self) -> dict[str, str]:
        tags = self._tags("xl/styles.xml", "numFmt", "cellXfs", "xf", "dxfs")
        formats = {str(number): text for number, text in _BUILT_IN.items()}
        styles: dict[str, str] = {}
        of_cells = False
        for name, tag in tags:
            if name == "numFmt":
                formats[tag.get("numFmtId", "")] = tag.get("formatCode", "")
            elif name == "xf" and of_cells:
                styles[str(len(styles))] = _style(formats.get(tag.get("numFmtId", "0"), ""))
            of_cells |= name == "cellXfs"
        return styles

    def _strings(self) -> list[str]:
        strings: list[str] = []
        text = _Text()

        def end(tag: str) -> None:
            text.end(tag)
            if tag == "si":
                strings.append(_unescaped(text.take()))

        if "xl/sharedstrings.xml" in self.members:
            for _ in self._scan("xl/sharedstrings.xml", text.start, end, text.add):
                check_limit(self.path, len(strings), LIMITS.rows, "different texts")
        return strings

    def sheets(self) -> list[tuple[str, bool, Rows]]:
        links = self._tags("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "") for _, link in links}
        listed = [tag for name, tag in self.book if name == "sheet"]
        members = [
            posixpath.normpath(posixpath.join("/xl", targets.get(tag.get("id"), "")))[1:] for tag in listed
        ]
        if len(set(members)) < len(members):
            raise damaged(self.path)
        return [
            (
                _unescaped(tag.get("name", "")),
                tag.get("state", "visible") != "visible",
                partial(self._rows, member),
            )
            for tag, member in zip(listed, members, strict=True)
        ]

    def _value(self, cell: dict[str, str], text: str) -> str:
        kind = cell.get("t", "n")
        if kind == "n":
            return _number_text(float(text), self.styles.get(cell.get("s", "0"), ""), self.from_1904)
        if kind == "s":
            return self.strings[int(text)]
        return ("TRUE" if text == "1" else "FALSE") if kind == "b" else _unescaped(text)

    def _rows(self, member: str) -> Iterator[list[str]]:
        ready: list[tuple[int, list[str]]] = []
        cells: list[str] = []
        cell: dict[str, str] = {}
        text = _Text()
        number = given = 0
        column = -1
        formula = False

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal cell, cells, number, column, formula
            if tag == "c":
                cell, formula = attributes, False
                column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else column + 1
            elif tag == "row":
                cells, column = [], -1
                number = max(int(attributes.get("r", 0)), number + 1)
                check_limit(self.path, number, min(LIMITS.rows, _EXCEL_ROWS), "rows")
            elif tag == "skipped":
                number += max(int(attributes["rows"]), 0)
                check_limit(self.path, number, min(LIMITS.rows, _EXCEL_ROWS), "rows")
            elif tag == "f":
                formula = True
            else:
                text.start(tag, attributes)

        def end(tag: str) -> None:
            if tag == "c":
                check_limit(self.path, column + 1, LIMITS.columns, "columns")
                if value := text.take():
                    cells.extend([""] * (column + 1 - len(cells)))
                    cells[column] = self._value(cell, value)
                elif formula and cell.get("t") != "str":
                    problem = "a formula has no saved result. Open the workbook in Excel, and save it again."
                    raise InputError.at(self.path, number, problem)
            elif tag == "row" and cells:
                ready.append((number, cells))
            else:
                text.end(tag)

        for _ in self._scan(member, start, end, text.add):
            for at, row in ready:
                yield from ([] for _ in range(at - given - 1))
                yield row
                given = at
            ready.clear()


class _Text:
    """Gathers the text of a cell, without the guides to pronunciation that East Asian Excel adds."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.inside = self.phonetic = False

    def start(self, tag: str, _: dict[str, str]) -> None:
        self.phonetic |= tag == "rPh"
        self.inside = tag in ("v", "t") and not self.phonetic

    def end(self, tag: str) -> None:
        self.inside = False
        self.phonetic &= tag != "rPh"

    def add(self, text: str) -> None:
        if self.inside:
            self.parts.append(text)

    def take(self) -> str:
        text = "".join(self.parts)
        self.parts.clear()
        return text


def xlsx_sheets(file: InputFile) -> list[tuple[str, bool, Rows]]:
    """Each sheet's name, whether it is hidden, and its rows."""
    return _Xlsx(file).sheets()


def xls_sheets(file: InputFile) -> list[tuple[str, bool, Rows]]:
    """The same for the format of Excel 97 to 2003."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=file.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        formats = {key: form.format_str or "" for key, form in book.format_map.items()} | _BUILT_IN
        styles = {at: _style(formats.get(xf.format_key, "")) for at, xf in enumerate(book.xf_list)}
    except Exception:  # On a damaged file xlrd raises whatever its parsing runs into.
        raise damaged(file.path) from None

    def text(cell: Any) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return _number_text(cell.value, styles.get(cell.xf_index, ""), bool(book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        return str(cell.value).replace("\0", "\ufffd")

    def rows(sheet: Any) -> Iterator[list[str]]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    return [(sheet.name, bool(sheet.visibility), partial(rows, sheet)) for sheet in book.sheets()]
