"""The 95% intervals that formulas give for independent items, and the warning that goes with them."""

import math

from agreecore import Estimate, Floats, Table
from agreecore.distributions import Z, t_critical
from agreecore_plugins.statistics.sums import dot

SHARE = (0.0, 1.0)
COEFFICIENT = (-1.0, 1.0)

_ENOUGH = 5
"""Bland's rule: the normal approximation needs more agreements than this, and more disagreements."""


def has_formulas(table: Table) -> bool:
    """Whether textbook standard errors hold. They assume independent tallies and no structural zero."""
    return table.independent and not table.nil


def around(value: float, reach: float, bounds: tuple[float, float] = COEFFICIENT) -> tuple[float, float]:
    """An interval within the usual range, below which only odd weights or gaps can take a coefficient."""
    floor = bounds[0] if value >= bounds[0] else -math.inf
    return max(value - reach, floor), min(value + reach, bounds[1])


def wilson(share: float, n: float) -> tuple[float, float]:
    """Wilson's score interval, which keeps its width at 0% and 100%."""
    centre, reach = share + Z**2 / (2 * n), Z * math.sqrt(share * (1 - share) / n + Z**2 / (4 * n * n))
    low, high = (centre - reach) / (1 + Z**2 / n), (centre + reach) / (1 + Z**2 / n)
    return min(max(low, 0.0), share), max(min(high, 1.0), share)


def too_few(agreements: float, disagreements: float) -> tuple[str, ...]:
    """The warning, if any, that an interval rests on too few items of one sort."""
    if min(agreements, disagreements) > _ENOUGH + 1e-9:
        return ()
    sort = "agree" if agreements < disagreements else "disagree"
    return (
        f"The observers {sort} on {_ENOUGH} items or fewer, so standard errors and intervals are rough, "
        "and may be far too narrow. Compare more items.",
    )


def linearised(
    value: float,
    influence: Floats,
    weights: Floats,
    formula: str,
    bounds: tuple[float, float] = COEFFICIENT,
) -> Estimate:
    """A value that behaves like a mean over items, each of which pulls it by `influence` (Gwet 2008)."""
    items = float(weights.sum())
    if items < 2:
        return Estimate(value, interval="none: there is only one item")
    se = math.sqrt(dot(weights, influence * influence) / (items * (items - 1)))
    ci = around(value, t_critical(items - 1) * se, bounds)
    return Estimate(value, se, ci, interval=f"{formula}, with a t quantile")
