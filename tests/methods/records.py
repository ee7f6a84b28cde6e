"""Lists of (code, onset, offset) as the methods take them, and seeded random ones."""

from collections import Counter

import numpy as np

from agreecore import SECOND, Comparison, Events
from agreecore_plugins.methods import agreecore_methods

METHODS = {method.name: method for method in agreecore_methods()}
CODES = ("a", "b", "c", "d")
SHAPES = ("exhaustive", "gaps", "overlapping", "points", "mixed")


def as_events(rows, codes=CODES, unit=SECOND):
    code = [codes.index(code) for code, _, _ in rows]
    return Events(codes, code, [row[1] * unit for row in rows], [row[2] * unit for row in rows])


def linked(name, first, second, codes=CODES, unit=SECOND, **options):
    """The links of a method, as a Counter so that order is ignored and a doubled link is not."""
    method = METHODS[name]
    records = (as_events(rows, codes, unit) for rows in (first, second))
    return Counter(method.link(*records, method.options(**options)))


def comparison(first, second, window, codes=CODES, **fields):
    records = as_events(first, codes), as_events(second, codes)
    return Comparison(("anna", "ben"), records, codes, window=np.array(window) * SECOND, **fields)


def tallied(name, compared, **options):
    method = METHODS[name]
    return method.tally(compared, method.options(**options))


def cells(table):
    """A table's cells that are not empty, by their labels."""
    rows, columns = np.nonzero(table.counts)
    return {
        (table.labels[i], table.labels[j]): table.counts[i, j] for i, j in zip(rows, columns, strict=True)
    }


def random_record(rng, shape, most=12, length=40):
    """Few codes and whole times on a short session, so that every kind of tie is common."""
    codes = CODES[: rng.randint(1, len(CODES))]
    onsets = [rng.randrange(length) for _ in range(rng.randint(0, most))]
    if shape in ("exhaustive", "gaps"):
        onsets = sorted(set(onsets))
        spans = list(zip(onsets, [*onsets[1:], length], strict=False))
        if shape == "gaps":
            spans = [(onset, rng.randint(onset + 1, offset)) for onset, offset in spans]
    else:
        durations = {"points": [0], "overlapping": [1, 2, 4, 5, 5, 10, 30], "mixed": [0, 0, 1, 3, 5, 20]}[
            shape
        ]
        spans = [(onset, min(onset + rng.choice(durations), length)) for onset in onsets]
    return in_order((rng.choice(codes), onset, offset) for onset, offset in spans)


def in_order(rows):
    return sorted(rows, key=lambda row: (row[1], row[2], row[0]))
