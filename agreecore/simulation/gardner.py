"""Gardner's (1995) model of two fallible observers, as in the appendix of Bakeman (2022)."""

from collections.abc import Sequence

import numpy as np

from agreecore.errors import InputError
from agreecore.model.columns import Floats


def expected_table(prevalence: Sequence[float] | Floats, accuracy: float) -> Floats:
    """The shares in the agreement table of two independent, equally accurate observers.

    `prevalence` says how often each code is the true one, in shares or counts. An observer gives the true
    code with probability `accuracy`, and otherwise any other code alike.
    """
    truth = np.asarray(prevalence, dtype=np.float64)
    if truth.ndim != 1 or len(truth) < 2:
        raise InputError("Give a prevalence for each of two or more codes.")
    if not np.isfinite(truth).all() or truth.min() < 0 or not truth.any():
        raise InputError("Prevalences are shares or counts: none may be negative, and not all may be 0.")
    if not 0 <= accuracy <= 1:
        raise InputError(f"An accuracy is a share from 0 to 1, such as 0.85, not {accuracy:g}.")
    decisions = np.full((len(truth), len(truth)), (1 - accuracy) / (len(truth) - 1))
    np.fill_diagonal(decisions, accuracy)
    table: Floats = (decisions * (truth / truth.sum())) @ decisions.T
    return table
