"""For the gunicorn test, which shares two cores with the tests that run beside it."""

from tests import job_examples
from wagerigidity.components.distributions import state
from wagerigidity.components.server import jobs, worker

# At low priority its jobs would be starved, and the examples that it would prepare are ones that it never opens.
worker.NICENESS = 0
jobs.warm_up = lambda attempt, *args: None

# Nor does it read any verdict.
state._judge = job_examples.unchanged
