"""Whether anyone is drifting, in words."""

from agreecore import Drift, Report
from agreecore_plugins.reporters.content.leading import drifting
from agreecore_plugins.reporters.content.reading import coders_text
from agreecore_plugins.reporters.content.words import joined

FEWEST_FOR_LOW, FEWEST_FOR_DECLINE = 3, 6
"""The sessions that the core needs before it marks a low one, and before it tests for a decline."""


def drift_summary(report: Report) -> str:
    """A sentence or two. Empty where there is only one session."""
    drifts = [drift for _, drift in drifting(report)]
    if not drifts:
        return ""
    sizes = [sum(value is not None for value in drift.values) for drift in drifts]
    if max(sizes) < FEWEST_FOR_LOW:
        return "There are too few sessions to tell whether anyone is drifting."

    def who(drift: Drift) -> str:
        names = coders_text(report, drift.observers)
        return f"{names} on {drift.tier}" if len(report.study.tiers) > 1 else names

    falling = joined((who(drift) for drift in drifts if drift.falling), 6)
    trend = f"Agreement declines over the sessions for {falling}."
    if max(sizes) < FEWEST_FOR_DECLINE:
        trend = "There are too few sessions to test for a decline."
    elif not falling:
        trend = "No decline over the sessions was found."
    if untested := [who(d) for d, size in zip(drifts, sizes, strict=True) if size < FEWEST_FOR_DECLINE]:
        trend += f" There are too few sessions to test {joined(untested, 4)}." * (len(untested) < len(drifts))
    several = len(report.study.observers) > 2
    low: dict[str, dict[str, None]] = {}
    for drift in drifts:
        for session in drift.low:
            low.setdefault(session, {})[coders_text(report, drift.observers)] = None
    named = joined((session + f" ({joined(own, 3)})" * several for session, own in low.items()), 6)
    sessions = f"{len(low):,} sessions are" if len(low) > 1 else "One session is" if low else "No session is"
    return f"{trend} {sessions} clearly below the rest" + f": {named}" * bool(low) + "."
