"""A third-party plugin package: one importer, linker, statistic and reporter."""

import agreecore
from example_lab.bangdiwala import BANGDIWALA
from example_lab.midpoint import MIDPOINT
from example_lab.scoreboard import SCOREBOARD
from example_lab.stopwatch import STOPWATCH


@agreecore.hookimpl
def agreecore_importers() -> list[agreecore.Importer]:
    return [STOPWATCH]


@agreecore.hookimpl
def agreecore_methods() -> list[agreecore.Method]:
    return [MIDPOINT]


@agreecore.hookimpl
def agreecore_statistics() -> list[agreecore.Statistic]:
    return [BANGDIWALA]


@agreecore.hookimpl
def agreecore_reporters() -> list[agreecore.Reporter]:
    return [SCOREBOARD]
