"""What a trainer asks: which codes go wrong, where in the video, and whether anyone is drifting."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from agreecore import SECOND, Drift, Result, counted
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content import CodeValue, Disagreement, Finding
from agreecore_plugins.reporters.content.codes import is_uncoded, mean_counts
from agreecore_plugins.reporters.content.drift import FEWEST_FOR_DECLINE
from agreecore_plugins.reporters.content.verdicts import main_findings
from agreecore_plugins.reporters.document.blocks import Block, Paragraph, grid
from agreecore_plugins.reporters.document.view import Footnotes, View, need

_CODES = 10
_PLACES, _PLACES_OF_STUDY, _PLACES_IN_FULL = 5, 8, 50
_DRIFTS = 12
_LOW_SESSIONS = 4


def codes(view: View) -> Iterator[Block]:
    """A row for each code. Over several pairs, it shows whether all of them find the code hard, or only one."""
    by_code = _by_code(view)
    shown, more = view.cut(
        sorted(by_code, key=lambda own: sum(v.value or 0 for _, v in own) / len(own)), _CODES
    )
    if not shown:
        return
    methods = {finding.rated.label: finding.rated for own in shown for finding, _ in own}
    several = any(len(own) > 1 for own in shown)
    marks, rows = Footnotes(), []
    for own in shown:
        finding, lowest = own[0]
        low, high = (
            content.number(v.value, f.thresholds("code-kappas", v.value)) for f, v in (own[0], own[-1])
        )
        tier, pair = view.place(finding.tier, finding.observers)
        rows.append(
            [
                tier,
                lowest.code,
                finding.rated.label * (len(methods) > 1),
                low + f" to {high}" * (low != high),
                marks.on(finding, finding.rated),
                content.interval_text("kappa", lowest.ci, low) * (len(own) == 1),
                pair * (len(finding.observers) == 2),
                _confused_with([finding.rated for finding, _ in own], lowest.code),
            ]
        )
    method, *others = methods.values()
    by = f", by {content.method_text(method)}" * (not others and method.method != "items")
    order = "The range is over the pairs, and the worst on average" if several else "The worst"
    rest = f"; {more:,} more are not shown" * bool(more)
    who = "Lowest for" if several else view.columns[1]
    columns = ("Tier", "Code", "Method", ">Kappa", "", ">95% interval", who, "Most confused with")
    yield grid(
        columns, rows, 3, [*marks.notes, f"Each code against all the others{by}. {order} come first{rest}."]
    )


def _by_code(view: View) -> list[list[tuple[Finding, CodeValue]]]:
    """Each code's kappas, lowest first: those of a tier's pairs, or else that of all its observers together.

    With two labels, each code's kappa is the overall one again, and is left out. So is uncoded time.
    """
    main = main_findings(view.findings)
    paired = {finding.tier for finding in main if len(finding.observers) == 2}
    found = defaultdict(list)
    for finding in (f for f in main if len(f.observers) == 2 or f.tier not in paired):
        values = [own for own in content.worst_codes(finding.rated) if own.value is not None]
        for own in (own for own in values if len(values) > 2 and not is_uncoded(finding.rated, own.code)):
            found[finding.tier, finding.rated.label, own.code].append((finding, own))
    return [sorted(own, key=lambda pair: pair[1].value or 0) for own in found.values()]


def _confused_with(results: Sequence[Result], code: str) -> str:
    apart: defaultdict[str | None, float] = defaultdict(float)
    for result in (result for result in results if result.tables and code in result.tables[0].labels):
        counts, labels = mean_counts(result), result.tables[0].labels
        at = labels.index(code)
        for label, count in zip(labels, (counts[at] + counts[:, at]).tolist(), strict=True):
            apart[label] += count * (label != code)
    if not any(apart.values()):
        return ""
    most = max(apart, key=apart.__getitem__)
    return f"{content.label_text(most)}: {content.amount(apart[most], results[0].tally.unit)}"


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
    unlinked = any(f.listed.tally.unit == "links" and None in (own.first, own.second) for f, own in shown)
    note += " (nothing): no event of that observer was linked to it." * unlinked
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
