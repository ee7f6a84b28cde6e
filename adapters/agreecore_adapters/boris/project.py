"""A BORIS project: JSON, perhaps gzipped, with the ethogram and every observation."""

import codecs
import json
import re
import zlib
from collections import defaultdict
from typing import Any, NamedTuple, TypeVar

from agreecore import LIMITS, InputError, InputFile, Scheme, Study, clean_code, natural_key
from agreecore_adapters.boris.states import (
    Behavior,
    BorisOptions,
    Log,
    modifiers_of,
    study_with_offsets,
    tier_name,
)
from agreecore_adapters.reading import (
    NO_TIME,
    Collector,
    check_limit,
    decode,
    gunzip,
    is_gzip,
    parse_time,
    quoted,
    text_of,
)

T = TypeVar("T", dict[str, Any], list[Any], str)

_OPENING = 1 << 16
_KEY = re.compile(rb'"(?:behaviors_conf|subjects_conf|project_format_version|project_date)"\s*:')
_KINDS = {dict: "a set of named entries", list: "a list", str: "a text or number"}
_RESAVE = "Open the project in BORIS, and save it again."
_MARKS = codecs.BOM_UTF8 + codecs.BOM_UTF16


class _Declared(NamedTuple):
    is_state: bool
    category: str


def _opening(file: InputFile) -> bytes:
    """The first bytes, unpacked, with ASCII letters as they are in any encoding."""
    data = file.data[:_OPENING]
    if is_gzip(file):
        try:
            data = zlib.decompressobj(wbits=31).decompress(data, _OPENING)
        except zlib.error:
            return b""
    return data.replace(b"\0", b"").lstrip(_MARKS).lstrip()


def is_json(file: InputFile) -> bool:
    return bool(re.match(rb'\{\s*"', _opening(file)))


def detect(file: InputFile) -> bool:
    # The keys are in any order, so long observations may stand before those that tell.
    return is_json(file) and (bool(_KEY.search(_opening(file))) or '"behaviors_conf"' in file.once(_text))


def _text(file: InputFile) -> str:
    return decode(file, gunzip(file)) if is_gzip(file) else text_of(file)


def _parsed(file: InputFile) -> object:
    text = file.once(_text)
    check_limit(file.path, text.count("[") + text.count("{"), 2 * LIMITS.rows, "lists and entries")
    check_limit(file.path, text.count(","), LIMITS.cells, "values")
    try:
        # Numbers stay text, so that times are read exactly.
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, strict=False)
    except json.JSONDecodeError as error:
        problem = f"the project is damaged or cut short ({error.msg.removesuffix(' at')}). {_RESAVE}"
        raise InputError.at(file.path, f"line {error.lineno}", problem) from None
    except RecursionError:
        raise InputError.at(
            file.path, None, f"it is nested more deeply than any project. {_RESAVE}"
        ) from None


def _as(kind: type[T], value: object, what: str, collector: Collector, place: int | None = None) -> T:
    """The value, which must be of this kind. An absent or empty one is taken as the kind's own."""
    if isinstance(value, kind):
        return value
    if value:
        raise collector.error(place, f"{what} is not {_KINDS[kind]}, as it is in a BORIS project. {_RESAVE}")
    return kind()


def _time(value: object, what: str, collector: Collector, place: int | None = None) -> int:
    text = _as(str, value, what, collector, place)
    try:
        return NO_TIME if text.lower() in ("", "nan", "na") else parse_time(text)
    except ValueError as error:
        raise collector.error(place, f"in {what}, {error}") from None


