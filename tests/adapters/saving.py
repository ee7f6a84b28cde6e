"""Saves a clean fixture again in the ways in which people and their programs do.

    @pytest.mark.parametrize("way", SHEET_WAYS)         # TEXT_WAYS for a format that is not a sheet
    def test_however_saved(way, tmp_path):
        clean = FIXTURES / "events" / "timed.csv"
        assert content(agreecore.read(saved(clean, way, tmp_path))) == content(agreecore.read(clean))

A clean fixture is UTF-8, parted by commas (by tabs for .tsv and .txt), and has its header in row 1.
"""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from datetime import timedelta

DECIMAL = re.compile(r"-?[0-9]+(:[0-9]+)*\.[0-9]+")
NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,12})(\.[0-9]+)?")
CLOCK = re.compile(r"([0-9]+):([0-9]{2}):([0-9]{2}(?:\.[0-9]+)?)")

TEXT_WAYS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le with no mark": lambda text: text.encode("utf-16-le"),
    "utf-16-be with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "empty lines at the end": lambda text: (text + "\n\n").encode(),
    "ctrl-z at the end": lambda text: (text + "\x1a").encode(),
}
"""Each takes the text and gives bytes."""


def delimited(rows, separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


def _each(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def _commas(rows):
    return _each(rows, lambda cell: cell.replace(".", ",") if DECIMAL.fullmatch(cell) else cell)


def _titled(rows, width=0):
    titles = [["Reliability study, second wave"], [], ["Exported on 3 May"], []]
    return [row + [""] * (width - len(row)) for row in titles] + rows


def _typed(cell):
    if NUMBER.fullmatch(cell):
        return float(cell) if "." in cell else int(cell)
    if clock := CLOCK.fullmatch(cell):
        return timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3]))
    return cell or None


def xlsx(sheets, hidden=()):
    """A workbook of these sheets, each a list of rows of Python values."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    duration = xlwt.easyxf(num_format_str="[h]:mm:ss.000")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if isinstance(value, timedelta):
                    sheet.write(down, across, value / timedelta(days=1), duration)
                elif value is not None:
                    sheet.write(down, across, value)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


LAYOUT_WAYS = {
    "commas": delimited,
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "sep line": lambda rows: "sep=;\n" + delimited(rows, ";"),
    "decimal commas": lambda rows: delimited(_commas(rows), ";"),
    "decimal commas and tabs": lambda rows: delimited(_commas(rows), "\t"),
    "decimal commas in quotes": lambda rows: delimited(_commas(rows)),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "trailing separator": lambda rows: delimited([[*row, ""] for row in rows]),
    "stray spaces": lambda rows: delimited(_each(rows, lambda cell: f" {cell}  ")),
    "spaces around quotes": lambda rows: "".join(
        " , ".join('"' + cell.replace('"', '""') + '"' for cell in row) + "\n" for row in rows
    ),
    "no-break spaces": lambda rows: delimited(_each(rows, lambda cell: f"{cell}\u00a0")),
    "title rows": lambda rows: delimited(_titled(rows), ";"),
    "padded title rows": lambda rows: delimited(_titled(rows, len(rows[0]))),
    "in a code fence": lambda rows: f"```csv\n{delimited(rows)}```\n",
    "empty rows": lambda rows: delimited([part for row in rows for part in ([], row)]),
    "rows of separators": lambda rows: delimited([part for row in rows for part in (row, [""] * len(row))]),
    "excel's unicode text": lambda rows: delimited(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "xlsx": lambda rows: xlsx({"Sheet1": _each(rows, _typed)}),
    "xlsx of text": lambda rows: xlsx({"Sheet1": rows}),
    "xlsx with titles and empty sheets": lambda rows: xlsx(
        {"a": [], "b": _titled(_each(rows, _typed)), "c": []}
    ),
    "xls": lambda rows: xls({"Sheet1": _each(rows, _typed)}),
}
"""Each takes the rows and gives text or bytes."""

HEADER_WAYS = {
    "upper-case header": lambda rows: delimited([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "lower-case header": lambda rows: delimited([[cell.lower() for cell in rows[0]], *rows[1:]]),
    "columns reversed": lambda rows: delimited(
        [(row + [""] * len(rows[0]))[: len(rows[0])][::-1] for row in rows]
    ),
}
"""The same, for formats whose headers are fixed names, and not the names of observers, tiers or codes."""

SHEET_WAYS = [*TEXT_WAYS, *LAYOUT_WAYS]


def saved(clean, way, folder):
    """The path of the fixture saved this way. It keeps its stem, which may name the observer."""
    text = clean.read_text(encoding="utf-8")
    if way in TEXT_WAYS:
        data = TEXT_WAYS[way](text)
    else:
        rows = list(csv.reader(io.StringIO(text), delimiter="," if clean.suffix == ".csv" else "\t"))
        data = (LAYOUT_WAYS | HEADER_WAYS)[way](rows)
    suffix = "." + way.split()[0] if way.startswith("xls") else clean.suffix
    path = folder / (clean.stem + suffix)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def content(study):
    """All of a study that results depend on, whatever the order of its records."""
    return {(r.session, r.observer, r.tier): r for r in study.records}, dict(study.schemes), study.standard
