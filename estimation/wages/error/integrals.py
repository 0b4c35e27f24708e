"""What measurement error does to one wage change (eq. 6) and to two consecutive ones (eq. 9).

Every probability is a fixed linear map of a CDF on the lattice, built once for a set of cells. The results are smooth
in the parameters, so derivative-based optimisers work.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.error import lattice
from wagerigidity.estimation.wages.error.model import YearlyErrors


class CellPoints(NamedTuple):
    """Evenly spaced points in each cell, and the matrix that averages over each cell's points."""

    points: Floats
    average: sparse.csr_array


@dataclass(frozen=True)
class Cells:
    """Where true changes lie: uniformly between the bounds of each cell, or at a point if they are equal."""

    lower: tuple[float, ...]
    upper: tuple[float, ...]

    @classmethod
    def between(cls, lower: Floats, upper: Floats) -> "Cells":
        return cls(tuple(lower.tolist()), tuple(upper.tolist()))

    @property
    def width(self) -> Floats:
        return np.subtract(self.upper, self.lower)

    @property
    def zero(self) -> Mask:
        """Which cell, if any, is the point zero."""
        return (np.array(self.lower) == 0) & (np.array(self.upper) == 0)

    def cdf(self, x: Floats) -> Floats:
        """The share of each cell (last axis) that lies below each x."""
        below = x[..., None] - np.array(self.lower)
        below /= np.maximum(self.width, 1e-12)
        return np.clip(below, 0, 1, out=below)

    def spread_out(self) -> CellPoints:
        counts = np.clip(np.round(self.width / lattice.STEP), 1, 24).astype(int)
        cell = np.repeat(np.arange(len(counts)), counts)
        first_of_cell = np.cumsum(counts) - counts
        place = (np.arange(len(cell)) - first_of_cell[cell] + 0.5) / counts[cell]
        return CellPoints(
            points=np.array(self.lower)[cell] + place * self.width[cell],
            average=sparse.csr_array((1 / counts[cell], (cell, np.arange(len(cell))))),
        )


def error_matrices(errors: YearlyErrors, cells: Cells, edges: Floats) -> Floats:
    """R of eq. 6, by year: the chance that a true change in each cell (columns) is seen between each two edges.

    With finite end edges a column sums to less than 1, by the share that trimming drops.
    """
    exact, with_error, distance = _change_maps(cells, tuple(edges.tolist()))
    if errors.error_rate == 0:
        return np.repeat(np.diff(exact, axis=0)[None], len(errors.later), axis=0)

    # The net error is either wage's alone, or the difference of both.
    one_wrong = errors.error_rate * (1 - errors.probability)
    both_wrong = errors.error_rate * errors.probability
    earlier, later = lattice.error_spectra(errors)
    difference = lattice.cdf(earlier * later * lattice.RECENTRE)
    net_error = both_wrong * difference + one_wrong * lattice.cdf(earlier + later, mass=2)
    below = (with_error @ net_error.T).T.take(distance, axis=1)
    below += errors.clean_share * exact

    # The zero cell is narrower than a lattice step, so a freeze with one error takes the exact CDF.
    for zero in np.flatnonzero(cells.zero):
        single = sum(weibull.cdf(edges, scale[:, None], errors.shape) for scale in (errors.earlier, errors.later))
        double = np.array([np.interp(edges, lattice.POINTS, year) for year in difference])
        below[:, :, zero] = errors.clean_share * exact[:, zero] + one_wrong * single + both_wrong * double
    below[:, np.isinf(edges)] = exact[np.isinf(edges)]
    between = np.diff(below, axis=1)
    return np.maximum(between, 0, out=between)


class _ChangeMaps(NamedTuple):
    exact: Floats
    """Each cell's share below each edge, without error."""
    with_error: sparse.csr_array
    """The same as a map from the CDF of the net error. It has a row for each distinct distance from cell to edge."""
    distance: Integers
    """For each edge and cell, that row."""


@lru_cache(maxsize=32)
def _change_maps(cells: Cells, edges: tuple[float, ...]) -> _ChangeMaps:
    # Seen from an edge, a cell is a range of errors that would put its changes below the edge.
    nearest = np.subtract.outer(np.clip(edges, -9, 9), cells.upper)
    ranges = np.round(nearest, 10) + 1j * np.round(cells.width, 10)
    distinct, distance = np.unique(ranges, return_inverse=True)
    points, average = Cells.between(distinct.real, distinct.real + distinct.imag).spread_out()
    with_error = sparse.csr_array(average @ lattice.read_at(points))
    return _ChangeMaps(cells.cdf(np.array(edges)), with_error, distance.reshape(ranges.shape))


class PairRows(NamedTuple):
    """The rows of the years in which each pair's two changes end."""

    first: Integers
    second: Integers


