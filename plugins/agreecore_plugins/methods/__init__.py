"""The built-in methods. docs/methods.md describes each, and where it differs from its source."""

from agreecore import Method, hookimpl
from agreecore_plugins.methods import align, gseq, interact, items, observer, overlap, time_unit, tolerance


@hookimpl
def agreecore_methods() -> list[Method]:
    return [
        module.METHOD for module in (time_unit, tolerance, observer, interact, gseq, overlap, align, items)
    ]
