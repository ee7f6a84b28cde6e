"""The times of an events sheet: their units, and offsets from durations, inclusive ends or the next onset."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
from attrs import frozen

from agreecore import SECOND, InputError, InputFile, Ints, counted, microseconds, seconds_text
from agreecore_adapters.events.columns import TIMES, Columns, EventsOptions
from agreecore_adapters.plain.roles import unit_in
from agreecore_adapters.reading import MILLISECOND, NO_TIME, Body, remarks
from agreecore_adapters.reading.times import Unit

_UNITS = {"s": SECOND, "ms": MILLISECOND, "us": 1, "min": 60 * SECOND, "h": 3600 * SECOND}


@frozen
class Times:
    """A time for each row, or NO_TIME. Offsets are exclusive."""

    onset: Ints
    offset: Ints
    start: Ints
    end: Ints


def read_times(file: InputFile, body: Body, columns: Columns, options: EventsOptions) -> Times:
    frame = None if options.fps is None else SECOND / Fraction(str(options.fps))
    units = _units(file, body, columns, options, frame)
    read = {role: np.full(len(body), NO_TIME) for role in TIMES}
    for unit in dict.fromkeys(units.values()):
        alike = [role for role in units if units[role] == unit]
        found = body.times(*(columns[role][0] for role in alike), unit=unit, frame=frame)
        read.update(zip(alike, found, strict=True))
    for role in units:
        read[role] = _with_larger_parts(file, body, read[role], columns[role])
    onset, offset, duration = read["onset"], read["offset"], read["duration"]
    if (headless := (onset == NO_TIME) & ((offset != NO_TIME) | (duration != NO_TIME))).any():
        raise body.error(int(headless.argmax()), "the event has no onset. Fill it in, or leave the row out.")
    written = offset != NO_TIME
    if options.offsets == "inclusive" and written.any():
        if (backwards := written & (offset < onset)).any():
            # Left as it is, so that it is refused with the times that the user sees.
            written = written & ~backwards
        step = _step(file, body, onset[written], offset[written], options, frame, units["offset"])
        offset = np.where(written, _on_frames(offset + step, frame), offset)
    elif options.offsets is None:
        _warn_if_inclusive(file, body, onset[written], offset[written])
    _check_durations(file, body, onset, offset, duration)
    lasting = (offset == NO_TIME) & (duration != NO_TIME)
    if lasting.any():
        offset = np.where(lasting, _on_frames(onset + duration, frame), offset)
    return Times(onset, offset, read["session_start"], read["session_end"])


def _with_larger_parts(file: InputFile, body: Body, times: Ints, columns: list[int]) -> Ints:
    """Beside start_sec, start_min is either the same time again, or the whole minutes that it lacks."""
    for finer, at in pairwise(columns):
        unit = _UNITS[unit_in(body.header.names[at]) or "s"]
        (part,) = body.times(at, unit=unit)
        given, label = part != NO_TIME, body.header.label
        if (lacking := given & (times == NO_TIME)).any():
            problem = f"it has a time in column {label(at)}, but none in {label(finer)}."
            raise body.error(int(lacking.argmax()), f"{problem} Fill it in; write 0 for none.")
        if times.max(initial=0) < unit and not (part[given] % unit).any():
            times = np.where(given, times + part, times)
            remarks(file).note(body.path, None, f"columns {label(at)} and {label(finer)} were added up.")
        elif (wrong := given & (np.abs(times - part) >= unit)).any():
            problem = f"columns {label(at)} and {label(finer)} are neither one time nor the parts of one."
            raise body.error(int(wrong.argmax()), f"{problem} Correct the row, or name the right column.")
    return times


def _units(
    file: InputFile, body: Body, columns: Columns, options: EventsOptions, frame: Fraction | None
) -> dict[str, Unit]:
    """Each time column's unit: its header's, else the user's, else that of the other headers."""
    header = body.header
    stated = {role: unit_in(header.names[columns[role][0]]) for role in TIMES if columns[role]}
    usual: str = options.unit or next((name for name in stated.values() if name), "s")
    if options.unit and None not in stated.values() and options.unit not in stated.values() and stated:
        problem = (
            f"unit={options.unit} was given, but the headers state another. Leave it out, or correct them."
        )
        raise InputError.at(body.path, header.row, problem)
    units: dict[str, Unit] = {}
    for role, name in stated.items():
        name, label = name or usual, header.label(columns[role][0])
        if name != "frames":
            units[role] = _UNITS[name]
        elif frame is not None:
            units[role] = frame
        elif role != "duration" or not columns["offset"]:
            problem = f"column {label} counts frames. Give their rate, as in --from events:fps=25."
            raise InputError.at(body.path, header.row, problem)
        if name != "s" and role in units:
            remarks(file).note(body.path, None, f"column {label} was read in {name}.")
    return units


