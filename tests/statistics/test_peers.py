"""Seeded random data, against scikit-learn, statsmodels, krippendorff and scipy."""

import krippendorff
import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import cohen_kappa_score, f1_score
from statsmodels.stats import inter_rater
from statsmodels.stats.proportion import proportion_confint

import agreecore
from agreecore.distributions import f_critical, f_tail, t_critical
from tests.reference.chance_models import collapsed
from tests.statistics.calls import close, estimate, random_ratings

SEEDS = range(12)


def sample(seed, observers=None, gaps=0.0):
    rng = np.random.default_rng(seed)
    codes = 50 if seed % 4 == 3 else int(rng.integers(2, 8))
    return random_ratings(rng, int(rng.integers(30, 200)), observers or int(rng.integers(3, 7)), codes, gaps)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("scheme", [None, "linear", "quadratic"])
def test_kappa_and_its_errors(seed, scheme):
    ratings = sample(seed, 2).astype(int)
    found = estimate(agreecore.ratings(ratings), f"weighted-kappa:weights={scheme}" if scheme else "kappa")
    scale = np.arange(ratings.max() + 1)
    assert found.value == close(cohen_kappa_score(*ratings.T, labels=scale, weights=scheme))
    peer = inter_rater.cohens_kappa(inter_rater.to_table(ratings, bins=len(scale))[0], wt=scheme)
    assert (found.se, found.details["null_se"], found.p) == close(
        (peer.std_kappa, peer.std_kappa0, peer.pvalue_one_sided)
    )
    assert found.ci == close((peer.kappa_low, peer.kappa_upp))


@pytest.mark.parametrize("seed", [0, 1, 2, 4])
def test_statistics_by_code(seed):
    ratings = sample(seed, 2).astype(int)
    study, counts = agreecore.ratings(ratings), inter_rater.to_table(ratings)[0]
    kappas = estimate(study, "code-kappas")
    for at, (code, kappa) in enumerate(kappas.details["codes"].items()):
        peer = inter_rater.cohens_kappa(collapsed(counts, at))
        assert kappa == close(peer.kappa)
        if counts[at, at]:
            assert kappas.details["intervals"][code] == close([peer.kappa_low, min(peer.kappa_upp, 1)])
    assert kappas.value == min(kappas.details["codes"].values())
    specific = estimate(study, "specific-agreement").details["codes"]
    assert list(specific.values()) == close(f1_score(*ratings.T, average=None).tolist())
    assert estimate(study, "kappa-max").value == close(inter_rater.cohens_kappa(counts).kappa_max)
    wilson = proportion_confint(counts.trace(), counts.sum(), method="wilson")
    assert estimate(study, "percent-agreement").ci == close(wilson)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("name", "method", "observers"),
    [("fleiss-kappa", "fleiss", None), ("brennan-prediger", "randolph", None), ("scott-pi", "fleiss", 2)],
)
def test_many_observers(seed, name, method, observers):
    ratings = sample(seed, observers)
    peer = inter_rater.fleiss_kappa(inter_rater.aggregate_raters(ratings)[0], method)
    assert estimate(agreecore.ratings(ratings), name).value == close(peer)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("level", ["nominal", "ordinal", "interval", "ratio"])
def test_alpha(seed, level):
    ratings = sample(seed, 2 + seed % 3, gaps=0.25) ** 1.5
    peer = krippendorff.alpha(ratings.T, level_of_measurement=level)
    assert estimate(agreecore.ratings(ratings), f"krippendorff-alpha:level={level}").value == close(peer)


@pytest.mark.parametrize("level", ["ordinal", "interval", "ratio"])
def test_alpha_of_hundreds_of_values(level):
    rng = np.random.default_rng(1)
    ratings = 1e4 + rng.normal(size=(30, 1)) + rng.normal(size=(30, 10))
    peer = krippendorff.alpha(ratings.T, level_of_measurement=level)
    assert estimate(agreecore.ratings(ratings), f"krippendorff-alpha:level={level}").value == close(peer)


@pytest.mark.parametrize("top", [1, 2.5, 29, 1e3, 1e6])
@pytest.mark.parametrize("bottom", [1, 3.3, 60, 1e4, 2e6])
def test_distributions(top, bottom):
    for f in (0, 0.3, 1, 1.002, 4, 100):
        assert f_tail(f, top, bottom) == pytest.approx(stats.f.sf(f, top, bottom), rel=1e-7)
    assert f_critical(0.025, top, bottom) == pytest.approx(stats.f.isf(0.025, top, bottom), rel=1e-7)
    assert t_critical(bottom) == pytest.approx(stats.t.isf(0.025, bottom), rel=1e-7)
