"""One way to run tasks, wherever they run. Results come in the tasks' order."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any, TypeVar

from attrs import frozen

from agreecore.errors import InputError
from agreecore.execution.cluster import cluster
from agreecore.execution.processes import processes
from agreecore.execution.progress import with_progress
from agreecore.execution.tasks import Submit, pack, result_of
from agreecore.version import __version__

T = TypeVar("T")
R = TypeVar("R")

_MOST_A_CORE = 4


@frozen
class Executor:
    """Without `submit`, tasks run in this process."""

    submit: Submit | None = None
    workers: int = 1
    progress: bool = False

    def map(self, work: Callable[[T], R], tasks: Iterable[T], total: int, label: str) -> Iterator[R]:
        """`work` of each task. Only a few tasks are under way at once, so memory does not grow with them."""
        results = map(work, tasks) if self.submit is None or total <= 1 else self._spread(work, tasks)
        return with_progress(results, total, label) if self.progress and sys.stderr.isatty() else results

    def _spread(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        assert self.submit is not None
        packed = pack(work)
        pending: deque[Any] = deque()
        for task in tasks:
            pending.append(self.submit(__version__, packed, pack(task)))
            if len(pending) > 4 * self.workers:
                yield result_of(pending.popleft())
        while pending:
            yield result_of(pending.popleft())


@contextmanager
def open_executor(jobs: int = 1, scheduler: str | None = None, progress: bool = False) -> Iterator[Executor]:
    """An executor whose workers are stopped when the block is left, however it is left. 0 jobs is one a core."""
    if not isinstance(jobs, Integral) or jobs < 0:
        raise InputError(f"jobs must be 1 or more, or 0 for one a core, not {jobs!r}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(int(jobs) or cores, _MOST_A_CORE * cores)
    if scheduler is not None:
        with cluster(scheduler) as (submit, workers):
            yield Executor(submit, workers, progress)
    elif workers > 1:
        with processes(workers) as submit:
            yield Executor(submit, workers, progress)
    else:
        yield Executor(progress=progress)
