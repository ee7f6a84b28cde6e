"""What makes two codes the same, and the order in which codes stand."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

import numpy as np

from agreecore.model.columns import Floats, Ints

UNCODED = "(none)"
"""The category of time that an observer left uncoded."""

_WHOLE = re.compile(r"([+-]?[0-9]+)\.0+")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{2,3})?")
_DIGITS = re.compile(r"([0-9]{1,18})")
_INVISIBLE = dict.fromkeys([0x200B, 0xFEFF]) | {0xA0: " "}


def clean_name(text: str) -> str:
    """Text trimmed and normalised, so that names which look the same are the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def clean_code(value: object) -> str:
    """A code as trimmed, normalised text, in which 1 and 1.0 are one. None and NaN are the empty code."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else str(value)
    text = clean_name(str(value))
    whole = _WHOLE.fullmatch(text) if text.endswith("0") else None
    return whole[1] if whole else text


def code_value(code: str) -> float | None:
    """The number that a code spells, if it spells one."""
    if _NUMBER.fullmatch(code) and math.isfinite(value := float(code)):
        return value
    return None


def code_values(codes: Iterable[str | None]) -> Floats | None:
    """The codes as numbers, or None if any is not one."""
    values = []
    for code in codes:
        if code is None or (value := code_value(code)) is None:
            return None
        values.append(value)
    return np.array(values, dtype=np.float64)


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts "s2" before "s10", ignoring case."""
    parts = _DIGITS.split(name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


def code_order(codes: Iterable[str], declared: Sequence[str] = ()) -> tuple[str, ...]:
    """The declared codes, then the others: in numeric order if all are numbers, else in natural order."""
    rest = list(set(codes).difference(declared))
    values = code_values(rest)
    if values is None:
        return (*declared, *sorted(rest, key=natural_key))
    return (*declared, *(code for _, code in sorted(zip(values.tolist(), rest, strict=True))))


def index_codes(values: Iterable[Hashable]) -> tuple[tuple[str, ...], Ints]:
    """The distinct clean codes in order, and each value's place among them; -1 for an empty one."""
    seen: defaultdict[Hashable, int] = defaultdict(count().__next__)
    raw = np.fromiter(map(seen.__getitem__, values), dtype=np.int64)
    names = [clean_code(value) for value in seen]
    codes = code_order(name for name in names if name)
    place = {code: at for at, code in enumerate(codes)}
    return codes, np.array([place.get(name, -1) for name in names], dtype=np.int64)[raw]
