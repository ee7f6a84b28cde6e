"""Runs tasks here, in worker processes or on a Dask cluster. Results come in the tasks' order."""

import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any, TypeVar

from attrs import frozen

from agreecore.errors import AgreecoreError, InputError

T = TypeVar("T")
R = TypeVar("R")

_QUIET_SECONDS = 1.0
"""Work that ends sooner shows no progress bar."""


@frozen
class Executor:
    """`submit` hands a call to a worker and returns a future; without it, tasks run in this process."""

    submit: Callable[..., Any] | None = None
    workers: int = 1
    progress: bool = False

    def map(self, work: Callable[[T], R], tasks: Iterable[T], total: int, label: str) -> Iterator[R]:
        """`work` of each task. Only a few tasks are under way at once, so memory does not grow with them."""
        results = map(work, tasks) if self.submit is None or total == 1 else self._spread(work, tasks)
        return _with_progress(results, total, label) if self.progress and sys.stderr.isatty() else results

    def _spread(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        import cloudpickle  # Unlike pickle, it carries plugins that a worker could not import.

        assert self.submit is not None
        packed = cloudpickle.dumps(work)
        pending: deque[Any] = deque()
        for task in tasks:
            pending.append(self.submit(_perform, packed, task))
            if len(pending) > 4 * self.workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def open_executor(jobs: int = 1, scheduler: str | None = None, progress: bool = False) -> Iterator[Executor]:
    """An executor whose workers are stopped when the block is left, however it is left. 0 jobs is one a core."""
    if jobs < 0:
        raise InputError(f"jobs must be 1 or more, or 0 for one a core, not {jobs}.")
    workers = jobs or os.cpu_count() or 1
    if scheduler is not None:
        with _cluster(scheduler) as (submit, workers):
            yield Executor(submit, workers, progress)
    elif workers > 1:
        with _processes(workers) as submit:
            yield Executor(submit, workers, progress)
    else:
        yield Executor(progress=progress)


@contextmanager
def _processes(workers: int) -> Iterator[Callable[..., Any]]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _ignore_interrupts)
    try:
        yield pool.submit
    except BaseException as error:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        if isinstance(error, BrokenExecutor):
            raise AgreecoreError(
                "A worker process died. Try fewer jobs if memory is short; in a Python script, put the "
                'call under `if __name__ == "__main__":`.'
            ) from error
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Callable[..., Any], int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install agreecore with its dask extra.") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        yield lambda *call: client.submit(*call, pure=False), max(sum(client.nthreads().values()), 1)


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process of the terminal; the parent alone answers it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(packed)


def _perform(packed: bytes, task: object) -> Any:
    return _unpacked(packed)(task)


def _with_progress(results: Iterator[R], total: int, label: str) -> Iterator[R]:
    started = time.monotonic()
    with ExitStack() as stack:
        bar = None
        for done, result in enumerate(results, 1):
            if bar is None and done < total and time.monotonic() - started > _QUIET_SECONDS:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bar.add_task(label, total=total)
            if bar is not None:
                bar.update(bar.task_ids[0], completed=done)
            yield result
