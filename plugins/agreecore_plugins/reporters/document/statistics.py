"""The statistics, and the details of those that were asked for. A lab's own are shown by the same rules."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from agreecore import Estimate, Result
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Finding
from agreecore_plugins.reporters.content.codes import code_values
from agreecore_plugins.reporters.content.verdicts import main_findings
from agreecore_plugins.reporters.content.words import capital, of_totals
from agreecore_plugins.reporters.document.blocks import Block, Bullets, Grid, Heading, Paragraph, grid
from agreecore_plugins.reporters.document.matrices import matrix
from agreecore_plugins.reporters.document.view import Footnotes, View, interval_notes

_IN_DETAIL = 3
_FINDINGS = 24
_ROWS = 30
_USUAL = ("percent-agreement", "chance-agreement", "kappa", "code-kappas")
"""What the other sections say of timed events and sequences."""

_WORDS = {
    "agreement": "observed agreement",
    "chance": "by chance",
    "null_se": "SE under no agreement",
    "strength": "in Bland's words",
    "k": "codes",
    "f": "F",
    "timing_sd": "SD of timing",
    "lowest": "lowest code",
    "mcgraw_wong": "McGraw & Wong",
    "directions": "in the two directions",
    "ci": "95% interval",
}
_SHARES = ("agreement", "chance", "target")
_SAID_ELSEWHERE = ("codes", "intervals", "caveat", "tails", "form", "weights", "level")


def statistics(view: View) -> Iterator[Block]:
    main = main_findings(view.findings)
    together = [finding for finding in main if len(finding.observers) != 2]
    detailed = main if view.full else together or main
    detailed = detailed if view.full or len(detailed) <= _IN_DETAIL else []
    places = {(finding.tier, finding.observers) for finding in detailed}
    shown, _ = view.lowest(view.findings, _FINDINGS)
    listed = [
        (finding, result, estimate)
        for finding in shown
        for result in finding.results
        for estimate in sorted(
            finding.statistics(result), key=lambda own: own is not finding.headline(result)
        )
        if _wanted(view, finding, estimate, (finding.tier, finding.observers) in places)
    ]
    if not listed:
        return
    yield _table(view, listed)
    caveats = [
        estimate.details.get("caveat") for _, _, estimate in listed if "strength" not in estimate.details
    ]
    for finding, result, estimate in listed:
        asked = estimate.label in view.report.named or estimate.name in ("light-g", "icc")
        if not (view.full or (asked and any(result is own for own in finding.lead))):
            continue
        if (finding.tier, finding.observers) not in places:
            view.shortened |= bool(estimate.details)
        elif blocks := list(_details(view, finding, result, estimate)):
            method = result.label * (len(finding.results) > 1 and not of_totals(estimate))
            place = ", ".join(filter(None, (view.title(finding), method)))
            yield Heading(_name(result, estimate) + f": {place}" * bool(place), 3)
            yield from blocks
            caveats.append(estimate.details.get("caveat"))
    yield from map(Paragraph, dict.fromkeys(str(caveat) for caveat in caveats if caveat))


def _wanted(view: View, finding: Finding, estimate: Estimate, detailed: bool) -> bool:
    if view.full or estimate.label in view.report.named:
        return True
    if finding.kind in ("timed", "sequence"):
        return estimate.name not in _USUAL
    return detailed


def _table(view: View, listed: list[tuple[Finding, Result, Estimate]]) -> Grid:
    name_method = any(result.method != "items" for _, result, _ in listed)
    alone = (
        len({(finding.tier, finding.observers) for finding, _, _ in listed}) == 1
        and len(listed[0][0].observers) != 2
    )
    marks, rows = Footnotes(), []
    for finding, result, estimate in listed:
        remarks = marks.on(finding, result, estimate)
        p = "" if estimate.p is None else content.p_text(estimate.p).removeprefix("p ").removeprefix("= ")
        rows.append(
            [
                *(["", ""] if alone else view.place(finding.tier, finding.observers)),
                result.label * (name_method and not of_totals(estimate)),
                _name(result, estimate),
                finding.value(estimate),
                remarks,
                finding.interval(estimate),
                "" if estimate.se is None else content.number(estimate.se, digits=3),
                p,
            ]
        )
    estimates = [estimate for _, _, estimate in listed]
    tested = [(e.details.get("tails"), _name(result, e)) for _, result, e in listed if e.p is not None]
    tails = [
        f"{word}-tailed" + f" for {content.joined(names)}" * (len(names) < len({name for _, name in tested}))
        for word, count in (("one", 1), ("two", 2))
        if (names := dict.fromkeys(name for own, name in tested if own == count))
    ]
    notes = [
        *marks.notes,
        "All the observers together." * (alone and len(view.findings) > 1),
        *interval_notes(estimates),
        f"p is {', and '.join(tails)}, against agreement by chance." * bool(tails),
    ]
    columns = (*view.columns, "Method", "Statistic", ">Value", "", ">95% interval", ">SE", ">p")
    return grid(columns, rows, 4, notes, groups=3)


def _name(result: Result, estimate: Estimate) -> str:
    """In words; by its label if it is a lab's own, or if words would not tell it from another."""
    words = content.statistic_text(estimate)
    alike = sum(content.statistic_text(other) == words for other in result.statistics) > 1
    return estimate.label if alike or (words == estimate.label and words != "kappa") else capital(words)


