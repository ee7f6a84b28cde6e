"""`counts`: for each item, how many observers gave it each code."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from agreecore import (
    Counts,
    Export,
    Exporter,
    Importer,
    InputError,
    InputFile,
    Ints,
    Record,
    Scheme,
    Study,
    hookimpl,
    option,
    write_sheets,
)
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.detection import could_be
from agreecore_adapters.plain.grouping import groups, tell_of_unused
from agreecore_adapters.plain.square import is_total, label_of
from agreecore_adapters.plain.wide import (
    HEADER_HELP,
    ITEM_HELP,
    Wide,
    label_columns,
    warn_of_sums,
    wide_sheets,
)
from agreecore_adapters.reading import SHEET_HELP, Body, Header, quoted, remarks, study_of
from agreecore_adapters.writing import Cell, grouped, losses, renaming

_MOST_OBSERVERS = 10**9


@frozen
class CountsOptions:
    item: tuple[str, ...] | None = option(None, ITEM_HELP)
    header: bool | None = option(None, HEADER_HELP)
    sheet: str | None = option(None, SHEET_HELP)


def read(file: InputFile, options: CountsOptions) -> Study:
    sheets = wide_sheets(file, options.sheet, options.header, options.item)
    if len(sheets) > 1:
        remarks(file).warn(file.path, None, "each sheet was read as a session. Pick one with sheet=NAME.")
    records = []
    declared: dict[str, dict[str, None]] = {}
    for wide in sheets:
        codes, counts = _counts(file, wide)
        fixed = {"session": wide.body.name} if len(sheets) > 1 else {}
        for names, rows in groups(file, wide.body, wide.names, wide.rows, fixed):
            items = wide.items_at(rows)
            if twice := [item for item, times in Counter(items or ()).items() if times > 1]:
                second = [int(row) for row, item in zip(rows, items or (), strict=True) if item == twice[0]][
                    1
                ]
                raise wide.body.error(second, f"the item {quoted(twice[0])} stands here again. Keep one row.")
            records.append(Record(Counts(codes, counts[rows], items), names["session"], "", names["tier"]))
            declared.setdefault(names["tier"], {}).update(dict.fromkeys(codes))
    return study_of(
        file, records, {tier: Scheme(tuple(codes), ordered=True) for tier, codes in declared.items()}
    )


def _counts(file: InputFile, wide: Wide) -> tuple[tuple[str, ...], Ints]:
    body, header = wide.body, wide.body.header
    remarked = roles.named(header, roles.REMARK)
    columns = [at for at in wide.rest if at not in remarked]
    counts = _whole_numbers(body, columns, wide.rows)
    if len(columns) > 2 and header.names and is_total(name := wide.name(columns[-1])):
        wrong = np.flatnonzero(counts[:, :-1].sum(axis=1) != counts[:, -1])
        if len(wrong) and name.casefold() != "all":
            raise body.error(int(wrong[0]), f"{quoted(name)} is not the sum of the row. Correct the row.")
        if not len(wrong):
            columns, counts = columns[:-1], counts[:, :-1]
    if len(columns) > 2 and counts.any() and (counts[:, :-1].sum(axis=1) == counts[:, -1]).all():
        text = (
            f"column {header.label(columns[-1])} was read as a code, though it holds the sums of the others."
        )
        remarks(file).warn(body.path, None, f"{text} If it is a total, call it Total.")
    codes = tuple(label_of(wide.name(at)) for at in columns)
    if len(codes) < 2:
        raise InputError.at(
            body.path, None, "counts need a column for each of two or more codes. Check the file."
        )
    if twice := [code for code, times in Counter(codes).items() if times > 1]:
        raise InputError.at(body.path, header.row, f"two columns are called {quoted(twice[0])}. Add them up.")
    warn_of_sums(file, wide, columns)
    sums = counts[wide.rows].sum(axis=1)
    if np.ptp(sums):
        text = f"the items have from {sums.min()} to {sums.max()} ratings each."
        remarks(file).warn(body.path, None, f"{text} Check that every column counts one code.")
    tell_of_unused(file, body, [at for at in range(body.width) if at not in remarked])
    return codes, counts


def _whole_numbers(body: Body, columns: list[int], rows: Ints) -> Ints:
    """An empty cell is 0."""
    counts = np.zeros((len(body), len(columns)), dtype=np.int64)
    for place, (at, numbers) in enumerate(zip(columns, body.numbers(*columns, whole=True), strict=True)):
        cells = body.texts(at)
        for index in rows.tolist():
            if not cells[index]:
                continue
            number = numbers[index]
            if number is None or not 0 <= number <= _MOST_OBSERVERS or number != int(number):
                problem = (
                    f"in column {body.header.label(at)}, {quoted(cells[index])} is not a number of observers."
                )
                raise body.error(
                    index, f"{problem} Correct it; if the column names the items, give item=NAME."
                )
            counts[index, place] = int(number)
    return counts


def write(study: Study, _: object, suffix: str) -> Export:
    """A file for each tier, as each has its own codes."""
    warnings = losses(study, "counts", keeps={"scheme", "order", "empty records"})
    files = {}
    for tier, records in grouped(study.records, lambda record: record.tier).items():
        codes = tuple(dict.fromkeys(code for record in records for code in record.data.codes))
        names, told = renaming(codes, _as_header, "codes", "counts")
        rows: list[Sequence[Cell]] = [("session", "tier", "item", *map(names.__getitem__, codes))]
        for record in records:
            data = record.data
            assert isinstance(data, Counts)
            items = data.items or map(str, range(1, len(data) + 1))
            cells = zip(items, data.recode(codes).counts.tolist(), strict=True)
            rows += [(record.session, tier, item, *counts) for item, counts in cells]
        files[tier if len(study.tiers) > 1 else ""] = write_sheets({"counts": rows}, suffix)
        warnings += told
    return Export(files, tuple(warnings))


def _as_header(code: str) -> str:
    """A code that would be taken for the name of a column of another kind says that it is a code."""
    header = Header(1, (code,))
    taken = roles.named(header, roles.SESSION + roles.TIER + roles.REMARK + roles.TOTAL) or label_columns(
        header, [0]
    )
    return f"{code} (code)" if taken else code


@hookimpl
def agreecore_exporters() -> list[Exporter]:
    summary = "A row for each item and a column for each code, after session, tier and item."
    suffixes = (".csv", ".tsv", ".xlsx")
    return [Exporter("counts", summary, kinds=("counts",), write=write, suffixes=suffixes, default=True)]


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "A row for each item and a column for each code: how many observers gave it."
    detect = could_be("counts")
    return [
        Importer(
            "counts",
            summary,
            kinds=("counts",),
            options=CountsOptions,
            detect=detect,
            read=read,
            generic=True,
        )
    ]
