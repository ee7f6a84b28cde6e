"""What was read, paired and skipped; and names short enough for a table."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from agreecore import Report, Result, counted, listing, natural_key
from agreecore_plugins.reporters.content.numbers import amount

_LONG_NAME, _TOO_LONG = 14, 20
_NUMBER = re.compile(r"[-+]?[.,]?\d[-+.,\deE]*")
_ENTRIES = {"timed": "event", "sequence": "event", "ratings": "rating", "table": "item", "counts": "item"}


def short_names(report: Report) -> dict[str, str]:
    """Each observer's name; where some are long, without the words that all of them begin and end with.

    A name that is still too long gives way to the observer's number. `reading` shows both names.
    """
    names = report.study.observers
    if len(names) < 2 or max(map(len, names)) <= _LONG_NAME:
        return {name: name for name in names}
    words = [re.split(r"(?<=[^\s_.-])(?=[\s_.-])", name) for name in names]
    for end in (0, -1):
        while all(len(own) > 1 and own[end] == words[0][end] for own in words):
            for own in words:
                del own[end]
    short = ["".join(own).strip(" _.-") for own in words]
    if not all(short) or len(set(short)) < len(names):
        short = list(names)
    numbered = [f"observer {at}" if len(name) > _TOO_LONG else name for at, name in enumerate(short, 1)]
    short = numbered if len(set(numbered)) == len(names) else short
    return dict(zip(names, short, strict=True))


def coders_text(report: Report, observers: Sequence[str]) -> str:
    """A pair by its short names; against the standard, the coder alone."""
    short = short_names(report)
    return " & ".join(short[name] for name in observers if name != report.settings["standard"])


def left_out(report: Report) -> set[str]:
    """The sessions that were skipped, and are in no result."""
    compared = {comparison.session for result in report.pooled for comparison in result.comparisons}
    return {skipped.session for skipped in report.skipped if skipped.session} - compared


def scorings(results: Iterable[Result]) -> list[str]:
    """The numbers that stood for words, wherever a statistic needs numbers."""
    said: dict[str, None] = {}
    for result in results:
        ran = (estimate for estimate in result.statistics if estimate.value is not None)
        numeric = any(e.name == "icc" or e.options.get("level") in ("interval", "ratio") for e in ran)
        data = result.tally.panel or next(iter(result.tables), None)
        if not numeric or result.kind in ("timed", "sequence") or data is None or data.scale is None:
            continue
        if not all(_NUMBER.fullmatch(code) for code in data.codes):
            scores = (f"{code} = {score:g}" for code, score in zip(data.codes, data.scale, strict=True))
            said[f"The codes were scored by their order, in equal steps: {listing(scores, 12)}."] = None
    return list(said)


def reading(report: Report, most: int = 8) -> list[tuple[str, str]]:
    """Labelled lines, each of which lists at most `most` names. A line with nothing to say is left out."""
    study, short = report.study, short_names(report)
    formats = listing(dict.fromkeys(source.format for source in study.sources))
    files = [PurePath(source.path).name for source in study.sources]
    sessions = dict.fromkeys(c.session for result in report.pooled for c in result.comparisons)
    tiers = dict.fromkeys(result.tier for result in report.pooled)
    pairs = Counter[tuple[str, ...]]()
    for observers, _ in {(r.observers, r.session): None for r in report.results if r.session is not None}:
        pairs[observers] += len(observers) == 2
    paired = [f"{short[own[0]]} & {short[own[1]]} ({counted(n, 'session')})" for own, n in (+pairs).items()]
    if len(sessions) == 1:
        paired = [f"{len(paired):,}"] * (len(paired) > 1)
    ready = [r for r in study.records if r.kind in ("table", "counts")]
    lines = {
        "Files": files
        and f"{listing(files, most) if len(files) <= most // 2 else f'{len(files):,}'} ({formats})",
        "Observers": listing(_observers(report, short), 2 * most),
        "Items": ready and amount(sum(record.size for record in ready)),
        "Sessions": _compared(
            sorted(sessions, key=natural_key), len(sessions) + len(left_out(report)), most // 2
        ),
        "Tiers": _compared(list(tiers), len(study.tiers), most),
        "Pairs": len(study.observers) > 2 and listing(paired, most),
        "Skipped": _skipped(report, most // 2),
        "Settings": "; ".join(_chosen_settings(report.settings)),
    }
    return [(label, text) for label, text in lines.items() if text and isinstance(text, str)]


def _observers(report: Report, short: Mapping[str, str]) -> list[str]:
    sizes: dict[str, Counter[str]] = {name: Counter() for name in short}
    for record in report.study.records:
        if record.kind not in ("table", "counts"):
            sizes[record.observer][_ENTRIES[record.kind]] += record.size
    lines = []
    for name, own in sizes.items():
        facts = ["the standard"] * (name == report.settings["standard"])
        facts += (counted(size, noun) for noun, size in own.items())
        called = name if short[name] == name else f"{short[name]} = {name}"
        lines.append(f"{called} ({', '.join(facts)})" if facts else called)
    return lines


def _skipped(report: Report, most: int) -> str:
    """The warnings give the reasons."""
    sessions = dict.fromkeys(own.session for own in report.skipped if own.tier is None)
    tiers = dict.fromkeys(own.tier for own in report.skipped if own.session is None)
    parts = dict.fromkeys(
        f"{own.tier} in {own.session}" for own in report.skipped if own.tier and own.session
    )
    kinds = (("session", sessions), ("tier", tiers), ("part", parts))
    said = "; ".join(
        f"{counted(len(names), noun)} ({listing(names, most)})" for noun, names in kinds if names
    )
    return said + ", for some pairs or all" * bool(said and len(report.study.observers) > 2 and tiers)


def _compared(names: list[str], read: int, most: int) -> str:
    count = f"{len(names):,} of {read:,} compared" if read > len(names) else f"{len(names):,}"
    return count if names in (["1"], ["codes"]) else f"{count}: {listing(names, most)}"


def _chosen_settings(settings: Mapping[str, Any]) -> list[str]:
    """The settings that change what is compared, as they are typed on the command line."""
    typed = [
        f"--{name} {settings[name]}" for name in ("window", "unit", "interval", "sample") if settings[name]
    ]
    typed += ["--pair order"] * (settings["pair"] == "order")
    for name, flag in (("only", "only"), ("skip", "skip"), ("merge", "merge"), ("tiers", "tier")):
        typed += (f"--{flag} {key}={listing(own, 6)}" for key, own in settings.get(name, {}).items())
    return typed
