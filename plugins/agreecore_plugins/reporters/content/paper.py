"""The text for a paper: Bakeman's (2022) sentence, and for timed data both kinds of kappa (2009).

It states no number that a caution concerns without saying so.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from agreecore import Report, __version__
from agreecore_plugins.reporters.content.accuracy import ASSUMED, accuracies
from agreecore_plugins.reporters.content.design import code_count, design, procedure
from agreecore_plugins.reporters.content.leading import Finding, findings
from agreecore_plugins.reporters.content.numbers import number, percent
from agreecore_plugins.reporters.content.quoting import (
    bracket,
    result_sentences,
    shows_interval,
    span,
    stated,
)
from agreecore_plugins.reporters.content.verdicts import main_findings, uneven
from agreecore_plugins.reporters.content.words import SHARED_STRETCH, capital, joined, merged, statistic_text

_TIERS_ONE_BY_ONE = 6
_UNNAMED = {"codes": "the states", "codes points": "the point events"}
"""The two tiers of files that name none, and have both kinds of event."""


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


def _sentences(report: Report, found: Sequence[Finding]) -> Iterator[str]:
    tiers = {finding.tier: finding.tier for finding in found}
    tiers = _UNNAMED if tiers.keys() == _UNNAMED.keys() else tiers
    many = len(tiers) > _TIERS_ONE_BY_ONE
    groups: defaultdict[tuple[str, bool], list[Finding]] = defaultdict(list)
    for finding in found:
        groups["" if many else finding.tier, len(finding.observers) == 2].append(finding)
    yield from design(report, found)
    yield from procedure(report, found)
    for (tier, paired), own in groups.items():
        opening = [f"over {len({finding.tier for finding in own}):,} sets of codes"] * many
        if len(tiers) > 1 and not many:
            opening.append(f"for {tiers[tier]}{bracket(code_count(own))}")
        if paired and len({finding.observers for finding in own}) > 1:
            opening.append("across the pairs")
        elif paired and len({finding.observers for finding in found}) > 1:
            opening.append("for the one pair that coded it")
        elif not paired and own[0].lead[0].comparisons[0].standard:
            opening.append("with the standard counted as one of the observers")
        cited = own[0] is next(f for f in found if (len(f.observers) == 2) == paired)
        yield from result_sentences(report, own, capital(", ".join(opening)), cited)
    if found[0].kind == "timed" and any(accuracies(result) for f in found for result in f.lead):
        yield ASSUMED
    yield from _caveats(found, tiers)
    yield from _intervals([own[0] for own in groups.values() if len(own) == 1])
    yield f"Agreement was computed with agreecore {__version__}."
    if any(estimate.warnings for f in found for result in f.lead for estimate in stated(f, result)):
        yield "[Some of these values have a warning: read it before you use them.]"


def _caveats(found: Sequence[Finding], names: Mapping[str, str]) -> Iterator[str]:
    """A sentence for each kind of caution that concerns a stated number."""
    by_kind, name_tiers = defaultdict(list), len(names) > 1
    for finding in found:
        doubts = {caution.kind: caution for result in finding.lead for caution in finding.doubts(result)}
        for caution in finding.cautions:
            if caution.kind in doubts or caution.kind in ("overlap", "short-events"):
                by_kind[caution.kind].append((caution, caution.kind in doubts))
    for kind, own in by_kind.items():
        facts = [caution.facts for caution, _ in own]
        tiers = list(dict.fromkeys(names[caution.tier] for caution, _ in own))
        named = joined(tiers) if len(tiers) <= _TIERS_ONE_BY_ONE else f"{len(tiers):,} of the sets of codes"
        named = "all sets of codes" if len(tiers) == len(names) > 2 else named
        some = len(own) < sum(names[finding.tier] in tiers for finding in found)
        where = capital(f"in {named}, " * name_tiers + "for some pairs, " * some)
        if kind == "short-events":
            medians = span([(own["median"], f"{own['median']:.3g}") for own in facts])
            text = f"the median event lasted {medians} s, less than twice the tolerance, so " + (
                "values that allow a tolerance may overstate agreement"
                if any(marked for _, marked in own)
                else "agreement is given without a tolerance"
            )
        elif kind == "partial":
            kappas = [(c.facts["kappa"], names[c.tier]) for c, _ in own if c.facts["kappa"] is not None]
            text = f"{uneven(found)}, and the values include what only one coded"
            if name_tiers and 1 < len(own) == len(tiers) <= _TIERS_ONE_BY_ONE:
                shared = joined(f"{number(kappa)} for {tier}" for kappa, tier in kappas)
            else:
                shared = span([(kappa, number(kappa)) for kappa, _ in kappas]) if kappas else ""
            text += f"; on {SHARED_STRETCH}, time-unit kappa was {shared}" * bool(shared)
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
    ways: defaultdict[str, list[str]] = defaultdict(list)
    for finding, result in ((f, r) for f in found for r in f.lead):
        for own in stated(finding, result):
            if own.interval and shows_interval(finding, result, own):
                ways[statistic_text(own)].append(own.interval.removeprefix("the "))
    names: defaultdict[str, list[str]] = defaultdict(list)
    for name, phrases in ways.items():
        names[", or on ".join(f"the {way}" for way in merged(phrases))].append(name)
    apart = len(names) > 1
    if said := [f"for {joined(own)}, " * apart + f"on {way}" for way, own in names.items()]:
        yield f"Confidence intervals were based{',' * apart} {'; '.join(said)}."
