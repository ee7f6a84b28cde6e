"""`agreecore.simulate`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agreecore.execution import open_executor
from agreecore.extension.discovery import load_registry
from agreecore.extension.registry import Wanted
from agreecore.model.study import Study
from agreecore.pipeline.settings import several
from agreecore.preparation.choices import Selection

if TYPE_CHECKING:
    from agreecore.simulation.result import Simulation

Numbers = float | Sequence[float] | None


def simulate(
    *,
    codes: int | Sequence[int] | None = None,
    variability: str | Sequence[str] | None = None,
    accuracy: Numbers = None,
    duration: Numbers = None,
    duration_sd: Numbers = None,
    min_duration: Numbers = None,
    length: Numbers = None,
    repeats: bool | Sequence[bool] | None = None,
    replications: int = 1000,
    methods: Sequence[Wanted] | Wanted | None = None,
    tolerance: Numbers = None,
    overlap: Numbers = None,
    like: Study | None = None,
    only: Mapping[str, Any] | None = None,
    skip: Mapping[str, Any] | None = None,
    merge: Mapping[str, Any] | None = None,
    tiers: Mapping[str, Any] | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    plugins: Sequence[str | os.PathLike[str]] = (),
) -> "Simulation":
    """The kappa that simulated observers reach. Each argument is the command line's option of that name.

    Lists make a grid, and what is left out is as in the study of Bakeman, Quera & Gnisci (2009).
    """
    given = dict(locals())
    from agreecore.simulation.planning import plan_experiment

    files = [Path(file) for file in several(plugins)]
    experiment = plan_experiment(
        given, like, Selection(only, skip, merge, tiers), load_registry(files), files
    )
    with open_executor(jobs, scheduler) as executor:
        return experiment.run(executor)
