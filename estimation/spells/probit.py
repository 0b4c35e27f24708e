"""Binary and ordered probits with a normal random effect, fitted by Newton's method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.spells.probit_likelihood import Limits, Posterior, adapt

NODES = 9
MOST_STEPS = 60
_ENOUGH_NODES = 70
_NO_EFFECT = 0.02
"""A σ this small counts as none."""


@dataclass(frozen=True, eq=False)
class Probit:
    """`theta` ends with σ. `covariance` is the inverse information, zero for a σ that is absent or at zero."""

    theta: Floats
    covariance: Floats
    posterior: Posterior
    nodes: int

    @property
    def coefficients(self) -> Floats:
        return self.theta[:-1]

    @property
    def sigma(self) -> float:
        return float(self.theta[-1])


def fit_probit(
    limits: Limits,
    start: Floats,
    random_effect: bool = True,
    tick: Callable[[], None] = lambda: None,
    inspect: Callable[[Probit], None] = lambda _: None,
) -> Probit:
    """`inspect` sees the quick fit without the random effect, and may raise."""
    plain = _newton(limits, np.append(start, 0), nodes=1, tick=tick)
    inspect(plain)
    if not random_effect:
        return plain

    # The plain probit's coefficients are those with a random effect divided by √(1 + σ²).
    sigma = 0.5
    found = _newton(limits, np.append(plain.coefficients * np.sqrt(1 + sigma**2), sigma), nodes=NODES, tick=tick)
    while found.nodes < _ENOUGH_NODES and found.sigma > _NO_EFFECT and not _nodes_suffice(limits, found):
        found = _newton(limits, found.theta, nodes=2 * found.nodes, tick=tick)
    return found if found.sigma > _NO_EFFECT else plain


def _nodes_suffice(limits: Limits, found: Probit) -> bool:
    """Whether twice as many nodes would move the estimates by under a tenth of a standard error."""
    finer = adapt(limits, found.theta, 2 * found.nodes, mode=np.zeros(limits.units))
    gradient = Posterior(limits, found.theta, finer).scores.sum(0)
    return bool(gradient @ found.covariance @ gradient < 0.01)


def _newton(limits: Limits, theta: Floats, nodes: int, tick: Callable[[], None]) -> Probit:
    """With one node there is no random effect, and σ stays where it is."""
    random_effect = nodes > 1
    free = slice(None) if random_effect else slice(-1)
    mode = np.zeros(limits.units)
    for _ in range(MOST_STEPS):
        tick()
        quadrature = adapt(limits, theta, nodes, mode)
        mode = quadrature.mode
        here = Posterior(limits, theta, quadrature)
        gradient = here.scores.sum(0)

        # Far from the optimum the curvature may have the wrong sign; its size still gives a step uphill.
        curvatures, axes = np.linalg.eigh(here.information[free, free])
        covariance = np.zeros((len(theta), len(theta)))
        covariance[free, free] = axes / np.maximum(np.abs(curvatures), 1e-12) @ axes.T
        step = covariance @ gradient
        expected_gain = gradient @ step
        if expected_gain < 1e-7 or (random_effect and theta[-1] <= _NO_EFFECT):
            return Probit(theta=theta, covariance=covariance, posterior=here, nodes=nodes)

        # A long step is halved until it no longer lowers the likelihood.
        while expected_gain > 1 and Posterior(limits, theta + step, quadrature).log_likelihood < here.log_likelihood:
            step = step / 2
            expected_gain = expected_gain / 2
        theta = theta + step
        theta[-1] = abs(theta[-1])
    raise InputError(
        "The probit did not converge. Some regressor may predict changes almost perfectly, or the units may differ too "
        "much for the random effect. Use fewer regressors, or leave the random effect out."
    )
