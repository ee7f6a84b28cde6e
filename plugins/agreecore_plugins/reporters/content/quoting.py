"""Results as the sentences of a paper: exact for one tier and pair, and as ranges for several."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from agreecore import Estimate, Report, Result
from agreecore_plugins.reporters.content.leading import SUPPORTING, Finding
from agreecore_plugins.reporters.content.numbers import amount, p_text, percent
from agreecore_plugins.reporters.content.words import (
    capital,
    of_totals,
    raw_agreement,
    settings_text,
    statistic_text,
    tallies,
)

_AUTHORS = re.compile(r"(?:^|; )([^;()]+) \((\d{4}[a-z]?)\)")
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
        f"the share of events matched was {span(shares)} ({_counts(events, 'events')} in the two records; "
        "with a single code, event-based kappa is undefined)"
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
        f"{span(raw)} raw agreement" if raw and estimate.name not in ("percent-agreement", "icc") else "",
        _counts(sizes, unit) if sizes and not of_totals(estimate) else "",
        f"undefined in {len(quoted) - len(values)} of {len(quoted)} comparisons"
        * (0 < len(values) < len(quoted)),
        cite(report, "statistic", estimate.name) * (cited and bool(values)),
    ]
    value = span(values) if values else f"undefined, as {_reason(estimate)}"
    return f"{_name(result, estimate)} was {value}{bracket(*facts)}"


def _further(report: Report, quoted: _Quoted, cited: bool) -> Iterator[str]:
    """The other coefficients, and the estimated accuracy against its target."""
    finding, result = quoted[0]
    labels = {e.label: e for own, result in quoted for e in stated(own, result)[1:]}
    accuracy, headline = result.statistic("accuracy"), finding.headline(result)
    if len(quoted) == 1 and accuracy and accuracy.value is None and headline and headline.value is not None:
        yield f"The observers' accuracy could not be estimated, as {_reason(accuracy)}."
    for label, estimate in labels.items():
        values = _values(quoted, label)
        citation = cite(report, "statistic", estimate.name) * cited
        single = len(quoted) == 1
        if estimate.name == "accuracy":
            yield _accuracy(finding, result, estimate, values, citation)
            continue
        test = p_text(estimate.p) if single and estimate.p is not None and estimate.ci is None else ""
        interval = f"95% CI {finding.interval(estimate)}" * (single and estimate.ci is not None)
        yield f"{capital(_name(result, estimate))} was {span(values)}{bracket(interval, test, citation)}."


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
        f"To reach {kappa}, simulated observers would need to be {span(values)} accurate{bracket(citation)}, "
        f"which {stands} the target of {100 * target:g}%."
    )
