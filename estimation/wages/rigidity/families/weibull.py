"""The paper's notional distribution: a Weibull on each side of the centre, the same on both."""

from collections.abc import Mapping

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values, Varies
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Curve, Family, Guess

SHAPE = Parameter(
    name="shape",
    label="notional shape",
    title="Shape",
    hint="Lower gives a sharper peak and fatter tails.",
    bounds=Range(0.3, 4.0),
    default=1.1,
    varies=Varies.BY_YEAR,
    in_percent=False,
    step=0.01,
)


class Weibull(Family):
    name = "weibull"
    title = "Two-sided Weibull"
    parameters = (CENTRE, SCALE, SHAPE)

    def start(self, guess: Guess) -> Mapping[str, float | Floats]:
        return {**super().start(guess), "shape": 1.0}

    def cdf(self, change: Floats, values: Values) -> Floats:
        return weibull.cdf(change - values["centre"], values["scale"], values["shape"])

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        return values["centre"] + weibull.draw(rng, values["scale"], values["shape"], size)

    def cdf_with_slopes(self, change: Floats, values: Values) -> Curve:
        scale = values["scale"]
        shape = values["shape"]
        gap = change - values["centre"]
        side = np.sign(gap)

        # The floor keeps the derivative finite when the centre, where the density has a cusp, meets an edge.
        distance = np.maximum(np.abs(gap), 1e-9)
        log_ratio = np.log(distance / scale)
        power = np.exp(shape * log_ratio)
        tail = side * np.exp(-power) / 2
        by_log_power = tail * power
        slopes = {
            "centre": -np.abs(by_log_power) * shape / distance,
            "scale": by_log_power * (-shape / scale),
            "shape": by_log_power * log_ratio,
        }
        return Curve(0.5 + side / 2 - tail, slopes)

    def shortfall(self, level: Floats, values: Values) -> Floats:
        return weibull.shortfall(level - values["centre"], values["scale"], values["shape"])

    def standard_deviation(self, values: Values) -> Floats:
        return np.sqrt(weibull.variance(values["scale"], values["shape"]))[:, 0]
