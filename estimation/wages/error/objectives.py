"""The distance between observed and predicted moments that each method minimises (eq. 3).

Both take x = (share error-free, probability, log shape), and the default also the log scale of each wage year that
two changes share. Their residuals are weighted, so the distance is a plain sum of squares.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import gamma

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.error.correction import (
    constrain,
    impossibility,
    invert,
    mass_points,
    negative_classes,
    uniform_cells,
)
from wagerigidity.estimation.wages.error.integrals import Cells, PairIntegrals, error_matrices
from wagerigidity.estimation.wages.error.switchers import (
    FREEZES,
    PAPER_SWITCHERS,
    SWITCHER_SETS,
    Pairs,
    class_features,
    effective_pairs,
    switcher_masks,
    table_masks,
)
from wagerigidity.estimation.wages.parameters import RANGES, YearlyErrors
from wagerigidity.estimation.wages.sample.histograms import one_point_edges
from wagerigidity.estimation.wages.sample.moments import Moments, Sums


class PairedYears:
    """The years whose changes can be paired with the next year's, and so whose wages reveal their error."""

    def __init__(self, moments: Moments, first: Integers) -> None:
        self.observed = moments.histograms()
        self.total = moments.sums.total()
        self.first = first
        self.size = effective_pairs(self.total, first)
        years = np.array(moments.years)
        self._sources = [self._borrow(years + offset, years[first]) for offset in (-1, 0)]

    @staticmethod
    def _borrow(wanted: Integers, known: Integers) -> Floats:
        """Weights on the known scales: a year's own, else its neighbours' (the paper's footnote 6), else all."""
        distance = np.minimum(np.abs(wanted[:, None] - known), 2)
        nearest = distance == distance.min(1, keepdims=True)
        return nearest / nearest.sum(1, keepdims=True)

    def errors(self, x: Floats, log_scales: Floats) -> YearlyErrors:
        earlier, later = (np.exp(source @ log_scales) for source in self._sources)
        return YearlyErrors(float(x[0]), float(x[1]), float(np.exp(x[2])), earlier, later)

    @staticmethod
    def log_scales(x: Floats, autocovariance: Floats) -> Floats:
        """Eq. 11, kept within the range of the scale."""
        low, high = RANGES["error_scale"]
        variance = -autocovariance / max((1 - x[0]) * x[1], 1e-9) / gamma(1 + 2 / np.exp(x[2]))
        return np.log(np.clip(variance, low**2, high**2)) / 2


class Objective(ABC):
    years: PairedYears
    _whiten: Floats

    @abstractmethod
    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        """The error process that x stands for."""

    @abstractmethod
    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        """The weighted gaps between the moments in `total` and their predictions, then any penalties."""

    def residuals(self, x: Floats, total: Sums) -> Floats:
        return self.residuals_at(self.errors(x, total), total)

    def distance(self, errors: YearlyErrors) -> float:
        return float(np.sum(self.residuals_at(errors, self.years.total) ** 2))

    @property
    def moment_count(self) -> int:
        return self._whiten.shape[0] * self._whiten.shape[1]


class PaperObjective(Objective):
    """As printed: two switchers, scales from eq. 11, changes at mass points, plain inversion, trimming ignored."""

    def __init__(self, years: PairedYears, held_scales: Floats) -> None:
        self.years = years
        self._held = held_scales
        self._cells = mass_points(years.observed)
        self._edges = years.observed.untrimmed().edges
        self._masks = switcher_masks(PAPER_SWITCHERS)
        tables = Pairs.observed(years.total, years.first).table
        self._whiten = np.array([_whitener(self._masks, table, size) for table, size in zip(tables, years.size)])

    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        implied = self.years.log_scales(x, Pairs.observed(total, self.years.first).autocovariance)
        return self.years.errors(x, np.where(np.isnan(self._held), implied, self._held))

    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        gap = Pairs.observed(total, self.years.first).switchers(self._masks) - self.predicted(errors, total)
        return (self._whiten @ gap[..., None]).ravel()

    def predicted(self, errors: YearlyErrors, total: Sums) -> Floats:
        """Eq. 10, then eq. 8."""
        true = invert(error_matrices(errors, self._cells, self._edges), total.cells)
        integrals = _pair_integrals(self._cells, (-np.inf, *np.unique(PAPER_SWITCHERS), np.inf))
        return Pairs.predicted(integrals(errors, true, self.years.first)).switchers(self._masks)


