"""How often the 95% interval of a timed kappa holds the true value: `python -m tests.benchmarks.coverage`.

The true value is the kappa of all a condition's simulated sessions, pooled. A missing interval is a miss.
"""

import argparse
from functools import partial

import numpy as np

from agreecore.analysis.estimating import Estimator
from agreecore.analysis.intervals import with_parts
from agreecore.analysis.parts import parts_of
from agreecore.analysis.tallying import pool, run_method
from agreecore.execution import open_executor
from agreecore.extension.discovery import load_registry
from agreecore.simulation.design import choose_methods, paper_conditions
from agreecore.simulation.sessions import comparison_of

SCHEMES = ((5, "low"), (5, "high"), (15, "medium"))
ACCURACIES = (0.75, 0.85, 0.95, 0.99)
TARGETS = {1: 0.85, 10: 0.92}


def measure(trials, bootstrap, condition, methods=()):
    """By number of sessions and method: the coverage, the share with no interval, and the mean width."""
    registry = load_registry(outside=False)
    kappa, codes = Estimator(registry.headline()), condition.model.codes
    seeds = (condition.seed_of(1, at) for at in range(trials * max(TARGETS)))
    sessions = [comparison_of(condition.model, condition.accuracy, seed) for seed in seeds]
    cells = {}
    for method in choose_methods(registry, methods, {}):
        tallies = [run_method(method, session) for session in sessions]
        truth = kappa.value(pool(tallies, codes))
        for size in TARGETS:
            intervals = []
            for trial in range(trials):
                own = slice(trial * size, (trial + 1) * size)
                parts = parts_of(method, sessions[own], tallies[own])
                estimate = kappa.of_tally(pool(tallies[own], codes))
                intervals.append(
                    with_parts(estimate, kappa, parts, codes, bootstrap, trial).ci or (np.nan,) * 2
                )
            low, high = np.array(intervals).T
            held = np.mean((low <= truth) & (truth <= high))
            cells[size, method.name] = (held, np.isnan(low).mean(), np.nanmean(high - low))
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=500)
    parser.add_argument("--bootstrap", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    conditions = [
        condition
        for accuracy in ACCURACIES
        for codes, variability in SCHEMES
        for condition in paper_conditions({"codes": codes, "variability": variability, "accuracy": accuracy})
    ]
    with open_executor(given.jobs, progress=True) as executor:
        work = partial(measure, given.trials, given.bootstrap)
        found = list(executor.map(work, conditions, len(conditions), "Measuring"))
    names = list(dict.fromkeys(name for _, name in found[0]))
    short = 0
    for size, target in TARGETS.items():
        print(f"\nSessions: {size}; target {target:.0%}\n")
        print("| Accuracy | Codes |", " | ".join(names), "| Mean width |\n" + "|---" * (len(names) + 3) + "|")
        for condition, cells in zip(conditions, found, strict=True):
            held, _, width = np.array([cells[size, name] for name in names]).T
            row = " | ".join(f"{share:.1%}" for share in held)
            scheme = f"{condition.codes}, {condition.variability}"
            print(f"| {condition.accuracy:.0%} | {scheme} | {row} | {width.mean():.2f} |")
            short += int((held < target).sum())
    missing = max(cell[1] for cells in found for cell in cells.values())
    print(f"\nCells under their target: {short}. Most intervals missing in a cell: {missing:.1%}.")
    return int(short > 0)


if __name__ == "__main__":
    raise SystemExit(main())
