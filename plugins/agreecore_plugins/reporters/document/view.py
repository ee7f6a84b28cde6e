"""What the sections of one document share: names, how much is shown, and footnotes."""

import math
from collections.abc import Iterable, Sequence
from string import ascii_lowercase
from typing import TypeVar

from agreecore import Caution, Estimate, Report, Result
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Finding
from agreecore_plugins.reporters.content.verdicts import lead_value, why_undefined
from agreecore_plugins.reporters.content.words import merged, of_totals, unevenness

T = TypeVar("T")

_DOUBTS = {
    "one-code": "One code: a single miss would make event-based kappa 0, so it is undefined.",
    "few-links": "Imprecise: it rests on few links.",
    "dominant-code": "May be too low: one code has most of the events.",
    "short-events": "May be too high: the tolerance is wide for events as short as these.",
}


class View:
    def __init__(self, report: Report, full: bool) -> None:
        self.report, self.full = report, full
        self.findings = content.findings(report)
        self.pairs = [finding for finding in self.findings if len(finding.observers) == 2]
        self.names = content.short_names(report)
        standard = report.settings["standard"]
        self.standard = standard if all(pair.observers[0] == standard for pair in self.pairs) else None
        """The standard, if it is the first of every pair."""
        self.columns = ("Tier", "Observers" if self.standard is None else "Coder")
        self.shortened = False
        """Whether any section so far has left something out."""
        self._tiers = len({finding.tier for finding in self.findings}) > 1
        self._groups = len({finding.observers for finding in self.findings}) > 1

    def cut(self, things: Sequence[T], most: int) -> tuple[Sequence[T], int]:
        """The first few, and how many are left out."""
        if self.full or len(things) <= most:
            return things, 0
        self.shortened = True
        return things[:most], len(things) - most

    def lowest(self, found: Sequence[Finding], most: int) -> tuple[list[Finding], int]:
        """Those most in need of a look, in their own order; and how many are left out."""
        kept, more = self.cut(sorted(range(len(found)), key=lambda at: need(found[at])), most)
        return [found[at] for at in sorted(kept)], more

    def place(self, tier: str, observers: Sequence[str]) -> list[str]:
        """The cells under `columns`. Each is empty where the whole report has only one."""
        pair = " & ".join(self.names[name] for name in observers if name != self.standard)
        pair = pair if len(observers) == 2 else "all"
        return [tier * self._tiers, pair * self._groups]

    def title(self, finding: Finding) -> str:
        return ", ".join(filter(None, self.place(finding.tier, finding.observers)))


def need(finding: Finding) -> tuple[bool, bool, bool, float]:
    """Sorts first those that failed, then those that agree least. A value on few links says little."""
    value, _ = lead_value(finding, finding.lead[0])
    passed, thin = all(own.passed for own in finding.verdicts), finding.doubt(finding.lead[0], "few-links")
    return len(finding.observers) == 2, passed, thin, math.inf if value is None else value


class Footnotes:
    """Gives each distinct remark on a table a letter."""

    def __init__(self) -> None:
        self._letters: dict[str, str] = {}

    def mark(self, remarks: Iterable[str]) -> str:
        letters = [self._letters.setdefault(remark, self._next()) for remark in dict.fromkeys(remarks)]
        return f"({','.join(sorted(letters))})" if letters else ""

    def on(self, finding: Finding, result: Result, estimate: Estimate | None = None) -> str:
        """The mark of a number: why it is undefined, or else why it could mislead."""
        if finding.cannot_differ(result):
            return self.mark([f"Says nothing: {why_undefined(finding, result)}."])
        if estimate is not None and estimate.value is None:
            return self.mark([f"Undefined: {estimate.undefined}."])
        shared = estimate is not None and of_totals(estimate)
        found = (doubt for doubt in finding.doubts(result) if doubt.kind == "partial" or not shared)
        doubts = map(_remark, found)
        return self.mark([*doubts, *["See the warnings."] * bool(estimate and estimate.warnings)])

    def _next(self) -> str:
        again, at = divmod(len(self._letters), len(ascii_lowercase))
        return ascii_lowercase[at] * (again + 1)

    @property
    def notes(self) -> list[str]:
        return [f"({letter}) {remark}" for remark, letter in self._letters.items()]


def _remark(doubt: Caution) -> str:
    if doubt.kind == "partial":
        return f"Too low if only a part was double-coded: {unevenness(doubt.facts)}."
    return _DOUBTS.get(doubt.kind, doubt.text)


def interval_notes(estimates: Iterable[Estimate | None]) -> list[str]:
    """How the intervals of some estimates were found, and why others have none."""
    ways = dict.fromkeys((e.ci is not None, e.interval) for e in estimates if e and e.interval)
    found = [way for has, way in ways if has]
    found = [way for way in found if not any(way.startswith(f"{other}, ") for other in found)]
    lacking = [way.removeprefix("none: ") for has, way in ways if not has and way.startswith("none: ")]
    return [
        f"{opening} {'; '.join(own[:4])}{'; and so on' * (len(own) > 4)}."
        for opening, own in (("Intervals:", merged(found)), ("No interval where", merged(lacking)))
        if own
    ]
