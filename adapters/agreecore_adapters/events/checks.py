"""Signs that an events sheet means something other than what was read."""

import numpy as np

from agreecore import InputError, InputFile, Ints
from agreecore_adapters.events.columns import Columns
from agreecore_adapters.plain.grouping import FIELDS
from agreecore_adapters.plain.roles import GAPS, OFFSET, ONSET
from agreecore_adapters.reading import NO_TIME, Body, quoted, remarks

_LIKELY = 50
"""How many of the unused columns are looked at."""
_AS_RATINGS = "If each row is a given item, give --from ratings."


def unused_columns(body: Body, columns: Columns) -> list[int]:
    used = {at for own in columns.values() for at in own}
    return [at for at in range(body.width) if at not in used][:_LIKELY]


def check_edges(body: Body, columns: Columns) -> None:
    """For a sheet with no offsets, in which each stop would be read as another event."""
    for at in unused_columns(body, columns):
        words = {cell.casefold().removeprefix("state ") for cell in body.distinct(at)[0]} - {"", "point"}
        if len(words) == 2 and words & set(ONSET) and words & set(OFFSET):
            raise InputError.at(
                body.path,
                body.header.row,
                f"column {body.header.label(at)} marks starts and stops on rows of their own. Give each event one "
                "row, with onset and offset; or call the columns Time, Behavior and Status, write START and STOP, "
                "and give --from boris.",
            )


def _same_record(body: Body, columns: Columns) -> np.ndarray:
    """For each row but the first, whether it has the names of the row above."""
    same = np.ones(max(len(body) - 1, 0), dtype=bool)
    for at in (at for role in FIELDS for at in columns[role]):
        same &= np.diff(body.distinct(at)[1]) == 0
    return same


def warn_of_restarts(file: InputFile, body: Body, columns: Columns, onset: Ints) -> None:
    """Sessions or observers under a name that is not known would be laid over each other."""
    unused, parted = unused_columns(body, columns), np.diff(body.rows) > 1
    back = (onset[1:] < onset[:-1]) & (onset[1:] != NO_TIME)
    if not back.any() or not (unused or parted.any()):
        return
    same = _same_record(body, columns)
    back &= same
    for at in unused if back.any() else ():
        changes = same & (np.diff(body.distinct(at)[1]) != 0)
        # A column that numbers the rows changes there too, but also everywhere else.
        both = int((changes & back).sum())
        if 2 * both > max(int(changes.sum()), int(back.sum())) and changes.sum() < same.sum():
            label, name = body.header.label(at), "".join(body.header.names[at : at + 1]) or "NAME"
            remarks(file).warn(
                body.path,
                int(body.rows[1:][changes & back][0]),
                f"the times start again where column {label} changes, but that column was not used. If it names "
                f"sessions, give --from events:session={name}; likewise observer= or tier=.",
            )
            return
    if back.any() and parted[back].all() and not parted.all():
        codes, first = body.distinct(columns["code"][0])[1], int(back.argmax()) + 1
        # A block for each behaviour starts again too, but with other codes.
        if codes[first] in codes[:first]:
            text = "after an empty row or a header the times start again, and the parts were laid over each other."
            remedy = "If they are sessions or observers, add a column that names them."
            remarks(file).warn(body.path, int(body.rows[first]), f"{text} {remedy}")


def warn_of_gaps(file: InputFile, body: Body, columns: Columns, code: int) -> None:
    """A sequence has no missing values, so a column of codes that has some may be one of ratings."""
    cells, index = body.distinct(code)
    if marks := [at for at, cell in enumerate(cells) if cell.casefold() in GAPS]:
        row = int(body.rows[np.argmax(index == marks[0])])
        text = f"{quoted(cells[marks[0]])} was read as a code in a sequence, not as missing."
        remarks(file).warn(body.path, row, f"{text} {_AS_RATINGS}")
    if len(columns["code"]) > 1:
        return
    coded = np.array(list(map(bool, cells)), dtype=bool)[index]
    skipped = np.diff(body.rows) > 1
    # An empty row after every row is only how the file was saved.
    skipped &= not skipped.all() or len(skipped) < 2
    holes = np.flatnonzero(coded[:-1] & (skipped | ~coded[1:]))
    if len(holes := holes[_same_record(body, columns)[holes]] if len(holes) else holes):
        text = "a row with no code was skipped, and the codes around it follow each other in a sequence."
        remarks(file).warn(body.path, int(body.rows[holes[0]]) + 1, f"{text} {_AS_RATINGS}")
