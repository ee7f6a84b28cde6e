"""Ratings, beside scikit-learn, statsmodels, krippendorff and scipy.

A peer is imported by its own side alone, so that it is no part of our memory.
"""

from functools import partial

import numpy as np

import agreecore
from tests.benchmarks.data import OBSERVERS, WORDS, labels
from tests.benchmarks.rows import Row

RESAMPLES = 2000


def integers(items=1_000_000):
    return dict(zip(OBSERVERS, labels(items, 2).T.copy(), strict=True))


def strings():
    """Every label is an object of its own, as when it is read from a file."""
    return {observer: WORDS[column].tolist() for observer, column in integers().items()}


complete = partial(labels, 100_000, 10)
with_gaps = partial(complete, missing=0.1)
measurements = partial(labels, 20_000, 3, codes=100)


def ours(make, statistic):
    data = make()
    return lambda: agreecore.compare(agreecore.ratings(data), statistics=[statistic]).value(statistic)


def scikit_learn(make):
    from sklearn.metrics import cohen_kappa_score

    return partial(cohen_kappa_score, *make().values())


def statsmodels():
    from statsmodels.stats.inter_rater import aggregate_raters, fleiss_kappa

    data = complete()
    return lambda: fleiss_kappa(aggregate_raters(data)[0])


def krippendorff(make, level):
    from krippendorff import alpha

    return partial(alpha, make().T, level_of_measurement=level)


def our_bootstrap():
    data = integers(10_000)

    def work():
        report = agreecore.compare(agreecore.ratings(data), statistics=["kappa"], bootstrap=RESAMPLES)
        return report.estimate("kappa").ci

    return work


def scipy_bootstrap():
    from scipy.stats import bootstrap
    from sklearn.metrics import cohen_kappa_score

    data = tuple(integers(10_000).values())
    settings = {"paired": True, "vectorized": False, "method": "percentile", "n_resamples": RESAMPLES}
    random = np.random.default_rng(1)
    return lambda: tuple(
        bootstrap(data, cohen_kappa_score, random_state=random, **settings).confidence_interval
    )


ROWS = (
    Row(
        "kappa-integers",
        "kappa, 1,000,000 pairs of integers, 10 codes",
        partial(ours, integers, "kappa"),
        "scikit-learn",
        partial(scikit_learn, integers),
        faster=15,
    ),
    Row(
        "kappa-strings",
        "the same, as lists of strings",
        partial(ours, strings, "kappa"),
        "scikit-learn",
        partial(scikit_learn, strings),
        faster=5,
    ),
    Row(
        "fleiss",
        "Fleiss' kappa, 100,000 items × 10 observers",
        partial(ours, complete, "fleiss-kappa"),
        "statsmodels",
        statsmodels,
        faster=8,
    ),
    Row(
        "alpha-nominal",
        "nominal alpha, the same with 10% missing",
        partial(ours, with_gaps, "krippendorff-alpha"),
        "krippendorff",
        partial(krippendorff, with_gaps, "nominal"),
        faster=5,
    ),
    Row(
        "alpha-interval",
        "interval alpha, 20,000 items × 3, 100 values",
        partial(ours, measurements, "krippendorff-alpha:level=interval"),
        "krippendorff",
        partial(krippendorff, measurements, "interval"),
        faster=100,
        megabytes=100,
    ),
    Row(
        "bootstrap",
        "2,000 resamples of kappa, 10,000 items",
        our_bootstrap,
        "scipy with scikit-learn",
        scipy_bootstrap,
        faster=50,
        within=0.0015,  # The draws differ: this is four standard errors of the difference between two ends.
    ),
)
