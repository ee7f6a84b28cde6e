"""Reads a table of groups, sets and events: a set is a session, and a class is a tier."""

import re
from collections import Counter
from fractions import Fraction

import numpy as np
from attrs import evolve, frozen

from agreecore import (
    LIMITS,
    SECOND,
    Events,
    InputFile,
    Ints,
    Record,
    Study,
    counted,
    listing,
    option,
    seconds_text,
)
from agreecore_adapters.interact.columns import STATEMENT, Columns, is_header, system_line
from agreecore_adapters.interact.frames import exact_rate, fitting_rates, past_last_frame, rate_text
from agreecore_adapters.interact.sets import (
    EVENT,
    GROUP,
    DataSet,
    data_sets,
    row_levels,
    row_names,
    session_names,
)
from agreecore_adapters.reading import (
    NO_TIME,
    SHEET_HELP,
    Body,
    Collector,
    bodies,
    check_limit,
    check_records,
    on_own_tiers,
    quoted,
    sheets_of,
    study_of,
)

_DEFINED_RATE = re.compile(r"DEFINE:\s*FPS\W{1,5}([0-9]{1,20}(?:[.,][0-9]{1,20})?)", re.IGNORECASE)
_TICK = Fraction(1, 10)
_LEAST_RATE, _MOST_RATE = 0.01, 1000


@frozen
class ReadOptions:
    fps: float | None = option(
        None,
        "Frames a second, where the file does not say; 0 adds no frame to offsets.",
        least=0,
        most=_MOST_RATE,
    )
    sheet: str | None = option(None, SHEET_HELP)

    def __attrs_post_init__(self) -> None:
        if self.fps and self.fps < _LEAST_RATE:
            raise ValueError(f"fps must be 0, or at least {_LEAST_RATE}")


def read(file: InputFile, options: ReadOptions) -> Study:
    found = bodies(file, is_header, "Onset_Time and Offset_Time", options.sheet)
    settings = {sheet.name: system_line(sheet) for sheet in sheets_of(file)}
    records = []
    for body in filter(len, found):
        table = _Table(file, body, settings[body.name], options.fps)
        records += table.records(body.name if len(found) > 1 else "")
    return study_of(file, on_own_tiers(records))


