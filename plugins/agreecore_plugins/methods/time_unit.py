"""Time-unit kappa's table: how long the observers gave each pair of codes (Bakeman, Quera & Gnisci 2009)."""

from agreecore import Comparison, Method, Tally
from agreecore_plugins.methods.sources import TIMED_EVENTS
from agreecore_plugins.methods.sweep import sweep, time_table


def tally(comparison: Comparison, options: object) -> Tally:
    pieces = sweep(comparison)
    return Tally(tables=(time_table(comparison, pieces, pieces.cells()),))


METHOD = Method(
    "time-unit",
    "Every moment is tallied by the two observers' codes at that moment.",
    citation=TIMED_EVENTS,
    tally=tally,
    default=True,
    primary=True,
)
