"""Whether ratings are measurements or codes, which decides the statistics that run by default."""

import numpy as np

from agreecore import LIMITS, Panel, Tally
from agreecore_plugins.statistics.weights import are_numbers

_SCALE_POINTS = 20
"""Up to this many whole numbers are more likely codes or a rating scale than measurements."""
_NEAR = 1 / 8
"""Of the list of codes. Two that are drawn at random lie a third of it apart."""


def may_be_measured(tally: Tally) -> bool:
    """Whether the ratings are numbers of which few recur, or many different numbers that mostly lie close."""
    panel = tally.panel
    if panel is None:
        return False
    size = len(panel.codes)
    if size <= min(_SCALE_POINTS, panel.total) or not are_numbers(panel.codes):
        return False
    if size <= _SCALE_POINTS:
        return panel.scale is not None and bool((panel.scale % 1).any())
    if size > min(LIMITS.table_codes, panel.total / 2):
        return True
    differing, apart = _differences(panel)
    return differing > 1 / 2 and apart < _NEAR * size


def is_measured(tally: Tally) -> bool:
    """Whether, beyond that, the observers seldom give the very same number, as they would a numbered code."""
    panel = tally.panel
    if panel is None or not may_be_measured(tally):
        return False
    return len(panel.codes) > LIMITS.table_codes or _differences(panel)[0] > 1 / 2


def is_categorical(tally: Tally) -> bool:
    return not is_measured(tally)


def is_categorical_group(tally: Tally) -> bool:
    """Whether a tally has codes but no table: three or more observers, or counts."""
    return tally.panel is not None and not tally.tables and is_categorical(tally)


def _differences(panel: Panel) -> tuple[float, float]:
    """The share of ratings that differ from their item's highest, and by how many places among the codes."""
    if panel.ratings is None:
        return 0.0, 0.0
    given = panel.ratings >= 0
    gaps = np.where(given, panel.ratings.max(axis=1, keepdims=True) - panel.ratings, 0)
    others, differing, places = (
        float(panel.weights @ own)
        for own in (np.maximum(given.sum(axis=1) - 1, 0), np.count_nonzero(gaps, axis=1), gaps.sum(axis=1))
    )
    return (differing / others, places / differing) if differing else (0.0, 0.0)
