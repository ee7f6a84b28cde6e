"""The leading results' agreement matrices, each with its largest confusions."""

from collections.abc import Iterator, Sequence

import numpy as np

from agreecore import UNCODED, Floats, Result
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Finding
from agreecore_plugins.reporters.content.codes import is_uncoded, mean_counts
from agreecore_plugins.reporters.document.blocks import Block, Grid, Heading, Paragraph, grid
from agreecore_plugins.reporters.document.view import View

_ALL, _OF_MANY = 3, 1
"""Up to three tiers and pairs all get their matrices; of more, the one that agrees least."""
_LABELS, _LABELS_IN_FULL = 11, 60
_LABELS_OF_MANY = 6
_CONFUSIONS, _CONFUSIONS_IN_FULL = 3, 20


def matrices(view: View) -> Iterator[Block]:
    coded = [finding for finding in view.pairs if not finding.scored or _is_short_scale(view, finding)]
    tabled = [finding for finding in coded if any(result.tables for result in finding.lead)]
    few = len(tabled) <= _ALL and len(view.pairs) == len(view.findings)
    shown, more = view.lowest(tabled, _ALL if few else _OF_MANY)
    if more:
        yield Paragraph(f"Of {len(tabled):,} comparisons, this is the one most in need of a look.")
    for finding in shown:
        for result in finding.lead:
            if result.tables and result.tables[0].total:
                yield from _of_result(view, finding, result)


def _is_short_scale(view: View, finding: Finding) -> bool:
    """Scores that were named as such, and are few, make a matrix worth reading. Measurements do not."""
    return bool(view.report.named) and len(finding.lead[0].comparisons[0].codes) <= _LABELS


def _of_result(view: View, finding: Finding, result: Result) -> Iterator[Block]:
    table, (first, second) = result.tables[0], (view.names[name] for name in finding.observers)
    method = "" if result.method == "items" else f"{content.method_text(result)}, in {table.unit}"
    if title := ": ".join(filter(None, (view.title(finding), method))):
        yield Heading(title, 3)
    shown = matrix(view, table.labels, mean_counts(result))
    unnamed = finding.observers == ("rows", "columns")
    notes = [
        f"Rows: {first}. Columns: {second}." * (not unnamed),
        "(nil): no event to link to." * table.nil,
        f"{UNCODED}: uncoded time." * any(is_uncoded(result, name) for name in shown.header),
        "The mean of the two directions." * (len(result.tables) > 1),
    ]
    yield shown._replace(notes=list(filter(None, [" ".join(filter(None, [*notes, *shown.notes]))])))
    found = content.confusions(result, _CONFUSIONS_IN_FULL if view.full else _CONFUSIONS)
    if found and len(table.labels) > 2:
        rows = [
            [
                *map(content.label_text, (own.first, own.second)),
                content.amount(own.amount, table.unit),
                content.percent(own.share),
            ]
            for own in found
        ]
        sides = ("Row", "Column") if unnamed else (f"<{first} has", f"<{second} has")
        yield Paragraph("Largest confusions, with their share of all disagreement:")
        yield grid((*sides, ">Amount", ">Share"), rows, 2)


def matrix(view: View, labels: Sequence[str | None], counts: Floats, totals: bool = True) -> Grid:
    """A square table. Of many labels, those in the largest confusions are kept, and the rest are added up."""
    names, notes = [content.label_text(label) for label in labels], []
    if len(labels) > (_LABELS_IN_FULL if view.full else _LABELS):
        view.shortened = True
        most = _LABELS_IN_FULL if view.full else _LABELS_OF_MANY
        apart = np.maximum(counts, counts.T)
        np.fill_diagonal(apart, 0)
        kept = np.sort(np.argsort(-apart.max(axis=0), kind="stable")[:most])
        rest = np.delete(np.arange(len(labels)), kept)
        rows = np.vstack([counts[kept], counts[rest].sum(axis=0)])
        counts = np.column_stack([rows[:, kept], rows[:, rest].sum(axis=1)])
        names = [*(names[at] for at in kept), "(rest)"]
        notes.append(f"(rest): the other {len(rest):,}, added up.")
    if totals:
        counts = np.column_stack([counts, counts.sum(axis=1)])
        counts = np.vstack([counts, counts.sum(axis=0)])
        names.append("Total")
    cells = [[content.amount(count) if count else "." for count in row] for row in counts.tolist()]
    if labels[0] is None and names[0] == content.label_text(None):
        cells[0][0] = "-"
    body = [[name, *row] for name, row in zip(names, cells, strict=True)]
    return Grid(["", *names], body, "<" + ">" * len(names), 1, notes, matrix=True)
