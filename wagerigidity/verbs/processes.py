"""How `multiprocessing` starts the processes that run jobs.

The server has threads, so it is never forked. On Linux a fork server imports the code once, and a process then starts
in milliseconds, which makes a Cancel cheap. Elsewhere each process is a new interpreter.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec

if sys.platform == "linux":
    from multiprocessing import forkserver, resource_tracker
    from multiprocessing.context import ForkServerContext as _BaseContext
    from multiprocessing.context import ForkServerProcess as _BaseProcess
else:
    from multiprocessing.context import SpawnContext as _BaseContext
    from multiprocessing.context import SpawnProcess as _BaseProcess

_starting = threading.Lock()


class JobProcess(_BaseProcess):
    def start(self) -> None:
        with _starting, _main_script_left_out():
            if sys.platform == "linux":
                _start_fork_server()
                super().start()
            else:
                with _job_environment():
                    super().start()


class JobContext(_BaseContext):
    """The context to give a process pool."""

    Process = JobProcess

    def __init__(self, module: str) -> None:
        """The fork server imports this module once, for all its processes."""
        self.set_forkserver_preload([module])

    def RLock(self) -> "multiprocessing.synchronize.RLock":
        # The first lock starts the process that tidies up after a killed server, which must have our environment.
        with _starting, _job_environment():
            return super().RLock()


def _start_fork_server() -> None:
    """Start it unless it is running. It inherits the blocked signal, so Ctrl+C is left for the server to answer."""
    with _job_environment():
        resource_tracker.ensure_running()
        blocked_before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            forkserver.ensure_running()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked_before)


@contextmanager
def _job_environment() -> Iterator[None]:
    """Set what a new interpreter should inherit. `multiprocessing` has no argument for it."""
    wanted = {
        # The matrices are too small to gain from threads, and each process is meant to take one core.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
        # Otherwise glibc hands each large array's memory back, and fetching it again takes a tenth of a fit's time.
        "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
        "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
        # Import the server's own copy of the code, and nothing from the working folder.
        "PYTHONPATH": os.pathsep.join(path or os.getcwd() for path in sys.path),
        "PYTHONSAFEPATH": "1",
        # The locks of a server that was killed are removed for it, which needs no warning.
        "PYTHONWARNINGS": "ignore:resource_tracker",
    }
    before = {name: os.environ.get(name) for name in wanted}
    os.environ.update(wanted)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


@contextmanager
def _main_script_left_out() -> Iterator[None]:
    """A new process runs the main script again, unless that is named `__main__`. It would start a second server."""
    main = sys.modules["__main__"]
    before = getattr(main, "__spec__", None)
    main.__spec__ = ModuleSpec("__main__", loader=None)
    try:
        yield
    finally:
        main.__spec__ = before
