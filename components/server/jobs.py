"""Long work, queued for a fixed number of processes and remembered in the cache.

Asking for a result is what starts its job. So identical requests share one job, and a lost job or cache entry only
means that the next request starts it again.
"""

import hashlib
import queue
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from cachelib import BaseCache

from wagerigidity.components.server.worker import Failure, Report, Stopped, Worker
from wagerigidity.estimation.common import InputError

T = TypeVar("T")

RESULT_SECONDS = 24 * 3600
MOST_QUEUED = 200
_LEASE_SECONDS = 10
_IN_MEMORY = 48
_WAITING = Report(0.0, "Waiting for a free processor")


@dataclass(frozen=True)
class Job(Generic[T]):
    """`function(*args, progress)`. Jobs with the same `name` must give the same result."""

    name: str
    function: Callable[..., T]
    args: tuple[Any, ...]


class Pending(Exception):
    """The result is not ready yet."""

    def __init__(self, key: str, report: Report) -> None:
        self.key, self.report = key, report


class Jobs:
    def __init__(self, cache: BaseCache, processes: int, edition: str) -> None:
        """`edition` identifies the code, so that another version's results are never served."""
        self._cache, self._edition = cache, edition
        self._lock = threading.Lock()
        self._memory: OrderedDict[str, Any] = OrderedDict()
        self._mine: dict[str, Report] = {}
        self._queue: queue.Queue[tuple[str, Job[Any]] | None] = queue.Queue()
        self._workers = [Worker() for _ in range(processes)]
        self._started = self._closed = False

    def key(self, job: Job[Any]) -> str:
        return hashlib.sha256(f"{self._edition} {job.name}".encode()).hexdigest()

    def result(self, job: Job[T]) -> T:
        """The job's result. Raises `Pending` while it is being worked out, and `InputError` if it failed."""
        key = self.key(job)
        with self._lock:
            if key in self._memory:
                self._memory.move_to_end(key)
            elif key in self._mine:
                raise Pending(key, self._mine[key])
            elif (stored := self._read(f"result-{key}")) is not None:
                self._remember(key, stored)
            else:
                raise Pending(key, self._read(f"lease-{key}") or self._enqueue(key, job))
            found = self._memory[key]
            if isinstance(found, Failure):
                # A failure is reported once, so that asking again tries again.
                del self._memory[key]
                raise InputError(found.message)
        return cast(T, found)

    def cancel(self, key: str) -> None:
        """Stop a job. If another visitor is waiting for it too, their next request starts it again."""
        self._write(f"cancel-{key}", True, 300)

    def forget(self, key: str) -> None:
        self.cancel(key)
        with self._lock:
            self._memory.pop(key, None)
        self._erase(f"result-{key}")

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            self._queue.put(None)
            worker.stop()

    def _enqueue(self, key: str, job: Job[Any]) -> Report:
        if len(self._mine) >= MOST_QUEUED:
            raise InputError("The server has too many estimates waiting. Try again in a minute.")
        if not self._started:
            self._started = True
            for worker in self._workers:
                threading.Thread(target=self._serve, args=(worker,), daemon=True).start()
        self._erase(f"cancel-{key}")
        self._mine[key] = _WAITING
        self._queue.put((key, job))
        return _WAITING

    def _serve(self, worker: Worker) -> None:
        while (task := self._queue.get()) is not None and not self._closed:
            key, job = task
            outcome = None
            try:
                # Another server process may have taken the job, or finished it, while it waited here.
                if not any(self._read(f"{kind}-{key}") is not None for kind in ("cancel", "result")) and self._claim(
                    key
                ):
                    outcome = self._run(worker, key, job)
                    if outcome is not None and not isinstance(outcome, Failure):
                        self._write(f"result-{key}", outcome, RESULT_SECONDS)
                    self._erase(f"lease-{key}")
            finally:
                with self._lock:
                    if outcome is not None:
                        self._remember(key, outcome)
                    del self._mine[key]

    def _claim(self, key: str) -> bool:
        """Take the lease, which lapses soon unless it is renewed, so that a dead server frees its jobs."""
        with suppress(Exception):
            return self._cache.add(f"lease-{key}", _WAITING, _LEASE_SECONDS) or self._read(f"lease-{key}") is None
        return True

    def _run(self, worker: Worker, key: str, job: Job[Any]) -> Any:
        """The job's outcome, or None if it was cancelled. A killed process gets one more try."""

        def wanted() -> bool:
            return not self._closed and not self._read(f"cancel-{key}")

        def carry_on(report: Report | None) -> bool:
            self._mine[key] = report or self._mine[key]
            self._write(f"lease-{key}", self._mine[key], _LEASE_SECONDS)
            return wanted()

        self._mine[key] = Report(0.0, "Starting")
        for _ in range(2):
            with suppress(Stopped):
                outcome = worker.run(job.function, job.args, carry_on)
                return outcome if wanted() else None
            if not wanted():
                return None
        return Failure("The calculation stopped twice, perhaps for lack of memory. Try a smaller file, or its moments.")

    def _remember(self, key: str, value: Any) -> None:
        self._memory[key] = value
        if len(self._memory) > _IN_MEMORY:
            self._memory.popitem(last=False)

    # The cache only saves work. If it is down, full or corrupt, whatever it raises counts as a miss.
    def _read(self, name: str) -> Any:
        with suppress(Exception):
            return self._cache.get(name)

    def _write(self, name: str, value: Any, seconds: int) -> None:
        with suppress(Exception):
            self._cache.set(name, value, seconds)

    def _erase(self, name: str) -> None:
        with suppress(Exception):
            self._cache.delete(name)


def wait_for(attempt: Callable[[], T]) -> T:
    """Repeat something until the jobs that it needs are done."""
    while True:
        with suppress(Pending):
            return attempt()
        time.sleep(0.05)
