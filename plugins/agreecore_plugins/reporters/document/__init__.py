"""The report for reading, as headings, paragraphs and tables. `text` and `markdown` lay it out."""

from agreecore import Report
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.document import agreement, matrices, statistics, training
from agreecore_plugins.reporters.document.blocks import Block, Bullets, Facts, Heading, Paragraph, section
from agreecore_plugins.reporters.document.view import View

_WARNING_ROOM, _NOTE_ROOM = 1500, 600
"""About how many characters the cases of one warning, or of one note, may take."""


def document(report: Report, full: bool, sensitivity: bool) -> list[Block]:
    """With `full`, nothing is cut short. With `sensitivity`, the leading methods are rerun for their curves."""
    view = View(report, full)
    notices, notes = content.notices(report), content.notes(report)
    if full:
        notices, notes = (
            list(map(content.Notice, texts)) for texts in (report.warnings, content.all_notes(report))
        )
    read = content.reading(report, 10**6 if full else 8)
    drifts = any(drift.falling or drift.low for _, drift in content.drifting(report))
    return [
        Heading("Observer agreement", 1),
        Facts([*read, *[("Warnings", f"{len(report.warnings):,}, listed below")] * bool(notices)]),
        *map(Paragraph, filter(None, content.verdict(report))),
        *[Paragraph(content.drift_summary(report))] * drifts,
        *section("Agreement", agreement.overview(view)),
        *section("Statistics", statistics.statistics(view)),
        *section("Who is ready", agreement.requirements(view)),
        *section("Agreement matrices", matrices.matrices(view)),
        *section("Which codes go wrong", training.codes(view)),
        *section("Where to look", training.places(view)),
        *section("Drift", training.drift(view)),
        *section("Kappa by tolerance", agreement.sensitivity(view) if sensitivity else []),
        *section("Warnings", _remarks(view, notices, _WARNING_ROOM)),
        *section("Notes", _remarks(view, notes, _NOTE_ROOM)),
        *section("", [Paragraph(_REST)] * view.shortened),
        Heading("For a paper"),
        *map(Paragraph, content.paragraphs(report)),
    ]


_REST = (
    "This report is shortened. For the rest, write -o report.html or -o report.xlsx, or set the option full, "
    "as in -r text:full=true."
)


def _remarks(view: View, notices: list[content.Notice], room: int) -> list[Block]:
    items = []
    for notice in notices:
        cases, more = view.cut(notice.cases, max(room // max(map(len, (*notice.cases, 60 * " "))), 2))
        items.append((notice.text, [*cases, *[f"and {more:,} more"] * bool(more)]))
    return [Bullets(items)] if items else []
