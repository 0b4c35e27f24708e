"""The paper's notional distribution, with a share of workers who are promoted instead."""

from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.families.weibull import Weibull
from wagerigidity.estimation.wages.rigidity.parts import Curve, Family

PROMOTED = Parameter(
    name="promoted",
    label="share promoted",
    hint="They get a larger raise than the rest.",
    bounds=Range(0.0, 0.4),
    default=0.1,
)
PROMOTION = Parameter(
    name="promotion",
    label="size of a promotion",
    hint="How far above the centre its raise typically is.",
    bounds=Range(0.03, 0.35),
    default=0.1,
    step=0.001,
)
_SPREAD = 0.4
"""The scale of promotions over their size."""
_ORDINARY = Weibull()


class Promotions(Family):
    """The raises of the promoted are logistic."""

    name = "promotions"
    title = "Weibull with promotions"
    parameters = (*Weibull.parameters, PROMOTED, PROMOTION)

    def cdf(self, change: Floats, values: Values) -> Floats:
        return self.cdf_with_slopes(change, values).value

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        promotions = values["centre"] + values["promotion"] * rng.logistic(1, _SPREAD, size)
        return np.where(rng.random(size) < values["promoted"], promotions, _ORDINARY.draw(rng, values, size))

    def cdf_with_slopes(self, change: Floats, values: Values) -> Curve:
        share = values["promoted"]
        size = values["promotion"]
        ordinary = _ORDINARY.cdf_with_slopes(change, values)
        in_sizes = (change - values["centre"]) / size
        promoted = expit((in_sizes - 1) / _SPREAD)
        density = share * promoted * (1 - promoted) / (_SPREAD * size)

        slopes = {name: (1 - share) * slope for name, slope in ordinary.slopes.items()}
        slopes["centre"] = slopes["centre"] - density
        slopes["promoted"] = promoted - ordinary.value
        slopes["promotion"] = -density * in_sizes
        return Curve((1 - share) * ordinary.value + share * promoted, slopes)
