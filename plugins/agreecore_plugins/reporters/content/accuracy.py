"""Estimated accuracy in words: which kappa it belongs to, how it stands to its target, and what it assumes."""

from collections.abc import Sequence

from agreecore import Estimate, Result
from agreecore_plugins.reporters.content.leading import Finding
from agreecore_plugins.reporters.content.numbers import number

ASSUMED = (
    "The accuracy is a model's estimate, from simulated sessions like these (Bakeman, Quera & Gnisci, 2009). "
    "The model assumes that both observers are equally accurate and err independently, that wrong codes are "
    "drawn by their frequency, and that errors of timing grow with a code's duration."
)
"""Of timed data."""


def accuracies(result: Result) -> list[Estimate]:
    return [own for own in result.statistics if own.name == "accuracy" and own.value is not None]


def _weights(estimate: Estimate) -> object:
    return estimate.options.get("weights", "standard")


def is_of_headline(finding: Finding, result: Result, accuracy: Estimate) -> bool:
    """Whether it was found from the kappa that is quoted, and not from one with other weights."""
    headline = finding.headline(result)
    if headline is None or headline.name not in ("kappa", "weighted-kappa"):
        return False
    return _weights(headline) == _weights(accuracy)


def its_kappa(found: Sequence[Estimate]) -> str:
    """The kappa that some accuracies of one kind were found from: "unweighted kappa (0.13)"."""
    weights = _weights(found[0])
    name = "unweighted kappa" if weights == "standard" else f"kappa with {weights} weights"
    return f"{name} ({number(found[0].details['kappa'])})" if len(found) == 1 else name


def against_target(found: Sequence[Estimate]) -> str:
    """How some accuracies of one kind stand: "meets the target of 85%"."""
    met, target = sum(own.details["meets_target"] for own in found), 100 * found[0].details["target"]
    some = f" in {met:,} of {len(found):,} comparisons" * (0 < met < len(found))
    return f"{'meets' if met else 'is below'} the target of {target:g}%{some}"
