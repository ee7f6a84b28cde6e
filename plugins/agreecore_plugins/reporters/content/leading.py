"""Which results lead for a tier and pair, and which of its numbers would mislead."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from agreecore import Caution, Drift, Estimate, Report, Result, Sensitivity, Verdict
from agreecore_plugins.reporters.content.numbers import interval_text, value_text
from agreecore_plugins.reporters.content.words import of_totals

SUPPORTING = ("percent-agreement", "chance-agreement", "kappa-max", "code-kappas", "accuracy")
"""Statistics that go beside a coefficient, and lead only where there is none."""

_COEFFICIENTS = ("kappa", "weighted-kappa", "fleiss-kappa", "krippendorff-alpha")
_OF_LINKS = ("one-code", "few-links", "dominant-code")


class Finding(NamedTuple):
    """The pooled results of one tier, for a pair of observers or for all of them together."""

    tier: str
    observers: tuple[str, ...]
    results: tuple[Result, ...]
    """Every method's, the leading ones first."""
    lead: tuple[Result, ...]
    """One or two: for timed data, a time-based and an event-based one. The first is the one to go by."""
    cautions: tuple[Caution, ...]
    verdicts: tuple[Verdict, ...]

    @property
    def kind(self) -> str:
        return self.results[0].kind

    def thresholds(self, statistic: str, value: float | None) -> list[float]:
        """Those that rounding must not reach: any that this value was tested against, or falls short of."""
        return [
            test.threshold
            for test in self.verdicts
            if value is not None
            and test.value is not None
            and (math.isclose(value, test.value) or (test.statistic == statistic and value < test.threshold))
        ]

    @property
    def listed(self) -> Result:
        """The result whose disagreements are listed: the leading linker, unless its tolerance hides them."""
        sound = [result for result in self.lead if not self.doubt(result, "short-events")]
        return next((result for result in sound if result.tally.unit == "links"), (*sound, *self.lead)[0])

    @property
    def rated(self) -> Result:
        """The first leading result whose headline has a value: the one that drift and the codes go by."""
        defined = (
            result for result in self.lead if (found := self.headline(result)) and found.value is not None
        )
        return next(defined, self.lead[0])

    @property
    def cut_short(self) -> list[str]:
        """Of several sessions, those that one observer coded only a part of."""
        partial = self.caution("partial")
        return list(partial.facts["sessions"]) if partial and len(self.results[0].comparisons) > 1 else []

    @property
    def scored(self) -> bool:
        """Whether the ratings are taken as scores alone: they have an ICC, and nothing that treats them as codes."""
        names = {estimate.name for estimate in self.lead[0].statistics}
        return self.kind not in ("timed", "sequence") and names - {"percent-agreement"} == {"icc"}

    @property
    def exact(self) -> Result | None:
        """Of timed data, the result with no tolerance, which a bare requirement tests."""
        return next((r for r in self.results if r.method == "time-unit" and r.tables), None)

    def caution(self, kind: str) -> Caution | None:
        return next((caution for caution in self.cautions if caution.kind == kind), None)

    def doubts(self, result: Result) -> tuple[Caution, ...]:
        """The cautions that call this result's numbers misleading."""
        return tuple(caution for caution in self.cautions if _concerns(caution, result))

    def doubt(self, result: Result, kind: str) -> bool:
        return any(caution.kind == kind for caution in self.doubts(result))

    def matched(self, result: Result) -> float | None:
        """On a tier with one code, the share of both observers' events that this linker matched."""
        caution = self.caution("one-code")
        if caution is None or result.label not in caution.facts["matched"]:
            return None
        return float(caution.facts["matched"][result.label] / caution.facts["events"])

    def cannot_differ(self, result: Result) -> bool:
        """Whether it is of a linker that links every event, on a tier with one code: any two records agree."""
        return self.doubt(result, "one-code") and self.matched(result) is None

    def raw_agreement(self, result: Result) -> float | None:
        """The share of tallies that agree, whether or not it ran as a statistic; None where it says nothing."""
        if self.cannot_differ(result) or self.scored:
            return None
        if estimate := result.statistic("percent-agreement"):
            return estimate.value
        shares = [table.agreement for table in result.tables if table.agreement is not None]
        return sum(shares) / len(shares) if shares else None

    def statistics(self, result: Result) -> list[Estimate]:
        """A result's statistics. One that every method shares is left to the first."""
        return [own for own in result.statistics if result is self.results[0] or not of_totals(own)]

    def headline(self, result: Result) -> Estimate | None:
        """The statistic to quote: kappa, or the coefficient that suits these data or was asked for instead."""
        order = ("icc", *_COEFFICIENTS) if result.kind == "ratings" else _COEFFICIENTS

        def rank(estimate: Estimate) -> tuple[int, ...]:
            place = order.index(estimate.name) if estimate.name in order else len(order)
            # Every method of a timed tier quotes the same statistic, so that they can share a column.
            missing = estimate.value is None and result.kind not in ("timed", "sequence")
            return of_totals(estimate), estimate.name in SUPPORTING, missing, place

        return min(self.statistics(result), key=rank, default=None)

    def value(self, estimate: Estimate | None) -> str:
        """An estimate's value as text: "0.61", "69%" or "undefined"."""
        if estimate is None:
            return ""
        thresholds = self.thresholds(estimate.label, estimate.value)
        return value_text(estimate.name, estimate.value, (*thresholds, *_odd_target(estimate)))

    def interval(self, estimate: Estimate | None) -> str:
        """An estimate's 95% interval as text: "0.50 to 0.72". Empty where it has none."""
        return "" if estimate is None else interval_text(estimate.name, estimate.ci, self.value(estimate))


