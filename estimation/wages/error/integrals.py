"""What measurement error does to one wage change (eq. 6) and to two consecutive ones (eq. 9).

Errors are put on a fine lattice, where adding two of them is a product of Fourier transforms. Every probability is
then a fixed linear map of a CDF on that lattice, built once for a set of cells. The results are smooth in the
parameters, so derivative-based optimisers work.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.parameters import YearlyErrors

Spectrum = NDArray[np.complex128]

_STEP = 0.00125
_POINTS = 4096
_MIDDLE = _POINTS // 2
_REACH = 1000
"""Errors of more than this many steps (1.25 log points) are counted as beyond every finite edge."""
_RECENTRE = (-1.0) ** np.arange(_MIDDLE + 1)


@dataclass(frozen=True)
class Cells:
    """Where true changes lie: uniformly between the bounds of each cell, or at a point if they are equal."""

    lower: tuple[float, ...]
    upper: tuple[float, ...]

    @classmethod
    def between(cls, lower: Floats, upper: Floats) -> "Cells":
        return cls(tuple(lower.tolist()), tuple(upper.tolist()))

    @property
    def zero(self) -> Mask:
        """Which cell, if any, is the point zero."""
        return (np.array(self.lower) == 0) & (np.array(self.upper) == 0)

    def cdf(self, x: Floats) -> Floats:
        """The share of each cell (last axis) that lies below each x."""
        lower, width = np.array(self.lower), np.subtract(self.upper, self.lower)
        return np.clip((x[..., None] - lower) / np.maximum(width, 1e-12), 0, 1)

    def samples(self) -> tuple[Floats, sparse.csr_array]:
        """Evenly spaced points in each cell, and the matrix that averages over each cell's points."""
        width = np.subtract(self.upper, self.lower)
        number = np.clip(np.round(width / _STEP), 1, 24).astype(int)
        cell = np.repeat(np.arange(len(width)), number)
        place = np.concatenate([(np.arange(k) + 0.5) / k for k in number])
        average = sparse.csr_array((1 / number[cell], (cell, np.arange(len(cell)))))
        return np.array(self.lower)[cell] + place * width[cell], average


def error_matrices(errors: YearlyErrors, cells: Cells, edges: Floats) -> Floats:
    """R of eq. 6, by year: the chance that a true change in each cell (columns) is seen between each two edges.

    With finite end edges a column sums to less than 1, by the share that trimming drops.
    """
    clean, blur = _change_maps(cells, tuple(edges.tolist()))
    if errors.error_rate == 0:
        return np.repeat(np.diff(clean, axis=0)[None], len(errors.later), axis=0)
    one, two = errors.error_rate * (1 - errors.probability), errors.error_rate * errors.probability
    earlier, later = _error_spectra(errors)
    both = _cdf(earlier * later * _RECENTRE)
    net = two * both + one * _cdf(earlier + later, mass=2)
    below = errors.clean_share * clean + (blur @ net.T).T.reshape(-1, *clean.shape)
    # The zero cell is narrower than a lattice step, so a freeze with one error takes the exact CDF.
    for zero in np.flatnonzero(cells.zero):
        single = sum(weibull.cdf(edges, scale[:, None], errors.shape) for scale in (errors.earlier, errors.later))
        double = np.array([np.interp(edges, _lattice(), row) for row in both])
        below[:, :, zero] = errors.clean_share * clean[:, zero] + one * single + two * double
    below[:, np.isinf(edges)] = clean[np.isinf(edges)]
    return np.maximum(np.diff(below, axis=1), 0)


