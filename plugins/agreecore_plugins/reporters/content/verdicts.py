"""The verdict in plain words, and who passed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from agreecore import Estimate, Report, Result, Verdict, counted
from agreecore_plugins.reporters.content.accuracy import accuracies, against_target, is_of_headline, its_kappa
from agreecore_plugins.reporters.content.leading import Finding, findings
from agreecore_plugins.reporters.content.numbers import UNDEFINED, number, percent, value_text
from agreecore_plugins.reporters.content.reading import coders_text, short_names
from agreecore_plugins.reporters.content.words import (
    SHARED_STRETCH,
    capital,
    joined,
    of_totals,
    statistic_text,
    unevenness,
)

_SAID_ONE_BY_ONE = 3
_USE_WINDOW = "If only a part was double-coded, compare that part with --window."
_MODEL = (
    "The accuracy is a model's estimate. It assumes two equally accurate observers who err independently."
)
_MEASURED = "Ratings that look like measurements get an ICC, and no kappa. If they are codes, add -s kappa."
_VARIANTS = ("weights", "level", "form")
_BIASES = {
    "partial": "only a part may have been double-coded",
    "short-events": "the tolerance is wide for events so short",
}

DOUBTS = {
    "one-code": "one code",
    "few-links": "few links",
    "dominant-code": "one code dominates",
    "short-events": "tolerance too wide",
    "partial": "partly double-coded?",
}
"""Each kind of caution in a few words, to mark a number with."""


class Standing(NamedTuple):
    """One coder's requirements. With no standard, a pair's failure counts against both."""

    observer: str
    verdicts: tuple[Verdict, ...]

    @property
    def failed(self) -> tuple[Verdict, ...]:
        return tuple(verdict for verdict in self.verdicts if not verdict.passed)

    @property
    def outcome(self) -> str:
        """One of "pass", "fail" and "not tested"."""
        return "fail" if self.failed else "pass" if self.verdicts else "not tested"


def standings(report: Report) -> list[Standing]:
    """Every coder but the standard, if there are requirements.

    A verdict on all the observers together is nobody's own, and is only in `report.verdicts`.
    """
    own: defaultdict[str, list[Verdict]] = defaultdict(list)
    for verdict in report.verdicts:
        for observer in verdict.observers if len(verdict.observers) == 2 else ():
            own[observer].append(verdict)
    coders = [name for name in report.study.observers if name != report.settings["standard"]]
    return [Standing(name, tuple(own[name])) for name in coders] if own else []


def verdict_value(verdict: Verdict) -> str:
    """The value that was tested, with enough digits to show why it passed or failed."""
    return value_text(verdict.statistic.partition(":")[0], verdict.value, [verdict.threshold])


def requirement_text(report: Report, verdict: Verdict) -> str:
    """What was tested. It names the statistic's weights, or other options, where the requirement does not."""
    name, _, options = verdict.statistic.partition(":")
    tested = next(e for result in report.pooled for e in result.statistics if e.label == verdict.statistic)
    variant = options or next(
        (f"{key}={tested.options[key]}" for key in _VARIANTS if key in tested.options), ""
    )
    said = f"{name}:" in verdict.requirement or variant in ("", "weights=standard")
    return verdict.requirement + f" ({variant})" * (not said)


def verdict(report: Report) -> list[str]:
    """Whether the requirements were met, if there are any; then the numbers to go by."""
    found = main_findings(findings(report))
    if len(found) > _SAID_ONE_BY_ONE:
        lines = _ranges(report, found)
    else:
        said = ((_place(report, finding, found), _summary(finding)) for finding in found)
        lines = [f"{at}: {text}" if at else capital(text) for at, text in said if text]
    modelled = any(accuracies(result) for f in found if f.kind == "timed" for result in f.lead)
    measured = not report.named and any(finding.scored for finding in found)
    return [*_requirements(report), *lines, *[_MODEL] * modelled, *[_MEASURED] * measured]


def main_findings(found: Sequence[Finding]) -> list[Finding]:
    """Without the pairs of a tier that has a result for all its observers together, and no standard."""
    together = {f.tier for f in found if len(f.observers) > 2 and not f.lead[0].comparisons[0].standard}
    return [finding for finding in found if len(finding.observers) > 2 or finding.tier not in together]


