"""Turns a tidy study into groups of comparisons: one group for each tier and pair of observers."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from attrs import evolve, frozen

from agreecore.errors import InputError, listing
from agreecore.model.codes import code_order
from agreecore.model.comparison import Comparison
from agreecore.model.data import CodeSequence, Events, Kind, Ratings
from agreecore.model.results import Skipped
from agreecore.model.study import Data, Record, Scheme, Study
from agreecore.model.table import Table
from agreecore.preparation.items import lined_up
from agreecore.preparation.ledger import Ledger
from agreecore.preparation.pairing import Pairing, Session, holding, pair_observers, pair_sessions
from agreecore.preparation.timed import Timing, on_one_window

Group = tuple[Comparison, ...]
"""The comparisons of the same observers on one tier, session by session, all on one code list."""

_NOTHING: dict[Kind, Data] = {
    "timed": Events((), (), (), ()),
    "sequence": CodeSequence((), ()),
    "ratings": Ratings((), ()),
}


@frozen
class Prepared:
    groups: tuple[Group, ...]
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]


@frozen
class _Tier:
    name: str
    kind: Kind
    observers: tuple[str, ...]
    points: bool


def paired(study: Study, pairing: Pairing) -> tuple[list[Session], list[str]]:
    """The sessions of a study's observers, and warnings. Ready tables and counts need no pairing."""
    return pair_sessions([record for record in study.records if record.kind in _NOTHING], pairing)


def prepare(study: Study, whole: Sequence[Session], timing: Timing, standard: str | None = None) -> Prepared:
    """All that can be compared, and what could not. `whole` has the sessions before anything was left out."""
    ledger = Ledger()
    personal = [record for record in study.records if record.kind in _NOTHING]
    having: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for record in (*personal, *(r for session in whole for own in session.whole.values() for r in own)):
        having[record.tier][record.observer] = None
    observers = tuple(dict.fromkeys([*(r.observer for r in personal), *(o for s in whole for o in s.names)]))
    tiers = _tiers(
        personal, {tier: tuple(o for o in observers if o in own) for tier, own in having.items()}, ledger
    )
    order = [*filter(None, [standard]), *study.observers]
    comparisons = [_ready(record, order) for record in study.records if record.kind not in _NOTHING]
    pairs = pair_observers(observers, standard) if personal else []
    for session in (session for session in holding(whole, personal) if any(session.records.values())):
        met = [pair for pair in pairs if pair[0] in session.records and pair[1] in session.records]
        if not met:
            reason = f"only {next(iter(session.records))} coded it" if len(session.records) == 1 else ""
            ledger.skip(reason or f"{standard} did not code it", session.name)
            continue
        for pair in met:
            common = {tier for tier, own in having.items() if pair[0] in own and pair[1] in own}
            comparisons += _of_pair(pair, session, tiers, common, timing, ledger)
        for tier in (tier for tier in tiers if tier.kind == "ratings" and len(tier.observers) > 2):
            if len(_coders(tier, session, tier.observers)) > 1:
                comparisons.append(lined_up(_draft(tier.observers, session, tier), ledger))
    by_key = defaultdict(list)
    for comparison in comparisons:
        by_key[comparison.tier, comparison.observers].append(comparison)
    place = {name: at for at, name in enumerate((*study.tiers, *pairs))}
    keys = sorted(by_key, key=lambda key: (place[key[0]], place.get(key[1], len(place))))
    in_order = cache(code_order)  # Most pairs use the same codes.
    groups = [_on_one_code_list(by_key[key], study.schemes, standard, in_order) for key in keys]
    for group in (group for group in groups if not _coded(group)):
        neither = f"neither {' nor '.join(group[0].observers)} used it in the sessions and time compared"
        ledger.skip(neither, tier=group[0].tier)
    groups = list(filter(_coded, groups))
    if not groups:
        raise _nothing_to_compare(study, ledger)
    return Prepared(tuple(groups), tuple(ledger.skipped), tuple(ledger.warnings()))


def _tiers(records: Sequence[Record], having: Mapping[str, tuple[str, ...]], ledger: Ledger) -> list[_Tier]:
    """The tiers that more than one observer has."""
    by_tier = defaultdict(list)
    for record in records:
        by_tier[record.tier].append(record)
    tiers = []
    for name, own in by_tier.items():
        observers = having[name]
        filled = [record for record in own if record.size]
        if not filled:
            ledger.skip("nobody coded anything on it", tier=name)
        elif len(observers) == 1:
            ledger.skip(f"only {observers[0]} has it", tier=name)
        else:
            points = all(isinstance(r.data, Events) and not r.data.duration.any() for r in filled)
            tiers.append(_Tier(name, filled[0].kind, observers, points))
    return tiers


