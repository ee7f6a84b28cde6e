"""What all the checks ask of a plugin: no crash, the same answer twice, and inputs left as they were."""

from collections.abc import Callable
from copy import deepcopy
from typing import TypeVar

from agreecore.errors import InputError, PluginError

T = TypeVar("T")


def require(holds: object, problem: str) -> None:
    """Not `assert`, which `python -O` would turn off."""
    if not holds:
        raise AssertionError(problem)


def trial(about: str, given: object, work: Callable[[], T], may_refuse: bool = True) -> T | None:
    """The result of `work`, which is run twice; None if it refuses its input with an InputError."""
    before = deepcopy(given)
    try:
        result, again = work(), work()
    except PluginError as error:
        raise AssertionError(f"{about}: {error}") from error
    except InputError as error:
        require(may_refuse, f"{about}: it refuses ordinary data: {error}")
        return None
    require(given == before, f"{about}: it changed its input.")
    require(
        result == again,
        f"{about}: two runs gave different results. Seed anything random, and leave out dates.",
    )
    return result