class PairIntegrals:
    """E[f(d[t]) g(d[t+1])] for observed changes d, where f and g are rows of `features`: values between the edges.

    Given a worker's type and the error in the wage that two changes share, the changes are independent. So the triple
    integrals of eq. 9 are one integral, over that error, of a product of two one-dimensional terms.
    """

    def __init__(self, cells: Cells, edges: Floats, features: Floats) -> None:
        self._edges = edges
        self._is_freeze = cells.zero
        self._feature_count = len(features)
        self._used = np.flatnonzero(features.any(1))

        # The shared error takes the middle of each panel, or the value zero, which is the middle node.
        positive = _positive_panel_edges(cells, edges)
        self._panel_edges = np.concatenate([-positive[:0:-1], positive])
        middles = (positive[1:] + positive[:-1]) / 2
        nodes = np.concatenate([-middles[::-1], [0.0], middles])
        self._shape = (len(self._used), len(nodes))
        self._no_error = len(nodes) // 2

        # A feature's mean is a weighted sum of the CDF at the edges, each moved by the shared error.
        self._edge_weights = -np.diff(features[self._used], prepend=0, append=0)
        moved_edges = edges[:, None] - nodes
        self._from_cells = np.tensordot(self._edge_weights, cells.cdf(moved_edges), 1).reshape(-1, len(cells.lower))
        for_each_node = sparse.kron(self._edge_weights, sparse.eye_array(len(nodes)))
        self._from_lattice = sparse.csr_array(for_each_node @ lattice.read_at(moved_edges.ravel()))
        points, average = cells.spread_out()
        self._onto_lattice = (average @ lattice.read_at(points)).T.tocsr()

    def __call__(self, errors: YearlyErrors, true: Floats, pairs: PairRows, persistence: float = 0) -> Floats:
        """A matrix for each pair of years. `true` holds every year's true shares.

        A share `persistence` of the shared errors do not reverse, which leaves the two changes independent.
        """
        return self.crossed(errors, true[:, None], pairs, persistence)[:, 0, 0]

    def crossed(self, errors: YearlyErrors, true: Floats, pairs: PairRows, persistence: float = 0) -> Floats:
        """The same with several distributions a year: a matrix for each of this year's with each of the next's."""
        first, second = pairs
        chance = errors.probability
        years, distributions, cells = true.shape
        flat = true.reshape(-1, cells)
        other_wage_exact = (flat @ self._from_cells.T).reshape(years, -1, self._shape[1])
        true_spectrum = fft.rfft((self._onto_lattice @ flat.T).T).reshape(years, distributions, -1) * lattice.RECENTRE

        def given_shared_error(rows: Integers, other_error: lattice.Spectrum, scales: Floats) -> Floats:
            """Each feature's mean at each node, for a worker who can err."""
            spectrum = true_spectrum[rows] * other_error[rows, None]
            other_wage_wrong = self._with_other_error(true[rows], spectrum, scales[rows], errors.shape)
            return (1 - chance) * other_wage_exact[rows] + chance * other_wage_wrong

        # The shared error raises this change and lowers the next, so the next sees the nodes reversed.
        spectra = lattice.error_spectra(errors)
        this = given_shared_error(first, spectra.earlier, errors.earlier)
        following = given_shared_error(second, spectra.later, errors.later)[..., ::-1]
        weights = self._node_weights(errors, first)
        can_err = (this * weights[:, None]) @ following.transpose(0, 2, 1).copy()
        if persistence:
            unrelated = (this @ weights[..., None]) * (following @ weights[..., None]).transpose(0, 2, 1)
            can_err = (1 - persistence) * can_err + persistence * unrelated

        exact = other_wage_exact[..., self._no_error]
        error_free = exact[first, :, None] * exact[second, None, :]
        everyone = errors.share_error_free * error_free + (1 - errors.share_error_free) * can_err

        products = np.zeros((len(first), distributions, distributions, self._feature_count, self._feature_count))
        by_distribution = everyone.reshape(len(first), distributions, len(self._used), distributions, -1)
        products[..., self._used[:, None], self._used] = by_distribution.swapaxes(2, 3)
        return products

    def _with_other_error(self, true: Floats, spectrum: lattice.Spectrum, scales: Floats, shape: float) -> Floats:
        """Each feature's mean at each node, when the wage at the change's other end is wrong too."""
        years, distributions, _ = true.shape
        mass = true.sum(2).reshape(-1, 1)
        below = lattice.cdf(spectrum.reshape(len(mass), -1), mass)
        below[:, :1] = 0
        below[:, -1:] = mass
        means = (self._from_lattice @ below.T).T.reshape(years, distributions, *self._shape)

        # As in `error_matrices`, a freeze with one error takes the exact CDF.
        missed = lattice.missed_near_zero(self._edges, scales[:, None], shape) @ self._edge_weights.T
        freezes = true @ self._is_freeze
        means[..., self._no_error] += freezes[..., None] * missed[:, None]
        return means.reshape(years, -1, self._shape[1])

    def _node_weights(self, errors: YearlyErrors, first: Integers) -> Floats:
        """The chance of each value of the shared error, for a worker who can err."""
        below = weibull.cdf(self._panel_edges, errors.later[first, None], errors.shape)
        below[:, 0] = 0
        below[:, -1] = 1
        return np.insert(errors.probability * np.diff(below), self._no_error, 1 - errors.probability, axis=1)


def _positive_panel_edges(cells: Cells, edges: Floats) -> Floats:
    """Panels are finest near zero, and break wherever the change of a cell that is a point would cross an edge."""
    steps = np.r_[0:16, 16:200:2, 200:520:4, 520 : lattice.REACH + 1 : 8] * lattice.STEP
    points = np.array(cells.lower)[cells.width == 0]
    crossings = np.abs(np.subtract.outer(edges, points))
    return np.unique(np.round(np.concatenate([steps, [0.0006], crossings[crossings < 0.3]]), 9))
