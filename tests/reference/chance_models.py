"""Chance models done the slow way: by iteration, by enumeration, and by search."""

from itertools import permutations
from statistics import fmean, pvariance

import numpy as np


def fitted_counts(counts, rounds=5000):
    """Expected counts by iterative proportional fitting, with cell (0, 0) a structural zero."""
    counts = np.asarray(counts, dtype=float)
    fitted = np.ones_like(counts)
    fitted[0, 0] = 0
    for _ in range(rounds):
        for axis in (1, 0):
            sums = fitted.sum(axis=axis, keepdims=True)
            fitted *= counts.sum(axis=axis, keepdims=True) / np.where(sums > 0, sums, 1)
        if np.abs(fitted.sum(axis=1) - counts.sum(axis=1)).max() < 1e-12:
            break
    return fitted


def kappa_from(counts, expected, weights=None):
    """Weighted kappa as Bakeman (2022) prints it; without weights, Cohen's."""
    weights = 1 - np.eye(len(counts)) if weights is None else weights
    return 1 - (weights * counts).sum() / (weights * expected).sum()


def independent_counts(counts):
    counts = np.asarray(counts, dtype=float)
    return np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()


def collapsed(counts, code):
    """The 2 x 2 table of one code against all else."""
    sides = np.array([np.arange(len(counts)) == code, np.arange(len(counts)) != code], dtype=float)
    return sides @ counts @ sides.T


def shuffled_agreements(standard, observer):
    """The mean and variance of the number of agreements, over every order of the observer's ratings."""
    hits = [sum(a == b for a, b in zip(standard, order, strict=True)) for order in permutations(observer)]
    return fmean(hits), pvariance(hits)


def gardner_table(prevalence, accuracy):
    """The triple sum in the appendix of Bakeman (2022)."""
    codes = range(len(prevalence))

    def says(code, truth):
        return accuracy if code == truth else (1 - accuracy) / (len(prevalence) - 1)

    return np.array(
        [[sum(says(i, k) * says(j, k) * prevalence[k] for k in codes) for j in codes] for i in codes]
    )


def searched_accuracy(counts, weights=None):
    """The accuracy whose table has the observed kappa, by bisection."""
    counts = np.asarray(counts, dtype=float)
    prevalence = (counts.sum(axis=0) + counts.sum(axis=1)) / (2 * counts.sum())
    observed = kappa_from(counts, independent_counts(counts), weights)
    low, high = 1 / len(counts), 1.0
    for _ in range(45):
        middle = (low + high) / 2
        table = gardner_table(prevalence, middle)
        if kappa_from(table, independent_counts(table), weights) < observed:
            low = middle
        else:
            high = middle
    return low
