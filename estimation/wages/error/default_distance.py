"""The default method's distance: the whole table of consecutive changes, predicted with trimming in force."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.wages.error.correction import (
    ClassShares,
    class_shares,
    class_weights,
    constrain,
    impossibility,
    invert,
    negative_classes,
    uniform_cells,
)
from wagerigidity.estimation.wages.error.distance import Distance, class_integrals, covariance, unit_weights
from wagerigidity.estimation.wages.error.integrals import Cells, PairIntegrals, error_matrices
from wagerigidity.estimation.wages.error.model import FORM_SIZE, YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import PairedYears
from wagerigidity.estimation.wages.error.switchers import (
    FREEZES,
    SWITCHER_SETS,
    Pairs,
    class_features,
    switcher_masks,
    table_masks,
)
from wagerigidity.estimation.wages.sample.histograms import one_point_edges
from wagerigidity.estimation.wages.sample.moments import Moments, Sums

_UNIT = 10.0
"""Brings a product of two changes to the size of an indicator, so that one guard against rare events suits both."""


class _Correction(NamedTuple):
    """What an error process does to one year's changes, whatever the sample."""

    errors: YearlyErrors
    matrices: Floats
    class_weights: Floats


class _Gaps(NamedTuple):
    """The residuals before the years are added up: `moments` has a row for each pair, the others for each year."""

    moments: Floats
    impossibility: Floats
    classes: ClassShares

    def with_rows_of(self, other: "_Gaps", pairs: Mask, years: Mask) -> "_Gaps":
        classes = (np.where(years[:, None], theirs, ours) for ours, theirs in zip(self.classes, other.classes))
        return _Gaps(
            moments=np.where(pairs[:, None], other.moments, self.moments),
            impossibility=np.where(years, other.impossibility, self.impossibility),
            classes=ClassShares(*classes),
        )


