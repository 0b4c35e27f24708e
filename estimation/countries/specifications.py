"""The regressions on dataset-years that Dickens et al. (2006) report or describe."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter

import pandas as pd

from wagerigidity.estimation.countries.characteristics import CHARACTERISTICS
from wagerigidity.estimation.countries.regression import Coefficient, Regression, independent

SAND = (
    "expected_inflation",
    "expected_inflation_squared",
    "surprise",
    "surprise_squared",
    "productivity",
    "productivity_squared",
)
OIL_SHOCKS = (1974, 1979, 1980, 1986, 1990, 2008, 2022)
"""The paper does not list its years. In these the price of oil jumped, or in 1986 collapsed."""
RIGIDITY = ("nominal", "real", "simple_nominal", "simple_real")
_WITHOUT_AND_WITH_YEARS = (["dataset"], ["dataset", "year"])

Term = Callable[[Regression], Coefficient]


@dataclass(frozen=True)
class Specification:
    analysis: str
    outcome: str
    regressors: Sequence[str]
    effects: Sequence[str]
    terms: Mapping[str, Term] | None = None
    """What to report in place of the coefficients, by name."""

    @property
    def reported(self) -> Mapping[str, Term]:
        return self.terms or {name: itemgetter(name) for name in self.regressors}


@dataclass(frozen=True)
class _Equation:
    """Equation 3 explains unemployment. Equation 2, the Phillips curve, explains the change in inflation."""

    outcome: str
    effects: Sequence[str]

    @property
    def is_phillips_curve(self) -> bool:
        return self.outcome == "inflation_change"

    def effect_of(self, impact: str) -> Term:
        """b/a. In equation 2, b is the coefficient on the impact and -a that on unemployment."""
        if self.is_phillips_curve:
            return lambda found: found.ratio(impact, "unemployment", sign=-1)
        return itemgetter(impact)

    def on(self, analysis: str, regressors: Sequence[str], terms: Mapping[str, Term]) -> Specification:
        regressors = [*regressors, "unemployment"] if self.is_phillips_curve else regressors
        return Specification(analysis, self.outcome, regressors, self.effects, terms)


_EQUATIONS = [
    _Equation(outcome, effects)
    for outcome in ("unemployment", "inflation_change")
    for effects in _WITHOUT_AND_WITH_YEARS
]


def specifications(data: pd.DataFrame, institutions: Sequence[str]) -> Iterator[Specification]:
    """Users pick rows by their place, and by outcome, term and year effects. So add at the end, with new terms."""
    yield Specification("dispersion", outcome="standard_deviation", regressors=["median"], effects=["dataset"])
    for equation in _EQUATIONS:
        yield equation.on("unemployment", ["impact"], {"b/a": equation.effect_of("impact")})
    yield Specification("sand", outcome="notional_sd", regressors=SAND, effects=["dataset"])
    for institution in institutions:
        for measure in ("nominal", "real"):
            yield Specification("institutions", outcome=measure, regressors=[institution], effects=["country", "year"])

    for equation in _EQUATIONS:
        yield from _variants(equation, data)
    for measure in ("nominal", "real"):
        for effects in _WITHOUT_AND_WITH_YEARS:
            yield Specification("inflation", outcome=measure, regressors=["inflation"], effects=effects)
    for measure in RIGIDITY:
        varying = independent(data, measure, CHARACTERISTICS, effects=["country"])
        if varying:
            yield Specification("characteristics", outcome=measure, regressors=varying, effects=["country"])


def _variants(equation: _Equation, data: pd.DataFrame) -> Iterator[Specification]:
    """Sections VII and VIII, on the impacts of smoothed n and r."""
    impact = "smoothed_impact"
    effect = equation.effect_of(impact)
    yield equation.on("smoothed", [impact], {"b/a, smoothed": effect})

    nominal = "smoothed_nominal_impact"
    real = "smoothed_real_impact"
    apart: dict[str, Term] = {
        "b/a, nominal": equation.effect_of(nominal),
        "b/a, real": equation.effect_of(real),
        "nominal less real": lambda found: found.difference(nominal, real),
    }
    yield equation.on("separate", [nominal, real], apart)

    dispersion = itemgetter("notional_sd")
    yield equation.on("dispersion_term", ["notional_sd"], {"dispersion, alone": dispersion})
    together: dict[str, Term] = {"b/a, with dispersion": effect, "dispersion, with S": dispersion}
    yield equation.on("dispersion_term", [impact, "notional_sd"], together)

    # Year effects would absorb the shocks.
    if "year" not in equation.effects:
        years = data.dropna(subset=[equation.outcome, impact, "unemployment"])["year"]
        shocks = [f"oil_{year}" for year in OIL_SHOCKS if (years == year).any()]
        terms = {"b/a, with oil shocks": effect} | {shock: itemgetter(shock) for shock in shocks}
        yield equation.on("oil_shocks", [impact, *shocks], terms)
