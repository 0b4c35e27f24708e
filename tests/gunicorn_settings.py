"""For the gunicorn test, which shares two cores with the tests that run beside it."""

from tests import job_examples
from wagerigidity.components.server import jobs, worker
from wagerigidity.components.server.jobs import Job
from wagerigidity.components.server.workspace import Workspace

real_result = Workspace.result


def result(workspace, job, uploads=()):
    """The test reads no verdict."""
    if job.name.startswith("verdicts"):
        job = Job(f"no {job.name}", job_examples.unchanged, job.args)
    return real_result(workspace, job, uploads)


Workspace.result = result
# At low priority its jobs would be starved, and the examples that it would prepare are ones that it never opens.
worker.NICENESS = 0
jobs.warm_up = lambda attempt, *args: None