class _Table:
    def __init__(self, file: InputFile, body: Body, settings: str, fps: float | None) -> None:
        self._body = body
        self._fps = fps
        self._collector = Collector(file)
        self._collector.path = body.path
        self._columns = Columns.of(body.header)
        self._classes = self._class_columns()
        self._coded = np.zeros(len(body), dtype=bool)
        for _, _, codes, index in self._classes:
            self._coded |= np.array([bool(code) for code in codes])[index]
        self._names = row_names(body, self._columns)
        self._levels = row_levels(body, self._columns, self._names, self._coded.tolist())
        groups = (name for name, level in zip(self._names, self._levels, strict=True) if level == GROUP)
        self._statements = [found for name in groups if (found := STATEMENT.fullmatch(name))]
        self._stated = self._stated_rate(settings)

    def _class_columns(self) -> list[tuple[int, str, list[str], Ints]]:
        """Each class's place and name, its distinct cells, and each row's place among them."""
        body, names = self._body, self._body.header.names
        free = [at for at in range(max(body.width, len(names))) if at not in self._columns.others]
        named = [at for at in free if at < len(names) and names[at]]
        if not named:
            raise self._collector.error(
                body.header.row, "it has no class, so no codes. Export it with its classes."
            )
        if nameless := [at + 1 for at in sorted(set(free).difference(named)) if not body.is_empty(at)]:
            text = f"column {listing(nameless)} has no name, and was not read. If it is a class, name it."
            self._collector.warn(body.header.row, text)
        if twice := [quoted(name) for name, n in Counter(names[at] for at in named).items() if n > 1]:
            self._collector.warn(
                body.header.row, f"several columns are called {listing(twice)}, and are one tier."
            )
        check_limit(body.path, len(named) * len(body), LIMITS.cells, "cells")
        return [(at, names[at], *body.distinct(at)) for at in named]

    def _stated_rate(self, settings: str) -> float | None:
        """The rate that the file gives; 0 where it says that its offsets are exclusive."""
        texts = {found["fps"] or "0" for found in self._statements} | set(_DEFINED_RATE.findall(settings))
        if not texts:
            return None
        rate, *others = {float(text.replace(",", ".")) for text in texts}
        if others or (rate and not _LEAST_RATE <= rate <= _MOST_RATE):
            if self._fps is not None:
                return None
            problem = (
                f"it does not give one usable frame rate ({listing(sorted(texts))}). Give the rate with fps=."
            )
            raise self._collector.error(None, problem)
        return rate

    def _in_ticks(self, columns: tuple[int | None, ...]) -> bool:
        """Whether numbers count 100 ns. As seconds, eight digits would be a recording of 115 days."""
        cells = [cell for at in columns for cell in self._body.distinct(at)[0] if cell]
        if self._statements or not cells or not all(map(str.isdecimal, cells)):
            return False
        if not self._columns.native and max(len(cell.lstrip("0")) for cell in cells) < 8:
            return False
        self._collector.note("its times are whole numbers, and were read as steps of 100 ns.")
        return True

    def _times(self) -> tuple[Ints, Ints]:
        """Onsets and offsets as they are written. The duration serves only where one of them is not exported."""
        columns, collector = self._columns, self._collector
        lacking = [name for name, at in (("Onset", columns.onset), ("Offset", columns.offset)) if at is None]
        places = columns.onset, columns.offset, columns.duration if lacking else None
        fps = self._fps or self._stated
        onset, offset, duration = self._body.times(
            *places,
            unit=_TICK if self._in_ticks(places) else SECOND,
            frame=SECOND / exact_rate(fps) if fps else None,
        )
        if not lacking:
            return onset, offset
        remedy = f"Export it with {' and '.join(name + '_Time' for name in lacking)}."
        if columns.onset is None and (columns.offset is None or columns.duration is None):
            raise collector.error(self._body.header.row, f"it does not say when events start. {remedy}")
        if columns.duration is None:
            collector.warn(None, f"it has no offsets or durations, so each event is a point. {remedy}")
            return onset, onset
        collector.warn(
            None, f"its {lacking[0].lower()}s come from the durations, which may be a frame off. {remedy}"
        )
        given, sign = (offset, -1) if columns.onset is None else (onset, 1)
        other = np.where((given == NO_TIME) | (duration == NO_TIME), NO_TIME, given + sign * duration)
        return (other, offset) if columns.onset is None else (onset, other)

    def records(self, unnamed: str) -> list[Record]:
        onset, offset = self._times()
        sets = data_sets(self._levels, self._names)
        check_records(self._body.path, len(sets) * len(self._classes))
        for own, session in zip(sets, session_names(sets, self._body, self._collector, unnamed), strict=True):
            self._collect(own, session, onset, offset)
        self._tell_unread()
        records = self._collector.records()
        rate = self._rate([record.data for record in records if isinstance(record.data, Events)])
        return [_with_last_frames(record, rate) for record in records] if rate else records

    def _collect(self, own: DataSet, session: str, onset: Ints, offset: Ints) -> None:
        collector, rows = self._collector, self._body.rows
        if own.index is not None:
            start, end = (None if t == NO_TIME else int(t) for t in (onset[own.index], offset[own.index]))
            # A set whose times were never filled in runs from 0 to 0.
            if start != end and end != 0:
                collector.bounds(start, end, int(rows[own.index]), session=session, observer=own.observer)
        events = np.array(own.events, dtype=np.int64)
        for _, tier, codes, index in self._classes:
            collector.declare(session=session, observer=own.observer, tier=tier)
            coded = events[index[events] != codes.index("")] if "" in codes else events
            for code, *times, row in zip(
                *(c[coded].tolist() for c in (index, onset, offset, rows)), strict=True
            ):
                collector.add(
                    codes[code], times[0], times[1], row, session=session, observer=own.observer, tier=tier
                )

    def _tell_unread(self) -> None:
        rows, events = self._body.rows, np.array(self._levels) == EVENT
        if len(bare := rows[events & ~self._coded]):
            text = f"{counted(len(bare), 'event')} with no code, skipped (row {listing(bare.tolist())})."
            if self._columns.level is None:
                text += (
                    " If such rows are sets, export it with Level, or their events are read as one session."
                )
            self._collector.warn(None, text)
        if not self._columns.native and len(heads := rows[~events & self._coded]):
            text = f"codes on the rows of groups and sets were skipped (row {listing(heads.tolist())})."
            self._collector.warn(None, text)

    def _rate(self, tiers: list[Events]) -> Fraction | None:
        """The rate whose frame is added to each offset, and a word on where it came from."""
        collector, fps, stated = self._collector, self._fps, self._stated
        if fps and stated is not None and exact_rate(fps) != exact_rate(stated):
            says = f"{stated:g} frames a second" if stated else "that its offsets are exclusive"
            collector.warn(None, f"it says {says}, but fps={fps:g} was used.")
        if not any(events.duration.any() for events in tiers):
            return None
        given, origin = (stated, "the file") if fps is None else (fps, "fps=")
        if given == 0:
            collector.note(f"offsets were taken as they are, as {origin} says.")
            return None
        if given is None:
            fits = fitting_rates(
                np.concatenate([t for events in tiers for t in (events.onset, events.offset)])
            )
            if len(fits) != 1:
                fit = (
                    f"several frame rates ({listing(map(rate_text, fits))})"
                    if fits
                    else "no usual frame rate"
                )
                collector.warn(
                    None,
                    f"its times fit {fit}, so no frame was added to the offsets, and each change of code may "
                    "leave a gap of one frame. Give the video's rate, as in --from interact:fps=25.",
                )
                return None
            rate, origin = fits[0], "the grid that all its times lie on; fps= sets another"
        else:
            rate = exact_rate(given)
        frame = seconds_text(round(SECOND / rate))
        collector.note(
            f"one frame ({frame} s) was added to each offset, at {rate_text(rate)} fps (from {origin})."
        )
        self._check_touching(tiers)
        return rate

    def _check_touching(self, tiers: list[Events]) -> None:
        states = [events.take(events.duration > 0) for events in tiers]
        touching = sum(int((events.onset[1:] == events.offset[:-1]).sum()) for events in states)
        if not self._statements and 2 * touching > sum(max(len(events) - 1, 0) for events in states):
            self._collector.warn(
                None,
                "most events start at the very offset of the one before, and now overlap it by a frame. "
                "If offsets are not last frames here, give --from interact:fps=0.",
            )


def _with_last_frames(record: Record, rate: Fraction) -> Record:
    events = record.data
    assert isinstance(events, Events)
    offset = past_last_frame(events.onset, events.offset, rate, record.end)
    return evolve(record, data=evolve(events, offset=offset).sorted())
