"""Which of the plain formats a sheet could be. Where several fit, the core asks the user for --from."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

import numpy as np

from agreecore import LIMITS, InputFile, clean_code
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.measures import measures
from agreecore_adapters.plain.square import (
    Cross,
    amount,
    find_cross,
    is_spaced,
    is_total,
    labels_alike,
    spaced_rows,
)
from agreecore_adapters.plain.wide import (
    frequency_column,
    label_columns,
    parted_at_blanks,
    stands_apart,
    wide_header,
)
from agreecore_adapters.reading import Header, Row, Sheet, header_key, sheets_of
from agreecore_adapters.reading.sheets import Accepts, chosen_sheets

_COLUMNS = 200


def could_be(name: str) -> Callable[[InputFile], bool]:
    return lambda file: name in file.once(_formats)


def _formats(file: InputFile) -> set[str]:
    found = [_formats_of(file, sheet) for sheet in chosen_sheets(file, None)]
    # A workbook's summary sheet looks like ratings or a table, beside a sheet that plainly says what it is.
    return set().union(*([names for names, sure in found if sure] or [names for names, _ in found]))


def _formats_of(file: InputFile, sheet: Sheet) -> tuple[set[str], bool]:
    """The formats, and whether the names of the columns tell them."""
    if is_spaced(sheet):
        cross = find_cross(spaced_rows(file, sheet.head))
        if cross and _could_be_table(cross, _same_labels(cross)):
            return {"table"}, False
        parted = parted_at_blanks(file)
        return _wide_formats(parted, wide_header(parted)), False
    wide = wide_header(sheet)
    if measures(wide, range(len(wide.names))) and not _has_onsets(wide):
        return {"ratings"}, True
    cross = find_cross([Row(number, cells[: 2 * LIMITS.table_codes]) for number, cells in sheet.head])
    labelled = cross is not None and _same_labels(cross)
    header = _best_header(sheet, _names_roles)
    # A table's own header may hold such names too, as its corner or its codes.
    if header and not (cross and labelled and header.row not in cross.skipped):
        return {"ratings" if _is_ratings(sheet, header) else "events"}, True
    if frequency_column(sheet, wide) is not None:
        return {"ratings"}, True
    if cross and labelled and not _is_label(cross.corner):
        return {"table"}, False
    formats = _wide_formats(sheet, wide)
    if cross and _could_be_table(cross, labelled):
        return {"table"} if _plainly_a_table(cross) else formats | {"table"}, False
    return formats, False


def _is_label(name: str) -> bool:
    return roles.squeezed(name) in roles.LABEL


def _same_labels(cross: Cross) -> bool:
    if not cross.across or not cross.down or not labels_alike(cross.across, cross.down):
        return False
    # Items and categories are both often numbered from 1.
    numbered = all(amount(label) is not None or is_total(label) for label in cross.across)
    return not numbered or abs(len(cross.across) - len(cross.down)) < 2 or len(cross.across) > 150


def _could_be_table(cross: Cross, labelled: bool) -> bool:
    height = len(cross.rows) - bool(cross.down and is_total(cross.down[-1]))
    width = max(len(row.cells) for row in cross.rows) - bool(cross.across and is_total(cross.across[-1]))
    if labelled or (cross.across and _is_label(cross.across[0])) or _is_label(cross.corner):
        return labelled
    columns = zip_longest(*(row.cells[:_COLUMNS] for row in cross.rows[:10]), fillvalue="")
    if any(all(amount(cell) is None for cell in column) for column in columns):
        return False
    # Under a column of totals, a row of them may stand with no label.
    totalled = bool(cross.across and is_total(cross.across[-1])) and height == width + 1
    return width > 1 and (totalled or abs(height - width) <= (cross.across is None))


def _plainly_a_table(cross: Cross) -> bool:
    """Bare numbers beyond any rating scale, which pile up on the diagonal, and whose rows do not sum alike."""
    rows = [[amount(cell) for cell in row.cells] for row in cross.rows]
    if cross.across or cross.down or any(len(row) != len(rows) or None in row for row in rows):
        return False
    counts = np.array(rows, dtype=np.float64)
    if not ((counts >= 0) & (counts < 1e15) & (counts == np.floor(counts))).all():
        return False
    heavy = counts.trace() * (len(rows) - 1) > 1.5 * (counts.sum() - counts.trace())
    return bool(heavy and counts.max() > 10 and np.ptp(counts.sum(axis=1)))


def _has_codes(header: Header) -> bool:
    return bool(roles.named(header, roles.CODE + roles.RATING))


def _has_onsets(header: Header) -> bool:
    return bool(roles.time_columns(header, roles.ONSET))


def _names_roles(header: Header) -> bool:
    spans = _has_onsets(header) and bool(roles.time_columns(header, roles.OFFSET + roles.DURATION))
    rated = roles.named(header, roles.OBSERVER) and roles.named(header, roles.LABEL)
    return bool(_has_codes(header) or spans or rated)


def _is_ratings(sheet: Sheet, header: Header) -> bool:
    if _has_onsets(header) or roles.time_columns(header, roles.OFFSET + roles.DURATION):
        return False
    if (
        roles.named(header, roles.ITEM)
        or roles.numbered_observers(header)
        or not roles.named(header, roles.CODE)
    ):
        return True
    # Trials or videos that have one code each are items; those that have many are sessions of a sequence.
    labels = roles.named(header, roles.THING + roles.VIDEO)
    key = labels + roles.named(header, roles.OBSERVER + roles.SESSION + roles.TIER)
    rows = [tuple(row.cells[at : at + 1] for at in key) for row in sheet.head if row.number > header.row]
    return bool(labels) and len(set(rows)) == len(rows) > 1


def _known_roles(header: Header) -> int:
    names = (roles.CODE + roles.RATING, roles.OBSERVER, roles.SESSION, roles.TIER, roles.LABEL)
    times = (roles.time_columns(header, words) for words in (roles.ONSET, roles.OFFSET, roles.DURATION))
    return sum(bool(roles.named(header, own)) for own in names) + sum(map(bool, times))


def _best_header(sheet: Sheet, accepts: Accepts) -> Header | None:
    """Of the rows that could be the header, the one with most known names: a title can be one word, too."""
    headers = sheet.headers[:50]
    best = max(filter(accepts, headers), key=_known_roles, default=None)
    if best is None or _known_roles(best) > 1:
        return best
    # One known word could as well be a code among the data, unless only titles stand above it.
    if len(best.names) > 1:
        return best if wide_header(sheet).row == best.row else None
    narrow = all(len(row.cells) == 1 for row in sheet.head if row.number > best.row)
    return best if narrow and sum(header.row < best.row for header in headers) < 6 else None


def long_header(sheet: Sheet, given: Sequence[str] = ()) -> Header | None:
    """The header of a sheet of events or long ratings. `given` are the columns that the user named."""
    if keys := {header_key(name) or name for name in given}:
        best = max(sheet.headers, key=lambda header: len(keys.intersection(header.keys + header.names)))
        if keys.intersection(best.keys + best.names):
            return best
    return _best_header(sheet, _names_roles)


def events_header(file: InputFile, given: Sequence[str]) -> Accepts:
    """Accepts the header of each of the file's sheets."""
    return [long_header(sheet, given) for sheet in sheets_of(file)].__contains__