def _requirements(report: Report) -> list[str]:
    if not report.verdicts:
        return []
    tests: defaultdict[str, list[Verdict]] = defaultdict(list)
    for own in report.verdicts:
        tests[requirement_text(report, own)].append(own)
    opening = " ".join(_outcome(asked, own) for asked, own in tests.items())
    short, coders = short_names(report), standings(report)
    if len(report.study.observers) <= 2:
        return [opening]
    groups = {"Passed": "pass", "Failed": "fail", "Not tested": "not tested"}
    named = {word: [short[c.observer] for c in coders if c.outcome == own] for word, own in groups.items()}
    return [" ".join([opening, *(f"{word}: {joined(names)}." for word, names in named.items() if names)])]


def _outcome(asked: str, tests: Sequence[Verdict]) -> str:
    """What became of one requirement. It names the method where the requirement does not."""
    failed = sum(not test.passed for test in tests)
    methods = [name for name in dict.fromkeys(test.method for test in tests) if name != "items"]
    if methods and not asked.startswith(f"{methods[0].partition(':')[0]}."):
        asked += f" ({joined(methods)})"
    if len(tests) == 1:
        return f"{'NOT MET' if failed else 'Met'}: {asked}; the value is {verdict_value(tests[0])}."
    if failed:
        return f"NOT MET: {asked}, in {failed:,} of {len(tests):,} tests."
    return f"Met: {asked}, in {'both' if len(tests) == 2 else f'all {len(tests):,}'} tests."


def _place(report: Report, finding: Finding, among: Sequence[Finding]) -> str:
    parts = [finding.tier] * (len({other.tier for other in among}) > 1)
    if len({other.observers for other in among}) > 1:
        parts.append(
            coders_text(report, finding.observers) if len(finding.observers) == 2 else "all observers"
        )
    return ", ".join(parts)


def measure(finding: Finding, result: Result) -> str:
    """What a leading number is: "kappa by time (tolerance)", "Fleiss's kappa"."""
    if finding.matched(result) is not None:
        return f"the share of events matched ({result.method})"
    estimate = finding.headline(result)
    name = statistic_text(estimate) if estimate else "agreement"
    if result.kind != "timed" or (estimate and of_totals(estimate)):
        return name
    by = {"seconds": " by time", "links": " by events"}.get(result.tally.unit, "")
    return f"{name}{by} ({result.method})"


def lead_value(finding: Finding, result: Result) -> tuple[float | None, str]:
    """The number to quote for a result, and its text: the headline, or with one code the share matched."""
    if (matched := finding.matched(result)) is not None:
        return matched, percent(matched)
    if finding.cannot_differ(result):
        return None, UNDEFINED
    estimate = finding.headline(result)
    return estimate.value if estimate else None, finding.value(estimate)


def why_undefined(finding: Finding, result: Result) -> str:
    """Why `lead_value` has no number."""
    if finding.cannot_differ(result):
        return (
            "there is one code and this method links every event, so any two records would agree; use -m gseq"
        )
    estimate = finding.headline(result)
    return (estimate and estimate.undefined) or ""


def lead_doubts(finding: Finding, result: Result) -> list[str]:
    """The kinds of caution that concern `lead_value`."""
    return [caution.kind for caution in finding.doubts(result) if caution.kind != "one-code"]


def uneven(found: Sequence[Finding]) -> str:
    """Why coding looks partial, with the sessions in which it was cut short."""
    reasons = {unevenness(partial.facts) for finding in found if (partial := finding.caution("partial"))}
    sessions = dict.fromkeys(session for finding in found for session in finding.cut_short)
    noun = "sessions" if len(sessions) > 1 else "session"
    named = f" (the two share only a part of {noun} {joined(sessions, 5)})"
    return ", or ".join(sorted(reasons)) + named * bool(sessions)


def _summary(finding: Finding) -> str:
    """A finding's leading numbers, as one sentence that starts in lower case; then what goes beside them."""
    parts = []
    for result in finding.lead:
        estimate, (value, text) = finding.headline(result), lead_value(finding, result)
        if not text:
            continue
        if value is None:
            text += f", as {why_undefined(finding, result)}"
        elif remarks := [*_without_tolerance(finding, result), *_misgivings(finding, result, estimate)]:
            text += f" ({'; '.join(remarks)})"
        parts.append(f"{measure(finding, result)} is {text}")
    return " ".join(["; ".join(parts) + ".", *_beside(finding)]) if parts else ""


