"""The warnings for what a format does not keep."""

from collections.abc import Collection
from typing import Literal

import numpy as np

from agreecore import Events, Ratings, Record, Study, counted, listing, seconds_text

Feature = Literal[
    "clock", "bounds", "factors", "marks", "scheme", "order", "standard", "empty records", "intervals"
]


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

    def of(tiers: list[str]) -> str:
        return f" of {listing(tiers)}" if len(study.tiers) > 1 else ""

    lost: dict[Feature, str | bool | int | None] = {
        "bounds": bool(bounded)
        and f"the declared bounds of {counted(len(bounded), 'session')}. Give --window when comparing.",
        "factors": bool(factors) and f"the factors ({listing(factors)}). Keep the original file for them.",
        "clock": any(record.clock for record in records)
        and "the time in the recording from which the times count. Check that it is the same for all observers.",
        "marks": marks and f"the stretches that are marked but have no code ({marks:,}).",
        "scheme": bool(declared)
        and f"the declared codes{of(declared)}. Give --codes where unused ones or the order matter.",
        "order": bool(scales) and f"the scale{of(scales)}. Give its order with --codes.",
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