def _wide_formats(sheet: Sheet, header: Header) -> set[str]:
    rows = [row.cells[:_COLUMNS] for row in sheet.head if row.number > header.row]
    columns = list(zip_longest(*rows, fillvalue=""))
    labels = named = label_columns(header, [at for at, column in enumerate(columns) if any(column)])
    overlong = sum(len(cells) > len(header.names) > 0 for cells in rows)
    if len(columns) < 2 or (len(rows) < 2 and not labels) or 4 * overlong > len(rows):
        return set()
    if not labels and stands_apart(columns[0], columns[1:]):
        labels = [0]
    aside = roles.named(header, roles.SESSION + roles.TIER + roles.REMARK + roles.TOTAL)
    data = [column for at, column in enumerate(columns) if at not in labels + aside and any(column)]
    if len(data) == 1 and labels:
        return {"ratings"} if named else set()
    if header.names and sum(map(roles.speaks_of_time, header.names)) > 1 and _has_onsets(header):
        return {"events"}
    # Items that recur are those of a long sheet, whose other columns the importer can ask for.
    recur = bool(named) and len(data) > 1 and 2 * len(set(columns[named[0]])) <= len(rows)
    return {name for name, fits in (("ratings", recur or _agree(data)), ("counts", _sum_alike(data))) if fits}


def _agree(columns: Sequence[Sequence[str]]) -> bool:
    """Whether two of the columns hold the same kind of thing, as observers' ratings do."""
    cells = [{clean_code(cell).casefold() for cell in column} - {"", "na", "."} for column in columns]
    if sum(bool(own) and 2 * sum(amount(c) is not None for c in own) > len(own) for own in cells) > 1:
        return True
    return len(set().union(*cells)) < sum(map(len, cells))


def _sum_alike(columns: Sequence[Sequence[str]]) -> bool:
    """Whether the rows add up to about one number of observers, which ratings do only by accident."""
    if len(columns) < 2 or not all(
        c.isascii() and c.isdecimal() and len(c) < 10
        for column in columns
        for c in map(clean_code, column)
        if c
    ):
        return False
    counts = np.array([[float(clean_code(cell) or 0) for cell in column] for column in columns])
    sums = counts.sum(axis=0)
    if len(sums) > 2 and sums[-1] == sums[:-1].sum():
        counts, sums = counts[:, :-1], sums[:-1]
    if sums.max() < 2 or not np.ptp(counts):
        return False
    # Observers' ratings rise together, so their sums vary more than the columns do; counts trade off.
    return bool(sums.var() <= (0.35 * counts.var(axis=1).sum() if len(sums) > 4 else 0))
