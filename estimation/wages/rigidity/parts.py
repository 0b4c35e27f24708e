"""The kinds of part from which a model of wage setting is assembled: one notional family, and some rules."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values, Varies

CENTRE = Parameter(
    name="centre",
    label="notional centre",
    title="Centre",
    hint="The typical raise, without rigidity.",
    bounds=Range(-0.2, 0.5),
    default=0.04,
    varies=Varies.WITH_WAGE_GROWTH,
    usual=Range(-0.1, 0.3),
    step=0.001,
)
SCALE = Parameter(
    name="scale",
    label="notional scale",
    title="Scale",
    hint="How far changes spread round it.",
    bounds=Range(0.002, 0.5),
    default=0.045,
    varies=Varies.BY_YEAR,
    usual=Range(0.002, 0.25),
    step=0.001,
)

_NUDGE = 1e-7
_FROM_CENTRE = 0.003 * np.sinh(np.linspace(-8, 8, 1201))
"""Points at which to integrate a CDF. They crowd round its centre, and reach 4.5 log points from it."""


class Curve(NamedTuple):
    """A function of the wage change (columns) at several sets of parameters (rows)."""

    value: Floats
    slopes: dict[str, Floats]
    """Its derivative in each parameter that it depends on."""


@dataclass(frozen=True, eq=False)
class Guess:
    """A rough reading of each year's histogram, from which the parts choose their starting values."""

    real: float
    expected_inflation: Floats
    centre: Floats
    scale: Floats


class Part:
    parameters: ClassVar[tuple[Parameter, ...]]

    def start(self, guess: Guess) -> Mapping[str, float | Floats]:
        """Starting values for those of its parameters that should not start at their defaults."""
        return {}


class Family(Part, ABC):
    """A distribution of notional changes, with `CENTRE` and `SCALE` among its parameters.

    A family needs only `cdf` and `draw`. The other methods work from the CDF; closed forms make them faster.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    rules: ClassVar[tuple["Rule", ...]] = ()
    """Any that act after the paper's in this family's models."""

    @abstractmethod
    def cdf(self, change: Floats, values: Values) -> Floats:
        """F of eq. 17: the share of notional changes below each `change`."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        """Notional changes of simulated workers."""

    def start(self, guess: Guess) -> Mapping[str, float | Floats]:
        return {"centre": guess.centre, "scale": guess.scale}

    def cdf_with_slopes(self, change: Floats, values: Values) -> Curve:
        below = self.cdf(change, values)
        slopes = {}
        for parameter in self.parameters:
            nudged = {**values, parameter.name: values[parameter.name] + _NUDGE}
            slopes[parameter.name] = (self.cdf(change, nudged) - below) / _NUDGE
        return Curve(below, slopes)

    def shortfall(self, level: Floats, values: Values) -> Floats:
        """E[max(level - notional change, 0)], which is the integral of the CDF up to each `level`."""
        points = values["centre"] + _FROM_CENTRE
        integrals = cumulative_trapezoid(self.cdf(points, values), points, initial=0)
        return np.array([np.interp(*row) for row in zip(level, points, integrals)])

    def standard_deviation(self, values: Values) -> Floats:
        shares = np.diff(self.cdf(values["centre"] + _FROM_CENTRE, values))
        middles = (_FROM_CENTRE[1:] + _FROM_CENTRE[:-1]) / 2
        return np.sqrt(shares @ middles**2 - (shares @ middles) ** 2)


class Rule(Part):
    """A way in which actual changes depart from notional ones."""

    switches: ClassVar[tuple[str, ...]]
    """With these parameters at zero the rule does nothing."""


class MovingRule(Rule, ABC):
    """A rule that gives some workers another change. These act first, as in eq. 14."""

    @abstractmethod
    def move(self, change: Floats, before: Curve, values: Values) -> Curve:
        """The CDF after the rule has acted, from the CDF `before`."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Floats:
        """Simulated workers' changes after the rule has acted."""


class FreezingRule(Rule, ABC):
    """A rule that turns some changes into freezes, as in eq. 15. Each acts independently of the others."""

    @abstractmethod
    def surviving(self, change: Floats, values: Values) -> Curve:
        """The share of changes of each size that the rule lets pass."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Mask:
        """Which simulated workers the rule freezes."""
