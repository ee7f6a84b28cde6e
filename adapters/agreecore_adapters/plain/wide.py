"""Wide sheets, with a row for each item: where the header is, and which column names the items."""

import re
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from agreecore import InputError, InputFile, Ints, clean_code, listing
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.grouping import FIELDS
from agreecore_adapters.plain.square import amount, is_spaced
from agreecore_adapters.reading import (
    Body,
    Header,
    Row,
    Sheet,
    chosen_sheets,
    quoted,
    remarks,
    text_of,
    text_sheet,
    warn_of_other_sheets,
)

ITEM_HELP = "The column or columns that name the items. Left empty, items go by position."
HEADER_HELP = "Whether the first row names the columns, where that is not plain."

_BLANKS, _INDENT = re.compile("  +"), re.compile("^ +", re.MULTILINE)
_TITLES = 30
_SAMPLE_COLUMNS = 50
_ROW_NUMBERS = ("", "unnamed 0", "index", "row")
_FOOTERS = {*roles.TOTAL, "mean", "sd"} - {"all"}


def wide_header(sheet: Sheet, present: bool | None = None) -> Header:
    """The row of names below any titles. Where there is none, it has no names, and the row before the data."""
    head = sheet.head
    widths = sorted(len(row.cells) for row in head)
    width = widths[min(len(widths) * 3 // 4, max(len(widths) - 2, len(widths) // 2))]
    for at, row in enumerate(head[:_TITLES]):
        below = head[at + 1 :]
        is_data = _is_data(row, below) if present is None else not present
        full = len(row.cells) >= width and sum(map(bool, row.cells)) >= min(width - 1, 2)
        # R leaves out the header of its row names, so that the rest stands one column to the left.
        if len(row.cells) == width - 1 > 1 and not is_data and below and _is_data(below[0], below[1:], 1):
            shifted = all(len(other.cells) == width for other in below) and _rises(
                [r.cells[0] for r in below]
            )
            return Header(row.number, ("", *row.cells) if shifted else row.cells)
        if full and not is_data and _is_title(row, below):
            continue
        if full or (is_data and _is_data(row, below)):
            return Header(row.number - 1, ()) if is_data else Header(row.number, row.cells)
    return Header(0, ())


def _is_title(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row as wide as the data still stands above their header, as "Study:, Sleep" does."""
    if len(below) < 2 or _is_data(below[0], below[1:]) or roles.named(Header(*row), roles.LABEL):
        return False
    if row.cells[0].endswith((":", "=")) or row.cells[0].startswith("#"):
        return True
    names = below[0].cells
    if (
        len(set(names)) < len(names)
        or len(names) < len(row.cells)
        or any(amount(c) is not None for c in names)
    ):
        return False
    parted = below[0].number - row.number > below[1].number - below[0].number
    numeric = all(amount(cell) is not None for other in below[1:4] for cell in other.cells[1:] if cell)
    return parted or numeric or bool(roles.named(Header(*below[0]), roles.LABEL))


def _is_data(row: Row, below: Sequence[Row], skip: int = 0) -> bool:
    """Whether a row's cells are numbers, or codes that come again below."""
    cells = [cell for cell in row.cells[skip:] if cell not in ("", "NA", ".")]
    if not skip and (roles.named(Header(0, row.cells), roles.LABEL + roles.OBSERVER) or not row.cells[0]):
        blank_corner = all(other.cells[0] for other in below) and len(set(cells)) == len(cells)
        if row.cells[0] or blank_corner:
            return False
    if all(amount(cell) is not None for cell in cells):
        return True
    again = {cell.casefold() for other in below for cell in other.cells[:200]}
    known = [cell.casefold() in again or amount(cell) is not None for cell in cells]
    # A first cell of its own may be the item's name.
    return all(known) or (len(set(cells[1:])) < len(cells[1:]) and all(known[1:]))


def _rises(cells: Sequence[str]) -> bool:
    """Whether the cells count up by one, as the numbers of rows do."""
    first = amount(cells[0])
    return first is not None and all(amount(cell) == first + at for at, cell in enumerate(cells))


def label_columns(header: Header, among: Sequence[int]) -> list[int]:
    """Those of the columns that name the items, going by their headers."""
    found = roles.named(header, roles.LABEL)
    found += [at for at, key in enumerate(header.keys) if key.endswith(" id") and at not in found]
    if header.names and among and among[0] < len(header.names) and not header.names[among[0]]:
        found.append(among[0])
    return list(filter(set(among).__contains__, found))


def frequency_column(sheet: Sheet, header: Header) -> int | None:
    """A column that says how many items got each row's ratings, as SPSS and R list a table."""
    found = roles.named(header, roles.FREQUENCY)
    if len(found) != 1 or roles.named(header, roles.CODE + roles.RATING):
        return None
    (at,) = found
    aside = roles.named(header, roles.REMARK)
    others = [other for other, name in enumerate(header.names) if name and other not in (at, *aside)]
    if len(others) < 2 or label_columns(header, others):
        return None
    rows = [row.cells + ("",) * len(header.names) for row in sheet.head if row.number > header.row]
    patterns, times = (
        [tuple(row[other] for other in others) for row in rows],
        [amount(row[at]) for row in rows],
    )
    if len(set(patterns)) < len(rows) or 2 * times.count(None) >= len(rows):
        return None
    # N may also be a code among others of one letter, a label of a table, or the sum of a row of counts.
    coded = all(len(header.keys[other]) == 1 for other in (at, others[-1]))
    labels = any(row[0] == header.names[at] for row in rows)
    summed = [sum(amount(cell) or 0 for cell in cells) for cells in patterns] == times
    return None if coded or labels or summed else at


def stands_apart(cells: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether a column's cells all differ, and are mostly not on the scale that the other columns use."""
    if len(set(cells)) < len(cells) or not all(cells) or not others:
        return False
    scale = {clean_code(cell) for column in others for cell in column} - {"", "NA", "."}
    numbers = [number for number in map(amount, scale) if number is not None]
    own = [number for number in map(amount, cells) if number is not None]
    if len(own) < len(cells):
        repeated = len(scale) < sum(map(len, others)) or len(numbers) == len(scale)
        return repeated and 2 * len(scale.intersection(cells)) < len(cells) and not own
    if not all(number.is_integer() for number in own) or (len(others) < 2 and not _rises(cells)):
        return bool(scale) and not numbers
    low, high = min(numbers, default=0), max(numbers, default=-1)
    # Measurements by an observer who is far off the others are still measurements.
    return 2 * sum(low <= n <= high for n in own) < len(own) and (
        not numbers or len(own) > 3 or _rises(cells)
    )


@frozen(eq=False)
class Wide:
    """A sheet with a row for each item, or for each item and observer."""

    body: Body
    names: dict[str, list[int]]
    """The columns of the session, the observer and the tier."""
    labels: list[int]
    """The columns that name the items."""
    items: list[str] | None
    rest: list[int]
    """The columns that are left for the data."""
    rows: Ints
    """The body's rows, without a last one of totals or a footnote."""

    def name(self, at: int) -> str:
        """A column's name; with no header, its number among the data."""
        names = self.body.header.names
        if names and (at >= len(names) or not names[at]):
            row = next(index for index, cell in enumerate(self.body.texts(at)) if cell)
            raise self.body.error(row, f"column {at + 1} has data but no name. Name it, or remove it.")
        return names[at] if names else str(bisect_left(self.rest, at) + 1)

    def items_at(self, rows: Ints) -> tuple[str, ...] | None:
        if self.items is None:
            return None
        items = tuple(map(self.items.__getitem__, rows.tolist()))
        if not all(items):
            problem = "it names no item. Fill the item in on every row, or give item= to go by position."
            raise self.body.error(int(rows[items.index("")]), problem)
        return items


def wide_sheets(
    file: InputFile, name: str | None, present: bool | None, item: Sequence[str] | None
) -> list[Wide]:
    """The file's usable sheets, each below its `wide_header`."""
    return [laid_out(file, s, wide_header(s, present), item, {}, present) for s in usable_sheets(file, name)]


def usable_sheets(file: InputFile, name: str | None) -> list[Sheet]:
    """The sheets that have several columns, and so are more than a page of notes."""
    sheets = chosen_sheets(file, name)
    if is_spaced(sheets[0]) or _is_spaced_words(sheets[0]):
        return [parted_at_blanks(file)]
    sheets = [sheet for sheet in sheets if any(len(row.cells) > 1 for row in sheet.head)] or sheets
    warn_of_other_sheets(file, [sheet.name for sheet in sheets], name)
    return sheets


def _is_spaced_words(sheet: Sheet) -> bool:
    lengths = {len(row.cells[0].split()) if len(row.cells) == 1 else 0 for row in sheet.head}
    return bool(sheet.separator) and len(lengths) == 1 and min(lengths) > 1


def parted_at_blanks(file: InputFile) -> Sheet:
    """The text as a sheet whose cells are parted by blanks, as R's write.table has them."""
    return text_sheet(file, _BLANKS.sub(" ", _INDENT.sub("", text_of(file))), " ")


def laid_out(
    file: InputFile,
    sheet: Sheet,
    header: Header,
    item: Sequence[str] | None,
    taken: dict[str, list[int]],
    present: bool | None,
) -> Wide:
    """A sheet with its columns told apart. `taken` are those whose role is known already."""
    body, told = sheet.below(header), remarks(file)
    if not len(body):
        raise InputError.at(
            sheet.path, None, "it has a header and no items. Check that the file is complete."
        )
    if not header.names and present is None:
        told.warn(
            sheet.path, header.row + 1, "this was read as data, with no header. If not, give header=true."
        )
    names = dict(taken)
    for role, usual in (("session", roles.SESSION), ("tier", roles.TIER)):
        free = [at for at in roles.named(header, usual) if not any(at in own for own in taken.values())]
        names.setdefault(role, roles.only_one(sheet.path, header, free))
    width = max(body.width, len(header.names))
    named = {at for columns in names.values() for at in columns}
    rest = [
        at
        for at in range(width)
        if at not in named and (header.names[at : at + 1] > ("",) or not body.is_empty(at))
    ]
    size = _without_footer(file, body, rest, taken)
    spare = label_columns(header, rest)
    if item is not None:
        labels = [roles.given_column(sheet.path, header, "item", name) for name in item if name]
    else:
        labels = (
            _enough(body, spare, names, size) if spare else _unnamed_labels(file, body, rest, size, taken)
        )
    if spare := [at for at in spare if at not in labels]:
        told.note(sheet.path, None, f"these columns were not used: {listing(map(header.label, spare))}.")
    items = None
    if labels:
        cells, index = roles.names_in(body, labels)
        items = list(map(cells.__getitem__, index.tolist()))
    tell_of_titles(
        file, sheet, [row.number for row in sheet.head if row.number < header.row + (not header.names)]
    )
    return Wide(body, names, labels, items, [at for at in rest if at not in labels + spare], np.arange(size))


def _enough(body: Body, labels: list[int], names: dict[str, list[int]], size: int) -> list[int]:
    """As few of the columns as tell the items apart: `subject` and `trial` may do so only together."""
    record = [at for role in FIELDS for at in names.get(role, ())]
    for used in range(1, len(labels)):
        if len(np.unique(roles.names_in(body, record + labels[:used])[1][:size])) == size:
            return labels[:used]
    # The numbers of rows would tell apart even an item that was rated twice.
    return [at for at in labels if at == labels[0] or body.header.keys[at] not in _ROW_NUMBERS]


def _unnamed_labels(
    file: InputFile, body: Body, rest: list[int], size: int, taken: dict[str, list[int]]
) -> list[int]:
    """A first column that holds names or numbers of items, under a header that does not say so."""
    if len(rest) < 2 or "code" in taken:
        return []
    first, *others = (body.texts(at)[: min(size, 5_000)] for at in rest[:_SAMPLE_COLUMNS])
    label, told = body.header.label(rest[0]), remarks(file)
    if stands_apart(first, others):
        told.warn(
            body.path, None, f"column {label} was read as the items. If it holds data, give item= (empty)."
        )
        return rest[:1]
    numbers = [int(cell) for cell in first if cell.isascii() and cell.isdecimal() and len(cell) < 20]
    ascending = numbers == sorted(set(numbers)) and (len(numbers) > 5 or _rises(first))
    if len(numbers) == len(first) > 2 and ascending:
        told.warn(
            body.path, None, f"column {label} was read as data. If it numbers the items, give item=NAME."
        )
    return []


def _without_footer(file: InputFile, body: Body, rest: list[int], taken: dict[str, list[int]]) -> int:
    """The number of rows without last ones of totals or means."""
    if not rest or taken:
        return len(body)
    cells, size = body.texts(rest[0]), len(body)
    while size > 1 and roles.squeezed(cells[size - 1]) in _FOOTERS and cells.count(cells[size - 1]) == 1:
        size -= 1
        remarks(file).warn(
            body.path, int(body.rows[size]), f"{quoted(cells[size])} was left out, as no item."
        )
    return size


def warn_of_sums(file: InputFile, wide: Wide, columns: Sequence[int]) -> None:
    """Warns of a last row of totals that no label gives away."""
    size, body = len(wide.rows), wide.body
    if size < 4 or len(columns) < 2:
        return
    for at in columns:
        cells, index = body.distinct(at)
        values = np.array([amount(cell) or 0 for cell in cells])[index[:size]]
        if not np.abs(values[:-1]).max() < values[-1] < 1e300 or not np.isclose(
            values[:-1].sum(), values[-1]
        ):
            return
    text = "it holds the sums of the rows above, but was read as an item. If it is not one, leave it out."
    remarks(file).warn(body.path, int(body.rows[size - 1]), text)


def tell_of_titles(file: InputFile, sheet: Sheet, skipped: Sequence[int]) -> None:
    if skipped:
        rows = f"row{'s' * (len(skipped) > 1)} {listing(skipped)}"
        remarks(file).note(sheet.path, None, f"titles or footnotes were skipped in {rows}.")
