"""From the options of `simulate`, on the command line or in Python, to an experiment."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from agreecore.extension.registry import Registry
from agreecore.model.study import Study
from agreecore.pipeline.settings import several
from agreecore.preparation.selection import Selection
from agreecore.simulation.design import Condition, checked, choose_methods, paper_conditions
from agreecore.simulation.running import Experiment

_MODEL = (
    "The observers are simulated as in Bakeman, Quera & Gnisci (2009): two equally accurate observers code one "
    "master record independently, and the less accurate they are, the more they err in code and in timing."
)


def plan_experiment(
    given: Mapping[str, Any],
    like: Study | None,
    selection: Selection,
    registry: Registry,
    inputs: Sequence[Path] = (),
) -> Experiment:
    """`given` holds the arguments of `agreecore.simulate` by name; None is the default."""
    varied = {name: given.get(name) for name in ("tolerance", "overlap")}
    methods = choose_methods(registry, several(given.get("methods")), varied)
    replications, seed = (
        checked(name, default if given.get(name) is None else given[name])
        for name, default in (("replications", 1000), ("seed", 0))
    )
    conditions = paper_conditions(given)
    return Experiment(
        conditions=conditions,
        methods=methods,
        replications=replications,
        seed=seed,
        registry=registry,
        settings={"like": None},
        warnings=tuple(_out_of_step(conditions)),
        notes=(_MODEL,),
        inputs=[file.absolute() for file in (*inputs, *(f for method in methods for f in method.files))],
    )


def _out_of_step(conditions: Sequence[Condition]) -> Iterator[str]:
    if any(condition.codes == 2 and not condition.repeats for condition in conditions):
        yield (
            "With 2 codes and no repeats, the paper's observers can only alternate, so after one slip they stay "
            "out of step, and kappa is far lower than real observers would reach. Give --repeats yes."
        )
