"""A process that runs jobs one at a time, so that they neither slow the sliders nor outlive a Cancel."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

from wagerigidity.estimation.common import InputError


@dataclass(frozen=True)
class Failure:
    message: str


@dataclass(frozen=True)
class Report:
    share: float
    step: str


class Stopped(Exception):
    """The process ended before its job did."""


class Worker:
    """The server's side of the process, which is started when first needed and again after it is killed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: queue.Queue[Any] = queue.Queue()

    def run(
        self, function: Callable[..., Any], args: tuple[Any, ...], carry_on: Callable[[Report | None], bool]
    ) -> Any:
        """`function(*args, progress)`, or a `Failure`. `carry_on` is asked several times a second."""
        if self._process is None or self._process.poll() is not None:
            self._process = self._start()
        try:
            _send(self._process.stdin, (function, args))
            while True:
                try:
                    message = self._messages.get(timeout=0.2)
                except queue.Empty:
                    message = None
                if isinstance(message, tuple):
                    return message[0]
                if message is Stopped or not carry_on(message):
                    raise Stopped
        except (Stopped, OSError):
            self.stop()
            raise Stopped from None

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def _start(self) -> "subprocess.Popen[bytes]":
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "wagerigidity.components.server.run_worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | single | {"PYTHONPATH": os.pathsep.join(path or os.getcwd() for path in sys.path)},
            start_new_session=True,
        )
        self._messages = queue.Queue()
        threading.Thread(target=_relay, args=(process.stdout, self._messages), daemon=True).start()
        return process


def _relay(pipe: IO[bytes], messages: "queue.Queue[Any]") -> None:
    try:
        while True:
            messages.put(pickle.load(pipe))
    except (EOFError, OSError, pickle.UnpicklingError):
        messages.put(Stopped)


def _send(pipe: IO[bytes] | None, message: object) -> None:
    assert pipe is not None
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve_jobs() -> None:
    """The process's side. It ends when the server does, as its input closes."""
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr
    if hasattr(os, "nice"):
        os.nice(10)
    last = 0.0

    def progress(share: float, step: str) -> None:
        nonlocal last
        if time.monotonic() - last > 0.1:
            last = time.monotonic()
            _send(pipe, Report(share, step))

    try:
        while True:
            function, args = pickle.load(sys.stdin.buffer)
            _send(pipe, (_attempt(function, *args, progress),))
    except (EOFError, BrokenPipeError):
        os._exit(0)


def _attempt(function: Callable[..., Any], *args: Any) -> Any:
    try:
        return function(*args)
    except InputError as problem:
        return Failure(str(problem))
    except BrokenPipeError:
        raise
    except MemoryError:
        return Failure("The server ran out of memory. Reduce the panel with `wagerigidity moments` and upload that.")
    except Exception as problem:
        traceback.print_exc()
        return Failure(f"The calculation failed ({type(problem).__name__}). The server's log has details to report.")
