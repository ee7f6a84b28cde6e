"""What a first pipeline for some files should say: how their names are built, and which tiers to declare."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from pathlib import Path

from attrs import evolve

from agreecore.loading.naming import file_names, name_parts
from agreecore.loading.patterns import Pattern
from agreecore.model.data import Events
from agreecore.model.study import Study
from agreecore.preparation.overlaps import overlapping_codes, suggest_tiers
from agreecore.preparation.tidy import codes_by_tier

_MARKS = "_- ./"
_MOST_WORDS = 8
_GLUED = "{session:.*[0-9]}{observer:[^0-9].*}"
_SAMPLE = 3
"""So many observers, and sessions, are compared to try a pattern."""
_CLEARLY_BETTER = 0.1
_ROLE = re.compile(r"coder|rater|obs|judge|annot|expert|^rel|^r[0-9]$", re.IGNORECASE)

_Names = dict[str, tuple[str, str]]
"""Each file's session and observer."""


def suggest_file_pattern(study: Study, agreement: Callable[[Study], float]) -> str | None:
    """A pattern under which the files are several sessions by several observers, if there is one.

    Names alone cannot tell alice_R1 from s1_alice. Records of one session agree, and those of different
    sessions do not, so `agreement` decides; the look of the names counts only among patterns that do alike.
    """
    paths = [source.path for source in study.sources]
    if set(study.observers) != set(file_names(paths).values()):
        return None
    fitting: dict[str, _Names] = {}
    for habit in _habits(paths[0]):
        if (names := _grid(habit, paths)) and names not in fitting.values():
            fitting[habit] = names
    scores = {habit: agreement(_sample(study, names)) for habit, names in fitting.items()}
    best = [habit for habit, score in scores.items() if score >= max(scores.values()) - _CLEARLY_BETTER]
    return min(best, key=lambda habit: _oddness(fitting[habit]), default=None)


def _habits(path: str) -> Iterator[str]:
    """Patterns to try, the plainest first."""
    for mark in _MARKS:
        yield from (f"{{session}}{mark}{{observer}}", f"{{observer:[^{mark}]+}}{mark}{{session}}")
    for mark in _MARKS.replace("/", ""):
        words = Path(path).stem.count(mark) + 1
        for session, observer in permutations(range(words if words <= _MOST_WORDS else 0), 2):
            yield mark.join(
                {session: "{session}", observer: "{observer}"}.get(at, "*") for at in range(words)
            )
    yield _GLUED


def _grid(habit: str, paths: Sequence[str]) -> _Names | None:
    """The names, if the pattern tells all the files apart, and both sessions and observers recur."""
    pattern = Pattern.parse("file", habit)
    parts = {path: name_parts(pattern, path) or {} for path in paths}
    names = {path: (own.get("session", ""), own.get("observer", "")) for path, own in parts.items()}
    sides = [set(side) for side in zip(*names.values(), strict=True)]
    recurring = all("" not in side and 1 < len(side) < len(paths) for side in sides)
    return names if recurring and len(set(names.values())) == len(paths) else None


def _sample(study: Study, names: _Names) -> Study:
    """A few observers of the sessions that have most, under these names."""
    by_session = defaultdict(list)
    for path, (session, _) in names.items():
        by_session[session].append(path)
    fullest = sorted(by_session.values(), key=len, reverse=True)[:_SAMPLE]
    kept = {path: names[path] for paths in fullest for path in paths[:_SAMPLE]}
    records = (r for r in study.records if r.source in kept)
    return evolve(
        study, records=(evolve(r, session=kept[r.source][0], observer=kept[r.source][1]) for r in records)
    )


def _oddness(names: _Names) -> tuple[bool, bool, int]:
    """Observers are often called by their role, are seldom numbered, and are fewer than the sessions."""
    observers = {observer for _, observer in names.values()}
    return not any(map(_ROLE.search, observers)), bool(re.search("[0-9]", "".join(observers))), len(observers)


def suggest_standard(pairs: Sequence[tuple[str, ...]]) -> str | None:
    """The observer who is in most pairs."""
    return next((name for name, _ in Counter(name for pair in pairs for name in pair).most_common(1)), None)


def suggest_study_tiers(study: Study) -> dict[str, tuple[str, ...]]:
    """Sets of codes that never overlap, for the tiers on which some do. Tiers that share codes get the same sets."""
    families: list[tuple[set[str], list[Events]]] = []
    for tier, codes in codes_by_tier(study).items():
        records = [r.data for r in study.records if r.tier == tier and isinstance(r.data, Events)]
        kin = [family for family in families if not family[0].isdisjoint(codes)]
        families = [family for family in families if family[0].isdisjoint(codes)]
        families.append(
            (set(codes).union(*(own for own, _ in kin)), [*records, *(e for _, own in kin for e in own)])
        )
    sets = [suggest_tiers(records) for _, records in families if any(map(overlapping_codes, records))]
    found = [codes for own in sets if len(own) > 1 for codes in own]
    return {f"set{number}": codes for number, codes in enumerate(found, 1)}
