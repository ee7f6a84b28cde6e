"""Which column of an events sheet is which."""

from itertools import pairwise
from typing import Literal

from attrs import frozen

from agreecore import InputError, code_value, listing, option
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.grouping import SHEETS_HELP, SheetRole
from agreecore_adapters.reading import SHEET_HELP, Body, Header, is_time

Columns = dict[str, list[int]]
"""The columns of each role. Code, session and tier can have several, and so can a time in several units."""

TIMES = ("onset", "offset", "duration", "session_start", "session_end")


@frozen
class EventsOptions:
    code: tuple[str, ...] | None = option(None, "The column of codes. Of several, each is a tier.")
    onset: str | None = option(None, "The column of onsets. Left empty, the rows are a sequence.")
    offset: str | None = option(None, "The column of offsets.")
    duration: str | None = option(None, "The column of durations, where there are no offsets.")
    observer: str | None = option(None, "The column of observers.")
    session: tuple[str, ...] | None = option(None, "The column or columns that name the session.")
    tier: tuple[str, ...] | None = option(None, "The column or columns that name the tier.")
    unit: Literal["s", "ms", "us", "min", "h", "frames"] | None = option(
        None, "The unit of the times, where the headers state none. The default is seconds."
    )
    fps: float | None = option(
        None, "Frames a second, for frames and hh:mm:ss:ff.", least=0.001, most=100_000
    )
    offsets: Literal["exclusive", "inclusive"] | None = option(
        None, "Whether an offset is the first moment after the event (the default), or its last time step."
    )
    step: float | None = option(
        None, "The time step of inclusive offsets in seconds, if not the data's own.", least=1e-6, most=86_400
    )
    onsets: Literal["points", "states"] | None = option(
        None, "Whether an event with no offset is a point (the default), or runs to the next onset."
    )
    sheet: str | None = option(None, SHEET_HELP)
    sheets: SheetRole | None = option(None, SHEETS_HELP)

    def __attrs_post_init__(self) -> None:
        if self.step is not None and self.offsets != "inclusive":
            raise ValueError("step is for inclusive offsets: add offsets=inclusive")
        if self.offset and self.duration:
            raise ValueError("give offset or duration, not both")

    def given(self) -> dict[str, list[str]]:
        """The names of columns that the user gave, by role; none for a role that was left empty."""
        names = ("code", "onset", "offset", "duration", "observer", "session", "tier")
        values = {role: value for role in names if (value := getattr(self, role)) is not None}
        return {role: list(filter(None, [v] if isinstance(v, str) else v)) for role, v in values.items()}


def candidates(header: Header) -> Columns:
    """The columns whose names fit each role, the likeliest first."""
    return {
        "code": roles.named(header, roles.CODE + roles.RATING),
        "onset": roles.time_columns(header, roles.ONSET),
        "offset": roles.time_columns(header, roles.OFFSET),
        "duration": roles.time_columns(header, roles.DURATION),
        "session_start": roles.time_columns(header, ["sessionstart"]),
        "session_end": roles.time_columns(header, ["sessionend"]),
        "observer": roles.named(header, roles.OBSERVER),
        "session": roles.named(header, roles.SESSION + roles.VIDEO + roles.PERSON),
        "tier": roles.named(header, roles.TIER + roles.SUBJECT),
        "order": roles.named(header, ["order", "position"]),
    }


def choose(body: Body, options: EventsOptions) -> Columns:
    """The columns to use: those that the user named, then for other roles the likeliest of the rest."""
    header, given = body.header, options.given()
    if given.get("duration"):
        given.setdefault("offset", [])
    if given.get("onset") == []:
        given |= {role: [] for role in TIMES}
    chosen = {
        role: [roles.given_column(body.path, header, role, name) for name in names]
        for role, names in given.items()
    }
    taken = {at for columns in chosen.values() for at in columns}
    for role, found in candidates(header).items():
        if role not in chosen:
            free = [at for at in found if at not in taken]
            first = roles.only_one(body.path, header, free)
            chosen[role] = (role in TIMES and _in_units(body, free)) or first
    if not chosen["code"]:
        problem = f"no column is called code or behavior. The columns are: {listing(header.names, 30)}."
        remedy = "Name the right one with --from events:code=NAME, or one for each tier with code=A,B."
        raise InputError.at(body.path, header.row, f"{problem} {remedy}")
    if "onset" not in given and body.is_empty(next(iter(chosen["onset"]), None)):
        _refuse_hidden_times(body, chosen)
    if chosen["onset"] and not body.is_empty(chosen["onset"][0]):
        chosen["order"] = []
    chosen["order"] = [at for at in chosen["order"] if None not in map(code_value, body.distinct(at)[0])]
    return chosen


def _in_units(body: Body, found: list[int]) -> list[int]:
    """Where the likeliest column states a unit: it and those that state another, the finest first."""
    units = {roles.unit_in(body.header.names[at]): at for at in reversed(found) if not body.is_empty(at)}
    columns = [units[unit] for unit in ("us", "ms", "s", "min", "h") if unit in units]
    return columns if columns and found[0] in columns else []


def _refuse_hidden_times(body: Body, chosen: Columns) -> None:
    """Timed events that were read as a sequence would give a kappa that looks right and is not."""
    known = {at for role, columns in chosen.items() if role not in ("offset", "duration") for at in columns}
    for at in range(body.width):
        if at not in known and not body.is_empty(at) and _looks_like_times(body, at):
            raise InputError.at(
                body.path,
                body.header.row,
                f"no onsets were found, but column {body.header.label(at)} looks like times. Name the columns "
                "with --from events:onset=NAME,offset=NAME, or give --from events:onset= to read a sequence.",
            )


def _looks_like_times(body: Body, at: int) -> bool:
    if at < len(body.header.names) and roles.speaks_of_time(body.header.names[at]):
        return True
    cells = [cell for cell in body.distinct(at)[0][:1000] if cell]
    if any(cell.count(":") and cell[0].isdigit() for cell in cells):
        return True
    if 2 * sum(map(is_time, cells)) <= len(cells):
        return False
    if not all(cell.isascii() and cell.isdecimal() and len(cell) < 20 for cell in cells):
        return True
    # Whole numbers that mostly rise are times, unless they rise by one, as the numbers of rows do.
    steps = [after - before for before, after in pairwise(map(int, cells))]
    return 2 * sum(step > 1 for step in steps) >= len(steps) > 0
