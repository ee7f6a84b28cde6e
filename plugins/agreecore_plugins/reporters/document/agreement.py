"""The table of kappas, the requirements, and kappa against tolerance."""

from collections.abc import Iterator, Sequence

from agreecore import Result
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Finding
from agreecore_plugins.reporters.content.verdicts import lead_value
from agreecore_plugins.reporters.content.words import capital
from agreecore_plugins.reporters.document.blocks import Block, Paragraph, grid
from agreecore_plugins.reporters.document.view import Footnotes, View, interval_notes

_WITH_EVERY_METHOD = 4
_FINDINGS = 24
_TESTS = 20
_CURVES = 12


def overview(view: View) -> Iterator[Block]:
    """Nothing where the table of statistics says it all."""
    if len(view.report.pooled) == 1 and view.findings[0].kind not in ("timed", "sequence"):
        return
    shown, more = view.lowest(view.findings, _FINDINGS)
    every = view.full or len(shown) <= _WITH_EVERY_METHOD
    listed = [(f, result) for f in shown for result in f.results if every or _comes_first(f, result)]
    estimates = [finding.headline(result) for finding, result in listed]
    names = [content.statistic_text(estimate) if estimate else "" for estimate in estimates]
    one_name = len(set(filter(None, names))) <= 1
    starred = len(listed) > sum(len(finding.lead) for finding in shown)
    name_method = any(result.method != "items" for _, result in listed)
    marks, rows = Footnotes(), []
    for (finding, result), estimate, name in zip(listed, estimates, names, strict=True):
        star = " *" * (starred and any(result is own for own in finding.lead))
        raw = finding.raw_agreement(result)
        rows.append(
            [
                *view.place(finding.tier, finding.observers),
                (result.label + star) * name_method,
                capital(name) * (not one_name),
                *_value(finding, result, marks),
                finding.interval(estimate) * (not finding.doubt(result, "one-code")),
                "" if raw is None else content.percent(raw, finding.thresholds("percent-agreement", raw)),
                content.tallies_text(result),
            ]
        )
    value = capital(max(names)) if one_name else "Value"
    columns = (*view.columns, "Method", "Statistic", f">{value}", "", ">95% interval", ">Agreed", ">Tallies")
    notes = [
        "* The ones to go by, and to report." * starred,
        *marks.notes,
        _methods([result for finding in shown for result in finding.results]) * name_method,
        *interval_notes(
            finding.headline(result) for finding, result in listed if not finding.doubt(result, "one-code")
        ),
        f"These are the {len(shown)} most in need of a look; {more:,} more are not shown." * bool(more),
    ]
    yield grid(columns, rows, 4, notes, groups=2)
    if not every:
        yield from _other_methods(view, shown)


def _comes_first(finding: Finding, result: Result) -> bool:
    """The leading results; and time-unit's, which requirements test and other programs give."""
    return any(result is own for own in (*finding.lead, finding.exact))


def _value(finding: Finding, result: Result, marks: Footnotes) -> tuple[str, str]:
    """A result's number and its mark."""
    _, text = lead_value(finding, result)
    if finding.matched(result) is not None:
        return f"{text} matched", marks.on(finding, result)
    return text, marks.on(finding, result, finding.headline(result))


def _methods(results: Sequence[Result]) -> str:
    """What each method tallies, and its settings."""
    kinds = {"seconds": "By time", "links": "By events", "items": "By items"}
    by_unit: dict[str, dict[str, None]] = {}
    for result in (result for result in results if result.tables):
        text = content.method_text(result)
        by_unit.setdefault(kinds[result.tally.unit], {})[text] = None
    return " ".join(f"{words}: {', '.join(by_unit[words])}." for words in kinds.values() if words in by_unit)


def _other_methods(view: View, shown: Sequence[Finding]) -> Iterator[Block]:
    others = [{r.label: r for r in finding.results if not _comes_first(finding, r)} for finding in shown]
    labels = list(dict.fromkeys(result.label for result in view.report.pooled))
    marks, rows = Footnotes(), []
    for finding, own in zip(shown, others, strict=True):
        cells = (_value(finding, own[label], marks) if label in own else ("", "") for label in labels)
        if own:
            rows.append(
                [*view.place(finding.tier, finding.observers), *(part for cell in cells for part in cell)]
            )
    if rows:
        yield Paragraph("By the other methods:")
        columns = [*view.columns, *(name for label in labels for name in (f">{label}", ""))]
        yield grid(columns, rows, 2, marks.notes, groups=2)


def requirements(view: View) -> Iterator[Block]:
    report = view.report
    if not report.verdicts:
        return
    coders = content.standings(report)
    if coders and len(report.study.observers) > 2:
        rows = [
            [
                view.names[coder.observer],
                coder.outcome.replace("fail", "FAIL"),
                f"{len(coder.verdicts) - len(coder.failed)} of {len(coder.verdicts)}" * bool(coder.verdicts),
                content.joined(dict.fromkeys(view.place(v.tier, ())[0] for v in coder.failed), 4),
            ]
            for coder in coders
        ]
        both = "" if view.standard else "With no --standard, a pair that fails counts against both."
        yield grid(("Coder", "Result", ">Tests passed", "Failed on"), rows, 1, [both])
    tests = [(finding, verdict) for finding in view.findings for verdict in finding.verdicts]
    shown, more = view.cut(sorted(tests, key=lambda test: test[1].passed), _TESTS)
    marks, rows = Footnotes(), []
    for finding, verdict in shown:
        result = next(result for result in finding.results if result.label == verdict.method)
        undefined = verdict.value is None and marks.mark(
            [f"Undefined, which does not pass: {verdict.undefined}."]
        )
        rows.append(
            [
                content.requirement_text(report, verdict),
                *view.place(verdict.tier, verdict.observers),
                verdict.method * (verdict.method != "items"),
                content.verdict_value(verdict),
                undefined or marks.on(finding, result),
                "pass" if verdict.passed else "FAIL",
            ]
        )
    failed = sum(not verdict.passed for verdict in report.verdicts) - sum(not v.passed for _, v in shown)
    rest = f"Not shown: {more:,} more tests, of which {failed:,} failed." * bool(more)
    yield grid(
        ("Tested", *view.columns, "Method", ">Value", "", "Result"), rows, 4, [*marks.notes, rest], groups=1
    )


def sensitivity(view: View) -> Iterator[Block]:
    curves, more = view.cut(content.sensitivities(view.report), _CURVES)
    tolerances = sorted({tolerance for curve in curves for tolerance in curve.tolerances})
    rows = []
    for curve in curves:
        values = dict(zip(curve.tolerances, curve.values, strict=True))
        cells = (
            ("[{}]" if at == curve.chosen else "{}").format(content.number(values[at]))
            if at in values
            else ""
            for at in tolerances
        )
        rows.append([*view.place(curve.tier, curve.observers), curve.method, *cells])
    if rows:
        notes = [
            "In brackets: the tolerance of this report. A kappa that rises steeply depends on that choice.",
            f"{more:,} more curves are not shown." * bool(more),
        ]
        yield grid([*view.columns, "Method", *(f">{at:g} s" for at in tolerances)], rows, 3, notes, groups=2)