def read(file: InputFile, options: BorisOptions) -> Study:
    collector = Collector(file, places="event")
    project = _as(dict, _parsed(file), "its content", collector)
    if "behaviors_conf" not in project:
        raise collector.error(None, f"it has no ethogram (behaviors_conf). {_RESAVE}")
    ethogram = _ethogram(project["behaviors_conf"], collector)
    offsets = {}
    categories: dict[str, str] = {}
    for session, entry in _as(dict, project.get("observations"), '"observations"', collector).items():
        collector.path = f"{file.path}, observation {quoted(session)}"
        observation = _as(dict, entry, "it", collector)
        offsets[session] = _settings(session, observation, collector)
        log = Log(collector, options)
        events = _as(list, observation.get("events"), '"events"', collector)
        if used := _events(session, events, ethogram, log, collector):
            categories |= used
        else:
            collector.declare(session=session)
            collector.warn(None, "it has no events. If it is yet to be coded, leave it out with --skip.")
        log.close()
    by_category = defaultdict(list)
    for code, declared in ethogram.items():
        by_category[declared.category].append(code)
    schemes = {category: Scheme(tuple(codes)) for category, codes in by_category.items()}
    by_tier = {tier: schemes[category] for tier, category in categories.items() if category in schemes}
    return study_with_offsets(collector, offsets, None if options.modifiers else by_tier)


def _ethogram(entries: object, collector: Collector) -> dict[str, _Declared]:
    behaviors = _as(dict, entries, '"behaviors_conf"', collector)
    ethogram = {}
    for number in sorted(behaviors, key=natural_key):
        what = f"behaviour {quoted(number)} of the ethogram"
        entry = _as(dict, behaviors[number], what, collector)
        code, kind, category = (
            _as(str, entry.get(key), f"the {key} of {what}", collector).strip()
            for key in ("code", "type", "category")
        )
        if not kind.lower().startswith(("state", "point")):
            raise collector.error(
                None, f"{quoted(code)} is neither a state nor a point. Give it a type in BORIS."
            )
        if clean_code(code):
            ethogram[clean_code(code)] = _Declared(kind.lower().startswith("state"), category)
    return ethogram


def _settings(session: str, observation: dict[str, Any], collector: Collector) -> int:
    """Takes an observation's variables and bounds, and gives its time offset."""
    variables = _as(dict, observation.get("independent_variables"), '"independent_variables"', collector)
    levels = {name: clean_code(level) for name, level in variables.items() if isinstance(level, str)}
    collector.factors({name: level for name, level in levels.items() if level}, session=session)
    offset = _time(observation.get("time offset"), '"time offset"', collector)
    offset = 0 if offset == NO_TIME else offset
    what = '"observation time interval"'
    limits = [_time(t, what, collector) for t in _as(list, observation.get(what.strip('"')), what, collector)]
    if len(limits) == 2 and NO_TIME not in limits and any(limits):
        # They are in the recording's time, and an end of 0 is no end.
        collector.bounds(limits[0] + offset, limits[1] + offset if limits[1] else None, session=session)
    return offset


def _events(
    session: str, events: list[Any], ethogram: dict[str, _Declared], log: Log, collector: Collector
) -> dict[str, str]:
    """Logs the events, and gives the category of each tier that they use."""
    categories = {}
    for number, entry in enumerate(events, 1):
        fields = _as(list, entry, "it", collector, number)
        if len(fields) < 3:
            raise collector.error(number, f"it lacks a time, a subject or a code. {_RESAVE}")
        subject, code, modifiers = (
            _as(str, field, "its subject, code or modifier", collector, number)
            for field in [*fields, ""][1:4]
        )
        code = clean_code(code)
        time = _time(fields[0], "its time", collector, number)
        if time == NO_TIME:  # As in an observation of pictures.
            collector.warn_of_one(
                "events with no time", number, f"{quoted(code)} has no time, and was skipped."
            )
            continue
        if code and code not in ethogram:
            text = f"{quoted(code)} is not in the ethogram, and was read as a point. Add it to the ethogram."
            collector.warn_of_one("events that are not in the ethogram", number, text)
        is_state, category = ethogram.get(code, (False, ""))
        tier = tier_name(subject.strip(), category)
        behavior = Behavior(session, "", tier, code, modifiers_of([modifiers]))
        log.add(behavior, "toggle" if is_state else "point", time, number)
        if code:
            categories[tier] = category
    return categories