def _without_tolerance(finding: Finding, result: Result) -> Iterator[str]:
    if result.method == "tolerance" and finding.exact:
        value, text = lead_value(finding, finding.exact)
        if value is not None:
            yield f"{text} with no tolerance"


def _misgivings(finding: Finding, result: Result, estimate: Estimate | None) -> Iterator[str]:
    if doubts := [DOUBTS[kind] for kind in lead_doubts(finding, result) if kind != "partial"]:
        yield f"in doubt: {', '.join(doubts)}"
    elif estimate and estimate.warnings and finding.matched(result) is None:
        yield "see the warnings"


def _beside(finding: Finding) -> Iterator[str]:
    """What the leading numbers should not be read without."""
    if partial := finding.caution("partial"):
        kappa = partial.facts["kappa"]
        shared = "" if kappa is None else f"; on {SHARED_STRETCH}, time-unit kappa is {number(kappa)}"
        yield f"{capital(uneven([finding]))}{shared}."
        yield _USE_WINDOW
    result = finding.lead[0]
    headline, raw = finding.headline(result), result.statistic("percent-agreement")
    in_place = headline is raw or (headline and headline.name == "icc")
    if result.tally.unit == "items" and raw and raw.value is not None and not in_place:
        yield f"Raw agreement is {finding.value(raw)}."
    for result in finding.lead:
        for accuracy in accuracies(result):
            of = f" ({result.method})" * (finding.kind == "timed")
            if not of and not is_of_headline(finding, result, accuracy):
                of = f" for the {its_kappa([accuracy])}"
            if accuracy is finding.headline(result):
                yield f"The accuracy{of} {against_target([accuracy])}."
            else:
                yield f"Estimated accuracy{of} is {finding.value(accuracy)}, which {against_target([accuracy])}."


def _ranges(report: Report, found: Sequence[Finding]) -> list[str]:
    """For each measure, the range of the values that are not likely to be biased, and where it is lowest."""
    values: defaultdict[str, list[tuple[float, str, Finding]]] = defaultdict(list)
    doubts: defaultdict[str, dict[str, None]] = defaultdict(dict)
    biases, undefined = [], 0
    for finding in found:
        for result in finding.lead:
            value, text = lead_value(finding, result)
            if value is None:
                undefined += bool(text)
            elif kinds := _BIASES.keys() & lead_doubts(finding, result):
                biases.append(kinds)
            else:
                name = measure(finding, result)
                values[name].append((value, text, finding))
                doubts[name] |= dict.fromkeys(DOUBTS[kind] for kind in lead_doubts(finding, result))
    lines = []
    for name, own in values.items():
        (_, low, worst), (_, high, _) = min(own, key=lambda v: v[0]), max(own, key=lambda v: v[0])
        place, among = _place(report, worst, found), counted(len(own), "comparison")
        said = f"runs from {low} to {high} over {among}, and is lowest for {place}"
        if low == high:
            said = f"is {low} in each of {among}" if len(own) > 1 else f"is {low} for {place}"
        marks = f" ({'some ' * (len(own) > 1)}in doubt: {', '.join(doubts[name])})" * bool(doubts[name])
        lines.append(f"{capital(name)} {said}{marks}.")
    if biases:
        why = ", or ".join(words for kind, words in _BIASES.items() if any(kind in own for own in biases))
        lines.append(f"This summary leaves out {counted(len(biases), 'value')} of the table below, as {why}.")
    if undefined:
        lines.append(f"{capital(counted(undefined, 'value'))} cannot be computed.")
    partial = [(_place(report, f, found), c.facts["kappa"]) for f in found if (c := f.caution("partial"))]
    if not partial:
        return [" ".join(lines)]
    said = f"In {len(partial):,} of {len(found):,} comparisons, {uneven(found)}."
    if shared := [f"{number(kappa)} ({place})" for place, kappa in partial if kappa is not None]:
        said += f" On {SHARED_STRETCH}, time-unit kappa is {joined(shared, 6)}."
    return (
        [" ".join(lines), said] if report.settings["window"] else [f"{said} {_USE_WINDOW}", " ".join(lines)]
    )
