"""What all exporters share: nothing that a format cannot hold is lost in silence.

warnings = losses(study, "ELAN", keeps={"marks", "empty records"}, step=MILLISECOND)
codes, told = renaming(all_codes(study), legal, "codes", "SDIS")
return Export({"": text}, (*warnings, *told))
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import count
from typing import Literal, TypeVar

import numpy as np

from agreecore import Events, InputError, Ints, Ratings, Record, Study, counted, listing, seconds_text

Cell = str | int | float | None
K = TypeVar("K", bound=Hashable)

Feature = Literal[
    "clock", "bounds", "factors", "marks", "scheme", "order", "standard", "empty records", "intervals"
]


def grouped(records: Iterable[Record], key: Callable[[Record], K]) -> dict[K, list[Record]]:
    """Records by a key, in the order in which they came."""
    groups: dict[K, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def all_codes(study: Study) -> list[str]:
    """The declared codes, then the others, each once."""
    declared = [code for scheme in study.schemes.values() for code in scheme.codes]
    return list(dict.fromkeys([*declared, *(code for record in study.records for code in record.data.used)]))


def rounded(times: Ints, step: int) -> Ints:
    """Times in whole steps of so many microseconds; halves go up."""
    return (2 * times + step) // (2 * step)


def losses(study: Study, format_name: str, keeps: Collection[Feature] = (), step: int = 1) -> list[str]:
    """A warning for each thing that the study has and the format does not keep.

    "scheme" is the list of declared codes, "order" that they form a scale, and "intervals" that ratings are
    of successive intervals. "clock" is `Record.clock`. `step` is the format's precision in microseconds.
    """
    records = study.records
    bounded = dict.fromkeys(r.session for r in records if r.start is not None or r.end is not None)
    factors = dict.fromkeys(name for record in records for name in record.factors)
    marks = sum(len(record.marks) for record in records)
    empty = [r for r in records if not r.size and not ("marks" in keeps and len(r.marks))]
    scales = [tier for tier, scheme in study.schemes.items() if scheme.ordered]
    declared = [tier for tier in study.schemes if tier not in scales]
    lost: dict[Feature, str | bool | int | None] = {
        "bounds": bool(bounded)
        and f"the declared bounds of {counted(len(bounded), 'session')}. Give --window when comparing.",
        "factors": bool(factors) and f"the factors ({listing(factors)}). Keep the original file for them.",
        "clock": any(record.clock for record in records)
        and "the time in the recording from which the times count. Check that it is the same for all observers.",
        "marks": marks and f"the stretches that are marked but have no code ({marks:,}).",
        "scheme": bool(declared)
        and f"the declared codes of {listing(declared)}. Give --codes where unused ones or the order matter.",
        "order": bool(scales) and f"the scale of {listing(scales)}. Give its order with --codes.",
        "standard": study.standard and f'that "{study.standard}" is the standard. Give --standard.',
        "empty records": bool(empty)
        and f"{counted(len(empty), 'record')} in which nothing was coded "
        f"({listing((f'{r.observer}/{r.session}/{r.tier}' for r in empty), 4)}).",
        "intervals": any(isinstance(r.data, Ratings) and not r.data.independent for r in records)
        and "that the items are successive intervals. Standard errors from this file will be too small.",
    }
    warnings = [
        f"{format_name} does not keep {text}" for name, text in lost.items() if text and name not in keeps
    ]
    if step > 1 and (moved := sum(_off_grid(record, step) for record in records)):
        warnings.append(f"{format_name} keeps times to {seconds_text(step)} s: {moved:,} had to be rounded.")
    return warnings


def _off_grid(record: Record, step: int) -> int:
    if not isinstance(record.data, Events):
        return 0
    columns = (record.data.onset, record.data.offset, record.marks)
    return sum(int(np.count_nonzero(times % step)) for times in columns)


def renaming(
    names: Iterable[str],
    legal: Callable[[str], str],
    what: str,
    format_name: str,
    reserved: Iterable[str] = (),
) -> tuple[dict[str, str], list[str]]:
    """A name that the format allows for each of the names, and a warning that lists the changes.

    `legal` gives a name's nearest legal form, to which `_2`, `_3` ... is added where that is taken in any
    letter case, or is one of `reserved`. Names that are legal stay as they are. `what` is plural: "codes".
    """
    wanted = {name: legal(name) for name in names}
    taken = {name.casefold() for name in reserved}
    mapping = {name: name for name, form in wanted.items() if form == name and name.casefold() not in taken}
    taken.update(name.casefold() for name in mapping)
    numbers: dict[str, count[int]] = {}
    for name, form in wanted.items():
        if name not in mapping:
            free = form
            while free.casefold() in taken:
                free = f"{form}_{next(numbers.setdefault(form.casefold(), count(2)))}"
            mapping[name] = free
            taken.add(free.casefold())
    return mapping, renamed(mapping, what, format_name)


def renamed(mapping: dict[str, str], what: str, format_name: str) -> list[str]:
    """The warning that prints a mapping in full, or none where no name changed."""
    changes = ", ".join(f'"{old}" is now "{new}"' for old, new in mapping.items() if old != new)
    return [f"Some {what} were renamed to fit {format_name}: {changes}."] if changes else []


def undeclared_codes(
    study: Study, format_name: str, missing: Iterable[str] = ()
) -> tuple[dict[str, str], list[str]]:
    """Like `renaming`, for a format that declares no codes.

    There a declared `NA` would come back as missing, and declared codes that differ in case as one code.
    """
    absent = {word.casefold() for word in missing}
    used = dict.fromkeys(code for record in study.records for code in record.data.used)
    mapping: dict[str, str] = {}
    taken = {code.casefold() for code in used}
    clashing = [code for code in used if code.casefold() in absent]
    for scheme in study.schemes.values():
        first = {code.casefold(): code for code in reversed(scheme.codes) if code in used}
        clashing += [c for c in scheme.codes if c in used and (c == "NA" or first[c.casefold()] != c)]
    for code in dict.fromkeys(clashing):
        mapping[code] = next(new for n in count(1) if (new := code + "_" * n).casefold() not in taken)
        taken.add(mapping[code].casefold())
    return {code: mapping.get(code, code) for code in used}, renamed(mapping, "codes", format_name)


def lined_up(records: Sequence[Record]) -> tuple[list[str], list[list[str]]]:
    """The items of one session and tier, and each record's code for every one; empty where it has none."""
    check_positions(records)
    columns = []
    for record in records:
        assert isinstance(record.data, Ratings)
        items = record.data.items or [str(number) for number in range(1, len(record.data) + 1)]
        columns.append({i: code for i, code in zip(items, record.data.names(), strict=True) if code})
    rated = list(dict.fromkeys(item for column in columns for item in column))
    return rated, [[column.get(item, "") for item in rated] for column in columns]


def check_positions(records: Sequence[Record]) -> None:
    """Numbering the items of records that differ in length would pair them without a word."""
    unnamed = {len(r.data) for r in records if isinstance(r.data, Ratings) and r.data.items is None}
    if len(unnamed) > 1:
        raise InputError(
            f'In session "{records[0].session}" the observers rated {listing(sorted(unnamed))} unnamed items, '
            "which cannot be matched by position. Add a column that names the items."
        )
