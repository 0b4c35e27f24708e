"""A skewed notional distribution: a Weibull on each side of the centre, with a scale of its own."""

from collections.abc import Mapping

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.families.weibull import SHAPE
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Family

LOWER_SCALE = Parameter(
    name="lower_scale",
    label="scale below the centre",
    title="Scale below the centre",
    hint="As a multiple of the scale above. Under 1 skews changes to the right.",
    bounds=Range(0.2, 2.0),
    default=0.7,
    in_percent=False,
    step=0.01,
)


class TwoPieceWeibull(Family):
    """With k as `lower_scale`, a share k/(1 + k) lies below the centre. At k = 1 this is the paper's family."""

    name = "two-piece-weibull"
    title = "Skewed Weibull"
    parameters = (CENTRE, SCALE, SHAPE, LOWER_SCALE)

    def cdf(self, change: Floats, values: Values) -> Floats:
        ratio = values["lower_scale"]
        share_below = ratio / (1 + ratio)
        gap = change - values["centre"]
        scale = values["scale"] * np.where(gap < 0, ratio, 1)
        farther = np.exp(-((np.abs(gap) / scale) ** values["shape"]))
        return np.where(gap < 0, share_below * farther, 1 - (1 - share_below) * farther)

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        ratio = values["lower_scale"]
        below = rng.random(size) < ratio / (1 + ratio)
        distance = values["scale"] * rng.weibull(values["shape"], size)
        return values["centre"] + np.where(below, -ratio, 1) * distance
