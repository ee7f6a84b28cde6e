"""The text for a paper: Bakeman's (2022) sentence, and for timed data both kinds of kappa (2009).

It states no number that a caution concerns without saying so.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from agreecore import LIMITS, Report, __version__, counted
from agreecore_plugins.reporters.content.leading import Finding, findings
from agreecore_plugins.reporters.content.numbers import number, percent
from agreecore_plugins.reporters.content.quoting import bracket, cite, result_sentences, span, stated
from agreecore_plugins.reporters.content.verdicts import main_findings, uneven
from agreecore_plugins.reporters.content.words import (
    capital,
    joined,
    settings_text,
    statistic_text,
)

_TIERS_ONE_BY_ONE = 6
_SMALL = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_ALGORITHMS = {
    "gseq": "the GSEQ alignment algorithm",
    "observer": "The Observer's algorithm",
    "interact": "INTERACT's algorithm",
    "overlap": "their overlap",
    "align": "optimal alignment",
}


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
        for key in [("method", result.method), *(("statistic", e.name) for e in stated(finding, result))]
    ]
    works = dict.fromkeys(work for citation in cited for work in citation.split("; ") if work)
    return [work for work in works if not any(other != work and other.startswith(work) for other in works)]


def _few(count: int, noun: str) -> str:
    return (
        counted(count, noun).replace(str(count), _SMALL[count])
        if count < len(_SMALL)
        else counted(count, noun)
    )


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
        yield from result_sentences(report, own, capital(", ".join(opening)), cited)
    yield from _caveats(found, len(tiers) > 1)
    yield from _intervals([own[0] for own in groups.values() if len(own) == 1])
    yield f"Agreement was computed with agreecore {__version__}."
    if any(estimate.warnings for f in found for result in f.lead for estimate in stated(f, result)):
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
        text += f"; {how}{bracket(_few(len(pairs), 'pair'))}"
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
        part = "the stretch that both observers coded" if window == "shared" else f"the times {window}"
        if window.startswith("tier:"):
            part = f'the stretches marked by "{window.removeprefix("tier:")}"'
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
        citation = bracket(cite(report, "method", result.method))
        yield f"For time-based agreement, the records were compared moment by moment{citation}."
    for result in linked:
        by = _ALGORITHMS.get(result.method, f'the method "{result.method}"')
        details = bracket(settings_text(result), cite(report, "method", result.method))
        yield f"For event-based agreement, events were linked by {by}{details}."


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
            medians = span([(own["median"], f"{own['median']:.3g}") for own in facts])
            text = f"the median event lasted {medians} s, less than twice the tolerance, so " + (
                "values that allow it may overstate agreement"
                if any(marked for _, marked in own)
                else "agreement is given without it"
            )
        elif kind == "partial":
            kappas = [(c.facts["kappa"], c.tier) for c, _ in own if c.facts["kappa"] is not None]
            text = f"{uneven(found)}, and the values include what only one coded"
            if name_tiers and 1 < len(own) == len(tiers) <= _TIERS_ONE_BY_ONE:
                shared = joined(f"{number(kappa)} for {tier}" for kappa, tier in kappas)
            else:
                shared = span([(kappa, number(kappa)) for kappa, _ in kappas]) if kappas else ""
            text += f"; on the stretch that both coded, time-unit kappa was {shared}" * bool(shared)
        elif kind == "few-links":
            text = "event-based values rest on few links, and are imprecise"
        elif kind == "dominant-code":
            shares = span([(own["share"], percent(own["share"])) for own in facts])
            text = f"one code had {shares} of the events, which can make event-based kappa low"
        elif kind == "overlap":
            text = "some events overlapped, and in time each combination of codes counted as a category"
        else:
            continue
        yield f"{where}{text}." if where else f"{capital(text)}."


def _intervals(found: Sequence[Finding]) -> Iterator[str]:
    """How the intervals of the findings that were stated one by one were found."""
    ways: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for estimate in (e for finding in found for result in finding.lead for e in stated(finding, result)):
        if estimate.ci and estimate.interval and estimate.name != "accuracy":
            ways[estimate.interval][statistic_text(estimate)] = None
    apart = len({tuple(names) for names in ways.values()}) > 1
    said = [
        f"for {joined(names)}, " * apart + f"by the {way.removeprefix('the ')}" for way, names in ways.items()
    ]
    if said:
        yield f"Confidence intervals were found{':' * apart} {('; ' if apart else ', or ').join(said)}."
