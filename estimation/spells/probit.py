"""Binary and ordered probits with a normal random effect, by adaptive Gauss-Hermite quadrature.

One form covers both: a row's outcome says that ξ + ε lies between two limits, each linear in the coefficients or
infinite. With ξ = σu for a standard normal u, σ is one more coefficient, the last, and Newton's method applies.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import logsumexp, ndtr

from wagerigidity.estimation.common import Floats, InputError, Integers

NODES = 9
MOST_STEPS = 60
_NO_EFFECT = 0.02
"""A σ this small counts as none."""
_FAR = 1e4


class Limits:
    """Row t's limits are `lower[t] @ θ` and `upper[t] @ θ`, except where `side` is -1 (no lower) or 1 (no upper)."""

    def __init__(self, lower: Floats, upper: Floats, side: Integers, unit: Integers) -> None:
        """`unit` numbers the rows' units from 0."""
        self.lower, self.upper, self.side, self.unit = lower, upper, side, unit
        self.by_unit = sparse.csr_array((np.ones(len(unit)), (unit, np.arange(len(unit)))))

    def at(self, theta: Floats) -> tuple[Floats, Floats]:
        low = self.lower @ theta[:-1]
        high = low if self.upper is self.lower else self.upper @ theta[:-1]
        return np.where(self.side < 0, -_FAR, low), np.where(self.side > 0, _FAR, high)

    def paired(self, on_lower: Floats, on_upper: Floats) -> list[tuple[Floats, Floats]]:
        """Each design with its multiples. A binary probit has one design for both limits, which halves the work."""
        if self.upper is self.lower:
            return [(self.lower, on_lower + on_upper)]
        return [(self.lower, on_lower), (self.upper, on_upper)]

    def summed(self, weights: Floats) -> sparse.csr_array:
        """The matrix that sums rows within units, with these weights."""
        return sparse.csr_array((weights[self.by_unit.indices], self.by_unit.indices, self.by_unit.indptr))


