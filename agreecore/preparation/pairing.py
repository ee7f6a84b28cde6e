"""Decides which sessions of different observers are the same session, and who is compared with whom."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal

from attrs import evolve, frozen

from agreecore.errors import InputError, listing, unknown
from agreecore.model.codes import natural_key
from agreecore.model.study import Record
from agreecore.preparation.choices import look_up

Pairing = Literal["name", "order"]


@frozen
class Session:
    """One session, as each of its observers coded it."""

    name: str
    names: dict[str, str]
    """Each observer's own name for it."""
    records: dict[str, dict[str, Record]]
    """By observer, then by tier."""
    whole: dict[str, list[Record]]
    """Each observer's records before --only and --skip, which choose among results and must change none."""


def pair_sessions(records: Sequence[Record], pairing: Pairing) -> tuple[list[Session], list[str]]:
    """The sessions, in natural order of their names or in the order of pairing; and warnings."""
    own: dict[str, dict[str, list[Record]]] = {}
    for record in records:
        own.setdefault(record.observer, {}).setdefault(record.session, []).append(record)
    lists = {observer: list(sessions) for observer, sessions in own.items()}
    names = sorted({name for sessions in lists.values() for name in sessions}, key=natural_key)
    one_each = len(names) == len(lists) and all(len(sessions) == 1 for sessions in lists.values())
    warnings = []
    if pairing == "order" or one_each:
        longest = max(map(len, lists.values()), default=0)
        paired = [
            {o: sessions[at] for o, sessions in lists.items() if at < len(sessions)} for at in range(longest)
        ]
        if any(len(sessions) < longest for sessions in lists.values()):
            sizes = listing(f"{observer} {len(sessions)}" for observer, sessions in lists.items())
            warnings.append(
                f"Sessions are paired by position, but their numbers differ ({sizes}). "
                "Check the pairs: one missing session shifts all that follow."
            )
    else:
        paired = [{observer: name for observer in own if name in own[observer]} for name in names]
    sessions: dict[str, Session] = {}
    for at, by_observer in enumerate(paired, 1):
        name = next(iter(by_observer.values()))
        name = f"{name} ({at})" if name in sessions else name
        whole = {observer: own[observer][called] for observer, called in by_observer.items()}
        by_tier = {observer: {record.tier: record for record in whole[observer]} for observer in whole}
        sessions[name] = Session(name, by_observer, by_tier, whole)
    return list(sessions.values()), warnings


def holding(sessions: Sequence[Session], records: Sequence[Record]) -> list[Session]:
    """The same sessions with these records in them."""
    own: dict[tuple[str, str], dict[str, Record]] = {}
    for record in records:
        own.setdefault((record.observer, record.session), {})[record.tier] = record
    return [
        evolve(
            session,
            records={observer: own.get((observer, name), {}) for observer, name in session.names.items()},
        )
        for session in sessions
    ]


def find_observer(name: str, observers: Sequence[str], where: str) -> str:
    found = look_up(name, observers)
    if len(found) != 1:
        raise unknown("observer", name, observers, where)
    return found[0]


def pair_observers(observers: Sequence[str], standard: str | None) -> list[tuple[str, str]]:
    """Every pair; or, with a standard, the standard and each of the others."""
    if len(observers) == 1:
        raise InputError(
            f'There is only one observer, "{observers[0]}", and agreement needs two. Add the other observer\'s '
            'file; or, if names tell the observers apart, say how, as in --match "session={session}_{observer}".'
        )
    if standard is None:
        return list(combinations(observers, 2))
    return [(standard, other) for other in observers if other != standard]
