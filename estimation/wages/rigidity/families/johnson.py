"""A notional distribution whose skew builds up smoothly: Johnson's SU, the hyperbolic sine of a normal.

The normal and the lognormal are its limits.
"""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Family

SKEW = Parameter(
    name="skew",
    label="skew",
    hint="Above 0 stretches the raises and shortens the cuts. At 1 the curve is lognormal.",
    bounds=Range(-0.995, 0.995),
    default=0.3,
    in_percent=False,
)
STRETCH = Parameter(
    name="stretch",
    label="stretch of the tails",
    hint="Near 0 the curve is normal.",
    bounds=Range(0.02, 2.5),
    default=0.6,
    in_percent=False,
    step=0.01,
)


class Johnson(Family):
    """The centre is the median, and near it the curve is a normal one whose standard deviation is `scale`."""

    name = "smooth-skew"
    title = "Smooth skew (Johnson SU)"
    parameters = (CENTRE, SCALE, SKEW, STRETCH)

    def cdf(self, change: Floats, values: Values) -> Floats:
        offset = np.arctanh(values["skew"])
        stretch = values["stretch"]
        in_scales = (change - values["centre"]) / values["scale"]
        sinh = np.sinh(offset) + in_scales * (stretch * np.cosh(offset))
        return ndtr((np.arcsinh(sinh) - offset) / stretch)

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        offset = np.arctanh(values["skew"])
        stretch = values["stretch"]
        sinh = np.sinh(offset + stretch * rng.normal(size=size))
        return values["centre"] + values["scale"] * (sinh - np.sinh(offset)) / (stretch * np.cosh(offset))
