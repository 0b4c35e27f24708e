"""The two-sided Weibull distribution, centred on zero.

Its density is infinite or zero at the centre unless the shape is 1, so everything works with the CDF.
"""

import numpy as np
from scipy.special import gamma, gammaincc

from wagerigidity.estimation.common import Floats


def cdf(x: float | Floats, scale: float | Floats, shape: float | Floats) -> Floats:
    return 0.5 - 0.5 * np.sign(x) * np.expm1(-((np.abs(x) / scale) ** shape))


def variance(scale: float | Floats, shape: float | Floats) -> Floats:
    return scale**2 * gamma(1 + 2 / shape)


def shortfall(x: Floats, scale: float | Floats, shape: float | Floats) -> Floats:
    """E[max(x - X, 0)], which is the integral of the CDF up to x."""
    beyond = 0.5 * scale * gamma(1 + 1 / shape) * gammaincc(1 / shape, (np.abs(x) / scale) ** shape)
    return np.maximum(x, 0) + beyond


def draw(rng: np.random.Generator, scale: float, shape: float, size: int) -> Floats:
    return scale * rng.weibull(shape, size) * rng.choice([-1.0, 1.0], size)