class DefaultDistance(Distance):
    """After the error's form, x holds the log scale of each wage year that two changes share.

    True freezes and raises may depend on the year before in any way, as they do where pay follows agreements; only
    true cuts are taken to be independent of the neighbouring change. The table enters as its excess over
    independence, so workers who have two changes need not resemble those who have one.
    """

    def __init__(self, years: PairedYears, x: Floats, switchers: str | None = None, persistence: float = 0.0) -> None:
        """Weights, and what dependence would do to the moments, come from the model at `x`.

        `switchers` names a set of them in place of the table. All true changes are then taken to be independent.
        `persistence` is the share of an error that lasts into the next year.
        """
        self._persistence = persistence
        observed = years.observed
        self.years = years
        self._cells = uniform_cells(observed)
        self._edges = _whole_points_within(observed.edges)
        self._masks = switcher_masks(SWITCHER_SETS[switchers]) if switchers else table_masks()
        self._classes = class_features(observed.edges)[:-1]

        errors = self.errors(x, years.total)
        true = constrain(error_matrices(errors, self._cells, observed.edges), observed).shares
        joints = _cell_integrals(self._cells, self._edges)(errors, true, years.rows, self._persistence)
        weights = [unit_weights(self._covariance(joint / joint.sum()), size) for joint, size in zip(joints, years.size)]
        if not switchers:
            weights = [_blind_to(*pair) for pair in zip(self._dependence(errors, true), weights)]
        self._weights = np.array(weights)

    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        return self.years.errors(form=x[:FORM_SIZE], log_scales=x[FORM_SIZE:])

    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        return self._stack(self._gaps(self._correction(errors), total))

    def leave_one_out(self, x: Floats, moments: Moments) -> Floats:
        correction = self._correction(self.errors(x, self.years.total))
        return np.array([self._stack(self._gaps(correction, sums)) for sums in moments.leave_one_out()])

    def jacobian(self, x: Floats, steps: Floats, free: Mask) -> Floats:
        """A scale affects only the years next to it, so those far enough apart take their steps together."""
        total = self.years.total
        by_scales = self.years.reached_by_scales()
        years_reached = np.vstack([np.ones((FORM_SIZE, by_scales.shape[1]), bool), by_scales])
        pairs_reached = years_reached[:, self.years.first] | years_reached[:, self.years.second]

        base = self._gaps(self._correction(self.errors(x, total)), total)
        residuals = self._stack(base)
        jacobian = np.empty((len(residuals), len(x)))
        for group in _groups_apart(np.hstack([years_reached, pairs_reached]), free):
            nudged = x.copy()
            nudged[group] += steps[group]
            moved = self._gaps(self._correction(self.errors(nudged, total)), total)
            for column in group:
                by_this_step = base.with_rows_of(moved, pairs_reached[column], years_reached[column])
                jacobian[:, column] = (self._stack(by_this_step) - residuals) / steps[column]
        return jacobian[:, free]

    def _correction(self, errors: YearlyErrors) -> _Correction:
        matrices = error_matrices(errors, self._cells, self.years.observed.edges)
        return _Correction(errors, matrices, class_weights(matrices, self._classes))

    def _gaps(self, correction: _Correction, total: Sums) -> _Gaps:
        """Eq. 10 gives the true changes, from which eq. 8 and 9 predict the table."""
        first = self.years.first
        observed = replace(self.years.observed, shares=total.cells / total.cells.sum(1, keepdims=True))
        true = invert(correction.matrices, observed.shares)
        integrals = class_integrals(self._cells, self._edges)
        predicted = Pairs.predicted(integrals(correction.errors, true, self.years.rows, self._persistence))
        gap = self._statistics(Pairs.observed(total, first)) - self._statistics(predicted)
        return _Gaps(
            moments=(self._weights @ gap[..., None])[..., 0],
            impossibility=impossibility(correction.matrices, observed, true),
            classes=class_shares(correction.class_weights, observed.shares),
        )

    def _stack(self, gaps: _Gaps) -> Floats:
        deficits = negative_classes(gaps.classes, self.years.observed.effective)
        return np.concatenate([gaps.moments.ravel(), gaps.impossibility, deficits])

    def _statistics(self, pairs: Pairs) -> Floats:
        return np.column_stack([pairs.excess(self._masks), _UNIT * pairs.autocovariance])

    def _covariance(self, joint: Floats) -> Floats:
        """Of one worker's influence on the statistics, given the shares of pairs in each two one-point cells."""
        features = class_features(np.array(self._edges))
        classes = features[:-1]
        change = features[-1]
        table = classes @ joint @ classes.T
        on_table = _influence(self._masks, table).reshape(len(self._masks), -1)
        on_table = on_table - on_table @ table.reshape(-1, 1)
        on_autocovariance = _influence(_UNIT * np.outer(change, change)[None], joint)[0]
        on_autocovariance = on_autocovariance - np.sum(joint * on_autocovariance)

        # The influence on the table is the same throughout a class, so only the other needs the single cells.
        between = on_table @ (classes @ (joint * on_autocovariance) @ classes.T).reshape(-1, 1)
        own = np.sum(joint * on_autocovariance**2, keepdims=True)
        return np.block([[covariance(on_table, table), between], [between.T, own]])

    def _dependence(self, errors: YearlyErrors, true: Floats) -> Iterator[Floats]:
        """For each pair of years, how the moments move as true changes in two classes of raises go together more."""
        within_class = (true[:, None] + 1e-6) * self._classes[FREEZES:]
        within_class /= within_class.sum(2, keepdims=True)
        freezes_to_raises = 1e-3 * (within_class[:, 1:] - within_class[:, :1])
        distributions = np.concatenate([true[:, None], freezes_to_raises], axis=1)
        integrals = class_integrals(self._cells, self._edges)
        for products in integrals.crossed(errors, distributions, self.years.rows, self._persistence):
            independent = products[:1, 0]
            dependent = independent + products[1:, 1:].reshape(-1, *products.shape[2:])
            yield self._statistics(Pairs.predicted(dependent)) - self._statistics(Pairs.predicted(independent))


def _whole_points_within(edges: Floats) -> tuple[float, ...]:
    """The same span with its wide end cells cut into single points."""
    low, high = edges[[0, -1]].tolist()
    whole = one_point_edges(-100, 100)
    return (low, *whole[(whole > low + 1e-6) & (whole < high - 1e-6)].tolist(), high)


@lru_cache(maxsize=4)
def _cell_integrals(cells: Cells, edges: tuple[float, ...]) -> PairIntegrals:
    """For the shares of pairs in each two cells."""
    return PairIntegrals(cells, np.array(edges), np.eye(len(edges) - 1))


def _influence(products: Floats, joint: Floats) -> Floats:
    """Each pair's influence on a product's excess over independence."""
    through_this = products @ joint.sum(0)
    through_next = joint.sum(1) @ products
    return products - through_this[:, :, None] - through_next[:, None, :]


def _blind_to(directions: Floats, weights: Floats) -> Floats:
    """The combinations of the weighted moments that do not move in any of these directions."""
    basis = np.linalg.qr(weights @ directions.T, mode="complete").Q
    return basis[:, len(directions) :].T @ weights


def _groups_apart(reached: Mask, free: Mask) -> list[list[int]]:
    """The free parameters, in groups within which no two reach the same column of `reached`."""
    groups: list[list[int]] = []
    for parameter in np.flatnonzero(free).tolist():
        with_room = (group for group in groups if not (reached[group] & reached[parameter]).any())
        if (group := next(with_room, None)) is None:
            groups.append([parameter])
        else:
            group.append(parameter)
    return groups
