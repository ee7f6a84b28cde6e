"""What the columns of a lab's own sheet are for, by their usual names. The likelier names come first."""

import re
from collections.abc import Sequence

import numpy as np

from agreecore import InputError, Ints, clean_code, listing
from agreecore_adapters.reading import Body, Header, header_key, quoted


def _names(words: str, *endings: str) -> tuple[str, ...]:
    return tuple(word + ending for word in words.split() for ending in ("", *endings))


_ID = ("id", "name", "no", "nr", "num", "number")
RATING = _names("rating score grade", "s")
CODE = (
    *_names("code behavior behaviour", "s", "name", "code"),
    *_names("label annotation event state action activity category value response"),
)
_OBSERVERS = "observer coder rater annotator judge scorer"
OBSERVER = _names(_OBSERVERS, *_ID)
OBSERVER_WORDS = "|".join(_OBSERVERS.split())
SESSION = _names("session recording", *_ID)
VIDEO = _names("observation video file", *_ID)
TIER = _names("tier stream channel dimension variable layer track behaviorgroup behaviourgroup", "name")
SUBJECT = _names("subject actor individual focal animal", *_ID)
PERSON = _names("participant patient child dyad", *_ID)
INTERVAL = _names("interval epoch", *_ID)
ITEM = (*_names("item case unit target", "s", *_ID), *INTERVAL, "id", *SUBJECT, *PERSON, "subjects")
"""Names that make a sheet of codes one of ratings."""
THING = _names("trial stimulus image sample question", *_ID)
LABEL = (*ITEM, *THING, *VIDEO, "name", "unnamed0", "index", "row")
"""Names of a column that labels the rows of a wide sheet."""
TOTAL = _names("total totals sum all rowtotal columntotal grandtotal gesamt summe totaal totale somme suma σ")
FREQUENCY = ("count", "counts", "freq", "frequency", "n")
REMARK = (*_names("comment note remark", "s"), "memo", "description", "date")
DERIVED = (*REMARK, *TOTAL, *_names("agree agreement match difference diff mean average avg"))
"""Names of columns that are no observer's ratings, though they may be worked out from those."""
FACTOR = _names("age sex gender group agegroup condition treatment cohort site wave visit year")
"""Names of columns that describe the items."""
GAPS = (".", "nan", "#n/a")
"""What SPSS and SAS, pandas and Excel write for a missing value. `NA` is left to the core."""

# Time columns, with what may follow them: "onset", "Start time (ms)", "end_frame".
UNIT_WORDS = {
    "s": "s sec secs second seconds hhmmss hms mmss hhmmssms hhmmssff",
    "ms": "ms msec msecs millis millisec millisecond milliseconds",
    "us": "us μs usec microseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "frames": "frame frames",
}
_UNIT_OF = {word: unit for unit, words in UNIT_WORDS.items() for word in words.split()}
ONSET = ("onset", "start", "begin", "beginning", "from", "tstart", "tmin", "time", "timestamp", "t", "frame")
OFFSET = ("offset", "end", "stop", "finish", "to", "until", "tend", "tstop", "tmax")
DURATION = ("duration", "dur", "dura", "length")
_TIME = re.compile(
    rf"(?:(?P<before>frame)|time)?(?P<word>sessionstart|sessionend|{'|'.join(ONSET + OFFSET + DURATION)})"
    rf"(?:time)?(?:(?:in)?(?P<unit>{'|'.join(_UNIT_OF)}))?"
)
_TIME_WORDS = {*ONSET, *OFFSET, *DURATION, "timecode", "frames", "seconds", "ms"} - {
    "t",
    "to",
    "from",
    "length",
}
_NUMBERED_OBSERVER = re.compile(rf"(?:{OBSERVER_WORDS}) ?(?:[0-9]+|[a-z])")


def squeezed(name: str) -> str:
    """A header with nothing between its words, so that SessionID and session_id are one."""
    return header_key(name).replace(" ", "")


def named(header: Header, names: Sequence[str]) -> list[int]:
    """The columns that have one of these names, in the order of the names."""
    return [at for name in dict.fromkeys(names) for at in header.places.get(name, ())]


def numbered_observers(header: Header) -> list[int]:
    """Columns such as rater1 and rater2, where there are several and no column names the observer of a row."""
    found = [at for at, key in enumerate(header.keys) if _NUMBERED_OBSERVER.fullmatch(key)]
    return found if len(found) > 1 and not named(header, OBSERVER) else []


def time_columns(header: Header, words: Sequence[str]) -> list[int]:
    """The columns named by one of these words. Frames come last, as they need a rate."""
    found = filter(None, map(_TIME.fullmatch, header.places))
    ranks = {
        at: words.index(name["word"])
        for name in found
        if name["word"] in words
        for at in header.places[name[0]]
    }
    return sorted(ranks, key=lambda at: (unit_in(header.names[at]) == "frames", ranks[at]))


def unit_in(name: str) -> str | None:
    """The unit that a time column's header states."""
    if found := _TIME.fullmatch(squeezed(name)):
        return _UNIT_OF.get(found["unit"] or found["before"] or found["word"])
    words = header_key(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)).split()
    if {"ss", "hh", "mm"} & set(words):
        return "s"
    return next((_UNIT_OF[word] for word in words[-1:] + words[:1] if word in _UNIT_OF), None)


def speaks_of_time(name: str) -> bool:
    key = header_key(name)
    return bool(_TIME_WORDS.intersection(key.split())) or (len(key) > 2 and _UNIT_OF.get(key) == "s")


def given_column(path: str, header: Header, option: str, name: str) -> int:
    """The column that an option names."""
    exact = [at for at, own in enumerate(header.names) if own.casefold() == name.casefold()]
    found = exact or (header.find_all(name) if header_key(name) else [])
    if len(found) != 1:
        problem = "several columns have that name. Rename all but one."
        if not found:
            problem = f"there is no such column. The columns are: {listing(filter(None, header.names), 30)}."
        raise InputError.at(path, header.row or None, f"{option}={name} was given, but {problem}")
    return found[0]


def only_one(path: str, header: Header, found: Sequence[int]) -> list[int]:
    """The first of the columns that fit a role, unless another has the very same name."""
    if len(found) > 1 and header.keys[found[0]] == header.keys[found[1]]:
        problem = f"two columns are called {quoted(header.names[found[0]])}. Rename or remove one."
        raise InputError.at(path, header.row, problem)
    return list(found[:1])


def names_in(body: Body, columns: Sequence[int]) -> tuple[list[str], Ints]:
    """The distinct names in columns, those of several joined by "/", and each row's place among them."""
    cells, index = body.distinct(columns[0] if columns else None)
    cells = list(map(clean_code, cells))
    for at in columns[1:]:
        more, place = body.distinct(at)
        pairs, first, index = np.unique(index * len(more) + place, return_index=True, return_inverse=True)
        parts = ((cells[pair // len(more)], clean_code(more[pair % len(more)])) for pair in pairs.tolist())
        joined = ["/".join(filter(None, pair)) for pair in parts]
        order = np.argsort(first)
        cells, index = [joined[at] for at in order.tolist()], np.argsort(order)[index]
    places = {name: at for at, name in enumerate(dict.fromkeys(cells))}
    return list(places), np.array([places[name] for name in cells], dtype=np.int64)[index]
