"""The distribution of true wage changes under rigidity (eq. 14 to 17), and its likelihood through the errors."""

from functools import cached_property

import numpy as np
from scipy.special import ndtr, xlogy

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.histograms import Histograms
from wagerigidity.estimation.wages.integrals import Cells, error_matrices
from wagerigidity.estimation.wages.parameters import (
    CENTRE,
    INFLATION,
    MENU_1,
    MENU_2,
    NOMINAL,
    REAL,
    SCALE,
    SHAPE,
    SPREAD,
    YearlyErrors,
)

_BASE_EDGES = np.r_[-120:-40:20, -40:-24:4, -24:50, 50:70:4, 70:131:20] / 100
_FLOOR = 1e-12
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(21)


class TrueChanges:
    """The model on cells that nest within the observed ones, so that changes without error are binned exactly.

    Parameters come as rows in the order of `RIGIDITY_NAMES`. Shares end with that of exact freezes.
    """

    def __init__(self, observed_edges: Floats) -> None:
        self.edges = np.unique(np.round(np.concatenate([_BASE_EDGES, observed_edges[np.isfinite(observed_edges)]]), 9))
        self.cells = Cells.between(np.append(self.edges[:-1], 0), np.append(self.edges[1:], 0))
        middle = (self.edges[1:] + self.edges[:-1]) / 2
        self._cut = middle < 0
        self._within_1 = np.abs(middle) < 0.01
        self._within_2 = (np.abs(middle) < 0.02) & ~self._within_1

    def shares(self, parameters: Floats) -> Floats:
        moving = self.moving_shares(parameters)[0]
        return np.column_stack([moving, 1 - moving.sum(1)])

    def moving_shares(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The share of non-zero changes in each cell, and its derivative in each parameter."""
        n, r, spread, menu_1, menu_2, inflation, centre, scale, shape = parameters.T[..., None]
        gap = self.edges[1:-1] - centre
        # The floor keeps the derivative finite when the centre, where the density has a cusp, meets an edge.
        distance = np.maximum(np.abs(gap), 1e-9)
        log_ratio = np.log(distance / scale)
        power = np.exp(shape * log_ratio)
        tail = np.sign(gap) * np.exp(-power) / 2
        notional = 0.5 + np.sign(gap) / 2 - tail
        z = (self.edges[1:-1] - inflation) / spread
        expecting_more = ndtr(-z)
        free = 1 - r * expecting_more

        # Eq. 17 is the cell difference of F(x)(1 - r + rΦ(x)). Row 0 holds that CDF until it is differenced.
        below = np.zeros((len(parameters), 9, len(self.edges)))
        inner, slope = below[..., 1:-1], tail * power * free
        inner[:, NOMINAL], below[:, NOMINAL, -1] = notional * free, 1
        inner[:, REAL] = -notional * expecting_more
        inner[:, INFLATION] = -r / spread / np.sqrt(2 * np.pi) * notional * np.exp(-np.minimum(z * z, 200) / 2)
        inner[:, SPREAD] = inner[:, INFLATION] * z
        inner[:, CENTRE] = -np.abs(slope) * shape / distance
        inner[:, SCALE] = -slope * shape / scale
        inner[:, SHAPE] = slope * log_ratio
        jacobian = np.diff(below)
        unfrozen = jacobian[:, NOMINAL].copy()

        past_nominal, past_menu = 1 - n * self._cut, 1 - menu_1 * self._within_1 - menu_2 * self._within_2
        jacobian *= (past_nominal * past_menu)[:, None]
        jacobian[:, NOMINAL] = -unfrozen * past_menu * self._cut
        jacobian[:, MENU_1] = -unfrozen * past_nominal * self._within_1
        jacobian[:, MENU_2] = -unfrozen * past_nominal * self._within_2
        return np.maximum(unfrozen, 0) * past_nominal * past_menu, jacobian


class Likelihood:
    """The multinomial likelihood of the observed histograms, with the model's changes passed through the errors."""

    def __init__(self, observed: Histograms, errors: YearlyErrors) -> None:
        self.observed = observed
        self.true = TrueChanges(observed.edges)
        self.shares = observed.as_counted(observed.shares)
        self._errors = errors

    def predict(self, parameters: Floats, errors: YearlyErrors | None = None) -> Floats:
        """The share in each observed cell, given a row of parameters for each year and perhaps other errors."""
        matrices = self._error_matrices if errors is None else self._matrices_for(errors)
        seen = (matrices @ self.true.shares(parameters)[..., None])[..., 0] + _FLOOR
        return seen / seen.sum(1, keepdims=True)

    def without_error(self, parameters: Floats) -> Floats:
        """The share of true changes in each observed cell."""
        return self.true.shares(parameters) @ self._binning.T

    def _matrices_for(self, errors: YearlyErrors) -> Floats:
        return error_matrices(errors, self.true.cells, self.observed.edges)

    @cached_property
    def _error_matrices(self) -> Floats:
        return self._matrices_for(self._errors)

    @cached_property
    def _binning(self) -> Floats:
        return np.diff(self.true.cells.cdf(self.observed.edges), axis=0)

    @cached_property
    def _matrices(self) -> tuple[Floats, Floats]:
        """By year: where freezes are seen, and what moving a worker from a freeze to each true cell changes."""
        matrices = self.observed.as_counted(self._error_matrices, axis=1)
        return matrices[..., -1], (matrices[..., :-1] - matrices[..., -1:]).transpose(0, 2, 1).copy()

    def derivatives(self, parameters: Floats, rows: Integers) -> tuple[Floats, Floats]:
        """Predicted shares and their Jacobian, for any number of parameter rows; `rows` gives each one's year."""
        moving, jacobian = self.true.moving_shares(parameters)
        stacked = np.concatenate([moving[:, None], jacobian], axis=1)
        frozen, moved = self._matrices
        seen = np.empty((*stacked.shape[:2], frozen.shape[1]))
        for row in np.unique(rows):
            chosen = rows == row
            seen[chosen] = (stacked[chosen].reshape(-1, stacked.shape[2]) @ moved[row]).reshape(-1, *seen.shape[1:])
        seen[:, 0] = np.maximum(seen[:, 0] + frozen[rows], 0) + _FLOOR
        kept = seen.sum(2, keepdims=True)
        predicted = seen[:, 0] / kept[:, 0]
        return predicted, (seen[:, 1:] - kept[:, 1:] * predicted[:, None]) / kept[:, :1]

    def terms(self, parameters: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        """The deviance, the score and the information of each parameter row."""
        predicted, jacobian = self.derivatives(parameters, rows)
        shares, size = self.shares[rows], self.observed.effective[rows]
        score = size[:, None] * (jacobian @ (shares / predicted)[..., None])[..., 0]
        scaled = jacobian * np.sqrt(size[:, None] / predicted)[:, None]
        return deviance(shares, predicted, size), score, scaled @ scaled.transpose(0, 2, 1)


def deviance(shares: Floats, predicted: Floats, size: Floats) -> Floats:
    """Twice the log-likelihood ratio of each row against a perfect fit."""
    return 2 * size * xlogy(shares, shares / np.maximum(predicted, _FLOOR)).sum(1)


def notional_sd(parameters: Floats) -> Floats:
    return np.sqrt(weibull.variance(parameters[:, SCALE], parameters[:, SHAPE]))


def wage_impacts(parameters: Floats) -> tuple[float, float]:
    """How much nominal and real rigidity each raise the mean wage change (the sweep-up), in log points.

    Real rigidity acts first, as in eq. 14; the nominal impact is from freezing the cuts that remain.
    """
    n, r, spread, _, _, inflation, centre, scale, shape = parameters
    floors, weights = inflation + spread * _NODES, _WEIGHTS / _WEIGHTS.sum()

    def shortfall(x: Floats) -> Floats:
        return weibull.shortfall(x - centre, scale, shape)

    remaining_cuts = shortfall(np.zeros(1))[0] - r * weights @ shortfall(np.minimum(floors, 0))
    return float(n * remaining_cuts), float(r * weights @ shortfall(floors))
