"""A user's own script starts the dashboard, with no `__main__` guard, and ends in each of the ways it can."""

import os
import signal
import subprocess
import sys

import pytest

from tests.driving import ROOT

pytestmark = pytest.mark.slow

SCRIPT = """
import sys
from pathlib import Path

from tests import job_examples
from wagerigidity.components.server.cache import FileCache
from wagerigidity.components.server.jobs import Job, Jobs, warm_up

print("started", flush=True)
jobs = Jobs(FileCache("cache"), processes=2, edition="test")
warm_up(jobs.result, Job("endless", job_examples.logged, (Path("log"), 999)))
job_examples.wait_until(Path("log").exists)
try:
    print("working", flush=True)
    sys.stdin.read()
except KeyboardInterrupt:
    pass
"""


@pytest.mark.skipif(os.name != "posix", reason="Sends signals.")
@pytest.mark.parametrize("ending", ["Ctrl+C", "SIGTERM", "SIGKILL"])
def test_jobs_end_quietly_with_the_server(ending, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, text=True, start_new_session=True, **pipes
    ) as server:
        assert server.stdout.readline() == "started\n"
        assert server.stdout.readline() == "working\n"
        if ending == "Ctrl+C":
            os.killpg(server.pid, signal.SIGINT)
        else:
            server.send_signal(getattr(signal, ending))
        # The pipes close only when every process that inherited them has ended.
        assert server.communicate(timeout=20) == ("", "")
