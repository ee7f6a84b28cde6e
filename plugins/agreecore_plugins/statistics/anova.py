"""The analyses of variance behind the six intraclass correlations (Shrout & Fleiss 1979)."""

import math

import numpy as np
from attrs import frozen

from agreecore import Floats, Undefined
from agreecore.distributions import f_critical, f_tail
from agreecore_plugins.statistics.chance import NEGLIGIBLE
from agreecore_plugins.statistics.profiles import Profiles
from agreecore_plugins.statistics.sums import dot


@frozen
class Anova:
    """Mean squares of n items, each rated k times. In the one-way model, `observers` is part of the error."""

    n: float
    k: float
    items: float
    error: float
    error_freedom: float
    observers: float = 0.0

    @classmethod
    def one_way(cls, profiles: Profiles, values: Floats, within: Floats) -> "Anova":
        """From each pattern's sum of squares about its own mean. Items may differ in their number of ratings."""
        weights, raters = profiles.paired, np.maximum(profiles.raters, 1.0)
        n, ratings = _enough(float(weights.sum())), dot(weights, raters)
        means = profiles.by_pattern(values) / raters
        between = dot(weights * raters, (means - dot(weights * raters, means) / ratings) ** 2)
        k = (ratings - dot(weights, raters**2) / ratings) / (n - 1)
        between, error = _rounded(float(np.abs(values).max()), ratings, between, dot(weights, within))
        return cls(n, k, between / (n - 1), error / (ratings - n), ratings - n)

    @classmethod
    def two_way(cls, scores: Floats, weights: Floats) -> "Anova":
        """From a complete matrix of patterns by observers."""
        n, k = _enough(float(weights.sum())), scores.shape[1]
        of_observer = np.einsum("p,po->o", weights, scores) / n
        centred = scores - of_observer
        of_item = centred.mean(axis=1)
        items, observers, error = _rounded(
            float(np.abs(scores).max()),
            n * k,
            k * dot(weights, of_item**2),
            n * k * float(of_observer.var()),
            dot(weights, ((centred - of_item[:, None]) ** 2).sum(axis=1)),
        )
        freedom = (n - 1) * (k - 1)
        return cls(n, k, items / (n - 1), error / freedom, freedom, observers / (k - 1))

    def as_one_way(self) -> "Anova":
        """A two-way analysis, with the observers' differences put into the error."""
        error = (self.observers + (self.n - 1) * self.error) / self.n
        return Anova(self.n, self.k, self.items, error, self.n * (self.k - 1))

    def icc(self, absolute: bool, average: bool, shrink: float = 1.0) -> float:
        """The correlation, or NaN. An interval's ends come from dividing the items' mean square by an F."""
        items = self.items / shrink
        bias = (self.observers - self.error) / self.n if absolute else 0.0
        whole = items + bias if average else items + (self.k - 1) * self.error + self.k * bias
        return (items - self.error) / whole if whole > NEGLIGIBLE * (items + self.error) > 0 else math.nan

    def interval(self, absolute: bool, average: bool) -> tuple[float, float] | None:
        """McGraw and Wong's (1996) 95% interval; None where it has no width, or an end does not exist."""
        freedom = self._mixed_freedom() if absolute else self.error_freedom
        if not freedom > 0:
            return None
        low = self.icc(absolute, average, f_critical(0.025, self.n - 1, freedom))
        high = self.icc(absolute, average, 1 / f_critical(0.025, freedom, self.n - 1))
        return (low, high) if low < high and low <= self.icc(absolute, average) <= high else None

    def _mixed_freedom(self) -> float:
        """Satterthwaite's degrees of freedom, for an error that includes the observers' differences."""
        single = self.icc(absolute=True, average=False)
        bias = self.k * single * self.observers
        error = (self.n * (1 + (self.k - 1) * single) - self.k * single) * self.error
        spread = bias**2 / (self.k - 1) + error**2 / self.error_freedom
        return (bias + error) ** 2 / spread if spread > 0 else 0.0

    def test(self) -> tuple[float | None, float | None]:
        """F, and the chance of one as large if the correlation were 0."""
        if not self.error:
            return None, None
        f = self.items / self.error
        return f, f_tail(f, self.n - 1, self.error_freedom)


def _enough(items: float) -> float:
    if items < 2:
        raise Undefined("it needs two or more items with enough ratings")
    return items


def _rounded(largest: float, ratings: float, *squares: float) -> list[float]:
    """Sums of squares, with 0 for those that are only the rounding error of numbers this large."""
    return [part if part > ratings * (NEGLIGIBLE * largest) ** 2 else 0.0 for part in squares]