class DefaultObjective(Objective):
    """The whole table of consecutive changes and the autocovariance, predicted with trimming in force.

    True freezes and raises may depend on the year before in any way, as they do where pay follows agreements; only
    true cuts are taken to be independent of the neighbouring change. The table enters as its excess over
    independence, so workers who have two changes need not resemble those who have one.
    """

    def __init__(self, years: PairedYears, x: Floats, switchers: str | None = None) -> None:
        """Weights, and what dependence would do to the moments, come from the model at `x`.

        A named set of `switchers` takes the table's place, and then all true changes are taken to be independent.
        """
        self.years = years
        observed, first = years.observed, years.first
        self._cells = uniform_cells(observed)
        low, high = observed.edges[[0, -1]]
        whole = one_point_edges(-100, 100)
        edges = np.concatenate([[low], whole[(whole > low + 1e-6) & (whole < high - 1e-6)], [high]])
        self._edges = tuple(edges.tolist())
        self._masks, self._classes = (
            switcher_masks(SWITCHER_SETS[switchers]) if switchers else table_masks(),
            class_features(observed.edges)[:-1],
        )

        errors = self.errors(x, years.total)
        true, _ = constrain(error_matrices(errors, self._cells, observed.edges), observed)
        joints = _pair_integrals(self._cells, self._edges, by_cell=True)(errors, true, first)
        features = class_features(edges)
        products = np.concatenate(
            [features[:-1].T @ self._masks @ features[:-1], _UNIT * np.outer(features[-1], features[-1])[None]]
        )
        whiten = []
        for joint, size, dependence in zip(joints, years.size, self._dependence(errors, true)):
            joint = joint / joint.sum()
            weights = _whitener(_centred(products, joint), joint, size)
            basis = np.linalg.qr(weights @ dependence.T, mode="complete").Q
            whiten.append(weights if switchers else basis[:, len(dependence) :].T @ weights)
        self._whiten = np.array(whiten)

    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        return self.years.errors(x, x[3:])

    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        first = self.years.first
        observed = replace(self.years.observed, shares=total.cells / total.cells.sum(1, keepdims=True))
        matrices = error_matrices(errors, self._cells, observed.edges)
        true = invert(matrices, observed.shares)
        predicted = Pairs.predicted(_pair_integrals(self._cells, self._edges)(errors, true, first))
        gap = self._statistics(Pairs.observed(total, first)) - self._statistics(predicted)
        penalties = impossibility(matrices, observed, true), negative_classes(matrices, observed, self._classes)
        return np.concatenate([(self._whiten @ gap[..., None]).ravel(), *penalties])

    def _statistics(self, pairs: Pairs) -> Floats:
        return np.column_stack([pairs.excess(self._masks), _UNIT * pairs.autocovariance])

    def _dependence(self, errors: YearlyErrors, true: Floats) -> Iterator[Floats]:
        """For each pair of years, how the moments move as true changes in two classes of raises go together more."""
        classes = (true[:, None] + 1e-6) * self._classes[FREEZES:]
        classes /= classes.sum(2, keepdims=True)
        bases = np.concatenate([true[:, None], 1e-3 * (classes[:, 1:] - classes[:, :1])], axis=1)
        for products in _pair_integrals(self._cells, self._edges).crossed(errors, bases, self.years.first):
            moved = products[0, 0] + products[1:, 1:].reshape(-1, *products.shape[2:])
            yield self._statistics(Pairs.predicted(moved)) - self._statistics(Pairs.predicted(products[:1, 0]))


_UNIT = 10.0
"""Brings a product of two changes to the size of an indicator, so that one guard against rare events suits both."""


@lru_cache(maxsize=8)
def _pair_integrals(cells: Cells, edges: tuple[float, ...], by_cell: bool = False) -> PairIntegrals:
    features = np.eye(len(edges) - 1) if by_cell else class_features(np.array(edges))
    return PairIntegrals(cells, np.array(edges), features)


def _centred(products: Floats, joint: Floats) -> Floats:
    """Each pair's influence on a product's excess over independence."""
    return products - (products @ joint.sum(0))[:, :, None] - (joint.sum(1) @ products)[:, None, :]


def _whitener(values: Floats, joint: Floats, size: float) -> Floats:
    """The matrix that gives the sample means of `values` unit covariance. One made-up count guards rare events."""
    flat = values.reshape(len(values), -1)
    flat = flat - flat @ joint.reshape(-1, 1)
    covariance = (flat * joint.ravel()) @ flat.T + np.eye(len(values)) / size
    return np.linalg.inv(np.linalg.cholesky(covariance / size))