def _odd_target(estimate: Estimate) -> tuple[float, ...]:
    """Rounding down keeps an accuracy on its side of any target that is a whole percentage."""
    target = estimate.details.get("target")
    return (target,) if isinstance(target, float) and round(100 * target, 9) % 1 else ()


def _concerns(caution: Caution, result: Result) -> bool:
    if "methods" in caution.facts:
        return result.label in caution.facts["methods"]
    if caution.kind in _OF_LINKS:
        return result.tally.unit == "links"
    return caution.kind != "overlap"


def _lead(results: Sequence[Result], cautions: Sequence[Caution]) -> list[Result]:
    """Bakeman, Quera and Gnisci (2009) recommend tolerance and gseq; the cautions can overrule that."""
    counted = [result for result in results if result.tables or result.tally.panel] or list(results)
    if results[0].kind != "timed":
        return counted[:1]
    matched = {label for c in cautions if c.kind == "one-code" for label in c.facts["matched"]}
    wide = {label for c in cautions if c.kind == "short-events" for label in c.facts["methods"]}
    preferred = ("time-unit", "tolerance", "gseq") if wide else ("tolerance", "time-unit", "gseq")

    def rank(result: Result) -> tuple[bool, int, bool]:
        place = preferred.index(result.method) if result.method in preferred else len(preferred)
        return result.label not in matched, place, result.label in wide

    ranked = sorted(counted, key=rank)
    units = ("links", "seconds") if matched else ("seconds", "links")
    found = (next((result for result in ranked if result.tally.unit == unit), None) for unit in units)
    return sorted(filter(None, found), key=lambda r: not matched and r.label in wide) or ranked[:1]


def findings(report: Report) -> tuple[Finding, ...]:
    """Tier by tier; within a tier, all the observers together come before their pairs."""
    results: dict[str, defaultdict[tuple[str, ...], list[Result]]] = {}
    for result in report.pooled:
        results.setdefault(result.tier, defaultdict(list))[result.observers].append(result)
    cautions, verdicts = defaultdict(list), defaultdict(list)
    for caution in report.cautions:
        cautions[caution.tier, caution.observers].append(caution)
    for verdict in report.verdicts:
        verdicts[verdict.tier, verdict.observers].append(verdict)
    found = []
    for tier, by_pair in results.items():
        for observers in sorted(by_pair, key=lambda observers: len(observers) == 2):
            own = (*cautions[tier, ()], *(cautions[tier, observers] if observers else ()))
            lead = _lead(by_pair[observers], own)
            labels = [result.label for result in lead]
            every = (*lead, *(result for result in by_pair[observers] if result.label not in labels))
            found.append(Finding(tier, observers, every, tuple(lead), own, tuple(verdicts[tier, observers])))
    return tuple(found)


def drifting(report: Report) -> list[tuple[Finding, Drift]]:
    """Each finding that has several sessions, with the drift of its `rated` result."""
    drifts = {(drift.tier, drift.observers, drift.method): drift for drift in report.drift}
    keyed = ((f, (f.tier, f.observers, f.rated.label)) for f in findings(report) if not f.scored)
    return [(finding, drifts[key]) for finding, key in keyed if key in drifts]


def sensitivities(report: Report) -> list[Sensitivity]:
    """The curves of the leading methods; and of `tolerance` where short events took the lead from it."""
    labels = {result.label for finding in findings(report) for result in finding.lead}
    curves = report.sensitivity(None if report.settings["sensitivity"] else [*sorted(labels), "tolerance"])
    return [curve for curve in curves if any(value is not None for value in curve.values)]
