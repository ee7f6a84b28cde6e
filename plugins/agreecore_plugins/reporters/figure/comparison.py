"""Picks the tier, pair, session and methods that a figure shows, and says on it which they are."""

from collections.abc import Iterable, Sequence

from agreecore import InputError, Report, Result, counted, listing
from agreecore_plugins.reporters.content import Finding, amount, findings, method_text, short_names
from agreecore_plugins.reporters.content.verdicts import DOUBTS, lead_doubts, lead_value
from agreecore_plugins.reporters.content.words import statistic_text
from agreecore_plugins.reporters.drawing.colours import INK
from agreecore_plugins.reporters.drawing.heat import table_title
from agreecore_plugins.reporters.figure.canvas import Canvas
from agreecore_plugins.reporters.figure.linkage import Linkage, Stretch
from agreecore_plugins.reporters.figure.matrices import Matrix, draw_matrices
from agreecore_plugins.reporters.figure.options import FigureOptions


def draw_comparison(canvas: Canvas, report: Report, options: FigureOptions) -> None:
    found, short = findings(report), short_names(report)
    finding = _finding(found, short, options)
    results = _results(finding, options)
    sessions = [comparison.session for comparison in finding.results[0].comparisons]
    if options.session is not None and options.session not in sessions:
        raise _unknown("session", options.session, sessions)
    at = 0 if options.session is None else sessions.index(options.session)
    names = [short[name] for name in finding.observers]
    linkable = finding.kind in ("timed", "sequence") and len(names) == 2
    if options.show == "linkage" and not linkable:
        raise InputError("figure: the linkage figure is for timed events and sequences. Use show=matrices.")

    tier = f"{finding.tier}: " * (finding.tier != "codes" or len(report.study.tiers) > 1)
    canvas.paragraph(f"{tier}{'observers' if tier else 'Observers'} {' and '.join(names)}", INK, 1.15)
    if linkable and options.show != "matrices":
        session = f"Session {sessions[at]}, one of {len(sessions):,}. " * (len(sessions) > 1)
        _linkage(
            canvas, finding, [report.sessions(result)[at] for result in results], names, session, options
        )
    if options.show != "linkage":
        shown = results if options.session is None else [report.sessions(result)[at] for result in results]
        matrices = [
            Matrix(table_title(result, number, names), _facts(finding, result, table.total), table)
            for result in shown
            for number, table in enumerate(result.tables)
        ]
        if matrices:
            scope = (
                f"{counted(len(sessions), 'session')} pooled"
                if options.session is None
                else f"session {sessions[at]}"
            )
            draw_matrices(canvas, matrices, names, f"Matrices: {scope}. " * (len(sessions) > 1))
        elif not linkable or options.show == "matrices":
            raise InputError(f"figure: there is no matrix to draw, as {shown[0].tally.undefined}.")
    pairs = sum(len(other.observers) == 2 for other in found)
    if pairs > 1 and not (options.tier or options.pair):
        canvas.paragraph(
            f"This is the first of {pairs:,} comparisons; the options tier and pair choose another."
        )


def _unknown(what: str, name: str, choices: Iterable[str]) -> InputError:
    return InputError(
        f'figure: there is no {what} "{name}" here. The choices are: {listing(dict.fromkeys(choices), 30)}.'
    )


def _finding(found: Sequence[Finding], short: dict[str, str], options: FigureOptions) -> Finding:
    paired = [finding for finding in found if len(finding.observers) == 2]
    if not paired:
        raise InputError(
            "figure: these data have no pair of observers, so there is no matrix to draw. Use -r html."
        )
    of_tier = [finding for finding in paired if options.tier in (None, finding.tier)]
    if not of_tier:
        raise _unknown("tier", str(options.tier), (finding.tier for finding in paired))
    for finding in of_tier:
        if {name.strip() for name in options.pair} <= {
            *finding.observers,
            *(short[o] for o in finding.observers),
        }:
            return finding
    raise _unknown("pair", " & ".join(options.pair), (" & ".join(finding.observers) for finding in of_tier))


def _results(finding: Finding, options: FigureOptions) -> list[Result]:
    if not options.method:
        return list(finding.lead if options.show == "both" else finding.results)
    results = []
    for name in map(str.strip, options.method):
        if not (named := [result for result in finding.results if name in (result.method, result.label)]):
            raise _unknown("method", name, (result.method for result in finding.results))
        results += named
    return results


def _linkage(
    canvas: Canvas,
    finding: Finding,
    results: Sequence[Result],
    names: Sequence[str],
    session: str,
    options: FigureOptions,
) -> None:
    stretch = Stretch.of(results[0].comparisons[0], options)
    linkage = Linkage(canvas, stretch, names)
    linked = [result for result in results if result.tally.links is not None]
    canvas.y += canvas.size / 2
    for result in linked:
        doubt = f"; in doubt: {DOUBTS['short-events']}" * finding.doubt(result, "short-events")
        linkage.panel(f"Links by {method_text(result)}{doubt}", result.tally.links)
    if not linked:
        linkage.panel("The two records, with no links", None)
    linkage.key(bool(linked))
    canvas.paragraph(session + stretch.remarks)
    canvas.y += canvas.size


def _facts(finding: Finding, result: Result, total: float) -> str:
    """A matrix's size and headline, with any doubt about it."""
    facts, estimate = amount(total, result.tally.unit), finding.headline(result)
    if finding.matched(result) is not None:
        matched = f"; {lead_value(finding, result)[1]} of events matched" * (result.session is None)
        return f"{facts}{matched} (one code, so no kappa)"
    if finding.cannot_differ(result):
        return f"{facts} (one code, so no kappa)"
    if estimate:
        facts += f"; {statistic_text(estimate)} {finding.value(estimate)}"
        facts += " (mean of both tables)" * (len(result.tables) == 2)
    doubts = ", ".join(DOUBTS[kind] for kind in lead_doubts(finding, result))
    return f"{facts}; in doubt: {doubts}" if doubts else facts
