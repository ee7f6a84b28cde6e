"""Numbers with a decimal point or comma, and perhaps marks between thousands."""

import re
from collections.abc import Iterable
from decimal import Decimal

_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<mark>[.,'’ \u00a0\u202f])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,5})"
    r"(?:(?!(?P=mark))(?P<point>[.,])(?P<part>[0-9]{1,30}))?"
)
_PLAIN_SIGNS = str.maketrans("−－．０１２３４５６７８９", "--.0123456789")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def parse_number(text: str, thousands: str = "") -> Decimal | None:
    """The number that text spells, exactly. In 1,234 the mark is decimal unless it is among `thousands`."""
    if not text.isascii():
        text = text.translate(_PLAIN_SIGNS)
    if _PLAIN.fullmatch(text) and not (thousands and (mark := doubtful_mark(text)) and mark in thousands):
        return Decimal(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return Decimal(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}")
    return None


def doubtful_mark(text: str) -> str:
    """The mark in a number such as 1.234 or 1,234, which may be decimal or not; else the empty text."""
    found = _EITHER_WAY.fullmatch(text)
    return found[1] if found else ""


def marks_shown(texts: Iterable[str]) -> tuple[set[str], set[str]]:
    """The marks that some number shows to be decimal, and those that some shows to part thousands."""
    decimal, thousands = set(), set()
    for text in texts:
        if doubtful_mark(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            thousands.add(grouped["mark"])
            decimal.add(grouped["point"])
        elif ":" in text or _PLAIN.fullmatch(text):
            decimal.update(mark for mark in ".," if mark in text)
    return decimal & {".", ","}, thousands
