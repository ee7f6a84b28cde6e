"""Wide sheets in which each observer has a column for each of several measures, as `rater1_mood` is."""

import re
from collections import Counter
from collections.abc import Container, Sequence

from agreecore import clean_code
from agreecore_adapters.plain.roles import DERIVED, OBSERVER_WORDS, OFFSET, ONSET, REMARK, squeezed
from agreecore_adapters.reading import Header

_MARKS = " _.:/-"
_GAP = f"[{_MARKS}]"
_OBSERVER = rf"(?P<observer>(?:{OBSERVER_WORDS}){_GAP}?(?:[0-9]+(?![0-9])|[a-z](?![a-z0-9])))"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_OBSERVER}{_GAP}*(?P<measure>[^{_MARKS}].*)",
        rf"(?P<measure>.*[^{_MARKS}]){_GAP}*{_OBSERVER}",
    )
]
_PARTS = re.compile(r"[^\W\d_]+|\d+")
_LONGEST = 200
"""No longer header is taken for a name."""


def measures(header: Header, columns: Sequence[int]) -> dict[int, tuple[str, str]]:
    """Each column's observer and measure, where numbered observers share at least two measures.

    Onsets and offsets are no measures: such a sheet holds timed events, side by side.
    """
    names = {
        at: clean_code(name) for at in columns for name in header.names[at : at + 1] if len(name) < _LONGEST
    }
    for form in _FORMS:
        found = {at: parts for at, name in names.items() if (parts := form.fullmatch(name))}
        shared = Counter(parts["measure"].casefold() for parts in found.values())
        timed = not set(ONSET).isdisjoint(shared) and not set(OFFSET).isdisjoint(shared)
        if sum(observers > 1 for observers in shared.values()) > 1 and not timed:
            split = {
                at: (found[at]["observer"], found[at]["measure"]) if at in found else _beside(name, shared)
                for at, name in names.items()
            }
            return {at: own for at, own in split.items() if own and squeezed(own[1]) not in REMARK}
    return {}


def _beside(name: str, known: Container[str]) -> tuple[str, str] | None:
    """The observer and measure of a column such as `expert_mood`. `mood_mean` has no observer."""
    for gap in re.finditer(f"{_GAP}+", name):
        sides = name[: gap.start()], name[gap.end() :]
        for observer, measure in (sides, sides[::-1]):
            if measure.casefold() in known and squeezed(observer) not in ("", *DERIVED):
                return observer, measure
    return None


def crossed(names: Sequence[str]) -> tuple[list[int], list[int]] | None:
    """Where names combine two things, as mood1, mood2, warmth1, warmth2 do: a row and a column of that grid."""
    words = [tuple(_PARTS.findall(name[:_LONGEST].casefold())) for name in names]
    for cut in (1, -1):
        parts = {at: (own[:cut], own[cut:]) for at, own in enumerate(words) if len(own) > 1}
        heads, tails = (Counter(own[side] for own in parts.values()) for side in (0, 1))
        grid = {at: own for at, own in parts.items() if heads[own[0]] > 1 and tails[own[1]] > 1}
        if len(set(grid.values())) > 3:
            head, tail = next(iter(grid.values()))
            return [at for at in parts if parts[at][0] == head], [at for at in parts if parts[at][1] == tail]
    return None
