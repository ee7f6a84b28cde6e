"""The simulator's figures: `python -m tests.benchmarks.simulator speed|accuracy [defaults|timings]|study FILE.json`."""

import argparse
import json
import time
import tracemalloc
from itertools import product
from pathlib import Path
from random import Random

import numpy as np

import agreecore
from agreecore.simulation import simulate
from tests.reference import simulator as literal

ACCURACIES = (0.75, 0.85, 0.95)
SCHEMES = list(product((5, 10, 15), ("low", "medium", "high")))
# Mean duration, its SD and the minimum duration, over the ranges that the paper's program takes.
TIMINGS = ((10, 0.5, 3), (20, 0.2, 1), (60, 0, 3), (60, 0.2, 3), (100, 0.2, 1), (60, 0.5, 3), (100, 0.5, 1))
# Bakeman, Quera & Gnisci (2009), Results; and how near we mean to come.
PUBLISHED = {
    "time-unit": (0.66, 0.02),
    "tolerance": (0.72, 0.02),
    "observer": (0.72, 0.05),
    "interact": (0.68, 0.02),
    "gseq": (0.65, 0.05),
}
PUBLISHED_AGREEMENT = (0.55, 0.70, 0.87)


def speed():
    """CPU time of a replication with five methods, over the 27 conditions; and memory against replications."""
    simulate(replications=1)
    random, ours, theirs = Random(0), 0.0, 0.0
    conditions = list(product(SCHEMES, ACCURACIES))
    # The sides take turns at each condition, so that a shared machine's slow moments fall on both.
    for (codes, variability), accuracy in conditions:
        started = time.process_time()
        simulate(codes=codes, variability=variability, accuracy=accuracy, replications=200)
        between = time.process_time()
        for _ in range(20):
            literal.kappas(*literal.pair(random, codes, variability, accuracy))
        ours += (between - started) / (200 * len(conditions))
        theirs += (time.process_time() - between) / (20 * len(conditions))
    print(
        f"A replication: {ours * 1000:.2f} ms; literal {theirs * 1000:.1f} ms; {theirs / ours:.1f} times as fast"
    )
    print(f"The full study: {ours * 27_000:.0f} s of CPU")
    for replications in (200, 2000):
        tracemalloc.start()
        simulate(codes=5, variability="low", accuracy=0.85, replications=replications, methods="gseq")
        print(
            f"Peak memory of {replications:,} replications: {tracemalloc.get_traced_memory()[1] / 1e6:.2f} MB"
        )
        tracemalloc.stop()
    return theirs / ours >= 10


def accuracy(part=None):
    """The estimate's error, in points, on 20 sessions of 45 events: at the `defaults`, and with other `timings`."""
    met = []
    if part != "timings":
        _heading("True accuracy")
        for truth in ACCURACIES:
            designs = [{"codes": k, "variability": v, "accuracy": truth} for k, v in SCHEMES]
            met.append(_recovery(f"{truth:.0%}", designs, None, 0))
    if part != "defaults":
        _heading("Duration, SD, minimum")
        for row, (duration, sd, shortest) in enumerate(TIMINGS, 1):
            timing = {
                "duration": duration,
                "duration_sd": sd,
                "min_duration": shortest,
                "length": 45 * duration,
            }
            designs = [
                {"codes": k, "variability": v, "accuracy": truth, **timing}
                for (k, v), truth in product(((5, "high"), (10, "medium")), ACCURACIES)
            ]
            label = f"{duration} s, {sd:.0%}, {shortest} s"
            met.append(_recovery(label, designs, ["time-unit", "gseq"], 100 * row))
    return all(met)


def _heading(first):
    print(f"\n| {first} | Estimates | Mean error | SD | Largest | Within 3 points | Interval holds it |")
    print("|---" * 7 + "|")


def _recovery(label, designs, methods, first_seed):
    """Prints a row of the table, and tells whether every estimate is there, and within 3 points."""
    found = []
    for seed, design in enumerate(designs, first_seed):
        study = simulate(**design, seed=seed, replications=20, methods="time-unit").study()
        report = agreecore.compare(study, methods, "accuracy", skip={"observer": "master"}, seed=seed)
        found += [(result.statistics[0], design["accuracy"]) for result in report.pooled]
    defined = [(estimate, truth) for estimate, truth in found if estimate.value is not None]
    errors = np.array([100 * (estimate.value - truth) for estimate, truth in defined])
    held = np.mean([estimate.ci[0] <= truth <= estimate.ci[1] for estimate, truth in defined])
    print(
        f"| {label} | {len(defined)} of {len(found)} | {errors.mean():+.1f} | {errors.std():.1f} | "
        f"{abs(errors).max():.1f} | {np.mean(abs(errors) <= 3):.0%} | {held:.0%} |",
        flush=True,
    )
    return len(defined) == len(found) and abs(errors).max() <= 3


def study(path):
    """The results of `agreecore simulate -o FILE.json` beside the published ones."""
    conditions = json.loads(Path(path).read_text(encoding="utf-8"))["conditions"]

    def means(method, key):
        by_accuracy = ([c for c in conditions if c["accuracy"] == level] for level in ACCURACIES)
        return np.array([np.mean([c["methods"][method][key] for c in own]) for own in by_accuracy])

    met = []
    for method, (published, allowed) in PUBLISHED.items():
        kappas = means(method, "kappa")
        met.append(abs(kappas.mean() - published) <= allowed)
        print(f"{method}: {kappas.mean():.3f}, published {published}; by accuracy {kappas.round(3)}")
    agreement = means("time-unit", "agreement")
    print(f"agreement: {agreement.round(3)}, published {PUBLISHED_AGREEMENT}")
    return all(met) and abs(agreement - PUBLISHED_AGREEMENT).max() <= 0.02


if __name__ == "__main__":
    parts = {"speed": speed, "accuracy": accuracy, "study": study}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, default="speed")
    parser.add_argument("file", nargs="*")
    given = parser.parse_args()
    met = parts[given.part](*given.file)
    print("The target is met." if met else "The target is NOT met.")
    raise SystemExit(not met)
