"""Where a study's datasets are fitted: in processes on this computer, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from pebble import ProcessPool

from wagerigidity.estimation.common import InputError
from wagerigidity.verbs.processes import JobContext

_SECONDS_TO_CONNECT = 10


class LocalProcesses(Executor):
    """Unlike the standard library's pool, it outlives a process that is killed, and stops at once when asked to."""

    def __init__(self, workers: int | None = None) -> None:
        self._pool = ProcessPool(
            max_workers=workers or os.cpu_count() or 1, context=JobContext("wagerigidity.verbs.study.fit")
        )

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._pool.schedule(function, args=list(args), kwargs=kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.stop()
        self._pool.join()


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Its workers need this package, and must see the files under the same paths."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. In the clone, run: pip install -e ".[dask]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {address!r}. Start one, or check the address.") from None
    with client:
        # Dask would otherwise answer from memory, though a file may have changed.
        yield client.get_executor(pure=False)
