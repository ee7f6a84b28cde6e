"""Finds the cases in which a kappa would mislead, and says what to read or do instead."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from agreecore.analysis.engine import Engine
from agreecore.errors import listing
from agreecore.model import time
from agreecore.model.codes import code_order
from agreecore.model.comparison import NIL
from agreecore.model.data import Coded, Events
from agreecore.model.results import Caution, Result
from agreecore.preparation.overlaps import overlapping_codes, suggest_tiers
from agreecore.preparation.prepare import Group
from agreecore.preparation.window import extent, shared_part

FEW_LINKS = 20
DOMINANT_SHARE = 0.85
"""Of a tier's events."""
SHARED_SPAN = 0.75
"""The least share of two records' joint span that both should have coded."""
CODED_RATIO = 0.6
"""The least ratio of one observer's coded time to the other's."""


def find_cautions(results: Sequence[Result], engine: Engine) -> Iterator[Caution]:
    by_tier: defaultdict[str, list[Result]] = defaultdict(list)
    for result in results:
        if result.kind in ("timed", "sequence"):
            by_tier[result.tier].append(result)
    for tier, own in by_tier.items():
        pooled = [result for result in own if result.session is None]
        groups = list({result.observers: result.comparisons for result in pooled}.values())
        for group in groups:
            yield from _thin_links(
                group, [r for r in own if r.observers == group[0].observers], len(groups) > 1
            )
        if groups[0][0].kind == "timed" and not groups[0][0].points:
            records = [events for group in groups for c in group for events in c.records_as(Events)]
            yield from _short_events(tier, records, pooled)
            yield from _overlaps(tier, records)
            for group in groups:
                yield from _partial(group, engine, len(groups) > 1)


def _opening(group: Group, name_pair: bool) -> str:
    return group[0].tier + (f" ({' and '.join(group[0].observers)})" if name_pair else "")


def _thin_links(group: Group, results: Sequence[Result], name_pair: bool) -> Iterator[Caution]:
    linked = [result for result in results if result.tally.links is not None]
    if not linked:
        return
    tier, observers, opening = group[0].tier, group[0].observers, _opening(group, name_pair)
    frequencies = np.sum([r.frequencies for c in group for r in c.records if isinstance(r, Coded)], axis=0)
    events, commonest = int(frequencies.sum()), group[0].codes[int(frequencies.argmax())]
    links = min(r.tables[0].total for r in results if r.session is None and r.tally.unit == "links")
    if frequencies.max() == events:
        matched: defaultdict[str, int] = defaultdict(int)
        for result in linked:
            made = result.tally.links
            assert made is not None
            paired = (made.first != NIL) & (made.second != NIL)
            matched[result.label] += len(set(made.first[paired].tolist())) + len(
                set(made.second[paired].tolist())
            )
        text = (
            f'{opening} has one code, "{commonest}", so event-based kappa is undefined: a single miss would '
            "make it 0. Report the share of events matched."
        )
        yield Caution(
            "one-code", tier, text, observers, {"code": commonest, "events": events, "matched": dict(matched)}
        )
    elif frequencies.max() >= DOMINANT_SHARE * events:
        share = float(frequencies.max() / events)
        text = (
            f'{opening}: {share:.0%} of the events are "{commonest}", so event-based kappa rests on the few others '
            "and can be low although most events agree. Report the raw agreement beside it."
        )
        yield Caution("dominant-code", tier, text, observers, {"code": commonest, "share": share})
    if links < FEW_LINKS and frequencies.max() < events:
        text = f"{opening}: event-based kappa rests on only {links:.0f} links, so one more or less moves it much."
        yield Caution("few-links", tier, text, observers, {"links": int(links)})


def _short_events(tier: str, records: Sequence[Events], pooled: Sequence[Result]) -> Iterator[Caution]:
    durations = np.sort(np.concatenate([events.duration for events in records]))
    median = float(durations[(len(durations) - 1) // 2] + durations[len(durations) // 2]) / 2 / time.SECOND
    wide = {r.label: r.options["tolerance"] for r in pooled if (r.options.get("tolerance") or 0) > median / 2}
    if wide and median:
        suggested = float(f"{median / 4:.1g}")
        tolerances = listing(f"{value:g} s" for value in sorted(set(wide.values())))
        example = next(result.method for result in pooled if result.label in wide)
        text = (
            f"{tier}: the median event lasts {median:.3g} s, and a tolerance of {tolerances} is over half of that, "
            f"so {listing(wide)} can take different events for the same one. Go by the kappa with no tolerance, "
            f"or set a smaller one, as in -m {example}:tolerance={suggested:g}."
        )
        yield Caution(
            "short-events", tier, text, (), {"median": median, "suggested": suggested, "methods": list(wide)}
        )


def _overlaps(tier: str, records: Sequence[Events]) -> Iterator[Caution]:
    codes = code_order(code for events in records for code in overlapping_codes(events))
    if not codes:
        return
    tiers = suggest_tiers(records)
    text = f"{tier}: events of one observer overlap ({listing(codes, 8)}). "
    if len(tiers) == 1:
        text += "Each overlaps only its own code, so that time is counted once. Check for doubled rows."
    else:
        shown = [
            f'--tier "set{n}={",".join(own[:6])}{",..." * (len(own) > 6)}"'
            for n, own in enumerate(tiers[:3], 1)
        ]
        text += (
            "Time-based methods count each combination (a+b) as a category of its own. If these are separate "
            f"sets of codes, declare them: {' '.join(shown)}{' ...' * (len(tiers) > 3)}; "
            "`agreecore init` lists them all."
        )
    yield Caution("overlap", tier, text, (), {"codes": list(codes), "tiers": [list(own) for own in tiers]})


def _partial(group: Group, engine: Engine, name_pair: bool) -> Iterator[Caution]:
    """Warn where one observer coded much more than the other."""
    coded, joint, shared = [0, 0], 0, 0
    for comparison in group:
        records = comparison.records_as(Events)
        coded = [total + time.length(events.covered()) for total, events in zip(coded, records, strict=True)]
        first, second = (extent([events]) for events in records)
        if first and second:
            joint += max(first[1], second[1]) - min(first[0], second[0])
            shared += max(min(first[1], second[1]) - max(first[0], second[0]), 0)
        elif span := first or second:
            joint += span[1] - span[0]
    if shared >= SHARED_SPAN * joint and min(coded) >= CODED_RATIO * max(coded):
        return
    method = engine.plan.primary_for("timed")
    parts = tuple(filter(None, map(shared_part, group)))
    value = engine.pooled_headline(method, parts) if method and parts else None
    observers = group[0].observers
    text = (
        f"{_opening(group, name_pair)}: {observers[0]} coded {coded[0] / time.SECOND:,.0f} s and {observers[1]} "
        f"{coded[1] / time.SECOND:,.0f} s, and their records share {shared / joint:.0%} of their joint span. "
    )
    if method and value is not None:
        text += f"On the shared stretch, {method.name} kappa is {value:.2f}. "
    text += "If only a part was double-coded, compare that part: --window shared, START-END or tier:NAME."
    facts = {"coded": [time.seconds(total) for total in coded], "shared": shared / joint, "kappa": value}
    yield Caution("partial", group[0].tier, text, observers, facts)
