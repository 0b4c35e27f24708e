"""A process that runs jobs one at a time, so that they neither slow the sliders nor outlive a Cancel."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from pebble import ProcessExpired, ProcessPool

from wagerigidity.estimation.common import Argument, InputError
from wagerigidity.verbs.processes import JobContext

NICENESS = 10
_REPORT_SECONDS = 0.1
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    message: str
    remedy: tuple[Argument, ...] = ()

    @classmethod
    def unexpected(cls, problem: Exception) -> "Failure":
        _log.error("A job failed.", exc_info=problem)
        return cls(f"The calculation failed ({type(problem).__name__}). The server's log has details to report.")


@dataclass(frozen=True)
class Report:
    share: float
    step: str


class Interrupted(Exception):
    """The job was stopped because it is no longer wanted."""


class ProcessLost(Exception):
    """The process could not start, or ended before its job did. The message is for the visitor."""


class Worker:
    """A Pebble pool of one process, started when first needed. Only one thread may use it.

    The processes of a pool share a pipe and its locks, which a killed process can leave unusable. With a pool each,
    one that was killed or interrupted is replaced whole, and the other jobs go on.
    """

    def __init__(self) -> None:
        self._pool: ProcessPool | None = None
        self._reports: Connection

    def run(
        self, function: Callable[..., Any], args: tuple[Any, ...], carry_on: Callable[[Report | None], bool]
    ) -> Any:
        """`function(*args, progress)`, or a `Failure`. `carry_on` is given any news several times a second."""
        try:
            future = self._schedule(function, args)
            while not wait([future], timeout=_REPORT_SECONDS).done:
                if not self._is_running():
                    raise BrokenProcessPool
                if not carry_on(self._latest_report()):
                    raise Interrupted
            return future.result()
        except (ProcessExpired, BrokenProcessPool):
            self.stop()
            raise ProcessLost(
                "The calculation stopped twice, perhaps for lack of memory. Try a smaller file, or its moments."
            ) from None
        except Exception:
            self.stop()
            raise

    def stop(self) -> None:
        pool = self._pool
        self._pool = None
        if pool is not None:
            pool.stop()
            pool.join()
            self._reports.close()

    def _is_running(self) -> bool:
        return self._pool is not None and self._pool.active

    def _schedule(self, function: Callable[..., Any], args: tuple[Any, ...]) -> Future[Any]:
        try:
            if self._pool is None or not self._pool.active:
                self.stop()
                context = JobContext("wagerigidity.components.application")
                self._reports, sender = context.Pipe(duplex=False)
                self._pool = ProcessPool(
                    max_workers=1, initializer=_set_up, initargs=[sender, NICENESS], context=context
                )
            self._latest_report()  # Drop what the last job left unread.
            return self._pool.schedule(_attempt, args=[function, args])
        except (OSError, RuntimeError) as problem:
            _log.error("A process for jobs could not start: %s", problem.__cause__ or problem)
            raise ProcessLost("The server could not start the calculation. Try again in a minute.") from None

    def _latest_report(self) -> Report | None:
        report = None
        while self._reports.poll():
            report = self._reports.recv()
        return report


# The rest runs in the process.

_to_server: Connection


def _set_up(to_server: Connection, niceness: int) -> None:
    global _to_server
    _to_server = to_server
    # Pebble's handler would wait for a long NumPy call to return.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(os, "nice"):
        os.nice(niceness)
    threading.Thread(target=_end_with_the_server, daemon=True).start()


def _end_with_the_server() -> None:
    """A server that is killed has no chance to stop its processes."""
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(0)


def _attempt(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    last_step = ""
    last_time = 0.0

    def progress(share: float, step: str) -> None:
        nonlocal last_step, last_time
        if step == last_step and time.monotonic() - last_time < _REPORT_SECONDS:
            return
        last_step = step
        last_time = time.monotonic()
        try:
            _to_server.send(Report(share, step))
        except BrokenPipeError:
            os._exit(0)

    try:
        return function(*args, progress)
    except InputError as problem:
        return Failure(problem.text, problem.remedy)
    except MemoryError:
        return Failure("The server ran out of memory. Reduce the panel with `wagerigidity moments` and upload that.")
    except Exception as problem:
        return Failure.unexpected(problem)
