"""The opening of the text for a paper: who coded what, and how the tallies were made."""

from collections.abc import Iterator, Sequence

from agreecore import Report, counted
from agreecore_plugins.reporters.content.codes import is_uncoded
from agreecore_plugins.reporters.content.leading import Finding
from agreecore_plugins.reporters.content.numbers import percent
from agreecore_plugins.reporters.content.quoting import bracket, cite
from agreecore_plugins.reporters.content.reading import left_out, scorings
from agreecore_plugins.reporters.content.words import capital, joined, settings_text

_SMALL = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_ALGORITHMS = {
    "gseq": "the GSEQ alignment algorithm",
    "observer": "The Observer's algorithm",
    "interact": "INTERACT's algorithm",
    "overlap": "their overlap",
    "align": "optimal alignment",
}


def _few(count: int, noun: str) -> str:
    text = counted(count, noun)
    return text.replace(str(count), _SMALL[count]) if count < len(_SMALL) else text


def code_count(found: Sequence[Finding]) -> str:
    """How many codes a tier has: "four codes". Empty for scores, which are no scheme of codes."""
    if all(finding.scored for finding in found):
        return ""
    return _few(len({code for f in found for code in f.results[0].comparisons[0].codes}), "code")


def design(report: Report, found: Sequence[Finding]) -> Iterator[str]:
    """Who coded how much, with how many codes."""
    sessions = {c.session for finding in found for c in finding.results[0].comparisons}
    observers = {name for finding in found for name in finding.observers}
    tiers = {finding.tier for finding in found}
    pairs = {finding.observers for finding in found if len(finding.observers) == 2}
    has_standard = report.settings["standard"] in observers
    who = _few(len(observers) - has_standard, "observer") if observers else "several observers"
    who += " and a standard" * has_standard
    coded = _few(len(sessions), "session")
    if others := len(left_out(report)):
        share = percent(len(sessions) / (read := len(sessions) + others))
        yield f"Agreement was assessed on {len(sessions):,} of {read:,} sessions ({share})."
        coded = "these sessions" if len(sessions) > 1 else "this session"
    elif len(sessions) == 1 and all(finding.results[0].tally.independent for finding in found):
        coded = "a set of items, treated as one session"  # A table may well hold the items of many.
    codes = _few(len(tiers), "set") + " of codes" if len(tiers) > 1 else code_count(found)
    text = f"Using {codes}, {who} coded {coded}" if codes else f"{capital(who)} rated {coded}"
    if len(pairs) > 1 and has_standard:
        text += "; each observer was compared with the standard"
    elif len(pairs) > 1:
        text += f"; they were compared in {_few(len(pairs), 'pair')}"
    yield f"{text}."
    if any(len(finding.results[0].comparisons) > 1 for finding in found):
        yield "Tallies were pooled over " + ("each pair's sessions." if len(pairs) > 1 else "sessions.")


def procedure(report: Report, found: Sequence[Finding]) -> Iterator[str]:
    """What was done to the records, and how they were tallied."""
    settings = report.settings
    if settings["interval"]:
        how = settings["sample"] or "momentary"
        yield f"Timed records were cut into intervals of {settings['interval']:g} s ({how} sampling)."
    if found[0].kind == "timed" or settings["interval"]:
        yield from _timing(settings["unit"], settings["window"])
    if merged := settings.get("merge"):
        yield f"Codes were merged: {joined(f'{new} from {joined(old)}' for new, old in merged.items())}."
    for field in ("code", "session", "observer"):
        if skipped := settings.get("skip", {}).get(field):
            yield f"These {field}s were left out: {joined(skipped)}."
        if kept := settings.get("only", {}).get(field):
            yield f"Only these {field}s were kept: {joined(kept)}."
    yield from scorings(result for finding in found for result in finding.lead)
    leads = [r for finding in found for r in finding.lead if r.tables and r.kind != "table"]
    if timed := [result for result in leads if result.tally.unit == "seconds"]:
        gaps = any(is_uncoded(result, label) for result in timed for label in result.tables[0].labels)
        yield (
            "For time-based agreement, the records were compared moment by moment"
            + ", with uncoded time as a category of its own" * gaps
            + f"{bracket(cite(report, 'method', timed[0].method))}."
        )
    for result in {r.label: r for r in leads if r.tally.unit == "links"}.values():
        by = _ALGORITHMS.get(result.method, f'the method "{result.method}"')
        details = bracket(settings_text(result), cite(report, "method", result.method))
        yield f"For event-based agreement, events were linked by {by}{details}."


def _timing(unit: float | None, window: str | None) -> Iterator[str]:
    if unit:
        yield f"Times were rounded to units of {unit:g} s."
    if window:
        part = "the stretch that both records cover" if window == "shared" else f"the times {window}"
        if window.startswith("tier:"):
            part = f'the stretches marked by "{window.removeprefix("tier:")}"'
        yield f"The comparison was limited to {part}."
