"""The text for a paper: Bakeman's (2022) sentence, and for timed data both kinds of kappa (2009).

It states no number that a caution concerns without saying so.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from agreecore import LIMITS, Estimate, Report, Result, __version__, counted
from agreecore_plugins.reporters.content.leading import SUPPORTING, Finding, findings
from agreecore_plugins.reporters.content.numbers import amount, number, p_text, percent
from agreecore_plugins.reporters.content.verdicts import main_findings
from agreecore_plugins.reporters.content.words import (
    capital,
    joined,
    of_totals,
    raw_agreement,
    settings_text,
    statistic_text,
    tallies,
)

_TIERS_ONE_BY_ONE = 6
_SMALL = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_AUTHORS = re.compile(r"(?:^|; )([^;()]+) \((\d{4}[a-z]?)\)")
_ALGORITHMS = {
    "gseq": "the GSEQ alignment algorithm",
    "observer": "The Observer's algorithm",
    "interact": "INTERACT's algorithm",
    "overlap": "their overlap",
    "align": "optimal alignment",
}
_Quoted = Sequence[tuple[Finding, Result]]


def paragraphs(report: Report) -> list[str]:
    """One paragraph for each kind of data in the report; nearly always, one."""
    by_kind: defaultdict[str, list[Finding]] = defaultdict(list)
    for finding in main_findings(findings(report)):
        by_kind[finding.kind].append(finding)
    return [" ".join(_sentences(report, found)) for found in by_kind.values()]


def sources(report: Report) -> list[str]:
    """The citations of the leading methods and their statistics, as the plugins give them."""
    cited = [
        report.plugins[key].citation
        for finding in main_findings(findings(report))
        for result in finding.lead
        for key in [("method", result.method), *(("statistic", e.name) for e in _stated(finding, result))]
    ]
    works = dict.fromkeys(work for citation in cited for work in citation.split("; ") if work)
    return [work for work in works if not any(other != work and other.startswith(work) for other in works)]


def _few(count: int, noun: str) -> str:
    return (
        counted(count, noun).replace(str(count), _SMALL[count])
        if count < len(_SMALL)
        else counted(count, noun)
    )


def _cite(report: Report, role: str, name: str) -> str:
    citation = report.plugins[role, name].citation
    return "; ".join(f"{who}, {year}" for who, year in _AUTHORS.findall(citation)) or citation


def _bracket(*parts: str) -> str:
    return f" ({'; '.join(filter(None, parts))})" if any(parts) else ""


def _span(values: Sequence[tuple[float, str]]) -> str:
    low, high = min(values)[1], max(values)[1]
    return low if low == high else f"{low} to {high}"


def _counts(counts: Sequence[float], unit: str) -> str:
    low, high = min(counts), max(counts)
    return amount(high, unit) if amount(low) == amount(high) else f"{amount(low)} to {amount(high, unit)}"


def _sentences(report: Report, found: Sequence[Finding]) -> Iterator[str]:
    tiers = {finding.tier for finding in found}
    many = len(tiers) > _TIERS_ONE_BY_ONE
    groups: defaultdict[tuple[str, bool], list[Finding]] = defaultdict(list)
    for finding in found:
        groups["" if many else finding.tier, len(finding.observers) == 2].append(finding)
    yield _design(report, found)
    yield from _procedure(report, found)
    for (tier, paired), own in groups.items():
        opening = [f"over the {len(tiers):,} sets of codes"] * many
        opening += [f"for {tier} ({_few(max(map(_codes, own)), 'code')})"] * (len(tiers) > 1 and not many)
        if paired and len({finding.observers for finding in own}) > 1:
            opening.append("across the pairs")
        elif paired and len({finding.observers for finding in found}) > 1:
            opening.append("for the one pair that coded it")
        cited = own[0] is next(f for f in found if (len(f.observers) == 2) == paired)
        yield from _results(report, own, capital(", ".join(opening)), cited)
    yield from _caveats(found, len(tiers) > 1)
    yield from _intervals([own[0] for own in groups.values() if len(own) == 1])
    yield f"Agreement was computed with agreecore {__version__}."
    if any(estimate.warnings for f in found for result in f.lead for estimate in _stated(f, result)):
        yield "[Some of these values have a warning: read it before you use them.]"


def _codes(finding: Finding) -> int:
    return len(finding.results[0].comparisons[0].codes)


def _design(report: Report, found: Sequence[Finding]) -> str:
    """Who coded how much, with how many codes."""
    comparisons = [c for finding in found for c in finding.results[0].comparisons]
    observers = {name for finding in found for name in finding.observers}
    sessions, tiers = {c.session for c in comparisons}, {finding.tier for finding in found}
    pairs = {finding.observers for finding in found if len(finding.observers) == 2}
    standard = report.settings["standard"]
    who = _few(len(observers), "observer") if observers else "observers"
    if standard in observers:
        who = f"{_few(len(observers) - 1, 'observer')} and a standard"
    codes = _few(len(tiers), "set") + " of codes" if len(tiers) > 1 else _few(max(map(_codes, found)), "code")
    coded, read = _few(len(sessions), "session"), len(report.study.sessions)
    if any(skipped.session and not skipped.tier for skipped in report.skipped) and read > len(sessions):
        coded = f"{len(sessions):,} of {read:,} sessions ({percent(len(sessions) / read)})"
    text = f"Using {codes}, {who} coded {coded}"
    if (
        len(tiers) == 1 and max(map(_codes, found)) > LIMITS.table_codes
    ):  # Measurements, and no scheme of codes.
        text = f"{capital(who)} rated the items of {coded}"
    if len(pairs) > 1:
        how = "each observer was compared with the standard" if standard else "they were compared in pairs"
        text += f"; {how}{_bracket(_few(len(pairs), 'pair'))}"
    if any(len(finding.results[0].comparisons) > 1 for finding in found):
        return f"{text}. Tallies were pooled over sessions."
    return f"{text}."


def _procedure(report: Report, found: Sequence[Finding]) -> Iterator[str]:
    """How the tallies were made."""
    settings = report.settings
    if settings["interval"]:
        how = settings["sample"] or "momentary"
        yield f"Timed records were cut into intervals of {settings['interval']:g} s ({how} sampling)."
    if settings["unit"] and found[0].kind == "timed":
        yield f"Times were rounded to units of {settings['unit']:g} s."
    if (window := settings["window"]) and found[0].kind == "timed":
        part = "the stretch that both observers coded" if window == "shared" else f"the window {window}"
        yield f"The comparison was limited to {part}."
    if merged := settings.get("merge"):
        yield f"Codes were merged: {joined(f'{new} from {joined(old)}' for new, old in merged.items())}."
    if skipped := settings.get("skip", {}).get("code"):
        yield f"These codes were left out: {joined(skipped)}."
    if kept := settings.get("only", {}).get("code"):
        yield f"Only these codes were kept: {joined(kept)}."
    leads = {r.label: r for finding in found for r in finding.lead if r.tables and r.kind != "table"}
    timed = [result for result in leads.values() if result.tally.unit == "seconds"]
    linked = [result for result in leads.values() if result.tally.unit == "links"]
    for result in timed[:1]:
        citation = _bracket(_cite(report, "method", result.method))
        yield f"For time-based agreement, the records were compared moment by moment{citation}."
    for result in linked:
        by = _ALGORITHMS.get(result.method, f'the method "{result.method}"')
        details = _bracket(settings_text(result), _cite(report, "method", result.method))
        yield f"For event-based agreement, events were linked by {by}{details}."


def _stated(finding: Finding, result: Result) -> list[Estimate]:
    """The headline, then the other coefficients that have a value."""
    headline = finding.headline(result)
    others = (e for e in finding.statistics(result) if e is not headline and e.value is not None)
    stated = (e for e in others if e.name not in SUPPORTING or e.name == "accuracy")
    return [headline, *sorted(stated, key=lambda e: e.name != "accuracy")] if headline else []


def _name(result: Result, estimate: Estimate) -> str:
    name = statistic_text(estimate)
    if of_totals(estimate):
        return f"the {name} across sessions"
    if result.tally.unit == "links":
        return f"event-based {name}"
    if result.tally.unit != "seconds":
        return name
    if result.method not in ("time-unit", "tolerance"):
        return f"time-based {name}{_bracket(f'method {result.method}', settings_text(result))}"
    tolerance = result.options.get("tolerance")
    return f"time-unit {name}" + (f" with a tolerance of {tolerance:g} s" if tolerance else "")


def _results(report: Report, found: Sequence[Finding], opening: str, cited: bool) -> Iterator[str]:
    """The values of some findings: exact for one, and as ranges for several."""
    groups: defaultdict[tuple[str, bool], list[tuple[Finding, Result]]] = defaultdict(list)
    for finding in found:
        for result in finding.lead:
            groups[result.label, finding.matched(result) is not None].append((finding, result))
    clauses = [
        _matched(quoted) if one_code else _headline(report, quoted, cited and at == 0)
        for at, ((_, one_code), quoted) in enumerate(groups.items())
    ]
    if text := "; ".join(filter(None, clauses)):
        yield f"{opening}, {text}." if opening else f"{capital(text)}."
    for quoted in groups.values():
        yield from _further(report, quoted, cited)


def _reason(estimate: Estimate) -> str:
    """Why it is undefined, without the advice to the user that follows a semicolon."""
    return (estimate.undefined or "").partition("; ")[0]


def _matched(quoted: _Quoted) -> str:
    shares = [(share, percent(share)) for f, result in quoted if (share := f.matched(result)) is not None]
    events = [caution.facts["events"] for f, _ in quoted if (caution := f.caution("one-code"))]
    return (
        f"{_span(shares)} of the observers' {_counts(events, 'events')} were matched "
        "(with a single code, event-based kappa is undefined)"
    )


def _values(quoted: _Quoted, label: str) -> list[tuple[float, str]]:
    found = ((finding, e) for finding, result in quoted for e in result.statistics if e.label == label)
    return [(e.value, finding.value(e)) for finding, e in found if e.value is not None]


def _headline(report: Report, quoted: _Quoted, cited: bool) -> str:
    finding, result = quoted[0]
    estimate = finding.headline(result)
    if estimate is None:
        return ""
    unit = "intervals" if result.kind == "ratings" and not result.tally.independent else result.tally.unit
    values = _values(quoted, estimate.label)
    raw = [
        (share, percent(share, f.thresholds("percent-agreement", share)))
        for f, r in quoted
        if (share := raw_agreement(r)) is not None
    ]
    sizes = [size for _, own in quoted if (size := tallies(own))]
    facts = [
        f"95% CI {finding.interval(estimate)}" * (len(quoted) == 1 and estimate.ci is not None),
        f"{_span(raw)} raw agreement" if raw and estimate.name not in ("percent-agreement", "icc") else "",
        _counts(sizes, unit) if sizes and not of_totals(estimate) else "",
        f"undefined in {len(quoted) - len(values)} of {len(quoted)} comparisons"
        * (0 < len(values) < len(quoted)),
        _cite(report, "statistic", estimate.name) * (cited and bool(values)),
    ]
    value = _span(values) if values else f"undefined, as {_reason(estimate)}"
    return f"{_name(result, estimate)} was {value}{_bracket(*facts)}"


def _further(report: Report, quoted: _Quoted, cited: bool) -> Iterator[str]:
    """The other coefficients, and the estimated accuracy against its target."""
    finding, result = quoted[0]
    labels = {e.label: e for own, result in quoted for e in _stated(own, result)[1:]}
    accuracy, headline = result.statistic("accuracy"), finding.headline(result)
    if len(quoted) == 1 and accuracy and accuracy.value is None and headline and headline.value is not None:
        yield f"The observers' accuracy could not be estimated, as {_reason(accuracy)}."
    for label, estimate in labels.items():
        values = _values(quoted, label)
        citation = _cite(report, "statistic", estimate.name) * cited
        single = len(quoted) == 1
        if estimate.name == "accuracy":
            yield _accuracy(finding, result, estimate, values, citation)
            continue
        test = p_text(estimate.p) if single and estimate.p is not None and estimate.ci is None else ""
        interval = f"95% CI {finding.interval(estimate)}" * (single and estimate.ci is not None)
        yield f"{capital(_name(result, estimate))} was {_span(values)}{_bracket(interval, test, citation)}."


def _accuracy(
    finding: Finding, result: Result, estimate: Estimate, values: Sequence[tuple[float, str]], citation: str
) -> str:
    target = estimate.details["target"]
    met = sum(value >= target - 1e-9 for value, _ in values)
    stands = (
        "meets" if met == len(values) else "is below" if not met else f"in {met} of {len(values)} cases meets"
    )
    weights = estimate.options.get("weights", "standard")
    kappa = "their kappa" if weights == "standard" else f"their kappa with {weights} weights"
    if (headline := finding.headline(result)) and headline.value == estimate.details.get("kappa"):
        kappa = "this kappa"
    if result.kind == "timed":
        kappa = f"the {'event-based' if result.tally.unit == 'links' else 'time-based'} kappa"
        citation = "a model's estimate, from simulated sessions like these"
    return (
        f"To reach {kappa}, simulated observers would need to be {_span(values)} accurate{_bracket(citation)}, "
        f"which {stands} the target of {100 * target:g}%."
    )


def _caveats(found: Sequence[Finding], name_tiers: bool) -> Iterator[str]:
    """A sentence for each kind of caution that concerns a stated number."""
    by_kind = defaultdict(list)
    for finding in found:
        doubts = {caution.kind: caution for result in finding.lead for caution in finding.doubts(result)}
        for caution in finding.cautions:
            if caution.kind in doubts or caution.kind in ("overlap", "short-events"):
                by_kind[caution.kind].append((caution, caution.kind in doubts))
    for kind, own in by_kind.items():
        facts = [caution.facts for caution, _ in own]
        tiers = list(dict.fromkeys(caution.tier for caution, _ in own))
        named = joined(tiers) if len(tiers) <= _TIERS_ONE_BY_ONE else f"{len(tiers):,} of the sets of codes"
        named = "all sets of codes" if len(tiers) == len({f.tier for f in found}) > 2 else named
        where = f"In {named}, " if name_tiers else "For some pairs, " * (len(own) < len(found))
        if kind == "short-events":
            medians = _span([(own["median"], f"{own['median']:.3g}") for own in facts])
            text = f"the median event lasted {medians} s, less than twice the tolerance, so " + (
                "values that allow it may overstate agreement"
                if any(stated for _, stated in own)
                else "agreement is given without it"
            )
        elif kind == "partial":
            kappas = [(c.facts["kappa"], c.tier) for c, _ in own if c.facts["kappa"] is not None]
            text = "one observer coded much more than the other, and the values include what only one coded"
            if name_tiers and 1 < len(own) == len(tiers) <= _TIERS_ONE_BY_ONE:
                shared = joined(f"{number(kappa)} for {tier}" for kappa, tier in kappas)
            else:
                shared = _span([(kappa, number(kappa)) for kappa, _ in kappas]) if kappas else ""
            text += f"; on the stretch that both coded, time-unit kappa was {shared}" * bool(shared)
        elif kind == "few-links":
            text = "event-based values rest on few links, and are imprecise"
        elif kind == "dominant-code":
            shares = _span([(own["share"], percent(own["share"])) for own in facts])
            text = f"one code had {shares} of the events, which can make event-based kappa low"
        elif kind == "overlap":
            text = "some events overlapped, and in time each combination of codes counted as a category"
        else:
            continue
        yield f"{where}{text}." if where else f"{capital(text)}."


def _intervals(found: Sequence[Finding]) -> Iterator[str]:
    """How the intervals of the findings that were stated one by one were found."""
    ways: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for estimate in (e for finding in found for result in finding.lead for e in _stated(finding, result)):
        if estimate.ci and estimate.interval and estimate.name != "accuracy":
            ways[estimate.interval][statistic_text(estimate)] = None
    apart = len({tuple(names) for names in ways.values()}) > 1
    said = [
        f"for {joined(names)}, " * apart + f"by the {way.removeprefix('the ')}" for way, names in ways.items()
    ]
    if said:
        yield f"Confidence intervals were found{':' * apart} {('; ' if apart else ', or ').join(said)}."
