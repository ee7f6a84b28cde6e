"""Which codes go wrong: the largest confusions, and each code's own value."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from agreecore import UNCODED, Estimate, Floats, Result

_BY_CODE = ("code-kappas", "fleiss-kappa", "light-kappa")


class Confusion(NamedTuple):
    first: str | None
    second: str | None
    """The two observers' labels; None is nil."""
    amount: float
    """In the table's unit."""
    share: float
    """Of all the disagreement."""


class CodeValue(NamedTuple):
    code: str
    value: float | None
    ci: tuple[float, float] | None = None


def mean_counts(result: Result) -> Floats:
    """The cells of a result's table; of `tolerance`, the mean of its two."""
    counts: Floats = sum((table.counts for table in result.tables[1:]), result.tables[0].counts)
    return counts / len(result.tables)


def is_uncoded(result: Result, label: str | None) -> bool:
    """Whether a label stands for uncoded time, and is not a code that is spelt like it."""
    return label == UNCODED and UNCODED not in result.comparisons[0].codes


def confusions(result: Result, most: int | None = None) -> list[Confusion]:
    """The cells off the diagonal, largest first. Of two tables, the mean."""
    if not result.tables:
        return []
    counts, labels = mean_counts(result), result.tables[0].labels
    np.fill_diagonal(counts, 0)
    rows, columns = np.nonzero(counts)
    amounts = counts[rows, columns]
    total = float(amounts.sum())
    return [
        Confusion(labels[rows[at]], labels[columns[at]], float(amounts[at]), float(amounts[at]) / total)
        for at in np.argsort(-amounts, kind="stable")[:most].tolist()
    ]


def code_values(estimate: Estimate) -> list[CodeValue]:
    """Any statistic's value for each code, worst first and undefined last. Empty if it has none."""
    values, intervals = estimate.details.get("codes"), estimate.details.get("intervals")
    if not isinstance(values, Mapping) or not all(isinstance(v, int | float | None) for v in values.values()):
        return []
    ends = intervals if isinstance(intervals, Mapping) else {}
    found = [CodeValue(code, v, tuple(ends.get(code) or ()) or None) for code, v in values.items()]
    return sorted(found, key=lambda own: (own.value is None, own.value or 0))


def code_kappas(result: Result) -> Estimate | None:
    """The statistic that holds this result's kappas by code, if one ran."""
    found = (result.statistic(name) for name in _BY_CODE)
    return next((estimate for estimate in found if estimate and estimate.details.get("codes")), None)


def worst_codes(result: Result) -> list[CodeValue]:
    """Each code's kappa, worst first and undefined last."""
    estimate = code_kappas(result)
    return code_values(estimate) if estimate else []
