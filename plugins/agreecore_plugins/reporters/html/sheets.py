"""A sheet is the part of the page about one tier and one pair of observers, or all of them together."""

from collections.abc import Sequence
from functools import cached_property

from attrs import frozen

from agreecore import Drift, Estimate, Report, Result, Sensitivity
from agreecore_plugins.reporters.content import (
    CodeValue,
    Finding,
    amount,
    method_text,
    number,
    statistic_text,
    worst_codes,
)
from agreecore_plugins.reporters.content.codes import is_uncoded
from agreecore_plugins.reporters.content.verdicts import (
    DOUBTS,
    lead_doubts,
    lead_value,
    measure,
    why_undefined,
)
from agreecore_plugins.reporters.drawing.heat import HeatMap, table_title
from agreecore_plugins.reporters.html.charts import Chart, drift_chart, sensitivity_chart

MOST_CODES = 40
"""Along the side of a matrix, and in the table of codes."""


@frozen(eq=False)
class Lead:
    """A number to go by."""

    measure: str
    value: float | None
    text: str
    interval: str
    undefined: str
    agreement: str
    doubts: list[str]


@frozen(eq=False)
class Matrix:
    """One table of a pooled result."""

    result: Result
    table: int
    title: str
    heat: HeatMap

    @property
    def rows(self) -> list[tuple[int, str | None, list[tuple[str, str]], str]]:
        """Each row's place and label, its cells as (class, text), and its total."""
        heat, rows = self.heat, []
        totals = heat.table.counts.sum(axis=1)[heat.places].tolist()
        for row, (counts, shades) in enumerate(zip(heat.counts.tolist(), heat.shades.tolist(), strict=True)):
            cells = [
                (f"d{shade}", amount(n)) if n else ("", "") for n, shade in zip(counts, shades, strict=True)
            ]
            cells[row] = (f"same a{shades[row]}", amount(counts[row]))
            rows.append(
                (int(heat.places[row]), heat.table.labels[heat.places[row]], cells, amount(totals[row]))
            )
        if heat.table.nil:
            rows[0][2][0] = ("void", "–")
        return rows

    @property
    def column_totals(self) -> list[str]:
        return [amount(total) for total in self.heat.table.counts.sum(axis=0)[self.heat.places].tolist()]

    @property
    def shows_uncoded(self) -> bool:
        heat = self.heat
        return heat.table.unit == "seconds" and any(is_uncoded(self.result, label) for label in heat.labels)


@frozen(eq=False)
class Sheet:
    anchor: str
    report: Report
    finding: Finding
    names: tuple[str, ...]
    """The observers' short names."""
    drift: Drift | None
    curves: Sequence[Sensitivity]

    @property
    def who(self) -> str:
        return " & ".join(self.names) if len(self.names) == 2 else "all observers"

    def lead(self, result: Result) -> Lead:
        finding = self.finding
        estimate = finding.headline(result) if not finding.doubt(result, "one-code") else None
        raw = result.statistic("percent-agreement")
        beside = estimate and raw and raw is not estimate and raw.value is not None and estimate.name != "icc"
        return Lead(
            measure(finding, result),
            *lead_value(finding, result),
            finding.interval(estimate),
            why_undefined(finding, result),
            finding.value(raw) if beside else "",
            [DOUBTS[kind] for kind in lead_doubts(finding, result)],
        )

    @cached_property
    def leads(self) -> list[Lead]:
        return [self.lead(result) for result in self.finding.lead]

    @cached_property
    def matrices(self) -> list[Matrix]:
        return [
            Matrix(result, at, table_title(result, at, self.names), HeatMap.of(table, MOST_CODES))
            for result in self.finding.results
            for at, table in enumerate(result.tables)
        ]

    @cached_property
    def codes(self) -> tuple[list[Result], list[tuple[str, list[CodeValue | None]]], int]:
        """The leading results that have kappas by code, a row for each code, and how many rows are left out."""
        finding = self.finding
        leading = [finding.rated, *(result for result in finding.lead if result is not finding.rated)]
        columns = [(result, {own.code: own for own in worst_codes(result)}) for result in leading]
        columns = [(result, own) for result, own in columns if any(c.value is not None for c in own.values())]
        codes = list(dict.fromkeys(code for _, own in columns for code in own))
        rows = [(code, [own.get(code) for _, own in columns]) for code in codes[:MOST_CODES]]
        return [result for result, _ in columns], rows, len(codes) - len(rows)

    @cached_property
    def statistics(self) -> list[tuple[str, list[Estimate | None]]]:
        """A row for each statistic, with a cell for each method."""
        by_label = [{e.label: e for e in result.statistics} for result in self.finding.results]
        names = {label: statistic_text(estimate) for own in by_label for label, estimate in own.items()}
        return [(name, [own.get(label) for own in by_label]) for label, name in names.items()]

    @cached_property
    def footnotes(self) -> dict[str, int]:
        """Why values are undefined, and how intervals were found: each once, numbered."""
        notes = (self.footnote(e) for _, row in self.statistics for e in row if e)
        return {note: at for at, note in enumerate(dict.fromkeys(filter(None, notes)), 1)}

    @staticmethod
    def footnote(estimate: Estimate) -> str:
        if estimate.undefined:
            return f"Undefined: {estimate.undefined}."
        return f"Interval: {estimate.interval}." if estimate.interval else ""

    @cached_property
    def sessions(self) -> list[tuple[str, list[str]]]:
        """Each session with the leading methods' headline; empty where there is only one."""
        columns = [self.report.sessions(result) for result in self.finding.lead]
        quoted = [estimate.label if (estimate := self.finding.headline(r)) else "" for r in self.finding.lead]
        return [
            (
                row[0].session or "",
                [self.finding.value(r.statistic(label)) for r, label in zip(row, quoted, strict=True)],
            )
            for row in zip(*columns, strict=True)
            if len(columns[0]) > 1
        ]

    @cached_property
    def drift_chart(self) -> Chart | None:
        return drift_chart(self.drift) if self.drift and self.drift.median is not None else None

    @cached_property
    def sensitivity_chart(self) -> Chart | None:
        return sensitivity_chart(self.curves) if self.curves else None

    @property
    def drift_measure(self) -> str:
        assert self.drift is not None
        method = f" by {method_text(self.finding.rated)}" if len(self.finding.results) > 1 else ""
        return f"Kappa{method} in each session, in order. The broken line is the median, {number(self.drift.median)}."
