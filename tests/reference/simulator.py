"""OASTES as Bakeman, Quera & Gnisci (2009) word it: on the code-time grid, drawing again on a repeat.

Events are (code, onset, offset) in whole seconds, offsets exclusive.
"""

import math

import numpy as np

from tests.reference import linkers, time_grid
from tests.reference.chance_models import fitted_counts, independent_counts, kappa_from

SHORTEST = 3


def scheme(k, variability, mean=20):
    """Each code's probability R and mean duration M."""
    first, last = {"low": (0.75, 1.25), "medium": (0.5, 1.5), "high": (0.25, 1.75)}[variability]
    shares = np.linspace(first / k, last / k, k).tolist()
    codes = [chr(ord("A") + at) for at in range(k)]
    return dict(zip(codes, shares, strict=True)), {
        c: mean / (r * k) for c, r in zip(codes, shares, strict=True)
    }


def _any_code(random, shares):
    return random.choices(list(shares), list(shares.values()))[0]


def master(random, shares, means, sd=0.2, length=900, repeats=False):
    events, time = [], 0
    while time < length:
        code = _any_code(random, shares)
        if events and code == events[-1][0] and not repeats:
            continue
        duration = max(round(random.gauss(means[code], sd * means[code])), SHORTEST)
        events.append((code, time, time + duration))
        time += duration
    return events


def observer(random, truth, shares, means, accuracy, sd=0.2, length=900, repeats=False):
    column = [at for at, (_, onset, offset) in enumerate(truth) for _ in range(onset, offset)]
    events, time = [], 0
    while time < length:
        at = column[time]
        if truth[at][2] - time <= SHORTEST and time > truth[at][1] and at + 1 < len(truth):
            at += 1
        code = truth[at][0] if random.random() < accuracy else _any_code(random, shares)
        if events and code == events[-1][0] and not repeats:
            continue
        spread = sd * means[code] * math.sqrt(1 - accuracy)
        duration = max(round(random.gauss(truth[at][2] - time, spread)), SHORTEST)
        events.append((code, time, min(time + duration, length)))
        time += duration
    return events


def pair(random, k, variability, accuracy, **settings):
    shares, means = scheme(k, variability)
    truth = master(random, shares, means, **settings)
    return [observer(random, truth, shares, means, accuracy, **settings) for _ in range(2)]


def kappa(table):
    """Of a Counter of cells; with a nil label, expected counts come from iterative proportional fitting."""
    labels = sorted({label for cell in table for label in cell}, key=lambda label: label or "")
    counts = np.array([[table[row, column] for column in labels] for row in labels], dtype=float)
    return kappa_from(counts, fitted_counts(counts, 50) if labels[0] is None else independent_counts(counts))


def kappas(first, second):
    """By each of the paper's five methods."""
    found = {
        "time-unit": kappa(time_grid.time_unit(first, second)),
        "tolerance": sum(map(kappa, time_grid.tolerance(first, second))) / 2,
    }
    for link in (linkers.observer, linkers.interact, linkers.gseq):
        found[link.__name__] = kappa(linkers.link_table(first, second, link(first, second)))
    return found
