"""What must hold for any record, whichever importer made it."""

from numbers import Integral

import numpy as np

from agreecore.errors import InputError
from agreecore.model.data import Coded, Events, Ratings
from agreecore.model.study import Data, Record
from agreecore.model.table import Table
from agreecore.model.time import seconds_text


def record_problem(record: Record) -> str | None:
    """What is wrong with the way a record was built, which is the importer's fault."""
    data = record.data
    if not isinstance(data, Data):
        return f"holds a {type(data).__name__}, not Events, CodeSequence, Ratings, Table or Counts"
    if not all(isinstance(name, str) for name in (record.session, record.observer, record.tier, *data.codes)):
        return "has a name or code that is not text"
    if not all(isinstance(time, Integral | None) for time in (record.start, record.end, record.clock)):
        return "has bounds that are not whole microseconds; convert seconds with agreecore.microseconds"
    if len(set(data.codes)) < len(data.codes):
        return "lists a code twice"
    if isinstance(data, Table):
        return table_problem(data)
    if isinstance(data, Coded) and len(data):
        lowest = -1 if isinstance(data, Ratings) else 0
        if data.code.min() < lowest or data.code.max() >= len(data.codes):
            return "has an index outside its codes"
    if isinstance(data, Events) and not len(data) == len(data.onset) == len(data.offset):
        return "has columns of different lengths"
    if isinstance(data, Ratings) and data.items is not None and len(data.items) != len(data):
        return "has more or fewer items than ratings"
    return None


def table_problem(table: Table) -> str | None:
    size = len(table.labels)
    if table.counts.shape != (size, size) or len(set(table.labels)) < size or None in table.labels[1:]:
        return "has a table that is not square on distinct labels, with any nil label first"
    if size and not 0 <= table.counts.min() <= table.counts.max() < np.inf:
        return "has a table with negative counts, or counts that are no numbers"
    return None


def check_times(source: str, events: Events) -> None:
    """Refuse an event that ends before it starts."""
    for at in np.flatnonzero(events.offset < events.onset)[:1]:
        raise InputError.at(
            source,
            None if events.row is None else int(events.row[at]),
            f'"{events.codes[events.code[at]]}" ends at {seconds_text(events.offset[at])} s, before it '
            f"starts at {seconds_text(events.onset[at])} s. Correct the row, or leave it out.",
        )
