"""Time-unit kappa's table: how long the observers gave each pair of codes (Bakeman, Quera & Gnisci 2009)."""

import numpy as np

from agreecore import Comparison, Method, Tally
from agreecore_plugins.methods.sources import TIMED_EVENTS
from agreecore_plugins.methods.sweep import Sweep


def tally(comparison: Comparison, options: object) -> Tally:
    sweep = Sweep(comparison)
    cells = sweep.no_time()
    for pieces, _ in sweep.batches():
        np.add.at(cells, pieces.first * sweep.side + pieces.second, pieces.end - pieces.start)
    return Tally(tables=sweep.tables(cells))


METHOD = Method(
    "time-unit",
    "Every moment is tallied by the two observers' codes at that moment.",
    citation=TIMED_EVENTS,
    tally=tally,
    default=True,
    primary=True,
)
