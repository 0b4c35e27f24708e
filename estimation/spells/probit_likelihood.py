"""The likelihood of a probit with a normal random effect, by adaptive Gauss-Hermite quadrature.

One form covers binary and ordered probits: a row's outcome says that ξ + ε lies between two limits, each linear in the
coefficients or infinite. With ξ = σu for a standard normal u, σ is one more coefficient, the last in θ.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import logsumexp, ndtr

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.spells.inference import summing_matrix

_FAR = 1e4
"""Stands for an infinite limit."""


class Range(NamedTuple):
    low: Floats
    high: Floats


class Quadrature(NamedTuple):
    """Values of u and their log weights, with a column for each unit; and each unit's most likely u."""

    nodes: Floats
    log_weights: Floats
    mode: Floats


class Corrections(NamedTuple):
    """The terms that correct the size equation (Appendix C, eq. 3 and 4), given each unit's whole history."""

    of_unit: Floats
    """A1, which is E[ξ]/σ²."""
    of_row: Floats
    """A2, which is E[ε]."""


class _LogChance(NamedTuple):
    """A log chance, and its derivative in each limit."""

    value: Floats
    by_low: Floats
    by_high: Floats


class _Curvatures(NamedTuple):
    """Second derivatives of a log chance: in the lower limit, in both, and in the upper limit."""

    low: Floats
    both: Floats
    high: Floats


class _WeightedDesign(NamedTuple):
    """The regressors of a limit, and what to multiply each of their rows by."""

    design: Floats
    multiples: Floats


class Limits:
    """Row t's limits are `lower[t] @ θ` and `upper[t] @ θ`, except where `side` is -1 (no lower) or 1 (no upper)."""

    def __init__(self, lower: Floats, upper: Floats, side: Integers, unit: Integers) -> None:
        """`unit` numbers the rows' units from 0."""
        self.lower = lower
        self.upper = upper
        self.side = side
        self.unit = unit
        self.by_unit = summing_matrix(unit)
        """The matrix that sums rows within units."""
        self.units: int = self.by_unit.shape[0]

    def at(self, theta: Floats) -> Range:
        low = self.lower @ theta[:-1]
        high = low if self.upper is self.lower else self.upper @ theta[:-1]
        return Range(low=np.where(self.side < 0, -_FAR, low), high=np.where(self.side > 0, _FAR, high))

    def paired(self, on_lower: Floats, on_upper: Floats) -> list[_WeightedDesign]:
        """Each design with its multiples. A binary probit has one design for both limits, which halves the work."""
        if self.upper is self.lower:
            return [_WeightedDesign(self.lower, on_lower + on_upper)]
        return [_WeightedDesign(self.lower, on_lower), _WeightedDesign(self.upper, on_upper)]

    def summed(self, weights: Floats) -> sparse.csr_array:
        """The matrix that sums rows within units, with these weights."""
        return sparse.csr_array((weights[self.by_unit.indices], self.by_unit.indices, self.by_unit.indptr))


