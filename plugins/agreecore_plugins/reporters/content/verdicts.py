"""The verdict in plain words, and who passed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from agreecore import Drift, Report, Result, Verdict, counted
from agreecore_plugins.reporters.content.leading import Finding, drifting, findings
from agreecore_plugins.reporters.content.numbers import number, percent, value_text
from agreecore_plugins.reporters.content.reading import short_names
from agreecore_plugins.reporters.content.words import capital, joined, of_totals, statistic_text

_SAID_ONE_BY_ONE = 3
_USE_WINDOW = "If only a part was double-coded, compare that part with --window."
FEWEST_FOR_LOW, FEWEST_FOR_DECLINE = 3, 6
"""The sessions that the core needs before it marks a low one, and before it tests for a decline."""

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


def verdict(report: Report) -> list[str]:
    """Whether the requirements were met, if there are any; then the numbers to go by."""
    found = main_findings(findings(report))
    if len(found) > _SAID_ONE_BY_ONE:
        return [*_requirements(report), *_ranges(report, found)]
    said = ((_place(report, finding, found), summary(finding)) for finding in found)
    return [*_requirements(report), *(f"{at}: {text}" if at else capital(text) for at, text in said if text)]


def main_findings(found: Sequence[Finding]) -> list[Finding]:
    """Without the pairs of a tier that has a result for all its observers together, and no standard."""
    together = {f.tier for f in found if len(f.observers) > 2 and not f.lead[0].comparisons[0].standard}
    return [finding for finding in found if len(finding.observers) > 2 or finding.tier not in together]


def _requirements(report: Report) -> list[str]:
    if not report.verdicts:
        return []
    tests: defaultdict[str, list[Verdict]] = defaultdict(list)
    for own in report.verdicts:
        tests[own.requirement].append(own)
    opening = " ".join(map(_outcome, tests.values()))
    short, coders = short_names(report), standings(report)
    if len(report.study.observers) <= 2:
        return [opening]
    groups = {"Passed": "pass", "Failed": "fail", "Not tested": "not tested"}
    named = {word: [short[c.observer] for c in coders if c.outcome == own] for word, own in groups.items()}
    return [" ".join([opening, *(f"{word}: {joined(names)}." for word, names in named.items() if names)])]


def _outcome(tests: Sequence[Verdict]) -> str:
    """What became of one requirement. It names the method where the requirement does not."""
    asked, failed = tests[0].requirement, sum(not test.passed for test in tests)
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
        parts.append(_coders(report, finding.observers) if len(finding.observers) == 2 else "all together")
    return ", ".join(parts)


def _coders(report: Report, observers: Sequence[str]) -> str:
    """A pair by its short names; against the standard, the coder alone."""
    short = short_names(report)
    return " & ".join(short[name] for name in observers if name != report.settings["standard"])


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
    estimate = finding.headline(result)
    return estimate.value if estimate else None, finding.value(estimate)


def lead_doubts(finding: Finding, result: Result) -> list[str]:
    """The kinds of caution that concern `lead_value`."""
    return [caution.kind for caution in finding.doubts(result) if caution.kind != "one-code"]


def uneven(found: Sequence[Finding]) -> str:
    """That coding was partial, with the sessions in which it was cut short."""
    sessions = dict.fromkeys(session for finding in found for session in finding.cut_short)
    noun = "sessions" if len(sessions) > 1 else "session"
    named = f" (both coded only a part of {noun} {joined(sessions, 5)})"
    return "one observer coded much more than the other" + named * bool(sessions)


def summary(finding: Finding) -> str:
    """A finding's leading numbers, as one sentence that starts in lower case."""
    parts = []
    for result in finding.lead:
        estimate, (value, text) = finding.headline(result), lead_value(finding, result)
        if estimate is None and value is None:
            continue
        if value is None and estimate:
            text += f", as {estimate.undefined}"
        elif doubts := [DOUBTS[kind] for kind in lead_doubts(finding, result) if kind != "partial"]:
            text += f" (in doubt: {', '.join(doubts)})"
        parts.append(f"{measure(finding, result)} is {text}")
    return " ".join(["; ".join(parts) + ".", *_beside(finding)]) if parts else ""


