"""The list of disagreements, for going back to the video or the items."""

from collections.abc import Sequence

from agreecore import InputError, Report, Result, listing, seconds
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Disagreement
from agreecore_plugins.reporters.sheets import Row, Sheet, sheet

_WHO = ("session", "tier", "first_observer", "second_observer", "first_code", "second_code", "difference")
_WHERE = {
    "timed": ("start", "end", "duration", "start_clock", "end_clock"),
    "ratings": ("item",),
    "sequence": ("first_position", "second_position"),
}
_EVENTS = ("first_onset", "first_offset", "second_onset", "second_offset")


def listed_results(report: Report, method: str | None = None) -> list[Result]:
    """The pooled results whose disagreements are listed: a named method's, or each finding's own choice."""
    if method is None:
        return [finding.listed for finding in content.findings(report) if content.can_list(finding.listed)]
    exact = [result for result in report.pooled if result.label == method]
    results = exact or [result for result in report.pooled if result.method == method]
    if not results:
        raise InputError(
            f'disagreements: the method "{method}" did not run. Add it with -m, or name one of: '
            f"{listing(dict.fromkeys(result.label for result in report.pooled))}."
        )
    return list(filter(content.can_list, results))


def disagreement_sheet(report: Report, results: Sequence[Result], most: int | None = None) -> Sheet:
    """Longest first, over all tiers and pairs. Which columns there are depends on the data alone."""
    found = [(result, own) for result in results for own in content.disagreements(report, result, most)]
    found.sort(key=lambda pair: -pair[1].duration)
    linked = any(result.kind == "timed" and result.tally.unit == "links" for result in results)
    where = (name for result in results for name in _WHERE[result.kind])
    return sheet((_row(*pair) for pair in found[:most]), (*_WHO, *where, *_EVENTS * linked, "method"))


def _row(result: Result, own: Disagreement) -> Row:
    difference = (
        "second only" if own.first is None else "first only" if own.second is None else "different codes"
    )
    who = (own.session, result.tier, *result.observers, own.first, own.second, difference)
    row: dict[str, object] = {**dict(zip(_WHO, who, strict=True)), "method": result.label}
    where: Sequence[object] = (own.item,) if result.kind == "ratings" else own.positions
    if own.start is not None and own.end is not None:
        clocks = (content.clock(time, digits=3) for time in (own.start, own.end))
        where = (*map(seconds, (own.start, own.end, own.duration)), *clocks)
        if any(own.events):
            times = (time for span in own.events for time in (map(seconds, span) if span else (None, None)))
            row |= zip(_EVENTS, times, strict=True)
    return row | dict(zip(_WHERE[result.kind], where, strict=True))
