"""Runs tasks here, in worker processes or on a Dask cluster. Results come in the tasks' order."""

import os
import pickle
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from numbers import Integral
from typing import IO, Any, TypeVar

from attrs import frozen

from agreecore.errors import AgreecoreError, InputError
from agreecore.version import __version__

T = TypeVar("T")
R = TypeVar("R")

Submit = Callable[[str, bytes, bytes], Any]
"""Hands the arguments of `_perform` to a worker, and returns a future."""

_QUIET_SECONDS = 1.0
"""Work that ends sooner shows no progress bar."""
_PATIENCE_SECONDS = 10
_MOST_A_CORE = 4
_SERVE = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from agreecore.execution import serve
serve()
""".strip().replace("\n", "; ")


@frozen
class Executor:
    """Without `submit`, tasks run in this process."""

    submit: Submit | None = None
    workers: int = 1
    progress: bool = False

    def map(self, work: Callable[[T], R], tasks: Iterable[T], total: int, label: str) -> Iterator[R]:
        """`work` of each task. Only a few tasks are under way at once, so memory does not grow with them."""
        results = map(work, tasks) if self.submit is None or total <= 1 else self._spread(work, tasks)
        return _with_progress(results, total, label) if self.progress and sys.stderr.isatty() else results

    def _spread(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        assert self.submit is not None
        packed = _packed(work)
        pending: deque[Any] = deque()
        for task in tasks:
            pending.append(self.submit(__version__, packed, _packed(task)))
            if len(pending) > 4 * self.workers:
                yield _result(pending.popleft())
        while pending:
            yield _result(pending.popleft())


@contextmanager
def open_executor(jobs: int = 1, scheduler: str | None = None, progress: bool = False) -> Iterator[Executor]:
    """An executor whose workers are stopped when the block is left, however it is left. 0 jobs is one a core."""
    if not isinstance(jobs, Integral) or jobs < 0:
        raise InputError(f"jobs must be 1 or more, or 0 for one a core, not {jobs!r}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(int(jobs) or cores, _MOST_A_CORE * cores)
    if scheduler is not None:
        with _cluster(scheduler) as (submit, workers):
            yield Executor(submit, workers, progress)
    elif workers > 1:
        with _processes(workers) as submit:
            yield Executor(submit, workers, progress)
    else:
        yield Executor(progress=progress)


@contextmanager
def _processes(workers: int) -> Iterator[Submit]:
    """Fresh interpreters, each served by a thread of ours, and started when it first has a task.

    Those of multiprocessing would get the terminal's Ctrl-C while they start, and print tracebacks; and they
    would run a user's script again unless it has a __main__ guard.
    """
    import subprocess
    from concurrent.futures import ThreadPoolExecutor

    started: dict[int, Any] = {}
    lock, stopped = threading.Lock(), threading.Event()

    def ask(*call: object) -> Any:
        with lock:
            if stopped.is_set():
                return None
            if (thread := threading.get_ident()) not in started:
                started[thread] = subprocess.Popen(
                    [sys.executable, "-P", "-c", _SERVE],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
                _send(sys.path, started[thread].stdin)
        _send(call, started[thread].stdin)
        return pickle.load(started[thread].stdout)

    threads = ThreadPoolExecutor(workers)
    try:
        yield lambda *call: threads.submit(ask, *call)
    finally:
        with lock:
            stopped.set()
            for process in started.values():
                process.kill()
        threads.shutdown(cancel_futures=True)
        for process in started.values():
            with suppress(OSError), process:
                pass  # Leaving the block closes its pipes, and waits for it.


def serve() -> None:
    """A worker process: answers calls on standard input until that closes."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a plugin prints must not get among the answers.
    sys.stdout = sys.stderr
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            _send(_perform(*pickle.load(sys.stdin.buffer)), answers)
    os._exit(0)  # The parent is gone, and a normal exit would complain of the broken pipe.


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Submit, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install agreecore with its dask extra.") from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler must be an address such as tcp://HOST:8786, not {address!r}.")
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            raise InputError(f"The Dask cluster at {address} has no workers. Start some first.") from None
        yield lambda *call: client.submit(_perform, *call, pure=False), sum(client.nthreads().values())


def _packed(value: object) -> bytes:
    import cloudpickle  # Unlike pickle, it carries plugins that a worker could not import.

    try:
        packed: bytes = cloudpickle.dumps(value)
    except (pickle.PicklingError, TypeError) as error:
        raise AgreecoreError(
            f"The work cannot be sent between processes ({error}), as when a plugin keeps a file or a lock "
            "open. Run it with --jobs 1."
        ) from error
    return packed


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(packed)


def _perform(version: str, work: bytes, task: bytes) -> tuple[bool, bytes]:
    """Whether the task succeeded, and its result or its error."""
    try:
        if version != __version__:
            raise InputError(
                f"A worker has agreecore {__version__}, and this is {version}. Install one on all."
            )
        return True, _packed(_unpacked(work)(pickle.loads(task)))
    except Exception as error:
        import traceback

        told = error
        try:
            pickle.loads(_packed(told))
        except Exception:
            told = RuntimeError(repr(error))
        told.add_note("In a worker:\n" + "".join(traceback.format_exception(error)))
        return False, _packed(told)


def _result(future: Any) -> Any:
    try:
        succeeded, packed = future.result()
    except Exception as error:
        raise AgreecoreError(
            f"A worker was lost ({type(error).__name__}). If memory is short, give fewer --jobs; on a cluster, "
            "check that every worker has agreecore."
        ) from error
    if not succeeded:
        raise pickle.loads(packed)
    return pickle.loads(packed)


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
