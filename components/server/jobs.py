"""Long work, queued for a fixed number of processes and remembered in the cache.

Asking for a result is what starts its job. So identical requests share one job, and a lost job or cache entry only
means that the next request starts it again.
"""

import atexit
import hashlib
import pickle
import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from cachelib import BaseCache

from wagerigidity.components.server.cache import ForgivingCache
from wagerigidity.components.server.worker import Failure, Interrupted, ProcessLost, Report, Worker
from wagerigidity.estimation.common import InputError

T = TypeVar("T")

RESULT_SECONDS = 24 * 3600
MOST_QUEUED = 200
_CANCEL_SECONDS = 300
_LEASE_SECONDS = 10
_RENEWAL_SECONDS = 0.5
_IN_MEMORY = 48
_WAITING = Report(0.0, "Waiting for a free processor")
_STARTING = Report(0.0, "Starting")


@dataclass(frozen=True)
class Job(Generic[T]):
    """`function(*args, progress)`. Jobs with the same `name` must give the same result."""

    name: str
    function: Callable[..., T]
    args: tuple[Any, ...]
    folder: Path | None = None
    """Where the result is kept in place of the cache, if it comes from a visitor's file and may show its contents."""


class Pending(Exception):
    """The result is not ready yet."""

    def __init__(self, key: str, report: Report) -> None:
        self.key = key
        self.report = report


def warm_up(attempt: Callable[..., object], *args: Any) -> None:
    """Queue the job that `attempt(*args)` needs, so that its result is there when it is wanted."""
    with suppress(Pending, InputError):
        attempt(*args)


def wait_for(attempt: Callable[[], T]) -> T:
    """Repeat something until the jobs that it needs are done."""
    while True:
        with suppress(Pending):
            return attempt()
        time.sleep(0.05)


@dataclass
class _Task:
    """A job that is waiting or running in this server process."""

    key: str
    job: Job[Any]
    report: Report = _WAITING
    running: bool = False