class Posterior:
    """The likelihood and its derivatives at θ on given nodes. Arrays have a row for each node."""

    def __init__(self, limits: Limits, theta: Floats, quadrature: Quadrature) -> None:
        self.limits = limits

        # Given u, a row's chance is that of ε lying between its limits less σu.
        self._u = quadrature.nodes[:, limits.unit]
        sigma = theta[-1]
        self._low, self._high = (limit - sigma * self._u for limit in limits.at(theta))
        log_chances, self._by_low, self._by_high = _log_chance(self._low, self._high)

        # A unit's likelihood is the product of its rows' chances, summed over the nodes.
        log_joint = (limits.by_unit @ log_chances.T).T + quadrature.log_weights
        log_by_unit = logsumexp(log_joint, axis=0)
        self.log_likelihood = float(log_by_unit.sum())

        # Bayes' rule gives each node's weight, given the unit's history (eq. 7).
        self._weights = np.exp(log_joint - log_by_unit)
        self._row_weights = self._weights[:, limits.unit]

    @property
    def corrections(self) -> Corrections:
        expected_errors = -np.sum(self._row_weights * (self._by_low + self._by_high), axis=0)
        return Corrections(of_unit=self.limits.by_unit @ expected_errors, of_row=expected_errors)

    @cached_property
    def scores(self) -> Floats:
        """Each unit's derivative of the log-likelihood."""
        return np.einsum("qi,qip->ip", self._weights, self._node_scores)

    @cached_property
    def information(self) -> Floats:
        """Minus the Hessian: the expected curvature given u, less the variance over u of the score."""
        low, both, high = self._curvatures
        with_lower = self.limits.paired(low, both)
        with_upper = self.limits.paired(both, high)
        by_design = [
            lower.design.T @ self._along(lower.multiples, upper.multiples)
            for lower, upper in zip(with_lower, with_upper)
        ]
        coefficient_rows = np.sum(by_design, axis=0)
        # By symmetry, σ's row repeats the last column and lacks only its own corner.
        corner = np.sum(self._u**2 * (low + 2 * both + high))
        curvature = np.vstack([coefficient_rows, np.append(coefficient_rows[:, -1], corner)])

        deviations = np.sqrt(self._weights)[..., None] * (self._node_scores - self.scores)
        deviations = deviations.reshape(-1, len(curvature))
        return -curvature - deviations.T @ deviations

    def correction_slopes(self, multiples: Floats) -> Floats:
        """The derivative in θ of `multiples.T @ A2`."""
        # θ moves E[ε] at each node (eq. 6)…
        low, both, high = self._curvatures
        total = -multiples.T @ self._along(low + both, both + high)
        # …and moves the nodes' weights.
        node_errors = -(self._by_low + self._by_high)
        for errors, weights, scores in zip(node_errors, self._weights, self._node_scores):
            weight_slopes = weights[:, None] * (scores - self.scores)
            total += (self.limits.summed(errors) @ multiples).T @ weight_slopes
        return total

    @cached_property
    def _node_scores(self) -> Floats:
        """Each unit's score if u were known, for each node."""
        limits = self.limits
        by_coefficients = sum(
            np.array([limits.summed(at_node) @ design for at_node in multiples])
            for design, multiples in limits.paired(self._by_low, self._by_high)
        )
        by_sigma = -(limits.by_unit @ (self._u * (self._by_low + self._by_high)).T).T
        return np.dstack([by_coefficients, by_sigma])

    @cached_property
    def _curvatures(self) -> _Curvatures:
        """For each row and node, times the node's weight."""
        weights = self._row_weights
        return _Curvatures(
            low=-weights * self._by_low * (self._low + self._by_low),
            both=-weights * self._by_low * self._by_high,
            high=-weights * self._by_high * (self._high + self._by_high),
        )

    def _along(self, on_lower: Floats, on_upper: Floats) -> Floats:
        """For each row, the sum over nodes of these multiples of the two limits' derivatives in θ."""
        first, *others = self.limits.paired(on_lower.sum(0), on_upper.sum(0))
        # The array is as large as the data, so it is filled in place.
        rows, columns = first.design.shape
        slopes = np.empty((rows, columns + 1))
        np.multiply(first.multiples[:, None], first.design, out=slopes[:, :-1])
        for design, multiples in others:
            slopes[:, :-1] += multiples[:, None] * design
        slopes[:, -1] = -np.einsum("qt,qt->t", self._u, on_lower + on_upper)
        return slopes


def adapt(limits: Limits, theta: Floats, count: int, mode: Floats) -> Quadrature:
    """`count` nodes round each unit's most likely u, which Newton's method seeks from `mode`."""
    row_limits = limits.at(theta)
    sigma = theta[-1]
    curvature = np.ones(len(mode))
    most_steps = 30 if count > 1 else 0
    for _ in range(most_steps):
        effect = sigma * mode[limits.unit]
        low = row_limits.low - effect
        high = row_limits.high - effect
        _, by_low, by_high = _log_chance(low, high)

        # The log posterior of u is the sum of the unit's log chances, less u²/2.
        slope = -sigma * (limits.by_unit @ (by_low + by_high)) - mode
        row_curvatures = low * by_low + high * by_high + (by_low + by_high) ** 2
        curvature = 1 + sigma**2 * np.maximum(limits.by_unit @ row_curvatures, 0)
        step = np.clip(slope / curvature, -1, 1)
        mode = mode + step
        if np.abs(step).max() < 1e-3:
            break

    # The standard nodes z are moved to the mode and scaled. Their weights trade the density of z for that of u.
    z, weights = np.polynomial.hermite_e.hermegauss(count)
    nodes = mode + z[:, None] / np.sqrt(curvature)
    log_widths = np.log(weights / weights.sum()) + z**2 / 2
    log_weights = log_widths[:, None] - nodes**2 / 2 - np.log(curvature) / 2
    return Quadrature(nodes, log_weights, mode)


def _log_chance(low: Floats, high: Floats) -> _LogChance:
    """Of a standard normal lying between two limits."""
    # Φ is precise in its lower tail, so a range above zero is mirrored.
    mirror = np.where(low + high > 0, -1.0, 1.0)
    chance = np.maximum(mirror * (ndtr(mirror * high) - ndtr(mirror * low)), 1e-300)
    scale = 1 / (np.sqrt(2 * np.pi) * chance)

    def density_over_chance(limit: Floats) -> Floats:
        # Far limits get an exact zero, since arithmetic on nearly zero numbers is slow.
        return scale * np.exp(-0.5 * limit * limit, out=np.zeros_like(limit), where=np.abs(limit) < 37)

    return _LogChance(np.log(chance), by_low=-density_over_chance(low), by_high=density_over_chance(high))
