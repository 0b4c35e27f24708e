"""For standard errors that come from leaving out one group of workers at a time."""

from scipy.special import stdtrit

from wagerigidity.estimation.wages.sample.moments import GROUPS

CRITICAL = float(stdtrit(GROUPS - 1, 0.975))
"""A 95% interval reaches this many standard errors."""
DETECTION = float(stdtrit(GROUPS - 1, 0.99))
"""The same for a one-sided test at 1%."""
