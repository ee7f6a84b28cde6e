"""Raw agreement, and the agreement that chance alone would give (Bakeman 2022)."""

import math

from attrs import evolve

from agreecore import Estimate, Panel, Statistic, Table
from agreecore_plugins.statistics.chance import Margins
from agreecore_plugins.statistics.intervals import SHARE, has_formulas, linearised, wilson
from agreecore_plugins.statistics.measurements import is_categorical
from agreecore_plugins.statistics.profiles import anonymous, profiles_of
from agreecore_plugins.statistics.sums import dot
from agreecore_plugins.statistics.weights import Distances


def table_agreement(table: Table, options: object) -> Estimate:
    share = float(Margins.of(table).agreement())
    if not has_formulas(table):
        return Estimate(share)
    se = math.sqrt(share * (1 - share) / table.total)
    return Estimate(share, se, wilson(share, table.total), interval="Wilson score interval")


def panel_agreement(panel: Panel, options: object) -> Estimate:
    """The share of pairs of observers who agree on an item, averaged over the items that have a pair."""
    profiles = profiles_of(anonymous(panel))
    missed = profiles.apart(Distances(profiles.size)) * profiles.per_pair()
    items = float(profiles.paired.sum())
    share = max(1 - dot(profiles.paired, missed) / items, 0.0)
    if not panel.independent:
        return Estimate(share)
    estimate = linearised(share, 1 - missed - share, profiles.paired, "mean over items", SHARE)
    if estimate.se is not None and estimate.se < 1e-12:  # All items are alike: count each as one trial.
        return evolve(estimate, ci=wilson(share, items), interval="Wilson score interval")
    return estimate


def chance_agreement(table: Table, options: object) -> float:
    margins = Margins.of(table)
    return margins.defined(margins.chance())


PERCENT_AGREEMENT = Statistic(
    "percent-agreement",
    "The share of tallies on which the observers agree, not corrected for chance.",
    citation="Bakeman (2022), Behavior Research Methods",
    of_table=table_agreement,
    of_panel=panel_agreement,
    of_stack=lambda table, counts, _: Margins.of(table, counts).agreement(),
    bounds=SHARE,
    default=True,
)

CHANCE_AGREEMENT = Statistic(
    "chance-agreement",
    "The agreement that two observers would reach by chance, given how often each used each code.",
    citation="Cohen (1960), Educational and Psychological Measurement 20, 37-46",
    of_table=chance_agreement,
    of_stack=lambda table, counts, _: Margins.of(table, counts).chance(),
    bounds=SHARE,
    default=is_categorical,
)
