"""Datavyu's CSV export: columns side by side, each as NAME.ordinal, NAME.onset, NAME.offset and NAME.code."""

from collections import defaultdict

from agreecore import InputFile, listing
from agreecore_adapters.datavyu.columns import Cell, Column
from agreecore_adapters.reading import (
    MILLISECOND,
    NO_TIME,
    Body,
    Collector,
    Header,
    bodies,
    has_header,
    quoted,
)

_OWN = ("ordinal", "onset", "offset")
_OF_FRAMES = ("framenum", "time")


def _groups(header: Header) -> dict[str, dict[str, int]]:
    """For each column that has both times, the place of each of its fields."""
    groups: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for at, name in enumerate(header.names):
        column, dot, field = (part.strip() for part in name.rpartition("."))
        if dot:
            groups[column].setdefault(field.lower() if field.lower() in _OWN else field, at)
    return {name: fields for name, fields in groups.items() if "onset" in fields and "offset" in fields}


def detect(file: InputFile) -> bool:
    # Without the ordinal it may be a lab's own sheet, with names in the style of R.
    return has_header(file, lambda header: any("ordinal" in fields for fields in _groups(header).values()))


def sheets(file: InputFile) -> list[Body]:
    return bodies(file, lambda header: bool(_groups(header)), "NAME.onset and NAME.offset")


def columns(body: Body, collector: Collector) -> list[Column]:
    groups = _groups(body.header)
    used = {at for fields in groups.values() for at in fields.values()}
    used.update(at for at, key in enumerate(body.header.keys) if key in _OF_FRAMES)
    if others := [
        body.header.label(at) for at in range(body.width) if at not in used and not body.is_empty(at)
    ]:
        problem = (
            f"these columns have no onset and offset of their own, and were left out: {listing(others)}."
        )
        collector.warn(body.header.row, problem)
    return [_column(name, fields, body, collector) for name, fields in groups.items()]


def _column(name: str, fields: dict[str, int], body: Body, collector: Collector) -> Column:
    codes = [field for field in fields if field not in _OWN] or [""]
    onsets, offsets = body.times(fields["onset"], fields["offset"], unit=MILLISECOND, frame=MILLISECOND)
    values = zip(*(body.texts(fields.get(code)) for code in codes), strict=True)
    cells = map(Cell, body.rows.tolist(), onsets.tolist(), offsets.tolist(), values)
    column = Column(name, codes)
    seen, repeated = set(), False
    for cell, ordinal in zip(cells, body.texts(fields.get("ordinal")), strict=True):
        # R fills the rows below a shorter column with NA.
        if cell.onset == cell.offset == NO_TIME and set(cell.values) <= {"", "NA"}:
            continue
        if ordinal and (ordinal, cell[1:]) in seen:
            repeated = True
        else:
            seen.add((ordinal, cell[1:]))
            column.cells.append(cell)
    if repeated:
        collector.note(
            f"cells of {quoted(name)} stand on several rows, as in an export by frame; each counts once."
        )
    return column
