"""Which observer and tier each tier of an .eaf stands for."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from agreecore import listing
from agreecore_adapters.elan import properties
from agreecore_adapters.elan.timing import Tier, parents_first
from agreecore_adapters.reading import Collector

_JOINERS = " _-@.:/"


def tier_names(
    tiers: Sequence[Tier], header: Mapping[str, str], by_annotator: bool, collector: Collector
) -> dict[Tier, tuple[str, str]]:
    """Each tier's observer, and its name as it is compared."""
    if not by_annotator:
        return {tier: ("", tier.id) for tier in tiers}
    ours = properties.SESSION in header
    observers = _annotators(tiers, str if ours else str.casefold)
    named = list(dict.fromkeys(filter(None, observers.values())))
    if ours:
        only = named[0] if len(named) == 1 else ""
        return {t: (observers[t] or only, header.get(properties.TIER + t.id, t.id)) for t in tiers}
    # ELAN needs a distinct name for every tier, so coders add their own: gaze_anna and gaze_ben.
    stems = {tier: _without(tier.id, observers[tier]) for tier in tiers}
    users = defaultdict(list)
    for tier, stem in stems.items():
        users[stem].append(observers[tier])
    shared = [stem for stem, own in users.items() if len(own) == len(set(own)) > 1]
    if len(named) < 2 and not shared:
        return {tier: ("", tier.id) for tier in tiers}
    joined = f" Their names were taken off the tiers that they share: {listing(shared)}." if shared else ""
    collector.note(f"the tiers' annotators ({listing(named)}) are the observers.{joined}")
    common = set(shared)
    return {tier: (observers[tier], stems[tier] if stems[tier] in common else tier.id) for tier in tiers}


def _annotators(tiers: Sequence[Tier], key: Callable[[str], str]) -> dict[Tier, str]:
    """Each tier's annotator, or else its parent's, in one spelling for those with the same key."""
    spelt: dict[str, str] = {}
    by_id: dict[str, str] = {}
    found = {}
    for tier in parents_first(tiers):
        name = tier.annotator or by_id.get(tier.parent, "")
        found[tier] = by_id[tier.id] = spelt.setdefault(key(name), name)
    return found


def _without(name: str, annotator: str) -> str:
    """A tier's name without the annotator's at either end."""
    size = len(annotator)
    if not 0 < size < len(name) - 1:
        return name
    for ending in (annotator, f"({annotator})", f"[{annotator}]"):
        rest = name[: -len(ending)]
        if name[-len(ending) :].lower() == ending.lower() and rest.endswith(tuple(_JOINERS)):
            return rest.rstrip(_JOINERS) or name
    if name[:size].lower() == annotator.lower() and name[size] in _JOINERS:
        return name[size:].lstrip(_JOINERS) or name
    return name