def _beside(finding: Finding) -> Iterator[str]:
    """What the leading numbers should not be read without."""
    if partial := finding.caution("partial"):
        kappa = partial.facts["kappa"]
        shared = "" if kappa is None else f"; where both coded, time-unit kappa is {number(kappa)}"
        yield f"{capital(uneven([finding]))}{shared}."
        yield _USE_WINDOW
    result = finding.lead[0]
    headline, raw = finding.headline(result), result.statistic("percent-agreement")
    in_place = headline is raw or (headline and headline.name == "icc")
    if result.tally.unit == "items" and raw and raw.value is not None and not in_place:
        yield f"Raw agreement is {finding.value(raw)}."
    accuracy = result.statistic("accuracy")
    if accuracy and accuracy.value is not None and accuracy is not headline:
        stands = "meets" if accuracy.details["meets_target"] else "is below"
        target = f"{100 * accuracy.details['target']:g}%"
        yield f"Estimated accuracy is {finding.value(accuracy)}, which {stands} the target of {target}."


def _ranges(report: Report, found: Sequence[Finding]) -> list[str]:
    """For each measure, the range of the values that are not likely to be biased, and where it is lowest."""
    values: defaultdict[str, list[tuple[float, str, Finding]]] = defaultdict(list)
    doubts: defaultdict[str, dict[str, None]] = defaultdict(dict)
    doubted = undefined = 0
    for finding in found:
        for result in finding.lead:
            value, text = lead_value(finding, result)
            if value is None:
                undefined += bool(text)
            elif {"partial", "short-events"}.intersection(lead_doubts(finding, result)):
                doubted += 1
            else:
                name = measure(finding, result)
                values[name].append((value, text, finding))
                doubts[name] |= dict.fromkeys(DOUBTS[kind] for kind in lead_doubts(finding, result))
    lines = []
    for name, own in values.items():
        (_, low, worst), (_, high, _) = min(own, key=lambda v: v[0]), max(own, key=lambda v: v[0])
        place = _place(report, worst, found)
        marks = list(doubts[name])
        if len(own) == 1:
            lines.append(f"{capital(name)} is {low} ({'; '.join([place, *marks])}).")
        else:
            span = f"is {low} in each of" if low == high else f"runs from {low} ({place}) to {high} over"
            some = f" (some in doubt: {', '.join(marks)})" * bool(marks)
            lines.append(f"{capital(name)} {span} {len(own):,} comparisons{some}.")
    left = [
        f"{counted(n, 'value')} that {words}"
        for n, words in ((doubted, "could mislead"), (undefined, "cannot be computed"))
        if n
    ]
    if left:
        lines.append(f"Not counted here, and marked in the table: {joined(left)}.")
    partial = [(_place(report, f, found), c.facts["kappa"]) for f in found if (c := f.caution("partial"))]
    if shared := [f"{number(kappa)} ({place})" for place, kappa in partial if kappa is not None]:
        said = f"{capital(uneven(found))}. Where both coded, time-unit kappa is {joined(shared, 6)}."
        lines = [*lines, said] if report.settings["window"] else [said, _USE_WINDOW, *lines]
    return [" ".join(lines)]


def drift_summary(report: Report) -> str:
    """Whether anyone is drifting, in a sentence or two. Empty where there is only one session."""
    drifts = [drift for _, drift in drifting(report)]
    if not drifts:
        return ""
    most = max(sum(value is not None for value in drift.values) for drift in drifts)
    if most < FEWEST_FOR_LOW:
        return "There are too few sessions to tell whether anyone is drifting."

    def who(drift: Drift) -> str:
        names = _coders(report, drift.observers)
        return f"{names} on {drift.tier}" if len(report.study.tiers) > 1 else names

    falling = joined((who(drift) for drift in drifts if drift.falling), 6)
    low = dict.fromkeys(session for drift in drifts for session in drift.low)
    trend = (
        f"Agreement declines over the sessions for {falling}."
        if falling
        else "No decline over the sessions was found."
    )
    if most < FEWEST_FOR_DECLINE:
        trend = "There are too few sessions to test for a decline."
    sessions = f"{len(low):,} sessions are" if len(low) > 1 else "One session is" if low else "No session is"
    return f"{trend} {sessions} clearly below the rest" + f": {joined(low, 6)}" * bool(low) + "."