class Jobs:
    def __init__(self, cache: BaseCache, processes: int, edition: str) -> None:
        """`edition` identifies the code, so that another version's results are never served."""
        self._cache = ForgivingCache(cache)
        self._processes = processes
        self._edition = edition
        self._lock = threading.Condition()
        self._memory: OrderedDict[str, Any] = OrderedDict()
        self._tasks: dict[str, _Task] = {}  # In order of arrival.
        self._threads: list[threading.Thread] = []
        self._closed = False
        atexit.register(self.close)

    def key(self, job: Job[Any]) -> str:
        return hashlib.sha256(f"{self._edition} {job.name}".encode()).hexdigest()

    def result(self, job: Job[T]) -> T:
        """The job's result. Raises `Pending` while it is being worked out, and `InputError` if it failed."""
        key = self.key(job)
        with self._lock:
            if key in self._memory:
                self._memory.move_to_end(key)
            elif key in self._tasks:
                raise Pending(key, self._tasks[key].report)
            elif (stored := self._stored(key, job)) is not None:
                self._remember(key, stored)
            elif (report_from_elsewhere := self._cache.get(f"lease-{key}")) is not None:
                raise Pending(key, report_from_elsewhere)
            else:
                self._enqueue(_Task(key, job))
                raise Pending(key, _WAITING)
            found = self._memory[key]
            if isinstance(found, Failure):
                # A failure is reported once, so that asking again tries again.
                del self._memory[key]
                raise InputError(found.message, *found.remedy)
        return cast(T, found)

    def finished(self, job: Job[T]) -> T | None:
        """The job's result if it is there already. Asking starts nothing."""
        key = self.key(job)
        with self._lock:
            is_unseen = key not in self._memory and key not in self._tasks
            if is_unseen and (stored := self._stored(key, job)) is not None:
                self._remember(key, stored)
            found = self._memory.get(key)
        return None if isinstance(found, Failure) else cast(T | None, found)

    def cancel(self, key: str) -> None:
        """Stop a job. If another visitor is waiting for it too, their next request starts it again."""
        with self._lock:
            self._cache.set(f"cancel-{key}", True, _CANCEL_SECONDS)
            if key in self._tasks and not self._tasks[key].running:
                del self._tasks[key]

    def withdraw(self, ticket: str) -> None:
        """Note that a visitor cancelled the request with this ticket, for the polls of it that are still under way."""
        self._cache.set(f"withdrawn-{ticket}", True, _CANCEL_SECONDS)

    def is_withdrawn(self, ticket: str) -> bool:
        return bool(self._cache.get(f"withdrawn-{ticket}"))

    def forget(self, key: str) -> None:
        self.cancel(key)
        with self._lock:
            self._memory.pop(key, None)
        self._cache.delete(f"result-{key}")

    def close(self) -> None:
        """Stop the jobs and their processes."""
        atexit.unregister(self.close)
        with self._lock:
            self._closed = True
            self._lock.notify_all()
        for thread in self._threads:
            thread.join()

    # Results. One that is lost or corrupt is only worked out again.

    def _stored(self, key: str, job: Job[Any]) -> Any:
        if job.folder is None:
            return self._cache.get(f"result-{key}")
        with suppress(Exception):
            return pickle.loads((job.folder / f"{key}.result").read_bytes())
        return None

    def _store(self, key: str, job: Job[Any], result: Any) -> None:
        if job.folder is None:
            self._cache.set(f"result-{key}", result, RESULT_SECONDS)
            return
        with suppress(OSError):
            draft = job.folder / f"{secrets.token_hex(4)}.part"
            draft.write_bytes(pickle.dumps(result))
            draft.replace(job.folder / f"{key}.result")

    # The queue. These methods are called with the lock held.

    def _enqueue(self, task: _Task) -> None:
        if len(self._tasks) >= MOST_QUEUED:
            raise InputError("The server has too many estimates waiting. Try again in a minute.")
        while len(self._threads) < self._processes:
            thread = threading.Thread(target=self._serve, name="jobs", daemon=True)
            thread.start()
            self._threads.append(thread)
        self._cache.delete(f"cancel-{task.key}")
        self._tasks[task.key] = task
        self._lock.notify()

    def _remember(self, key: str, value: Any) -> None:
        self._memory[key] = value
        if len(self._memory) > _IN_MEMORY:
            self._memory.popitem(last=False)

    # Running the jobs. Each process has a thread that does this.

    def _serve(self) -> None:
        worker = Worker()
        while (task := self._take()) is not None:
            try:
                outcome = self._run_once_among_servers(worker, task)
            except Exception as problem:
                # Whatever went wrong with this job, the thread must live to run the next.
                outcome = Failure.unexpected(problem)
            self._finish(task, outcome)
        worker.stop()

    def _take(self) -> _Task | None:
        """Wait for the next job. None means that the server is closing."""
        with self._lock:
            while not self._closed:
                for task in self._tasks.values():
                    if not task.running:
                        task.running = True
                        return task
                self._lock.wait()
        return None

    def _run_once_among_servers(self, worker: Worker, task: _Task) -> Any:
        """The job's outcome, or None if it was stopped, or another server process took it while it waited here."""
        lease = f"lease-{task.key}"
        # The lease lapses soon unless it is renewed, so that a dead server frees its jobs.
        if not self._is_wanted(task) or not self._cache.claim(lease, _STARTING, _LEASE_SECONDS):
            return None
        try:
            if (stored := self._stored(task.key, task.job)) is not None:
                return stored
            outcome = self._run(worker, task)
            if not self._is_wanted(task):
                return None
            if not isinstance(outcome, Failure):
                self._store(task.key, task.job, outcome)
            return outcome
        except Interrupted:
            return None
        finally:
            self._cache.delete(lease)

    def _run(self, worker: Worker, task: _Task) -> Any:
        """A job whose process is killed, or does not start, gets one more try."""
        renewed = time.monotonic()

        def carry_on(report: Report | None) -> bool:
            nonlocal renewed
            task.report = report or task.report
            if time.monotonic() - renewed > _RENEWAL_SECONDS:
                renewed = time.monotonic()
                self._cache.set(f"lease-{task.key}", task.report, _LEASE_SECONDS)
            return self._is_wanted(task)

        task.report = _STARTING
        with suppress(ProcessLost):
            return worker.run(task.job.function, task.job.args, carry_on)
        if not self._is_wanted(task):
            raise Interrupted
        try:
            return worker.run(task.job.function, task.job.args, carry_on)
        except ProcessLost as problem:
            return Failure(str(problem))

    def _is_wanted(self, task: _Task) -> bool:
        return not self._closed and not self._cache.get(f"cancel-{task.key}")

    def _finish(self, task: _Task, outcome: Any) -> None:
        with self._lock:
            del self._tasks[task.key]
            if outcome is not None:
                self._remember(task.key, outcome)