def _on_frames(times: Ints, frame: Fraction | None) -> Ints:
    """A sum of rounded times can miss its frame by a microsecond, which would be a false gap or overlap."""
    if frame is None or frame.denominator == 1:
        return times
    nearest = np.floor(np.rint(times / float(frame)) * float(frame) + 0.5)
    return np.where(np.abs(nearest - times) <= 1, nearest, times).astype(np.int64)


def _usual_gap(onset: Ints, offset: Ints) -> int | None:
    """The data's precision, where nearly every event is followed by one that starts so much later."""
    grid = int(np.gcd(np.gcd.reduce(onset), np.gcd.reduce(offset)))
    return grid if 0 < grid <= SECOND and np.isin(offset + grid, onset).mean() >= 0.75 else None


def _step(
    file: InputFile,
    body: Body,
    onset: Ints,
    offset: Ints,
    options: EventsOptions,
    frame: Fraction | None,
    unit: Unit,
) -> int:
    if options.step is not None:
        return microseconds(options.step)
    if frame is not None:
        return round(frame)
    grid = int(np.gcd.reduce(np.append(onset, offset)))
    decimal = next(10**power for power in range(6, -1, -1) if grid % 10**power == 0 and 10**power <= unit)
    step = (
        int(unit)
        if grid % unit == 0 and unit > SECOND
        else (len(onset) and _usual_gap(onset, offset)) or decimal
    )
    text = f"{seconds_text(step)} s, the precision of its times, was added to each inclusive offset."
    remarks(file).note(body.path, None, f"{text} Give step= or fps= for another time step.")
    return step


def _warn_if_inclusive(file: InputFile, body: Body, onset: Ints, offset: Ints) -> None:
    onset, offset = onset[:2000], offset[:2000]
    # Two observers' exclusive offsets often lie a step apart, but then they also meet onsets.
    if (offset > onset).sum() < 4 or np.isin(offset[offset > onset], onset).mean() > 0.5:
        return
    if gap := _usual_gap(onset, offset):
        text = (
            f"most events end {seconds_text(gap)} s before the next starts, and those gaps count as uncoded."
        )
        remedy = "If an offset is the event's last time step, give --from events:offsets=inclusive."
        remarks(file).warn(body.path, None, f"{text} {remedy}")


def _check_durations(file: InputFile, body: Body, onset: Ints, offset: Ints, duration: Ints) -> None:
    both = np.flatnonzero((offset != NO_TIME) & (duration != NO_TIME))
    # Twice the precision of the durations allows for the rounding of all three columns.
    grid = int(np.gcd.reduce(duration[both])) if len(both) else 0
    slack = 2 * next(10**power for power in range(6, -1, -1) if grid % 10**power == 0)
    wrong = both[np.abs(offset[both] - onset[both] - duration[both]) > slack]
    if len(wrong):
        text = f"the duration is not the offset less the onset ({counted(len(wrong), 'row')}). Offsets were used."
        remarks(file).warn(body.path, int(body.rows[wrong[0]]), text)


def next_onsets(onset: Ints, end: int | None) -> Ints:
    """For each onset of one record the next later one, then the session's end; NO_TIME where there is none."""
    later = np.unique(onset)
    last = NO_TIME if end is None or end < later[-1] else end
    return np.append(later, last)[np.searchsorted(later, onset, "right")]
