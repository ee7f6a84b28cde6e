"""The sheets of the workbook. Numbers are not rounded, and an undefined one is an empty cell beside its reason."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from agreecore import Report, Result, Sensitivity, Table, Verdict, __version__
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Finding
from agreecore_plugins.reporters.content.codes import code_values
from agreecore_plugins.reporters.content.simulated import overall
from agreecore_plugins.reporters.content.verdicts import DOUBTS
from agreecore_plugins.reporters.content.words import tallies
from agreecore_plugins.reporters.sheets import Row, Sheet, sheet
from agreecore_plugins.reporters.sheets.listing import disagreement_sheet, listed_results

if TYPE_CHECKING:
    from agreecore.simulation import Simulation

MOST_DISAGREEMENTS = 20_000
_SQUARE_LABELS = 100
"""A table with more is written as a list of its cells that are not 0."""

_Results = Sequence[tuple[Finding, Result]]


def report_sheets(report: Report) -> dict[str, Sheet]:
    """A sheet that would have no rows is left out, but for the disagreements of data that could have some."""
    results = [(finding, result) for finding in content.findings(report) for result in finding.results]
    listed = listed_results(report)
    disagreements = disagreement_sheet(report, listed, MOST_DISAGREEMENTS + 1)
    warnings = list(report.warnings)
    if len(disagreements) > MOST_DISAGREEMENTS + 1:
        disagreements.pop()
        warnings.append(
            f"The sheet has the first {MOST_DISAGREEMENTS:,} disagreements; -r disagreements lists all."
        )
    sheets = {
        "summary": sheet(_summary(finding, result) for finding, result in results),
        "coders": sheet(map(_standing, content.standings(report))),
        "requirements": sheet(map(_verdict, report.verdicts)),
        "statistics": sheet(_statistics(results)),
        "details": sheet(_details(results)),
        "matrices": list(_matrices(results)),
        "per-code": sheet(_codes(results)),
        "disagreements": disagreements,
        "sessions": sheet(_sessions(report, results)),
        "sensitivity": sheet(_sensitivity(report)),
        "warnings": _remarks(
            warnings, content.all_notes(report), [f"{own.what}: {own.reason}" for own in report.skipped]
        ),
        "settings": _settings(report),
    }
    return {
        name: rows for name, rows in sheets.items() if len(rows) > 1 or (rows is disagreements and listed)
    }


def simulation_sheets(simulation: "Simulation") -> dict[str, Sheet]:
    means = ({"method": label, **mean._asdict()} for label, mean in overall(simulation).items())
    settings = {"version": __version__, "seed": simulation.seed, **simulation.settings}
    sheets = {
        "conditions": sheet(simulation.rows()),
        "overall": sheet(means),
        "warnings": _remarks(simulation.warnings, simulation.notes),
        "settings": [["setting", "value"], *_setting_rows(settings)],
    }
    return {name: rows for name, rows in sheets.items() if len(rows) > 1}


def _place(of: Result | Verdict | Sensitivity) -> dict[str, Any]:
    method = of.label if isinstance(of, Result) else of.method
    return {"tier": of.tier, "observers": " & ".join(of.observers), "method": method}


def _caution(finding: Finding, result: Result) -> str | None:
    return ", ".join(DOUBTS.get(doubt.kind, doubt.kind) for doubt in finding.doubts(result)) or None


def _ends(ci: Sequence[float] | None) -> Row:
    return dict(zip(("ci_low", "ci_high"), ci or (None, None), strict=True))


def _summary(finding: Finding, result: Result) -> Row:
    estimate, matched = finding.headline(result), finding.matched(result)
    return {
        **_place(result),
        "go_by": "yes" if any(result is own for own in finding.lead) else None,
        "statistic": estimate and estimate.label,
        "value": estimate and estimate.value,
        **_ends(estimate.ci if estimate else None),
        "agreement": finding.raw_agreement(result),
        **({} if matched is None else {"events_matched": matched}),
        "tallies": tallies(result),
        "unit": result.tally.unit,
        "sessions": len(result.comparisons),
        "caution": _caution(finding, result),
        "undefined": estimate and estimate.undefined,
        "interval": estimate and estimate.interval,
    }


def _standing(coder: content.Standing) -> Row:
    tests = {"tests": len(coder.verdicts), "failed": len(coder.failed)}
    return {"coder": coder.observer, "result": coder.outcome, **tests}


def _verdict(verdict: Verdict) -> Row:
    outcome = {"value": verdict.value, "result": "pass" if verdict.passed else "fail"}
    tested = {"requirement": verdict.requirement, **_place(verdict), "statistic": verdict.statistic}
    return {**tested, **outcome, "undefined": verdict.undefined}


def _statistics(results: _Results) -> Iterator[Row]:
    for finding, result in results:
        for own in result.statistics:
            numbers = {"value": own.value, "se": own.se, **_ends(own.ci), "p": own.p}
            words = {
                "caution": _caution(finding, result),
                "undefined": own.undefined,
                "interval": own.interval,
            }
            yield {**_place(result), "statistic": own.label, **numbers, **words}


def _flat(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping | list):
        for key, part in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _flat(part, (*path, str(key)))
    else:
        yield " / ".join(path), value


def _details(results: _Results) -> Iterator[Row]:
    """The values by code have a sheet of their own, and the expected counts go with the matrices."""
    for _, result in results:
        for own in result.statistics:
            rest = {k: v for k, v in own.details.items() if k not in ("codes", "intervals", "expected")}
            if not isinstance(expected := own.details.get("expected"), list | None):
                rest["expected"] = expected
            for name, value in _flat(rest):
                yield {**_place(result), "statistic": own.label, "detail": name, "value": value}


def _matrices(results: _Results) -> Iterator[list[Any]]:
    # The tables differ in their columns, so the frozen row cannot name any.
    yield ["In each table, rows are the first observer and columns the second."]
    for _, result in results:
        title = ", ".join(_place(result).values())
        for observer, table in zip(
            (*result.observers, *[""] * len(result.tables)), result.tables, strict=False
        ):
            direction = f", from the side of {observer}" * (result.method == "tolerance")
            yield from ([], [f"{title}: {table.unit}{direction}"], *_cells(table))
        kappa = result.statistic("kappa")
        if result.tally.independent and kappa and (expected := kappa.details.get("expected")):
            table = result.tables[0].with_counts(np.array(expected))
            yield from ([], [f"{title}: expected by chance"], *_cells(table))


def _cells(table: Table) -> Sheet:
    names = [content.label_text(label) for label in table.labels]
    if len(names) > _SQUARE_LABELS:
        cells = (
            [names[r], names[c], float(table.counts[r, c])] for r, c in np.argwhere(table.counts).tolist()
        )
        return [["first", "second", table.unit], *cells]
    rows = [[name, *row] for name, row in zip(names, table.counts.tolist(), strict=True)]
    if table.nil:
        rows[0][1] = None
    return [[None, *names], *rows]


def _codes(results: _Results) -> Iterator[Row]:
    for finding, result in results:
        for estimate in result.statistics:
            for own in code_values(estimate):
                named = {**_place(result), "statistic": estimate.label, "code": own.code}
                yield {**named, "value": own.value, **_ends(own.ci), "caution": _caution(finding, result)}


def _sessions(report: Report, results: _Results) -> Iterator[Row]:
    drifts = {(drift.tier, drift.observers, drift.method): drift for drift in report.drift}
    for finding, pooled in results:
        headline, drift = finding.headline(pooled), drifts.get((pooled.tier, pooled.observers, pooled.label))
        for result in report.sessions(pooled) if len(pooled.comparisons) > 1 else ():
            estimate = headline and next(own for own in result.statistics if own.label == headline.label)
            yield {
                **_place(result),
                "session": result.session,
                "statistic": estimate and estimate.label,
                "value": estimate and estimate.value,
                "agreement": finding.raw_agreement(result),
                "tallies": tallies(result),
                "unit": result.tally.unit,
                "clearly_low": "yes" if drift and result.session in drift.low else None,
                "declining": "yes" if drift and drift.falling else None,
                "undefined": estimate and estimate.undefined,
            }


def _sensitivity(report: Report) -> Iterator[Row]:
    for curve in content.sensitivities(report):
        for tolerance, value in zip(curve.tolerances, curve.values, strict=True):
            chosen = "yes" if tolerance == curve.chosen else None
            yield {**_place(curve), "tolerance": tolerance, "kappa": value, "chosen": chosen}


def _remarks(warnings: Sequence[str], notes: Sequence[str], skipped: Sequence[str] = ()) -> Sheet:
    kinds = (("warning", warnings), ("note", notes), ("skipped", skipped))
    return [["kind", "text"], *([kind, text] for kind, texts in kinds for text in texts)]


def _setting_rows(settings: Mapping[str, Any]) -> Iterator[list[Any]]:
    for name, value in settings.items():
        for part in value if isinstance(value, list) else [value]:
            if part not in (None, {}):
                yield [
                    name,
                    json.dumps(part, ensure_ascii=False) if isinstance(part, Mapping | list) else part,
                ]


def _settings(report: Report) -> Sheet:
    files = (["input", source.path, source.format, source.sha256] for source in report.study.sources)
    settings = _setting_rows({"version": __version__, **report.settings})
    return [["setting", "value", "format", "sha256"], *settings, *files]
