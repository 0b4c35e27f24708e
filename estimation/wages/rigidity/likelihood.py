"""The distribution of true wage changes under rigidity (eq. 14 to 17), and its likelihood through the errors."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, xlogy

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.error.fit import ErrorFit
from wagerigidity.estimation.wages.error.integrals import Cells, error_matrices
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
from wagerigidity.estimation.wages.sample.histograms import Histograms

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


class Forward(ABC):
    """A multinomial likelihood of observed histograms. Parameters come as rows, and `rows` gives each one's year."""

    shared_shape = False
    """Whether the notional scale and shape must be the same in all years."""

    def __init__(self, observed: Histograms) -> None:
        self.observed, self.shares = observed, observed.as_counted(observed.shares)

    def local(self, table: NDArray[Any]) -> NDArray[Any]:
        """From a table of parameters by year to those that each year's histogram depends on."""
        return table

    @abstractmethod
    def without_error(self, local: Floats, rows: Integers) -> Floats:
        """The share of true changes in each observed cell."""

    @abstractmethod
    def _seen(self, local: Floats, rows: Integers) -> Floats:
        """The share seen in each cell before allowing for trimming, then its derivative in each parameter."""

    @abstractmethod
    def first_step(self, local: Floats, rows: Integers) -> Floats | None:
        """How the predicted shares move with each deviation of the error step, if there was one."""

    def predict(self, local: Floats, rows: Integers) -> Floats:
        return _as_shares(self._seen(local, rows)[:, 0])

    def derivatives(self, local: Floats, rows: Integers) -> tuple[Floats, Floats]:
        """Predicted shares of the cells as they were counted, and their Jacobian."""
        seen = self.observed.as_counted(self._seen(local, rows))
        predicted, kept = _as_shares(seen[:, 0]), seen.sum(2, keepdims=True)
        return predicted, (seen[:, 1:] - kept[:, 1:] * predicted[:, None]) / np.maximum(kept[:, :1], _FLOOR)

    def terms(self, local: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        """The deviance, the score and the information of each row."""
        predicted, jacobian = self.derivatives(local, rows)
        shares, size = self.shares[rows], self.observed.effective[rows]
        score = size[:, None] * (jacobian @ (shares / predicted)[..., None])[..., 0]
        scaled = jacobian * np.sqrt(size[:, None] / predicted)[:, None]
        return deviance(shares, predicted, size), score, scaled @ scaled.transpose(0, 2, 1)


class Likelihood(Forward):
    """For wage rates: the model's changes passed through the errors. `error_fit` carries their uncertainty."""

    def __init__(self, observed: Histograms, errors: YearlyErrors, error_fit: ErrorFit | None = None) -> None:
        super().__init__(observed)
        self._true, self._error_fit = TrueChanges(observed.edges), error_fit
        self._binning = np.diff(self._true.cells.cdf(observed.edges), axis=0)
        matrices = error_matrices(errors, self._true.cells, observed.edges)
        # By year: where freezes are seen, and what moving a worker from a freeze to each true cell changes.
        self._frozen, self._moved = (
            matrices[..., -1],
            (matrices[..., :-1] - matrices[..., -1:]).transpose(0, 2, 1).copy(),
        )

    def without_error(self, local: Floats, rows: Integers) -> Floats:
        return self._true.shares(local) @ self._binning.T

    def _seen(self, local: Floats, rows: Integers) -> Floats:
        moving, jacobian = self._true.moving_shares(local)
        stacked = np.concatenate([moving[:, None], jacobian], axis=1)
        seen = np.empty((*stacked.shape[:2], self._frozen.shape[1]))
        for row in np.unique(rows):
            chosen = rows == row
            seen[chosen] = (stacked[chosen].reshape(-1, stacked.shape[2]) @ self._moved[row]).reshape(
                -1, *seen.shape[1:]
            )
        seen[:, 0] += self._frozen[rows]
        return seen

    def first_step(self, local: Floats, rows: Integers) -> Floats | None:
        true = self._true.shares(local)[..., None]

        def predict(errors: YearlyErrors) -> Floats:
            return _as_shares((error_matrices(errors, self._true.cells, self.observed.edges) @ true)[..., 0])

        return self._error_fit.select(rows.tolist()).propagate(predict) if self._error_fit else None


def _as_shares(seen: Floats) -> Floats:
    positive = np.maximum(seen, 0) + _FLOOR
    return positive / positive.sum(1, keepdims=True)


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
