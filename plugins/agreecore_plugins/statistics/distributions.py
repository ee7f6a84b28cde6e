"""The normal, t and F distributions. Default statistics need them, and scipy is too slow to import."""

import math
from functools import lru_cache

Z = 1.959963984540054
"""The normal quantile of a 95% interval."""


def normal_tail(z: float) -> float:
    """The chance of a standard normal value above z."""
    return math.erfc(z / math.sqrt(2)) / 2


def _beta(a: float, b: float, x: float, rest: float) -> float:
    """The regularised incomplete beta function, by its continued fraction. `rest` is 1 - x."""
    if x <= 0 or rest <= 0:
        return float(x > 0)
    if x > (a + 1) / (a + b + 2) and rest < (b + 1) / (a + b + 2):
        return 1 - _beta(b, a, rest, x)
    # Lentz's method: `above` and `below` are ratios of successive numerators and denominators.
    fraction, above, below, step = 1.0, 1.0, 0.0, 0
    while step < 2 or abs(above * below - 1) > 1e-15:
        step += 1
        m = step // 2
        term = x * (-(a + m) * (a + b + m) if step % 2 else m * (b - m)) / ((a + step - 1) * (a + step))
        above = (1 + term / above) or 1e-300
        below = 1 / ((1 + term * below) or 1e-300)
        fraction *= above * below
    log_front = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) + a * math.log(x) + b * math.log(rest)
    return math.exp(log_front) / (a * fraction)


def f_tail(f: float, top: float, bottom: float) -> float:
    """The chance of a value above f, with these degrees of freedom."""
    whole = bottom + top * f
    return _beta(bottom / 2, top / 2, bottom / whole, top * f / whole)


@lru_cache(maxsize=1024)
def f_critical(tail: float, top: float, bottom: float) -> float:
    """The value of F that is passed with this chance."""
    low, high = -50.0, 50.0
    while high - low > 1e-11:
        middle = (low + high) / 2
        if f_tail(math.exp(middle), top, bottom) > tail:
            low = middle
        else:
            high = middle
    return math.exp((low + high) / 2)


def t_critical(freedom: float) -> float:
    """The t quantile of a 95% interval."""
    return math.sqrt(f_critical(0.05, 1.0, freedom))
