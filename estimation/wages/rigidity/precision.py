"""Linearised uncertainty at an optimum of the rigidity model."""

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.corrected import less_error_step
from wagerigidity.estimation.wages.rigidity.search import Search


class Precision:
    """At the optimum `x` of one of a search's fits. Parameters at a bound count as known, except n and r.

    A contrast is a row of weights on the vector of parameters.
    """

    def __init__(self, search: Search, fit: int, x: Floats) -> None:
        low = search.low[fit]
        high = search.high[fit]
        interior = (low < x) & (x < high)
        is_measure = np.isin(np.arange(len(x)), search.measure_positions())
        free = (low < high) & (interior | is_measure)

        # A parameter that the data leave open is still known to lie within its bounds.
        self._information = search.quadratic(x[None], np.array([fit])).information[0]
        self._prior = np.where(free, 1 / np.maximum(high - low, 1e-9), 0)
        block = np.ix_(free, free)
        self._covariance = np.zeros_like(self._information)
        self._covariance[block] = np.linalg.inv((self._information + np.diag(self._prior**2))[block])
        self._group_deviations = self._influence_of_groups(search, fit, x)

    def _influence_of_groups(self, search: Search, fit: int, x: Floats) -> Floats | None:
        """How each group of workers moves the estimates, with the error step redone for each."""
        share_deviations = search.problem.share_deviations
        if share_deviations is None:
            return None
        likelihood = search.likelihood
        rows = search.years[fit]
        arguments = x[search.argument_positions]
        surprise = less_error_step(share_deviations[:, rows], likelihood.error_step_deviations(arguments, rows))

        predicted, slopes = likelihood.predict_with_slopes(arguments, rows)
        weighted_surprise = surprise * likelihood.observed.effective[rows, None] / predicted
        scores = np.einsum("tpk,gtk->gtp", slopes, weighted_surprise)
        return scores.reshape(len(scores), -1) @ self._covariance[search.argument_positions.ravel()]

    def design_effect(self, contrasts: Floats) -> Floats:
        """The variance across groups of workers over the variance that the likelihood claims, and at least 1.

        It covers weights, repeated workers and the estimated error.
        """
        if self._group_deviations is None:
            return np.ones(len(contrasts))
        response = contrasts @ self._covariance
        claimed = np.sum(response @ self._information * response, axis=1)
        across_groups = np.sum((self._group_deviations @ contrasts.T) ** 2, axis=0)
        return np.maximum(across_groups / (claimed + 1e-30), 1)

    def standard_error(self, contrasts: Floats) -> Floats:
        variance = np.sum(contrasts @ self._covariance * contrasts, axis=1)
        return np.sqrt(variance * self.design_effect(contrasts))

    def deviations(self) -> Floats:
        """Each group's influence on the vector; then rows for what the data leave open within the bounds."""
        left_open = self._prior[:, None] * self._covariance / np.sqrt(12)
        if self._group_deviations is None:
            return left_open
        return np.vstack([self._group_deviations, left_open])