class PairIntegrals:
    """E[f(d[t]) g(d[t+1])] for observed changes d, where f and g are rows of `features`: values between the edges.

    Given a worker's type and the error in the wage that two changes share, the changes are independent. So the triple
    integrals of eq. 9 are one integral, over that error, of a product of two one-dimensional terms.
    """

    def __init__(self, cells: Cells, edges: Floats, features: Floats) -> None:
        # Panels are finest near zero, and break wherever a point's change would cross an edge.
        steps = np.r_[0:16, 16:200:2, 200:520:4, 520 : _REACH + 1 : 8] * _STEP
        jumps = np.abs(np.subtract.outer(edges, np.array(cells.lower)[np.equal(cells.lower, cells.upper)]))
        positive = np.unique(np.round(np.concatenate([steps, [0.0006], jumps[jumps < 0.3]]), 9))
        self._panels = np.concatenate([-positive[:0:-1], positive])
        middles = (positive[1:] + positive[:-1]) / 2
        nodes = np.concatenate([-middles[::-1], [0.0], middles])
        self._used = np.flatnonzero(features.any(1))
        self._features = len(features)
        by_edge = -np.diff(features[self._used], prepend=0, append=0)
        points = edges[:, None] - nodes
        self._edges, self._by_edge, self._zero = edges, by_edge, cells.zero
        self._shape = (len(by_edge), len(nodes))
        self._plain = np.tensordot(by_edge, cells.cdf(points), 1).reshape(-1, len(cells.lower))
        self._blurred = sparse.csr_array(sparse.kron(by_edge, sparse.eye_array(len(nodes))) @ _read_at(points.ravel()))
        samples, average = cells.samples()
        self._spread = (average @ _read_at(samples)).T.tocsr()

    def __call__(self, errors: YearlyErrors, true: Floats, first: Integers) -> Floats:
        """A matrix for each year in `first` with the year after it. `true` holds every year's true shares."""
        return self.crossed(errors, true[:, None], first)[:, 0, 0]

    def crossed(self, errors: YearlyErrors, true: Floats, first: Integers) -> Floats:
        """The same with several distributions a year: a matrix for each of this year's with each of the next's."""
        chance, middle = errors.probability, self._shape[1] // 2
        years, several, cells = true.shape
        plain = (true @ self._plain.T).reshape(years, -1, self._shape[1])
        spectrum = fft.rfft((self._spread @ true.reshape(-1, cells).T).T).reshape(years, several, -1) * _RECENTRE
        earlier, later = _error_spectra(errors)

        def given_shared_error(rows: Integers, other_error: Spectrum, scales: Floats) -> Floats:
            mass = true[rows].sum(2).reshape(-1, 1)
            below = _cdf((spectrum[rows] * other_error[rows, None]).reshape(len(mass), -1), mass)
            below[:, :1], below[:, -1:] = 0, mass
            blurred = (self._blurred @ below.T).T.reshape(len(rows), several, *self._shape)
            # As in `error_matrices`, a freeze with one error takes the exact CDF.
            missed = _missed_by_lattice(self._edges, scales[rows, None], errors.shape)
            blurred[..., middle] += (true[rows] @ self._zero)[..., None] * (missed @ self._by_edge.T)[:, None]
            return (1 - chance) * plain[rows] + chance * blurred.reshape(plain[rows].shape)

        this = given_shared_error(first, earlier, errors.earlier)
        following = given_shared_error(first + 1, later, errors.later)[..., ::-1]
        shared = weibull.cdf(self._panels, errors.later[first, None], errors.shape)
        shared[:, 0], shared[:, -1] = 0, 1
        weights = np.insert(chance * np.diff(shared), middle, 1 - chance, axis=1)
        prone = (this * weights[:, None]) @ following.transpose(0, 2, 1).copy()
        error_free = plain[first, :, middle, None] * plain[first + 1, None, :, middle]
        mixed = errors.share_error_free * error_free + (1 - errors.share_error_free) * prone
        products = np.zeros((len(first), several, several, self._features, self._features))
        used = mixed.reshape(len(first), several, self._shape[0], several, -1).swapaxes(2, 3)
        products[..., self._used[:, None], self._used] = used
        return products


@cache
def _lattice() -> Floats:
    return np.arange(-_MIDDLE, _MIDDLE, dtype=float) * _STEP


def _read_at(x: Floats) -> sparse.csr_array:
    """The matrix that interpolates values on the lattice at each x."""
    place = np.clip(x / _STEP + _MIDDLE, 0, _POINTS - 1)
    left = np.minimum(place.astype(int), _POINTS - 2)
    entries = np.column_stack([left + 1 - place, place - left]).ravel()
    columns = np.column_stack([left, left + 1]).ravel()
    return sparse.csr_array((entries, columns, np.arange(0, 2 * len(x) + 1, 2)), shape=(len(x), _POINTS))


@lru_cache(maxsize=32)
def _change_maps(cells: Cells, edges: tuple[float, ...]) -> tuple[Floats, sparse.csr_array]:
    """Each cell's share below each edge: without error, and as a map from the CDF of the net error."""
    samples, average = cells.samples()
    blur = sparse.kron(sparse.eye_array(len(edges)), average) @ _read_at(np.subtract.outer(edges, samples).ravel())
    return cells.cdf(np.array(edges)), sparse.csr_array(blur)


def _missed_by_lattice(x: Floats, scale: Floats, shape: float) -> Floats:
    """An error's CDF less its value interpolated from the lattice, which matters only next to zero."""
    first_step = weibull.cdf(np.array([0.5, 1.5]) * _STEP, scale, shape).mean(1, keepdims=True) - 0.5
    near = np.where(np.abs(x) < _STEP, x, 0)
    return weibull.cdf(near, scale, shape) - 0.5 - near / _STEP * first_step


def _error_spectra(errors: YearlyErrors) -> tuple[Spectrum, Spectrum]:
    """Fourier transforms of the lattice masses of each year's earlier and later error."""
    return _spectra(errors.shape, tuple(errors.earlier.tolist()), tuple(errors.later.tolist()))


@lru_cache(maxsize=4)
def _spectra(shape: float, earlier: tuple[float, ...], later: tuple[float, ...]) -> tuple[Spectrum, Spectrum]:
    scales, which = np.unique(earlier + later, return_inverse=True)
    below = weibull.cdf((np.arange(_REACH) + 0.5) * _STEP, scales[:, None], shape)
    masses = np.zeros((len(scales), _POINTS))
    masses[:, _MIDDLE] = 2 * below[:, 0] - 1
    masses[:, _MIDDLE + 1 : _MIDDLE + _REACH] = masses[:, _MIDDLE - 1 : _MIDDLE - _REACH : -1] = np.diff(below)
    spectra = fft.rfft(masses)[which]
    return spectra[: len(earlier)], spectra[len(earlier) :]


def _cdf(spectrum: Spectrum, mass: float | Floats = 1) -> Floats:
    """The CDF on the lattice. What the lattice lacks of `mass` lies beyond it, half on each side."""
    masses = fft.irfft(spectrum, _POINTS)
    total = np.cumsum(masses, axis=1)
    return total - masses / 2 + (mass - total[:, -1:]) / 2
