"""`--require`: what a result must reach, and whether it does."""

import operator
import re
from collections.abc import Callable

from attrs import frozen

from agreecore.errors import InputError
from agreecore.model.results import Estimate, Result, Verdict

_FORM = re.compile(r"(?:([\w-]+)\.)?([A-Za-z][\w-]*(?::.+?)?)\s*(>=|<=|>|<)\s*([+-]?\d*\.?\d+)\s*(%?)")
_TESTS: dict[str, Callable[[float, float], bool]] = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}


@frozen
class Requirement:
    text: str
    method: str | None
    statistic: str
    """Its name, perhaps with options."""
    sign: str
    threshold: float

    @classmethod
    def parse(cls, text: str) -> "Requirement":
        found = _FORM.fullmatch(text.strip())
        if found is None:
            raise InputError(
                f'require "{text}": write it as "kappa>=0.7" or "gseq.kappa>=0.6", in quotes, '
                "as a shell takes a bare > for its own."
            )
        method, statistic, sign, number, percent = found.groups()
        return cls(text.strip(), method, statistic, sign, float(number) / (100 if percent else 1))

    def test(self, result: Result, estimate: Estimate) -> Verdict:
        """An undefined value does not pass. One that is off the threshold only by rounding error is on it."""
        value = estimate.value
        passed = value is not None and _TESTS[self.sign](round(value - self.threshold, 12), 0)
        about = (result.label, result.tier, result.observers)
        return Verdict(self.text, *about, value, passed, estimate.label, self.threshold, estimate.undefined)