def _coders(tier: _Tier, session: Session, observers: Sequence[str]) -> list[str]:
    return [o for o in observers if (record := session.records.get(o, {}).get(tier.name)) and record.size]


def _of_pair(
    pair: tuple[str, str],
    session: Session,
    tiers: Sequence[_Tier],
    common: set[str],
    timing: Timing,
    ledger: Ledger,
) -> Iterator[Comparison]:
    timed = []
    for tier in tiers:
        if lacking := [observer for observer in pair if observer not in tier.observers]:
            ledger.skip(f"{lacking[0]} does not have it (for pairs with {lacking[0]})", tier=tier.name)
        elif tier.kind == "timed":
            timed.append(_draft(pair, session, tier))
        elif tier.kind == "sequence":
            yield _draft(pair, session, tier)
        elif len(coders := _coders(tier, session, pair)) == 2:
            yield lined_up(_draft(pair, session, tier), ledger)
        elif coders:
            ledger.skip(f"of {' and '.join(pair)}, only {coders[0]} rated it", session.name, tier.name)
    if timed:
        yield from on_one_window(timed, common, session, timing, ledger)


def _draft(observers: tuple[str, ...], session: Session, tier: _Tier) -> Comparison:
    """A comparison whose records are still as they were read. A tier left empty is an empty record."""
    found = (session.records.get(observer, {}).get(tier.name) for observer in observers)
    records = tuple(r.data if r is not None and r.kind == tier.kind else _NOTHING[tier.kind] for r in found)
    names = tuple(session.names.get(observer, session.name) for observer in observers)
    return Comparison(
        observers, records, (), session.name, tier.name, points=tier.points, session_names=names
    )


def _ready(record: Record, order: Sequence[str]) -> Comparison:
    """A table is turned so that its rows are whichever of its observers comes first, as for other data."""
    data, observers = record.data, (record.observer, record.partner) if isinstance(record.data, Table) else ()
    if isinstance(data, Table) and order.index(record.partner) < order.index(record.observer):
        data, observers = data.with_counts(data.counts.T), observers[::-1]
    names = (record.session,) * len(observers)
    return Comparison(observers, (data,), (), record.session, record.tier, session_names=names)


def _coded(group: Group) -> bool:
    return group[0].kind not in ("timed", "sequence") or any(r.used for c in group for r in c.records)


def _on_one_code_list(
    comparisons: Sequence[Comparison],
    schemes: Mapping[str, Scheme],
    standard: str | None,
    in_order: Callable[[frozenset[str], tuple[str, ...]], tuple[str, ...]],
) -> Group:
    records = [record for comparison in comparisons for record in comparison.records]
    ready = comparisons[0].kind not in _NOTHING and comparisons[0].tier not in schemes
    own = Scheme(records[0].codes, records[0].ordered) if isinstance(records[0], Table) else Scheme(())
    scheme = schemes.get(comparisons[0].tier, own)
    codes = in_order(frozenset().union(*(r.codes if ready else r.used for r in records)), tuple(scheme.codes))
    ordered = scheme.ordered and len(codes) == len(scheme.codes)

    def listed(record: Data) -> Data:
        if isinstance(record, Table):
            return evolve(record.recode((None, *codes) if record.nil else codes), ordered=ordered)
        return record.recode(codes)

    standard = standard if standard in comparisons[0].observers else None
    return tuple(
        evolve(c, codes=codes, records=tuple(map(listed, c.records)), ordered=ordered, standard=standard)
        for c in comparisons
    )


def _nothing_to_compare(study: Study, ledger: Ledger) -> InputError:
    lines = ["There is nothing to compare: no two observers coded the same session, tier and time. Found:"]
    for observer in study.observers[:10]:
        own = evolve(study, records=(record for record in study.records if record.observer == observer))
        lines.append(f"  {observer}: sessions {listing(own.sessions, 6)}; tiers {listing(own.tiers, 6)}")
    remedy = (
        "Make the names alike with --match, pair sessions by position with --pair order, or check --window."
    )
    return InputError("\n".join([*lines, *ledger.warnings()[:5], remedy]))
