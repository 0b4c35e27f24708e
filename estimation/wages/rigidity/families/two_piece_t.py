"""A skewed notional distribution with a rounded peak and heavy tails: Student's t, with a scale for each side."""

from collections.abc import Mapping

import numpy as np
from scipy.special import gammaln, stdtr

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.families.two_piece import TwoPiece
from wagerigidity.estimation.wages.rigidity.families.two_piece_weibull import LOWER_SCALE
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Curve

TAIL_WEIGHT = Parameter(
    name="tail_weight",
    label="weight of the tails",
    hint="One over the degrees of freedom. Near 0 the curve is normal.",
    bounds=Range(0.01, 1.0),
    default=0.2,
    in_percent=False,
    step=0.01,
)
_NUDGE = 1e-6


class TwoPieceT(TwoPiece):
    name = "two-piece-t"
    title = "Heavy-tailed Student t"
    parameters = (CENTRE, SCALE, LOWER_SCALE, TAIL_WEIGHT)

    def share_beyond(self, distance: Floats, values: Values) -> Floats:
        return 2 * stdtr(1 / values["tail_weight"], -distance)

    def draw_distances(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        return np.abs(rng.standard_t(1 / values["tail_weight"], size))

    def cdf_with_slopes(self, change: Floats, values: Values) -> Curve:
        """Student's CDF is slow, so all slopes but one come from the density."""
        ratio = values["lower_scale"]
        scale = values["scale"]
        df = 1 / values["tail_weight"]
        gap = change - values["centre"]
        standardised = gap / (scale * np.where(gap < 0, ratio, 1))
        peak = np.exp(gammaln((df + 1) / 2) - gammaln(df / 2)) / np.sqrt(np.pi * df)
        density = 2 * peak / (scale * (1 + ratio)) * (1 + standardised**2 / df) ** (-(df + 1) / 2)

        below = self.cdf(change, values)
        heavier = self.cdf(change, {**values, "tail_weight": values["tail_weight"] + _NUDGE})
        lower_side = below / (ratio * (1 + ratio)) - density * gap / ratio
        slopes = {
            "centre": -density,
            "scale": -density * gap / scale,
            "lower_scale": np.where(gap < 0, lower_side, (1 - below) / (1 + ratio)),
            "tail_weight": (heavier - below) / _NUDGE,
        }
        return Curve(below, slopes)
