"""Simulated observers: Gardner's model for tables, and OASTES for timed events. See docs/simulation.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from agreecore.simulation.api import simulate

if TYPE_CHECKING:
    from agreecore.simulation.accuracy import estimate_accuracy
    from agreecore.simulation.design import Condition
    from agreecore.simulation.result import Outcome, Simulation

__all__ = ["Condition", "Outcome", "Simulation", "estimate_accuracy", "simulate"]

_HOMES = {"Condition": "design", "Outcome": "result", "Simulation": "result", "estimate_accuracy": "accuracy"}


def __getattr__(name: str) -> Any:
    """This package is imported at every start, and most runs simulate nothing."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
