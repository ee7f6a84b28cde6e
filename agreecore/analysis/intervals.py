"""95% intervals by resampling, for any statistic. docs/intervals.md gives their coverage."""

import numpy as np
from attrs import evolve

from agreecore.analysis.estimating import Estimator
from agreecore.analysis.parts import Parts
from agreecore.analysis.resampling import over_items, over_parts
from agreecore.analysis.student import t_975
from agreecore.model.comparison import Tally
from agreecore.model.results import Estimate

_FEWEST_PARTS = 4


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
    if se < 1e-12:
        return _without(estimate, f"the {parts.words} do not differ, so they cannot show the uncertainty")
    assert estimate.value is not None
    lowest, highest = estimator.statistic.plugin.bounds
    margin = t_975(size - 1) * se
    ci = (max(estimate.value - margin, min(lowest, estimate.value)), min(estimate.value + margin, highest))
    return evolve(estimate, se=se, ci=ci, interval=words)


def _without(estimate: Estimate, reason: str) -> Estimate:
    return evolve(estimate, se=None, ci=None, interval=f"none: {reason}")
