"""Reads an events sheet a column at a time, so that a million rows take seconds."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from agreecore import (
    LIMITS,
    SECOND,
    CodeSequence,
    Events,
    InputError,
    InputFile,
    Ints,
    Record,
    Study,
    counted,
    listing,
    seconds_text,
)
from agreecore_adapters.events.checks import check_edges, unused_columns, warn_of_gaps, warn_of_restarts
from agreecore_adapters.events.columns import Columns, EventsOptions, candidates, choose
from agreecore_adapters.events.timing import next_onsets, read_times
from agreecore_adapters.plain.detection import events_header
from agreecore_adapters.plain.grouping import FIELDS, groups, sheet_names, tell_of_unused, warn_of_observers
from agreecore_adapters.reading import NO_TIME, Body, bodies, quoted, remarks, study_of
from agreecore_adapters.reading.collector import bounds_problem, time_problem


def read(file: InputFile, options: EventsOptions) -> Study:
    given = [name for names in options.given().values() for name in names]
    needs = f"a column {quoted(given[0])}" if given else "a column of codes (name it with code=NAME)"
    found = bodies(file, events_header(file, given), needs, options.sheet)
    chosen = [choose(body, options) for body in found]
    in_columns = [role for role in FIELDS if all(columns[role] for columns in chosen)]
    fixed = sheet_names(file, [body.name for body in found], options.sheets, in_columns)
    records = [
        record
        for body, columns, names in zip(found, chosen, fixed, strict=True)
        for record in _Sheet(file, body, columns, options).records(names)
    ]
    if not records:
        raise InputError.at(
            file.path, None, "it has a header and no events. Check that the export is complete."
        )
    if any(len(record.marks) for record in records) and not any(record.size for record in records):
        remarks(file).warn(file.path, None, "it has times, but no codes. Check the column of codes.")
    active = {record.observer for record in records if record.size or len(record.marks)}
    if idle := [
        quoted(name) for name in dict.fromkeys(r.observer for r in records) if name and name not in active
    ]:
        remarks(file).warn(file.path, None, f"these observers are named, but coded nothing: {listing(idle)}.")
    return study_of(file, _with_kinds(records))


def _with_kinds(records: list[Record]) -> list[Record]:
    """A row of names alone does not say whether its record is timed, so the rest of its tier does."""
    shown = [r for r in records if r.size or r.kind == "timed"]
    kinds = {record.tier: record.kind for record in shown}
    usual = "timed" if any(record.kind == "timed" for record in shown) else "sequence"
    return [
        evolve(r, data=Events.of([], [], []))
        if r.kind == "sequence" and not r.size and kinds.get(r.tier, usual) == "timed"
        else r
        for r in records
    ]


class _Sheet:
    def __init__(self, file: InputFile, body: Body, columns: Columns, options: EventsOptions) -> None:
        self.file, self.body, self.columns, self.options = file, body, columns, options
        self.times = read_times(file, body, columns, options)
        self._order: np.ndarray | None = None
        self.unfinished: list[int] = []
        """The rows of events that got no offset, and became points."""

    def records(self, fixed: dict[str, str]) -> Iterator[Record]:
        body, columns = self.body, self.columns
        several, untimed = len(columns["code"]) > 1, (self.times.onset == NO_TIME).all()
        for at in columns["code"]:
            cells, index = body.distinct(at)
            codes = np.array(cells, dtype=object)[index]
            coded = np.array(list(map(bool, cells)), dtype=bool)[index]
            names = fixed | {"tier": body.header.names[at]} if several else fixed
            for key, rows in groups(self.file, body, columns, self._meant(coded), names):
                yield self._record(key, rows, codes, coded[rows], marks=not several)
            if untimed:
                warn_of_gaps(self.file, body, columns, at)
        if untimed and not columns["observer"] and not self.options.code:
            warn_of_observers(self.file, body, [*columns["code"], *unused_columns(body, columns)])
        warn_of_restarts(self.file, body, columns, self.times.onset)
        self._tell()

    def _meant(self, coded: np.ndarray) -> Ints:
        """The rows with anything in the columns that are read; others hold only a comment, say."""
        meant = coded | (self.times.onset != NO_TIME)
        for at in () if meant.all() else (at for role in FIELDS for at in self.columns[role]):
            cells, index = self.body.distinct(at)
            meant = meant | np.array(list(map(bool, cells)))[index]
        return np.flatnonzero(meant)

    def _record(
        self, key: dict[str, str], rows: Ints, codes: np.ndarray, coded: np.ndarray, marks: bool
    ) -> Record:
        start, end = self._bound(self.times.start, rows, "start"), self._bound(self.times.end, rows, "end")
        if problem := bounds_problem(start, end):
            raise self.body.error(int(rows[0]), problem)
        names = key["session"], key["observer"], key["tier"]
        timed = self.times.onset[rows] != NO_TIME
        if not timed.any() and (coded.any() or (start is None and end is None)):
            rows = self._in_order(rows[coded])
            return Record(CodeSequence.of(codes[rows].tolist(), self.body.rows[rows]), *names, start, end)
        if (untimed := rows[coded & ~timed]).size:
            raise self.body.error(int(untimed[0]), time_problem(codes[untimed[0]], NO_TIME, NO_TIME) or "")
        rows, coded = rows[timed], coded[timed]
        onset, offset = self.times.onset[rows], self.times.offset[rows]
        open_ended = offset == NO_TIME
        marked = ~coded & marks
        if open_ended.any():
            if self.options.onsets == "states":
                offset = np.where(open_ended, next_onsets(onset, end), offset)
                # There an onset with no code only ends the state before it.
                marked &= ~open_ended
            self.unfinished += rows[(offset == NO_TIME) & coded].tolist()
            offset = np.where(offset == NO_TIME, onset, offset)
        if (wrong := (offset < onset) | (offset > LIMITS.seconds * SECOND)).any():
            at = int(wrong.argmax())
            problem = time_problem(codes[rows[at]], int(onset[at]), int(offset[at]))
            raise self.body.error(int(rows[at]), problem or "")
        kept = rows[coded]
        events = Events.of(codes[kept].tolist(), onset[coded], offset[coded], self.body.rows[kept])
        stretches = sorted(zip(onset[marked].tolist(), offset[marked].tolist(), strict=True))
        return Record(events, *names, start, end, stretches)

    def _bound(self, column: Ints, rows: Ints, which: str) -> int | None:
        rows = rows[column[rows] != NO_TIME]
        if not len(rows):
            return None
        first = int(column[rows[0]])
        if (other := rows[column[rows] != first]).size:
            problem = (
                f"the session's {which} is {seconds_text(column[other[0]])} s here, and {seconds_text(first)} s "
                f"in row {self.body.rows[rows[0]]}. Give it one value."
            )
            raise self.body.error(int(other[0]), problem)
        return first

    def _in_order(self, rows: Ints) -> Ints:
        """A sequence follows its column of positions, so that it survives a sorted sheet."""
        if not self.columns["order"]:
            return rows
        if self._order is None:
            cells, index = self.body.distinct(self.columns["order"][0])
            self._order = np.array(list(map(float, cells)))[index]
        position = self._order[rows]
        if len(np.unique(position)) < len(position):
            label = self.body.header.label(self.columns["order"][0])
            text = f"column {label} repeats a number within a record, so the order of the rows was used."
            remarks(self.file).warn(self.body.path, None, text)
            return rows
        return rows[np.argsort(position)]

    def _tell(self) -> None:
        body, told = self.body, remarks(self.file)
        used = [at for columns in self.columns.values() for at in columns]
        fitting = candidates(body.header)
        suspect = [at for role in FIELDS if role not in self.options.given() for at in fitting[role]]
        tell_of_unused(self.file, body, used, [at for at in suspect if len(body.distinct(at)[0]) > 1])
        for role in ("code", *FIELDS):
            if role not in self.options.given():
                for at in (at for at in self.columns[role] if body.header.keys[at] != role):
                    told.note(body.path, None, f"column {body.header.label(at)} was read as the {role}.")
        if not self.unfinished or self.options.onsets == "points":
            return
        if not self.columns["offset"]:
            check_edges(body, self.columns)
        row, number = int(body.rows[min(self.unfinished)]), counted(len(self.unfinished), "event")
        if self.options.onsets == "states":
            text = f"nothing ends the last state of a record, so it was read as a point ({number})."
            told.warn(body.path, row, f"{text} Add a row with its end as the onset, and no code.")
        else:
            text = f"an event with no offset was read as a point ({number}). If each runs to the next onset,"
            told.warn(body.path, row, f"{text} give --from events:onsets=states; if not, onsets=points.")