def _details(view: View, finding: Finding, result: Result, estimate: Estimate) -> Iterator[Block]:
    details = {key: value for key, value in estimate.details.items() if value not in (None, {}, [])}
    tables = {key: value for key, value in details.items() if isinstance(value, Mapping)}
    expected = details.pop("expected") if isinstance(details.get("expected"), list) else None
    facts = [
        f"{_word(key)}: {_text(key, value)}"
        for key, value in details.items()
        if key not in tables and key not in _SAID_ELSEWHERE
    ]
    if estimate.p is not None and (tails := details.get("tails")):
        facts.append(f"{content.p_text(estimate.p)}, {'one' if tails == 1 else 'two'}-tailed")
    if facts:
        yield Paragraph(capital("; ".join(facts)) + ".")
    if expected and result.tables and np.shape(expected) == result.tables[0].counts.shape:
        yield Paragraph("Expected by chance:")
        yield matrix(view, result.tables[0].labels, np.array(expected, dtype=float), totals=False)
    if by_code := code_values(estimate):
        values, more = view.cut(by_code, _ROWS)
        rows = [
            [
                own.code,
                content.value_text(estimate.name, own.value, finding.thresholds(estimate.label, own.value)),
                content.interval_text(estimate.name, own.ci),
            ]
            for own in values
        ]
        yield grid(
            ("Code", ">Value", ">95% interval"), rows, 1, [f"{more:,} more are not shown." * bool(more)]
        )
    for key, table in tables.items():
        if key not in ("codes", "intervals"):
            yield from _nested(view, key, table)


def _nested(view: View, title: str, table: Mapping[str, Any]) -> Iterator[Block]:
    """A mapping as a table, a row for each key. A mapping within its rows becomes a table of its own."""
    names, more = view.cut(list(table), _ROWS)
    rows = {
        name: table[name] if isinstance(table[name], Mapping) else {"value": table[name]} for name in names
    }
    inner = list(dict.fromkeys(k for row in rows.values() for k, v in row.items() if isinstance(v, Mapping)))
    skipped = (*inner, *(("form", "meaning", "f", "df", "items") if title == "forms" else ()))
    every = list(dict.fromkeys(key for row in rows.values() for key in row if key not in skipped))
    keys, others = view.cut(every, _ROWS)
    share = "agreement" if title == "hit_rates" else ""
    cells = [
        [_word(name) if title == "fitted" else name, *(_text(share or key, row.get(key, "")) for key in keys)]
        for name, row in rows.items()
    ]
    columns = [
        capital(_word(title)),
        *(f">{key if share else capital(_word(key)) if key != 'p' else key}" for key in keys),
    ]
    yield grid(columns, cells, 1, [f"{more + others:,} more are not shown." * bool(more + others)])
    if title == "forms":
        yield Bullets([(f"{name}: {row['meaning']}", ()) for name, row in rows.items() if "meaning" in row])
    for key in inner:
        yield from _nested(view, key, {name: row.get(key) or {} for name, row in rows.items()})


def _word(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))


def _text(key: str, value: Any) -> str:
    if value is None:
        return "" if key in ("ci", "p") else content.UNDEFINED
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        parts = [_text("", part) for part in value]
        return (
            content.interval_text("", value) if key == "ci" and None not in value else content.joined(parts)
        )
    if not isinstance(value, int | float):
        return str(value)
    if key in _SHARES and 0 <= value <= 1:
        return content.percent(value)
    if key == "p":
        return content.p_text(value).removeprefix("p ").removeprefix("= ")
    if float(value).is_integer() and (isinstance(value, int) or abs(value) > 1):
        return f"{value:,.0f}"
    return content.number(value, [0] * (abs(value) < 0.005 and key != ""), 3 if key.endswith("se") else 2)
