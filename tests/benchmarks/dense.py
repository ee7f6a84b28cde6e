"""Dense input, through the whole of `compare` and its text report. Quadratic work would take 100 times as long."""

from functools import partial

import numpy as np

import agreecore
from tests.benchmarks.data import columns, records
from tests.benchmarks.rows import Row
from tests.benchmarks.timed import METHODS


def crowded(events):
    """All the events within 2 s, and so inside one tolerance window."""
    data = columns(records(events, seconds=2000))
    return data | {"onset": data["onset"] / 1000, "offset": data["offset"] / 1000}


def spanned(events):
    """Each observer has one event, of a code of its own, that spans all the others."""
    return columns(
        [
            (np.append(code.max() + 1, code), np.append(0, onset), np.append(offset[-1], offset))
            for code, onset, offset in records(events)
        ]
    )


def many_codes(events):
    return columns(records(events, codes=1000))


def reported(make, events, methods=METHODS):
    data = make(events)

    def work():
        report = agreecore.compare(agreecore.events(data), methods)
        report.render("text")
        return report.value("kappa", method=methods[0])

    return work


def refused(events):
    work = reported(crowded, events)

    def refusal():
        try:
            work()
        except agreecore.InputError as error:
            if f"{agreecore.LIMITS.alignment_cells:,}" in str(error):
                return
        raise AssertionError("the alignment was not refused with its limit")

    return refusal


_against_a_tenth = partial(Row, slower=13, megabytes=1000, within=0.05)

ROWS = (
    _against_a_tenth(
        "dense-window",
        "20,000 events each within 2 s, all methods but gseq",
        partial(reported, crowded, 20_000, methods=METHODS[:-1]),
        "2,000",
        partial(reported, crowded, 2000, methods=METHODS[:-1]),
    ),
    Row(
        "dense-gseq",
        "5,000 events each within 2 s, all five methods",
        partial(reported, crowded, 5000),
        seconds=2,
        megabytes=1000,
    ),
    Row("dense-refused", "25,000 events each within 2 s: refused", partial(refused, 25_000), seconds=2),
    _against_a_tenth(
        "dense-span",
        "one event that spans 20,000 others",
        partial(reported, spanned, 20_000),
        "2,000",
        partial(reported, spanned, 2000),
    ),
    _against_a_tenth(
        "dense-codes",
        "1,000 codes, 20,000 events each",
        partial(reported, many_codes, 20_000),
        "2,000",
        partial(reported, many_codes, 2000),
    ),
)
