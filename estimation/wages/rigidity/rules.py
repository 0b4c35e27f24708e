"""The rules of wage setting (eq. 14 and 15)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values, Varies
from wagerigidity.estimation.wages.rigidity.parts import Curve, FreezingRule, Guess, MovingRule

_SHARE = Range(0.0, 1.0)


class NominalRigidity(FreezingRule):
    """A share n of cuts become freezes."""

    parameters = (
        Parameter(
            name="nominal",
            label="nominal rigidity",
            title="Nominal rigidity n",
            hint="Pay cuts that become freezes.",
            bounds=_SHARE,
            default=0.5,
            varies=Varies.BY_PERIOD,
        ),
    )
    switches = ("nominal",)

    def start(self, guess: Guess) -> Mapping[str, float | Floats]:
        return {"nominal": 0.4}

    def surviving(self, change: Floats, values: Values) -> Curve:
        cut = (change < 0).astype(float)
        return Curve(1 - values["nominal"] * cut, slopes={"nominal": -cut})

    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Mask:
        rigid = rng.random(len(changes)) < values["nominal"]
        return rigid & (changes <= 0)


class RealRigidity(MovingRule):
    """A share r of workers get at least the inflation that they expect, which is normal across workers."""

    parameters = (
        Parameter(
            name="real",
            label="real rigidity",
            title="Real rigidity r",
            hint="Workers who get at least inflation.",
            bounds=_SHARE,
            default=0.25,
            varies=Varies.BY_PERIOD,
        ),
        Parameter(
            name="inflation_spread",
            label="spread of expected inflation",
            title="Spread of expected inflation",
            hint="Its standard deviation across workers.",
            bounds=Range(0.001, 0.05),
            default=0.006,
            step=0.0005,
            needs="real",
        ),
        Parameter(
            name="expected_inflation",
            label="expected inflation",
            title="Expected inflation",
            hint="Where real rigidity piles workers up.",
            bounds=Range(-0.1, 0.5),
            default=0.025,
            varies=Varies.WITH_WAGE_GROWTH,
            usual=Range(-0.05, 0.25),
            step=0.001,
            needs="real",
        ),
    )
    switches = ("real",)

    def start(self, guess: Guess) -> Mapping[str, float | Floats]:
        return {"real": guess.real, "expected_inflation": guess.expected_inflation}

    def move(self, change: Floats, before: Curve, values: Values) -> Curve:
        """F(x)(1 - r + rΦ(x)), whose difference over a cell is eq. 17."""
        real = values["real"]
        spread = values["inflation_spread"]
        z = (change - values["expected_inflation"]) / spread
        expecting_more = ndtr(-z)
        not_lifted = 1 - real * expecting_more

        # The cap on z² keeps the density from underflowing, which is slow.
        density = np.exp(-np.minimum(z * z, 200) / 2) / (np.sqrt(2 * np.pi) * spread)
        slopes = {name: slope * not_lifted for name, slope in before.slopes.items()}
        slopes["real"] = -before.value * expecting_more
        slopes["expected_inflation"] = -real * before.value * density
        slopes["inflation_spread"] = slopes["expected_inflation"] * z
        return Curve(before.value * not_lifted, slopes)

    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Floats:
        expected = rng.normal(values["expected_inflation"], values["inflation_spread"], len(changes))
        protected = rng.random(len(changes)) < values["real"]
        return np.where(protected, np.maximum(changes, expected), changes)


class MenuCosts(FreezingRule):
    """A share s₁ of changes within one point of zero are not made, nor a share s₂ of those from one to two."""

    parameters = (
        Parameter(
            name="menu_cost_1",
            label="menu cost within 1%",
            title="Menu cost, within 1%",
            hint="Changes this small that are not made.",
            bounds=_SHARE,
            default=0.2,
        ),
        Parameter(
            name="menu_cost_2",
            label="menu cost from 1 to 2%",
            title="Menu cost, 1 to 2%",
            hint="The same for slightly larger ones.",
            bounds=_SHARE,
            default=0.1,
        ),
    )
    switches = ("menu_cost_1", "menu_cost_2")

    def surviving(self, change: Floats, values: Values) -> Curve:
        within_1 = (np.abs(change) <= 0.01).astype(float)
        from_1_to_2 = (np.abs(change) <= 0.02) - within_1
        passing = 1 - values["menu_cost_1"] * within_1 - values["menu_cost_2"] * from_1_to_2
        return Curve(passing, slopes={"menu_cost_1": -within_1, "menu_cost_2": -from_1_to_2})

    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Mask:
        size = np.abs(changes)
        chance = np.select([size <= 0.01, size <= 0.02], [values["menu_cost_1"], values["menu_cost_2"]])
        return rng.random(len(changes)) < chance


class Unreviewed(FreezingRule):
    """A share λ of wages are not reviewed at all in a year, as in Calvo's model, whatever change was due."""

    parameters: ClassVar[tuple[Parameter, ...]] = (
        Parameter(
            name="unreviewed",
            label="share of wages not reviewed",
            title="Wages not reviewed",
            hint="They stay as they were, whether a raise or a cut was due.",
            bounds=Range(0.0, 0.95),
            default=0.1,
        ),
    )
    switches = ("unreviewed",)

    def surviving(self, change: Floats, values: Values) -> Curve:
        every_size = np.ones(len(change))
        return Curve(every_size - values["unreviewed"], slopes={"unreviewed": -every_size})

    def draw(self, rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Mask:
        return rng.random(len(changes)) < values["unreviewed"]


class UnreviewedByYear(Unreviewed):
    """The same with a share for each year, as where pay is frozen across the board in some."""

    parameters = tuple(replace(parameter, varies=Varies.FREELY) for parameter in Unreviewed.parameters)
