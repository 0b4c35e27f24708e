"""`python app.py`, except that a test can hold jobs at a step, so that it need not race them.

While the file `hold` in the server's home names a step, a new job on an upload stays at that step.
To save time, no example is fitted before it is opened, and only the PSID gets verdicts unless the file `judge` exists.
"""

import os
import runpy
from pathlib import Path

from tests import job_examples
from wagerigidity.components.server import jobs, worker
from wagerigidity.components.server.jobs import Job
from wagerigidity.components.server.workspace import Workspace

HOLD = Path(os.environ["WAGERIGIDITY_HOME"], "hold")
JUDGE = HOLD.with_name("judge")
real_result = Workspace.result


def result(workspace, job, uploads=()):
    if job.name.startswith("verdicts") and not job.name.startswith("verdicts psid") and not JUDGE.exists():
        job = Job(f"no {job.name}", job_examples.unchanged, job.args)
    if uploads and HOLD.exists():
        job = Job(job.name, job_examples.held, (HOLD, job.function, job.args))
    return real_result(workspace, job, uploads)


if __name__ == "__main__":
    Workspace.result = result
    # At low priority, the jobs that a test is waiting for would be starved by the tests that run beside it.
    worker.NICENESS = 0
    jobs.warm_up = lambda attempt, *args: None
    runpy.run_path("app.py", run_name="__main__")
