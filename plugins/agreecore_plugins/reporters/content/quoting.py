"""Results as the sentences of a paper: exact for one tier and pair, and as ranges for several."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from agreecore import Estimate, Report, Result
from agreecore_plugins.reporters.content.accuracy import accuracies, against_target, is_of_headline, its_kappa
from agreecore_plugins.reporters.content.leading import SUPPORTING, Finding
from agreecore_plugins.reporters.content.numbers import amount, p_text, percent
from agreecore_plugins.reporters.content.verdicts import why_undefined
from agreecore_plugins.reporters.content.words import (
    capital,
    of_totals,
    settings_text,
    statistic_text,
    tallies,
)

_AUTHORS = re.compile(r"(?:^|; )([^;()]+) \((\d{4}[a-z]?)\)")
_Defined = Sequence[tuple[Finding, Result, Estimate]]
_Quoted = Sequence[tuple[Finding, Result]]


def cite(report: Report, role: str, name: str) -> str:
    citation = report.plugins[role, name].citation
    return "; ".join(f"{who}, {year}" for who, year in _AUTHORS.findall(citation)) or citation


def bracket(*parts: str) -> str:
    return f" ({'; '.join(filter(None, parts))})" if any(parts) else ""


def span(values: Sequence[tuple[float, str]]) -> str:
    low, high = min(values)[1], max(values)[1]
    return low if low == high else f"{low} to {high}"


def _counts(counts: Sequence[float], unit: str) -> str:
    low, high = min(counts), max(counts)
    return amount(high, unit) if amount(low) == amount(high) else f"{amount(low)} to {amount(high, unit)}"


def stated(finding: Finding, result: Result) -> list[Estimate]:
    """The headline, then the other coefficients that have a value."""
    headline = finding.headline(result)
    others = (e for e in finding.statistics(result) if e is not headline and e.value is not None)
    kept = (e for e in others if e.name not in SUPPORTING or e.name == "accuracy")
    return [headline, *sorted(kept, key=lambda e: e.name != "accuracy")] if headline else []


def _name(result: Result, estimate: Estimate) -> str:
    name = statistic_text(estimate)
    if of_totals(estimate):
        return f"the {name} across sessions"
    if estimate.name == "light-g":
        who = "the observers jointly" if len(result.observers) > 2 else "a single observer"
        return f"{name} of {who} against the standard"
    if result.tally.unit == "links":
        return f"event-based {name}"
    if result.tally.unit != "seconds":
        return name
    if result.method not in ("time-unit", "tolerance"):
        return f"time-based {name}{bracket(f'method {result.method}', settings_text(result))}"
    tolerance = result.options.get("tolerance")
    return f"time-unit {name}" + (f" with a tolerance of {tolerance:g} s" if tolerance else "")


def result_sentences(report: Report, found: Sequence[Finding], opening: str, cited: bool) -> Iterator[str]:
    """The values of some findings: exact for one, and as ranges for several."""
    groups: defaultdict[tuple[str, str | None], list[tuple[Finding, Result]]] = defaultdict(list)
    for finding in found:
        for result in finding.lead:
            if finding.matched(result) is not None:
                groups[result.label, None].append((finding, result))
            elif headline := finding.headline(result):
                groups[result.label, headline.label].append((finding, result))
    first = next((key for key in groups if key[1]), None)
    clauses = [
        _headline(report, quoted, len(found), cited and key == first)
        if key[1]
        else _matched(quoted, len(found))
        for key, quoted in groups.items()
    ]
    if text := "; ".join(clauses):
        yield f"{opening}, {text}." if opening else f"{capital(text)}."
    further = (said for quoted in groups.values() for said in _further(report, quoted, len(found), cited))
    yield from dict.fromkeys(further)


def _reason(text: str | None) -> str:
    """Why a value is undefined, without the advice to the user that follows a semicolon."""
    return (text or "").partition("; ")[0]


def _some(count: int, among: int) -> str:
    """A range of only some of the comparisons must say so."""
    return f"in {count:,} of {among:,} comparisons" * (count < among)


def _matched(quoted: _Quoted, among: int) -> str:
    shares = [(share, percent(share)) for f, result in quoted if (share := f.matched(result)) is not None]
    events = [caution.facts["events"] for f, _ in quoted if (caution := f.caution("one-code"))]
    facts = bracket(
        _some(len(quoted), among),
        f"{_counts(events, 'events')} in the two records",
        "with a single code, event-based kappa is undefined",
    )
    return f"the share of events matched was {span(shares)}{facts}"


def _defined(quoted: _Quoted, label: str) -> _Defined:
    found = ((f, result, e) for f, result in quoted for e in result.statistics if e.label == label)
    return [(f, result, e) for f, result, e in found if e.value is not None and not f.cannot_differ(result)]


def _values(defined: _Defined) -> str:
    return span([(estimate.value or 0, finding.value(estimate)) for finding, _, estimate in defined])


def _headline(report: Report, quoted: _Quoted, among: int, cited: bool) -> str:
    finding, result = quoted[0]
    estimate = finding.headline(result)
    assert estimate is not None
    name, defined = _name(result, estimate), _defined(quoted, estimate.label)
    unit = "intervals" if result.kind == "ratings" and not result.tally.independent else result.tally.unit
    rested = [(f, r) for f, r, _ in defined] or quoted
    raw = [
        (share, percent(share, f.thresholds("percent-agreement", share)))
        for f, r in rested
        if (share := f.raw_agreement(r)) is not None
    ]
    sizes = [size for _, own in rested if (size := tallies(own))]
    lacking = len(quoted) - len(defined)
    facts = [
        _some(len(rested), among),
        f"undefined in {lacking:,}" * bool(lacking and defined),
        _interval(defined, among),
        f"{span(raw)} raw agreement" if raw and estimate.name not in ("percent-agreement", "icc") else "",
        _counts(sizes, unit) + " each" * (len(sizes) > 1) if sizes and not of_totals(estimate) else "",
        _citation(report, result, estimate) * (cited and bool(defined)),
    ]
    if not defined:
        reasons = dict.fromkeys(_reason(why_undefined(*own)) for own in quoted)
        return f"{name} was undefined, as {', or as '.join(reasons)}{bracket(*facts)}"
    text = f"{name} was {_values(defined)}{bracket(*facts)}"
    if estimate.name != "accuracy":
        return text
    found = [own for _, _, own in defined]
    return (
        text + f" for the {its_kappa(found)}" * (result.kind != "timed") + f", which {against_target(found)}"
    )


def shows_interval(finding: Finding, result: Result, estimate: Estimate) -> bool:
    """A share of events matched has none; and a table's accuracy only repeats its kappa's."""
    if estimate is finding.headline(result):
        return bool(estimate.ci) and not finding.doubt(result, "one-code")
    return bool(estimate.ci) and (estimate.name != "accuracy" or result.kind == "timed")


def _interval(defined: _Defined, among: int) -> str:
    """A range of values has none."""
    return next(
        (f"95% CI {f.interval(e)}" for f, r, e in defined if among == 1 and shows_interval(f, r, e)), ""
    )


def _citation(report: Report, result: Result, estimate: Estimate) -> str:
    """The accuracy of timed events is not that of the cited model of tables."""
    return (
        ""
        if estimate.name == "accuracy" and result.kind == "timed"
        else cite(report, "statistic", estimate.name)
    )


def _further(report: Report, quoted: _Quoted, among: int, cited: bool) -> Iterator[str]:
    """The other coefficients, and the estimated accuracy against its target."""
    finding, result = quoted[0]
    labels = {e.label: e for own, result in quoted for e in stated(own, result)[1:]}
    accuracy, headline = result.statistic("accuracy"), finding.headline(result)
    if among == 1 and accuracy and accuracy.value is None and headline and headline.value is not None:
        source = f" from {_name(result, headline)}" * (result.kind == "timed")
        yield f"The observers' accuracy could not be estimated{source}, as {_reason(accuracy.undefined)}."
    for label, estimate in labels.items():
        if not (defined := _defined(quoted, label)):
            continue
        test = p_text(estimate.p) if among == 1 and estimate.p is not None and estimate.ci is None else ""
        interval = _interval(defined, among)
        facts = bracket(
            _some(len(defined), among), interval, test, _citation(report, result, estimate) * cited
        )
        if estimate.name == "accuracy":
            yield _accuracy(defined, facts)
        else:
            yield f"{capital(_name(result, estimate))} was {_values(defined)}{facts}."


def _accuracy(defined: _Defined, facts: str) -> str:
    finding, result, estimate = defined[0]
    found = [own for _, _, own in defined]
    kappa = f"the {its_kappa(found)}"
    if result.kind == "timed":
        kappa = f"the {'event-based' if result.tally.unit == 'links' else 'time-based'} kappa"
    elif is_of_headline(finding, result, estimate) and estimate is accuracies(result)[0]:
        kappa = "this kappa" if len(found) == 1 else "these kappas"
    return (
        f"To reach {kappa}, simulated observers would need to be {_values(defined)} accurate{facts}, "
        f"which {against_target(found)}."
    )
