"""Workers on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from agreecore.errors import InputError
from agreecore.execution.tasks import Submit, perform

_PATIENCE_SECONDS = 10


@contextmanager
def cluster(address: str) -> Iterator[tuple[Submit, int]]:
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
        yield lambda *call: client.submit(perform, *call, pure=False), sum(client.nthreads().values())
