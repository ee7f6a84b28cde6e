"""Methods, statistics, labels and lists in words. A lab's own plugin goes by its name."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from agreecore import Estimate, Result, listing
from agreecore_plugins.reporters.content.numbers import amount

NIL_LABEL = "(nil)"
SHARED_STRETCH = "the stretch that both records cover"

_MUCH_LESS = 0.6
"""The ratio of two observers' coded times under which one has coded much more."""
_COUNT = re.compile(r"(?<![\w.])(\d+(?:,\d{3})*)(?= [a-z])")

_STATISTICS = {
    "percent-agreement": "raw agreement",
    "chance-agreement": "chance agreement",
    "weighted-kappa": "weighted kappa",
    "kappa-max": "maximum kappa",
    "code-kappas": "lowest kappa of a code",
    "accuracy": "estimated accuracy",
    "scott-pi": "Scott's pi",
    "information": "Klemens's P_I",
    "specific-agreement": "lowest specific agreement of a code",
    "fleiss-kappa": "Fleiss's kappa",
    "light-kappa": "Light's kappa",
    "conger-kappa": "Conger's kappa",
    "light-g": "Light's G",
    "krippendorff-alpha": "Krippendorff's alpha",
    "gwet-ac1": "Gwet's AC1",
    "brennan-prediger": "Brennan and Prediger's kappa",
}


def joined(names: Iterable[object], most: int = 12) -> str:
    """Names for a sentence: "a, b and c"; of many, the first and a count of the rest."""
    words = [str(name) for name in names]
    if len(words) > most or len(words) < 2:
        return listing(words, most)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def merged(phrases: Iterable[str]) -> list[str]:
    """Each phrase once. Those that differ only in their counts become one: "over 5 to 8 stretches"."""
    alike: dict[tuple[str, ...], list[list[int]]] = {}
    for parts in map(_COUNT.split, phrases):
        alike.setdefault(tuple(parts[::2]), []).append([int(n.replace(",", "")) for n in parts[1::2]])

    def span(counts: Sequence[int]) -> str:
        low, high = min(counts), max(counts)
        return f"{low:,} to " * (low < high) + f"{high:,}"

    return [
        "".join(map("".join, zip(words, [*map(span, zip(*counts, strict=True)), ""], strict=True)))
        for words, counts in alike.items()
    ]


def unevenness(facts: Mapping[str, Any]) -> str:
    """Why a "partial" caution with these facts suspects that only a part was double-coded."""
    if min(facts["coded"]) < _MUCH_LESS * max(facts["coded"]):
        return "one observer coded much more than the other"
    return "the records begin or end at different times"


def label_text(label: str | None) -> str:
    """A table's label. Nil is the side of a link on which an observer has no event."""
    return NIL_LABEL if label is None else label


def settings_text(result: Result) -> str:
    """A method's tolerance and overlap, and any other option that was set: "tolerance 5 s, overlap 80%"."""
    parts = []
    for name, value in result.options.items():
        if name == "tolerance" and isinstance(value, int | float):
            parts.append(f"tolerance {value:g} s")
        elif name == "overlap" and isinstance(value, int | float) and 0 < value <= 1:
            parts.append(f"overlap {100 * value:g}%")
        elif any(f"{mark}{name}=" in result.label for mark in ":,"):
            parts.append(f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}")
    return ", ".join(parts)


def method_text(result: Result) -> str:
    """A method with its settings: "gseq (tolerance 5 s, overlap 80%)", "tolerance (2 s)"."""
    settings = settings_text(result).removeprefix(f"{result.method} ")
    return f"{result.method} ({settings})" if settings else result.method


def of_totals(estimate: Estimate) -> bool:
    """Whether it compares each code's totals across sessions, which no method changes."""
    return estimate.name == "icc" and "sessions" in estimate.details


def statistic_text(estimate: Estimate) -> str:
    """A statistic as a paper would name it: "weighted kappa (linear weights)", "ICC(2,1)"."""
    if estimate.name == "icc":
        form = str(estimate.options.get("form", "ICC"))
        return f"lowest {form} of a code's totals" if of_totals(estimate) else form
    name = _STATISTICS.get(estimate.name, estimate.name)
    if estimate.name not in _STATISTICS and estimate.name != "kappa":
        return estimate.label
    if (weights := estimate.options.get("weights", "standard")) != "standard":
        return f"{name} ({weights} weights)"
    return f"{name} ({estimate.options['level']})" if "level" in estimate.options else name


def tallies(result: Result) -> float:
    """How many items, links or seconds a result rests on."""
    counted = result.tables[0] if result.tables else result.tally.panel
    return counted.total if counted else 0


def tallies_text(result: Result) -> str:
    return amount(tallies(result), result.tally.unit) if tallies(result) else ""
