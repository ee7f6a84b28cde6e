"""Short ways to ask the public API for one statistic, and the data that several tests share."""

import numpy as np
import pytest

import agreecore

SMOKING = [[61, 2], [6, 25]]
HEALTH = [[2, 12, 8, 0], [9, 35, 43, 7], [4, 36, 103, 40], [1, 8, 36, 22]]
HEALTH_CODES = ["Poor", "Fair", "Good", "Excellent"]
COUGH = [[12, 4, 2], [12, 56, 0], [3, 4, 1]]


def printed(text):
    """A value as a source prints it: right to its last digit."""
    return pytest.approx(float(text), abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def close(value):
    return pytest.approx(value, abs=1e-9)


def rated(text):
    """Ratings as `a b . / a a b`: an observer a group, named o1, o2 ..., and a dot for a gap."""
    groups = [[None if code == "." else code for code in group.split()] for group in text.split("/")]
    return agreecore.ratings({f"o{at}": group for at, group in enumerate(groups, 1)})


def timed(**sessions):
    """Sessions as `rest 0 50, walk 50 100 / rest 0 100`, an observer a group."""
    rows = [
        (session, f"o{at}", code, float(onset), float(offset))
        for session, text in sessions.items()
        for at, group in enumerate(text.split("/"), 1)
        for code, onset, offset in map(str.split, group.split(","))
    ]
    names = ("session", "observer", "code", "onset", "offset")
    return agreecore.events(dict(zip(names, map(list, zip(*rows, strict=True)), strict=True)))


def study_of(data):
    if isinstance(data, str):
        return rated(data)
    return data if isinstance(data, agreecore.Study) else agreecore.table(data)


def whole(report):
    """The pooled result with the most observers."""
    return max((r for r in report.results if r.session is None), key=lambda r: len(r.observers))


def estimate(data, statistic, **settings):
    """One statistic of a study, of ratings as text, or of a table's counts."""
    return whole(agreecore.compare(study_of(data), statistics=[statistic], **settings)).statistics[0]


def random_ratings(rng, items, observers, codes, gaps=0.0, right=0.6):
    """Items by observers: simulated codes from 0 up, of uneven prevalence, with NaN for a gap."""
    truth = rng.choice(codes, size=(items, 1), p=rng.dirichlet(np.full(codes, 3)))
    shape = items, observers
    ratings = np.where(rng.random(shape) < right, truth, rng.integers(codes, size=shape)).astype(float)
    ratings[rng.random(shape) < gaps] = np.nan
    return ratings
