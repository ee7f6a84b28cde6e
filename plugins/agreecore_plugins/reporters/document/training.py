"""What a trainer asks: which codes go wrong, where in the video, and whether anyone is drifting."""

from collections.abc import Iterator

from agreecore import SECOND, Drift, counted
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import Disagreement, Finding
from agreecore_plugins.reporters.content.codes import is_uncoded, mean_counts
from agreecore_plugins.reporters.content.verdicts import FEWEST_FOR_DECLINE, main_findings
from agreecore_plugins.reporters.document.blocks import Block, Paragraph, grid
from agreecore_plugins.reporters.document.view import Footnotes, View, need

_CODES = 10
_PLACES, _PLACES_OF_STUDY, _PLACES_IN_FULL = 5, 8, 50
_DRIFTS = 12
_LOW_SESSIONS = 4


def codes(view: View) -> Iterator[Block]:
    """With two labels, each code's kappa is the overall one again, and is left out. So is uncoded time."""
    found = []
    for finding in main_findings(view.findings):
        values = [own for own in content.worst_codes(finding.rated) if own.value is not None]
        found += [
            (finding, own) for own in values if len(values) > 2 and not is_uncoded(finding.rated, own.code)
        ]
    if not found:
        return
    shown, more = view.cut(sorted(found, key=lambda pair: pair[1].value or 0), _CODES)
    name_method = len({finding.rated.label for finding, _ in shown}) > 1
    name_pair = any(len(finding.observers) == 2 for finding, _ in shown)
    marks, rows = Footnotes(), []
    for finding, own in shown:
        tier, pair = view.place(finding.tier, finding.observers)
        rows.append(
            [
                tier,
                pair * name_pair,
                own.code,
                finding.rated.label * name_method,
                content.number(own.value, finding.thresholds("code-kappas", own.value)),
                marks.on(finding, finding.rated),
                content.interval_text("kappa", own.ci),
                _confused_with(finding, own.code),
            ]
        )
    method = shown[0][0].rated
    by = f", by {content.method_text(method)}" * (not name_method and method.method != "items")
    notes = [
        *marks.notes,
        f"Each code against all the others{by}. The worst come first"
        + f"; {more:,} more are not shown" * bool(more)
        + ".",
    ]
    yield grid(
        (*view.columns, "Code", "Method", ">Kappa", "", ">95% interval", "Most confused with"), rows, 4, notes
    )


def _confused_with(finding: Finding, code: str) -> str:
    result = finding.rated
    if not result.tables or code not in result.tables[0].labels:
        return ""
    counts, labels = mean_counts(result), result.tables[0].labels
    at = labels.index(code)
    apart = counts[at] + counts[:, at]
    apart[at] = 0
    if not apart.any():
        return ""
    return (
        f"{content.label_text(labels[int(apart.argmax())])}: {content.amount(apart.max(), result.tally.unit)}"
    )


def places(view: View) -> Iterator[Block]:
    report = view.report
    several = len({c.session for finding in view.pairs for c in finding.listed.comparisons}) > 1
    most = _PLACES_IN_FULL if view.full else _PLACES_OF_STUDY if several else _PLACES
    found = [
        (f, own)
        for f in sorted(view.pairs, key=need)
        for own in content.disagreements(report, f.listed, most + 1)
    ]
    found.sort(key=lambda pair: -pair[1].duration)
    if not found:
        return
    shown = found[:most]
    pairs = {finding.observers for finding in view.pairs}
    first, second = (view.names[name] for name in shown[0][0].observers)
    if len(pairs) > 1:
        first, second = (first, "Coder") if view.standard else ("First", "Second")
    rows = [
        [
            own.session * several,
            *view.place(finding.tier, finding.observers),
            *_where(own),
            *("(nothing)" if code is None else code for code in (own.first, own.second)),
        ]
        for finding, own in shown
    ]
    timed = any(own.start is not None for _, own in shown)
    methods = content.joined(dict.fromkeys(finding.listed.label for finding, _ in shown))
    which = "All the" if len(found) <= most else "The longest" if timed else "The first"
    note = f"{which} disagreements" + f", by {methods}" * (methods != "items") + "."
    note += " For all of them, add -r disagreements -o list.csv." * (len(found) > most)
    yield grid(
        ("Session", *view.columns, ">At", ">Lasts", "Item", "Positions", f"<{first} has", f"<{second} has"),
        rows,
        5,
        [note],
    )


def _where(own: Disagreement) -> list[str]:
    if own.start is not None:
        lasts = content.amount(own.duration / SECOND, "seconds") if own.duration else "point"
        return [content.clock(own.start), lasts, "", ""]
    positions = ", ".join(str(at or "-") for at in own.positions) * any(own.positions)
    return ["", "", own.item or "", positions]


def drift(view: View) -> Iterator[Block]:
    found = [(finding, own) for finding, own in content.drifting(view.report) if own.median is not None]
    if not found:
        return
    if not any(own.falling or own.low for _, own in found):  # Or else the report opens with it.
        yield Paragraph(content.drift_summary(view.report))
    shown, more = view.cut(sorted(found, key=lambda pair: (not pair[1].falling, not pair[1].low)), _DRIFTS)
    name_method = len({own.method for _, own in shown}) > 1
    marks, rows = Footnotes(), []
    for finding, own in shown:
        values = [value for value in own.values if value is not None]
        trend = "FALLING" if own.falling else "none" * (len(values) >= FEWEST_FOR_DECLINE)
        rows.append(
            [
                *view.place(own.tier, own.observers),
                own.method * name_method,
                f"{len(values):,}",
                content.number(own.median),
                marks.on(finding, finding.rated),
                content.number(min(values)),
                trend,
                _low(view, own),
            ]
        )
    by = f" ({shown[0][1].method})" * (not name_method)
    notes = [
        *marks.notes,
        f"Kappa{by} of each session that has one." + f" {counted(more, 'more row')} not shown." * bool(more),
    ]
    columns = (
        *view.columns,
        "Method",
        ">Sessions",
        ">Median",
        "",
        ">Lowest",
        "Decline",
        "Clearly below the rest",
    )
    yield grid(columns, rows, 3, notes)
    if view.full:
        rows = [
            [
                *view.place(own.tier, own.observers),
                session,
                content.number(value),
                "low" * (session in own.low),
            ]
            for _, own in found
            for session, value in zip(own.sessions, own.values, strict=True)
        ]
        yield grid((*view.columns, "Session", ">Kappa", ""), rows, 3, groups=2)


def _low(view: View, drift: Drift) -> str:
    values = dict(zip(drift.sessions, drift.values, strict=True))
    low, more = view.cut(drift.low, _LOW_SESSIONS)
    return ", ".join(
        f"{name} ({content.number(values[name])})" for name in low
    ) + f" and {more:,} more" * bool(more)
