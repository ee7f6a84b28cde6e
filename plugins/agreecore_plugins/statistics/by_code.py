"""Statistics with a value for each code: Bakeman's (2022) code kappas, and specific agreement.

Their one value is the lowest code's, so that a requirement on it holds for every code.
"""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from agreecore import Estimate, Floats, Statistic, Table
from agreecore.distributions import Z
from agreecore_plugins.statistics.chance import Margins, ratio
from agreecore_plugins.statistics.intervals import COEFFICIENT, SHARE, around, has_formulas, wilson
from agreecore_plugins.statistics.measurements import is_categorical

Intervals = dict[str, tuple[float, float] | None]


def code_values(codes: Sequence[str], values: Floats) -> dict[str, float | None]:
    """The `codes` entry of a statistic's details."""
    return {code: None if math.isnan(v) else v for code, v in zip(codes, values.tolist(), strict=True)}


def lowest(estimate: Estimate) -> Estimate:
    """The estimate with the value, and name, of its lowest code."""
    defined = {code: value for code, value in estimate.details.get("codes", {}).items() if value is not None}
    if not defined:
        return estimate
    code = min(defined, key=defined.__getitem__)
    return evolve(estimate, value=defined[code], details={**estimate.details, "lowest": code})


def _of_codes(codes: Sequence[str], values: Floats) -> Estimate:
    return lowest(Estimate(None, details={"codes": code_values(codes, values)}))


def _with_intervals(estimate: Estimate, intervals: Intervals, formula: str) -> Estimate:
    listed = {code: interval and list(interval) for code, interval in intervals.items()}
    return evolve(
        estimate,
        ci=intervals[estimate.details["lowest"]],
        interval=f"{formula}, for the lowest code",
        details={**estimate.details, "intervals": listed},
    )


def _least(values: Floats) -> Floats:
    least: Floats = np.fmin.reduce(values, axis=-1, initial=np.nan)
    return least


def _code_kappa_errors(margins: Margins, kappas: Floats) -> Floats:
    """Fleiss, Cohen and Everitt's standard error, on every code's 2 x 2 table at once."""
    r, c, both = (part / margins.total for part in (margins.rows, margins.columns, margins.agreed))
    expected, miss = r + c - 2 * r * c, 1 - kappas
    shares = np.array([both, r - both, c - both, 1 - r - c + both])
    pulls = np.array([miss * (2 - r - c), miss * (1 - c + r) - 1, miss * (1 - r + c) - 1, miss * (r + c)])
    spread = (shares * (pulls - miss * expected) ** 2).sum(axis=0)
    return ratio(np.sqrt(np.maximum(spread, 0.0) / margins.total), expected)


def code_kappas(table: Table, options: object) -> Estimate:
    margins = Margins.of(table)
    kappas = margins.code_kappas()
    margins.defined(_least(kappas))
    estimate = _of_codes(table.codes, kappas)
    if not has_formulas(table):
        return estimate
    errors = _code_kappa_errors(margins, kappas).tolist()
    # For a code with no agreement, or no disagreement, the formula gives an error of about 0.
    intervals = {
        code: around(kappa, Z * se) if agreed and se > 1e-9 else None
        for code, kappa, se, agreed in zip(table.codes, kappas.tolist(), errors, margins.agreed, strict=True)
    }
    estimate = _with_intervals(estimate, intervals, "large-sample formula (Fleiss, Cohen & Everitt)")
    if estimate.ci is None:
        return evolve(estimate, interval="none: the observers always or never agree on the lowest code")
    return estimate


def _specific(margins: Margins) -> Floats:
    return ratio(2 * margins.agreed, margins.rows + margins.columns, 0.0)[..., int(margins.nil) :]


def specific_agreement(table: Table, options: object) -> Estimate:
    margins = Margins.of(table)
    estimate = _of_codes(table.codes, _specific(margins))
    if not has_formulas(table):
        return estimate
    # Of the items to which either observer gave a code, a binomial share s has it from both, and
    # specific agreement is 2s / (1 + s).
    intervals: Intervals = dict.fromkeys(table.codes)
    either = (margins.rows + margins.columns - margins.agreed).tolist()
    for code, both, items in zip(table.codes, margins.agreed.tolist(), either, strict=True):
        if items:
            low, high = wilson(min(both / items, 1.0), items)
            intervals[code] = 2 * low / (1 + low), 2 * high / (1 + high)
    return _with_intervals(estimate, intervals, "Wilson score interval")


CODE_KAPPAS = Statistic(
    "code-kappas",
    "A kappa for each code against all the others. The value is the lowest.",
    citation="Bakeman (2022), Behavior Research Methods",
    of_table=code_kappas,
    of_stack=lambda table, counts, _: _least(Margins.of(table, counts).code_kappas()),
    finish=lowest,
    bounds=COEFFICIENT,
    default=is_categorical,
)

SPECIFIC_AGREEMENT = Statistic(
    "specific-agreement",
    "For each code, how often another observer gave it when one did. The value is the lowest.",
    citation="Cicchetti & Feinstein (1990), Journal of Clinical Epidemiology 43, 551-558",
    of_table=specific_agreement,
    of_stack=lambda table, counts, _: _least(_specific(Margins.of(table, counts))),
    finish=lowest,
    bounds=SHARE,
)
