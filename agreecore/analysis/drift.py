"""Follows each pair's agreement over its sessions."""

import math
from collections.abc import Sequence

import numpy as np

from agreecore.analysis.engine import Engine
from agreecore.model.columns import Floats
from agreecore.model.results import Drift, Result

LEAST_DROP = 0.15
"""A session is marked only if it is at least this far below the median, however alike the others are."""
_MAD_TO_SD = 1.4826
_ONE_TAILED_1_PERCENT = 2.326


def drift_of(sessions: Sequence[Result], engine: Engine) -> Drift:
    """The drift of one method, tier and pair, from its results in session order."""
    label = engine.plan.headline.label if engine.plan.headline else None
    values = tuple(
        next((e.value for e in result.statistics if e.label == label), None)
        if any(estimate.label == label for estimate in result.statistics)
        else engine.headline(result.tally)
        for result in sessions
    )
    names = tuple(result.session or "" for result in sessions)
    defined = np.array([value for value in values if value is not None])
    median = float(np.median(defined)) if len(defined) else None
    low: tuple[str, ...] = ()
    if median is not None and len(defined) >= 3:
        floor = median - max(3 * _MAD_TO_SD * float(np.median(np.abs(defined - median))), LEAST_DROP)
        low = tuple(
            name for name, value in zip(names, values, strict=True) if value is not None and value < floor
        )
    first = sessions[0]
    return Drift(first.label, first.tier, first.observers, names, values, median, low, _falling(defined))


def _falling(values: Floats) -> bool:
    """Mann and Kendall's test for a downward trend at the 1% level, as a study tests many pairs and tiers."""
    size = len(values)
    if size < 6:
        return False
    falls = sum(np.sign(values[at] - values[at + 1 :]).sum() for at in range(size - 1))
    z = (falls - 1) / math.sqrt(size * (size - 1) * (2 * size + 5) / 18)
    drop = values[: size // 3].mean() - values[-(size // 3) :].mean()
    return bool(z > _ONE_TAILED_1_PERCENT and drop > LEAST_DROP / 3)
