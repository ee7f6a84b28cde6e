"""95% intervals by resampling, for any statistic. docs/intervals.md gives their coverage."""

import math

import numpy as np
from attrs import evolve

from agreecore.analysis.estimating import Estimator
from agreecore.analysis.parts import Parts
from agreecore.analysis.resampling import of_tallies, over_items, over_parts
from agreecore.analysis.tallying import pool
from agreecore.distributions import t_critical
from agreecore.model.comparison import Tally
from agreecore.model.results import Estimate
from agreecore.model.table import Table

_FEWEST_PARTS = 4
_NEGLIGIBLE = 1e-9
_STEEPEST = 1.0
"""A margin on the logit scale is no more than this: more would widen intervals that already cover enough."""


def with_bootstrap(
    estimate: Estimate, estimator: Estimator, tally: Tally, resamples: int, seed: int
) -> Estimate:
    """For independent items: the percentile interval."""
    values = over_items(estimator, tally, resamples, seed)
    defined = values[np.isfinite(values)]
    if len(defined) < max(resamples / 2, 2):
        return _without(estimate, "the statistic is undefined in most resamples")
    warnings = estimate.warnings
    if len(defined) < resamples:
        warnings += (
            f"{resamples - len(defined):,} of {resamples:,} resamples had no value, and are left out.",
        )
    low, high = np.quantile(defined, [0.025, 0.975]).tolist()
    words = f"percentile bootstrap of items, {resamples:,} resamples"
    return evolve(estimate, se=float(defined.std(ddof=1)), ci=(low, high), interval=words, warnings=warnings)


def with_parts(
    estimate: Estimate, estimator: Estimator, parts: Parts, codes: tuple[str, ...], resamples: int, seed: int
) -> Estimate:
    """For dependent tallies: a t interval whose standard error is the jackknife's, or else the bootstrap's."""
    size = len(parts.tallies)
    if size < _FEWEST_PARTS:
        return _without(estimate, "the tallies depend on each other, and are too few to resample")
    if resamples:
        weights = np.random.default_rng(seed).multinomial(size, np.full(size, 1 / size), resamples)
        values = over_parts(estimator, parts.tallies, codes, weights.astype(np.float64))
        values, inflation = values[np.isfinite(values)], size / (size - 1)
        words, enough = f"bootstrap of {parts.words}, {resamples:,} resamples", len(values) > resamples / 2
    else:
        values, inflation = over_parts(estimator, parts.tallies, codes, 1 - np.eye(size)), size - 1
        words, enough = f"jackknife over {parts.words}", bool(np.isfinite(values).all())
    if not enough:
        return _without(estimate, f"the value rests on too few of the {parts.words}")
    se = float(np.sqrt(values.var() * inflation))
    assert estimate.value is not None
    value, bounds = estimate.value, estimator.statistic.plugin.bounds
    unseen = _unseen(estimator, parts, codes, value)
    flat = se < _NEGLIGIBLE
    if flat and not (unseen and value > bounds[1] - _NEGLIGIBLE):
        return _without(estimate, f"the {parts.words} do not differ, so they cannot show the uncertainty")
    low, high = _around(value, t_critical(size - 1) * se, bounds)
    low = max(value - math.hypot(value - low, min(unseen, 0)), min(bounds[0], value))
    high = min(value + math.hypot(high - value, max(unseen, 0)), max(bounds[1], value))
    if flat:
        words = f"the most disagreement that {parts.decisions:,.0f} decisions could have failed to show"
    return evolve(estimate, se=None if flat else se, ci=(low, high), interval=words)


def _around(value: float, margin: float, bounds: tuple[float, float]) -> tuple[float, float]:
    """The symmetric interval, joined with that on the logit scale of the statistic's range.

    Near a bound the spread shrinks with the distance from it, so a lucky sample also looks precise. The
    logit (for kappa, Fisher's z) reaches further from the bound to make up for that.
    """
    below, above = value - bounds[0], bounds[1] - value
    down = up = margin
    if min(below, above) > _NEGLIGIBLE and (slope := 1 / below + 1 / above):
        growth = math.expm1(min(margin * slope, _STEEPEST))
        down = max(margin, growth / (slope + growth / below))
        up = max(margin, growth / (slope + growth / above))
    return value - down, value + up


def _unseen(estimator: Estimator, parts: Parts, codes: tuple[str, ...], value: float) -> float:
    """How far the value would move with disagreements of a kind too rare to have shown.

    No resample holds what the data lack. Something that happens to this share of decisions is missing from
    all of them one time in forty (Clopper and Pearson's limit for a count of 0).
    """
    if not parts.decisions or not estimator.uses_tables(parts.tallies[0]):
        return 0.0
    share = 1 - 0.025 ** (1 / parts.decisions)
    tables = tuple(_with_disagreement(table, share) for table in pool(parts.tallies, codes).tables)
    moved = of_tallies(estimator, [Tally(tables)])[0] - value
    return float(moved) if abs(moved) > _NEGLIGIBLE else 0.0


def _with_disagreement(table: Table, share: float) -> Table:
    """The table with a part of it left to chance: so much that, with even codes, this share would disagree."""
    margin = table.counts.sum(axis=0) + table.counts.sum(axis=1)
    if table.nil and np.count_nonzero(margin) == 1:
        margin[0] = margin.max()  # With one code, the only way to disagree is to miss an event.
    if (used := np.count_nonzero(margin)) < 2:
        return table
    chance = np.outer(margin, margin)
    chance[0, 0] *= not table.nil
    guessed = min(share * used / (used - 1), 1)
    return table.with_counts((1 - guessed) * table.counts + guessed * table.total * chance / chance.sum())


def _without(estimate: Estimate, reason: str) -> Estimate:
    return evolve(estimate, se=None, ci=None, interval=f"none: {reason}")
