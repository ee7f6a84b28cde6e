"""Times the sides of a row. Each has a fresh process of its own, and they take turns."""

import gc
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, chdir
from multiprocessing import get_context
from statistics import median

from tests.benchmarks.rows import Outcome

TURN = 0.5
"""Seconds for which a side repeats its work in one turn."""


def cpu_time():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(sides, turns, clock):
    """Each side's median time, its peak memory and its answer.

    The best time would favour the quicker side, which can slip between a shared machine's slow moments.
    """
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        pools = [stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"))) for _ in sides]
        rounds = [
            [
                pool.submit(_turn, side, clock, folder).result()
                for pool, side in zip(pools, sides, strict=True)
            ]
            for _ in range(turns)
        ]
    return [
        Outcome(median(turn.seconds for turn in own), own[-1].megabytes, own[-1].answer)
        for own in zip(*rounds, strict=True)
    ]


def _turn(side, clock, folder):
    times, until = [], time.perf_counter() + TURN
    with chdir(folder):
        while not times or time.perf_counter() < until:
            # New data for every run, so that none gains from the last: Python keeps a string's hash, for one.
            work = side()
            gc.collect()
            started = clock()
            answer = work()
            times.append(clock() - started)
            del work
    return Outcome(median(times), _peak_bytes() / 1e6, answer)


def _peak_bytes():
    """The most memory that this process or a command of its has held: Python, libraries and data included."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak if sys.platform == "darwin" else peak * 1024
