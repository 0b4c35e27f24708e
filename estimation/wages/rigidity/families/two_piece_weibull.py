"""A skewed notional distribution: a Weibull on each side of the centre, with a scale of its own."""

from collections.abc import Mapping

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.families.two_piece import TwoPiece
from wagerigidity.estimation.wages.rigidity.families.weibull import SHAPE
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE

LOWER_SCALE = Parameter(
    name="lower_scale",
    label="scale below the centre",
    hint="As a multiple of the scale above. Under 1 skews changes to the right.",
    bounds=Range(0.2, 2.0),
    default=0.7,
    in_percent=False,
    step=0.01,
)


class TwoPieceWeibull(TwoPiece):
    """At a `lower_scale` of 1 this is the paper's family."""

    name = "two-piece-weibull"
    title = "Skewed Weibull"
    parameters = (CENTRE, SCALE, SHAPE, LOWER_SCALE)

    def share_beyond(self, distance: Floats, values: Values) -> Floats:
        return np.exp(-(distance ** values["shape"]))

    def draw_distances(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        return rng.weibull(values["shape"], size)