def _interval(low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """The log chance that a standard normal lies between two limits, and its derivative in each."""
    flip = np.where(low + high > 0, -1.0, 1.0)
    chance = np.maximum(flip * (ndtr(flip * high) - ndtr(flip * low)), 1e-300)
    scale = 1 / (np.sqrt(2 * np.pi) * chance)
    # Far limits get an exact zero, since arithmetic on nearly zero numbers is slow.
    at_low, at_high = (
        scale * np.exp(-0.5 * limit * limit, out=np.zeros_like(limit), where=np.abs(limit) < 37)
        for limit in (low, high)
    )
    return np.log(chance), -at_low, at_high


def adapt(limits: Limits, theta: Floats, count: int, mode: Floats) -> tuple[Floats, Floats, Floats]:
    """Nodes round each unit's most likely u and their log weights, a column for each unit; and those modes."""
    (low, high), sigma, curvature = limits.at(theta), theta[-1], np.ones(len(mode))
    for _ in range(30 if count > 1 else 0):
        a, b = low - sigma * mode[limits.unit], high - sigma * mode[limits.unit]
        _, da, db = _interval(a, b)
        curvature = 1 + sigma**2 * np.maximum(limits.by_unit @ (a * da + b * db + (da + db) ** 2), 0)
        step = np.clip((-sigma * (limits.by_unit @ (da + db)) - mode) / curvature, -1, 1)
        mode = mode + step
        if np.abs(step).max() < 1e-3:
            break
    z, weights = np.polynomial.hermite_e.hermegauss(count)
    nodes = mode + z[:, None] / np.sqrt(curvature)
    return nodes, (np.log(weights / weights.sum()) + z**2 / 2)[:, None] - nodes**2 / 2 - np.log(curvature) / 2, mode


class Posterior:
    """The likelihood and its derivatives at θ on given nodes. Arrays have a row for each node."""

    def __init__(self, limits: Limits, theta: Floats, nodes: Floats, log_weights: Floats) -> None:
        self.limits, self._u = limits, nodes[:, limits.unit]
        self._low, self._high = (limit - theta[-1] * self._u for limit in limits.at(theta))
        logs, self._at_low, self._at_high = _interval(self._low, self._high)
        joint = (limits.by_unit @ logs.T).T + log_weights
        by_unit = logsumexp(joint, axis=0)
        self.log_likelihood, self._weights = float(by_unit.sum()), np.exp(joint - by_unit)
        self._row_weights = self._weights[:, limits.unit]

    @property
    def corrections(self) -> tuple[Floats, Floats]:
        """A1 for each unit, which is E[ξ]/σ², and A2 for each row, which is E[ε], given the unit's whole history."""
        errors = -np.sum(self._row_weights * (self._at_low + self._at_high), axis=0)
        return self.limits.by_unit @ errors, errors

    @cached_property
    def _node_scores(self) -> Floats:
        limits = self.limits
        slopes = sum(
            np.array([limits.summed(row) @ design for row in multiples])
            for design, multiples in limits.paired(self._at_low, self._at_high)
        )
        return np.dstack([slopes, -(limits.by_unit @ (self._u * (self._at_low + self._at_high)).T).T])

    @cached_property
    def scores(self) -> Floats:
        """Each unit's derivative of the log-likelihood."""
        return np.einsum("qi,qip->ip", self._weights, self._node_scores)

    @cached_property
    def _curvatures(self) -> tuple[Floats, Floats, Floats]:
        """Weighted second derivatives of a row's log chance: in its lower limit, in both, and in its upper limit."""
        a, b, weights = self._at_low, self._at_high, self._row_weights
        return -weights * a * (self._low + a), -weights * a * b, -weights * b * (self._high + b)

    def _along(self, on_lower: Floats, on_upper: Floats) -> Floats:
        """For each row, the sum over nodes of these multiples of the two limits' derivatives in θ."""
        (design, multiples), *other = self.limits.paired(on_lower.sum(0), on_upper.sum(0))
        slopes = np.empty((len(design), design.shape[1] + 1))
        np.multiply(multiples[:, None], design, out=slopes[:, :-1])
        for design, multiples in other:
            slopes[:, :-1] += multiples[:, None] * design
        slopes[:, -1] = -np.einsum("qt,qt->t", self._u, on_lower + on_upper)
        return slopes

    @cached_property
    def information(self) -> Floats:
        """Minus the Hessian: the expected curvature given u, less the variance over u of the score."""
        low, both, high = self._curvatures
        pairs = zip(self.limits.paired(low, both), self.limits.paired(both, high))
        expected = np.sum([design.T @ self._along(first, second) for (design, first), (_, second) in pairs], axis=0)
        expected = np.vstack([expected, np.append(expected[:, -1], np.sum(self._u**2 * (low + 2 * both + high)))])
        spread = (np.sqrt(self._weights)[..., None] * (self._node_scores - self.scores)).reshape(-1, len(expected))
        return -expected - spread.T @ spread

    def correction_slopes(self, multiples: Floats) -> Floats:
        """The derivative in θ of `multiples.T @ A2`."""
        low, both, high = self._curvatures
        total = -multiples.T @ self._along(low + both, both + high)
        for errors, weights, scores in zip(-(self._at_low + self._at_high), self._weights, self._node_scores):
            total += (self.limits.summed(errors) @ multiples).T @ (weights[:, None] * (scores - self.scores))
        return total


@dataclass(frozen=True, eq=False)
class Probit:
    """`theta` ends with σ. `inverse` is the inverse information, zero for a σ that is absent or at zero."""

    theta: Floats
    inverse: Floats
    posterior: Posterior
    nodes: int


def fit_probit(
    limits: Limits,
    start: Floats,
    random_effect: bool = True,
    tick: Callable[[], None] = lambda: None,
    inspect: Callable[[Probit], None] = lambda _: None,
) -> Probit:
    """`inspect` sees the quick fit without the random effect, and may raise.

    The nodes are doubled until doubling them again would move the estimates by under a tenth of a standard error.
    """
    plain = _newton(limits, np.append(start, 0), 1, tick)
    inspect(plain)
    if not random_effect:
        return plain
    found = _newton(limits, np.append(plain.theta[:-1] * np.sqrt(1.25), 0.5), NODES, tick)
    while found.nodes < 70 and found.theta[-1] > _NO_EFFECT:
        finer = adapt(limits, found.theta, 2 * found.nodes, np.zeros(limits.by_unit.shape[0]))
        gradient = Posterior(limits, found.theta, *finer[:2]).scores.sum(0)
        if gradient @ found.inverse @ gradient < 0.01:
            break
        found = _newton(limits, found.theta, 2 * found.nodes, tick)
    return found if found.theta[-1] > _NO_EFFECT else plain


def _newton(limits: Limits, theta: Floats, count: int, tick: Callable[[], None]) -> Probit:
    free, mode = slice(None if count > 1 else -1), np.zeros(limits.by_unit.shape[0])
    for _ in range(MOST_STEPS):
        tick()
        nodes, log_weights, mode = adapt(limits, theta, count, mode)
        here = Posterior(limits, theta, nodes, log_weights)
        gradient, inverse = here.scores.sum(0), np.zeros((len(theta), len(theta)))
        # Far from the optimum the curvature may have the wrong sign; its size still gives a step uphill.
        sizes, axes = np.linalg.eigh(here.information[free, free])
        inverse[free, free] = axes / np.maximum(np.abs(sizes), 1e-12) @ axes.T
        step = inverse @ gradient
        if (promise := gradient @ step) < 1e-7 or (count > 1 and theta[-1] <= _NO_EFFECT):
            return Probit(theta, inverse, here, count)
        while promise > 1 and Posterior(limits, theta + step, nodes, log_weights).log_likelihood < here.log_likelihood:
            step, promise = step / 2, promise / 2
        theta = theta + step
        theta[-1] = abs(theta[-1])
    raise InputError(
        "The probit did not converge. Some regressor may predict changes almost perfectly, or the units may differ too "
        "much for the random effect. Use fewer regressors, or leave the random effect out."
    )
