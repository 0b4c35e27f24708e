"""Errors on a fine lattice, where adding two of them is a product of Fourier transforms."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.error.model import YearlyErrors

Spectrum = NDArray[np.complex128]

STEP = 0.00125
REACH = 1000
"""Errors of more than this many steps (1.25 log points) are counted as beyond every finite edge."""
_SIZE = 4096
_MIDDLE = _SIZE // 2
POINTS = np.arange(-_MIDDLE, _MIDDLE, dtype=float) * STEP
RECENTRE = (-1.0) ** np.arange(_MIDDLE + 1)
"""A product of two spectra has its zero at the lattice's end. This factor moves it back to the middle."""


class Spectra(NamedTuple):
    """Fourier transforms of the masses of each year's earlier and later error."""

    earlier: Spectrum
    later: Spectrum


def error_spectra(errors: YearlyErrors) -> Spectra:
    return _spectra(errors.shape, tuple(errors.earlier.tolist()), tuple(errors.later.tolist()))


@lru_cache(maxsize=4)
def _spectra(shape: float, earlier: tuple[float, ...], later: tuple[float, ...]) -> Spectra:
    scales, which = np.unique(earlier + later, return_inverse=True)
    below = weibull.cdf((np.arange(REACH) + 0.5) * STEP, scales[:, None], shape)
    one_side = np.diff(below)
    masses = np.zeros((len(scales), _SIZE))
    masses[:, _MIDDLE] = 2 * below[:, 0] - 1
    masses[:, _MIDDLE + 1 : _MIDDLE + REACH] = one_side
    masses[:, _MIDDLE - 1 : _MIDDLE - REACH : -1] = one_side
    spectra = fft.rfft(masses)[which]
    return Spectra(earlier=spectra[: len(earlier)], later=spectra[len(earlier) :])


def cdf(spectrum: Spectrum, mass: float | Floats = 1) -> Floats:
    """The CDF on the lattice. What the lattice lacks of `mass` lies beyond it, half on each side."""
    masses = fft.irfft(spectrum, _SIZE)
    total = np.cumsum(masses, axis=1)
    return total - masses / 2 + (mass - total[:, -1:]) / 2


def read_at(x: Floats) -> sparse.csr_array:
    """The matrix that interpolates values on the lattice at each x."""
    place = np.clip(x / STEP + _MIDDLE, 0, _SIZE - 1)
    left = np.minimum(place.astype(int), _SIZE - 2)
    entries = np.column_stack([left + 1 - place, place - left]).ravel()
    columns = np.column_stack([left, left + 1]).ravel()
    row_starts = np.arange(0, 2 * len(x) + 1, 2)
    return sparse.csr_array((entries, columns, row_starts), shape=(len(x), _SIZE))


def missed_near_zero(x: Floats, scale: Floats, shape: float) -> Floats:
    """An error's CDF less its value interpolated from the lattice, which matters only next to zero."""
    first_step = weibull.cdf(np.array([0.5, 1.5]) * STEP, scale, shape).mean(1, keepdims=True) - 0.5
    near = np.where(np.abs(x) < STEP, x, 0)
    return weibull.cdf(near, scale, shape) - 0.5 - near / STEP * first_step
