"""What a first pipeline for some files should say: how their names are built, and which tiers to declare."""

from agreecore.loading.naming import file_names, name_parts
from agreecore.loading.patterns import Pattern
from agreecore.model.data import Events
from agreecore.model.study import Study
from agreecore.preparation.overlaps import overlapping_codes, suggest_tiers
from agreecore.preparation.tidy import codes_by_tier

_HABITS = [
    habit.replace("_", mark)
    for mark in "_- ./"
    for habit in ("{session}_{observer}", "{observer:[^_]+}_{session}")
]


def suggest_file_pattern(study: Study) -> str | None:
    """A pattern under which the files are several sessions by a few observers, if one stands out."""
    paths = [source.path for source in study.sources]
    if set(study.observers) != set(file_names(paths).values()):
        return None
    ranked: list[tuple[bool, int, int, str]] = []
    for habit in _HABITS:
        parts = [name_parts(Pattern.parse("file", habit), path) or {} for path in paths]
        keys = {(part.get("session"), part.get("observer")) for part in parts}
        sessions, observers = ({key[at] for key in keys} for at in (0, 1))
        if len(keys) == len(paths) and None not in sessions | observers:
            repeated = 1 < len(sessions) < len(paths) and 1 < len(observers) < len(paths)
            # Sessions are usually numbered, and outnumber the observers.
            numbered = any(sign.isdigit() for observer in observers for sign in observer or "")
            ranked += [(numbered, len(observers), len(ranked), habit)] * repeated
    return min(ranked)[-1] if ranked else None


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
