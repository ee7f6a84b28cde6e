"""Gwet's coefficients item by item, with agreement weights. An item is a list of codes, None for a gap."""

from itertools import permutations
from statistics import fmean

import numpy as np


def _shares(ratings, size):
    return np.bincount(ratings, minlength=size) / len(ratings)


def coefficients(items, weights):
    """Each coefficient by name. Codes are places in `weights`, a symmetric matrix with 1 on its diagonal."""
    size = len(weights)
    rated = [given for item in items if (given := [code for code in item if code is not None])]
    agreement = fmean(
        fmean(weights[a, b] for a, b in permutations(item, 2)) for item in rated if len(item) > 1
    )
    shares = np.mean([_shares(item, size) for item in rated], axis=0)
    own = [
        _shares([code for code in column if code is not None], size) for column in zip(*items, strict=True)
    ]
    chance = {
        "fleiss-kappa": shares @ weights @ shares,
        "conger-kappa": fmean(a @ weights @ b for a, b in permutations(own, 2)),
        "gwet-ac1": weights.sum() / (size * (size - 1)) * (shares * (1 - shares)).sum(),
        "brennan-prediger": weights.sum() / size**2,
    }
    return {name: (agreement - expected) / (1 - expected) for name, expected in chance.items()}


def jackknife_error(statistic, items):
    """The standard error from leaving out each item in turn."""
    values = np.array([statistic(np.delete(items, at, axis=0)) for at in range(len(items))])
    return float(np.sqrt((len(items) - 1) * values.var()))
