"""Numbers and times as text. Rounding never carries a value onto a threshold, or past it."""

import math
from collections.abc import Iterable, Sequence

from agreecore import SECOND

UNDEFINED = "undefined"

_SHARES = ("percent-agreement", "chance-agreement", "specific-agreement", "accuracy")
_MOST_DIGITS = 10


def _side(value: float, threshold: float) -> int:
    gap = round(float(value) - threshold, 12)
    return (gap > 0) - (gap < 0)


def _rounded(value: float, digits: int, thresholds: Iterable[float], down: bool = False) -> str:
    """With as many more digits as it takes to stay on the value's side of each threshold."""
    thresholds = tuple(thresholds)
    while True:
        scaled = round(abs(value) * 10**digits, 7)
        shown = math.copysign(math.floor(scaled if down else scaled + 0.5), value) / 10**digits
        if digits >= _MOST_DIGITS or all(_side(shown, at) == _side(value, at) for at in thresholds):
            return f"{shown + 0.0:,.{digits}f}"
        digits += 1


def number(value: float | None, thresholds: Iterable[float] = (), digits: int = 2) -> str:
    """A coefficient: "0.61". Only perfect agreement is "1.00"."""
    return UNDEFINED if value is None else _rounded(value, digits, (1, *thresholds))


def percent(share: float | None, thresholds: Iterable[float] = (), down: bool = False) -> str:
    """A share: "69%". Only all is "100%", and only none is "0%"."""
    if share is None:
        return UNDEFINED
    return _rounded(100 * share, 0, (100 * at for at in (0, 1, *thresholds)), down) + "%"


def value_text(statistic: str, value: float | None, thresholds: Iterable[float] = ()) -> str:
    """A value of the statistic with this name. Accuracy is rounded down, as its claim is "at least"."""
    if statistic in _SHARES:
        return percent(value, thresholds, down=statistic == "accuracy")
    return number(value, thresholds)


def interval_text(statistic: str, ends: Sequence[float] | None, value: str = "") -> str:
    """An interval of the statistic with this name: "0.50 to 0.72". Empty if there is none.

    It has no fewer decimals than the text of its value, which so never seems to lie outside it.
    """
    digits = len(value.partition(".")[2].removesuffix("%"))
    if statistic in _SHARES:
        down = statistic == "accuracy"
        return " to ".join(_rounded(100 * end, digits, (100,), down) + "%" for end in ends or ())
    return " to ".join(number(end, digits=max(digits, 2)) for end in ends or ())


def p_text(p: float) -> str:
    """A p-value with its sign: "p = 0.012", "p < 0.001"."""
    return "p < 0.001" if p < 0.001 else f"p = {number(p, (0.05, 0.01), digits=3)}"


def amount(count: float, unit: str | None = None) -> str:
    """A count or a number of seconds, with its unit if one is given: "1,200 links", "3.5 s". Only none is "0"."""
    text = _rounded(count, 0 if abs(count) >= 100 else 1, (0,)).removesuffix(".0")
    if unit is None:
        return text
    return f"{text} " + ("s" if unit == "seconds" else unit.removesuffix("s") if text == "1" else unit)


def clock(time: int, digits: int = 1) -> str:
    """Microseconds as a video player shows them, cut and never rounded up: "0:03:07.5"."""
    whole, part = divmod(abs(time), SECOND)
    fraction = f".{part:06d}"[: digits + 1] if digits else ""
    return f"{'-' * (time < 0)}{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}{fraction}"
