"""Writes the neutral sheet, which keeps all that a kappa depends on."""

from collections.abc import Iterator, Mapping
from functools import partial
from heapq import merge

from agreecore import CodeSequence, Events, Export, Record, Study, write_sheets
from agreecore_adapters.writing import Cell, losses, time_cell, undeclared_codes

_HEADER = ("session", "observer", "tier", "code", "onset", "offset")


def write(study: Study, _: object, suffix: str) -> Export:
    codes, renamed = undeclared_codes(study, "events")
    bounded = any(record.start is not None or record.end is not None for record in study.records)

    time = partial(time_cell, suffix=suffix)

    def rows() -> Iterator[tuple[Cell, ...]]:
        yield (*_HEADER, "session_start", "session_end") if bounded else _HEADER
        for record in study.records:
            names = record.session, record.observer, record.tier
            bounds = (time(record.start), time(record.end)) if bounded else ()
            for onset, offset, code in _entries(record, codes) or [(None, None, None)]:
                yield *names, code or None, time(onset), time(offset), *bounds

    warnings = losses(study, "events", keeps={"bounds", "marks", "empty records"})
    return Export({"": write_sheets({"events": rows()}, suffix)}, (*renamed, *warnings))


def _entries(record: Record, codes: Mapping[str, str]) -> list[tuple[int | None, int | None, str | None]]:
    data = record.data
    assert isinstance(data, Events | CodeSequence)
    names = [codes[name] for name in data.names()]
    if isinstance(data, CodeSequence):
        return [(None, None, name) for name in names]
    events = zip(data.onset.tolist(), data.offset.tolist(), names, strict=True)
    marks = sorted((onset, offset, "") for onset, offset in record.marks.tolist())
    return list(merge(events, marks, key=lambda entry: entry[0]) if marks else events)
