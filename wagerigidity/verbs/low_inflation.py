"""What low inflation would cost in a country, or in an economy that was fitted."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from wagerigidity.data.countries.names import country_name
from wagerigidity.data.countries.published import TABLE_3, USUAL_EFFECT, study_years
from wagerigidity.data.countries.tables import read_country_table
from wagerigidity.data.wages.examples import country_model
from wagerigidity.estimation.common import InputError, Interval
from wagerigidity.estimation.countries.low_inflation import TARGETS, Economy, costs, with_interval
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.reporting.wages.country_table import dataset_years

_HIGHEST_TARGET = 0.2
_NARROWEST = 0.005
_WIDEST = 0.3


def cost_of_low_inflation(
    subject: str | WageFit, targets: Sequence[float] = TARGETS, effect: tuple[float, float] = TABLE_3[USUAL_EFFECT]
) -> pd.DataFrame:
    """`freezes`, the `sweep_up` and the `unemployment` that rigidity implies, as fractions, at each inflation target.

    Each has a `_low` and a `_high`, which take in a fit's verdicts and the effect's 95% interval. The estimates are NaN
    if a verdict is unknown. docs/method-countries.md gives the assumptions.

    Args:
        subject: one of the 16 countries of Dickens et al. (2007), or a `Fit`.
        targets: rates of inflation, as fractions.
        effect: b/a and its standard error. The default is the first column of Table 3 of Dickens et al. (2006).
    """
    if not all(0 <= target <= _HIGHEST_TARGET for target in targets):
        raise InputError(f"Inflation targets are fractions from 0 to {_HIGHEST_TARGET}, such as 0.02.")
    if isinstance(subject, str):
        economy = country_economy(subject)
    else:
        table = read_country_table(dataset_years(subject, "This fit", "US", subject.verdicts))
        (found,) = own_economies(table.results).values()
        if isinstance(found, str):
            raise InputError(f"No cost can be given for this fit: {found}.")
        economy = found
    return costs(economy, np.array(targets, float), with_interval(*effect))


@cache
def country_economy(country: str) -> Economy:
    """That of its simulated scenario, which has the country's published simple measures."""
    name = country_name(country)
    if name not in study_years():
        raise InputError(f"No rigidity is published for {country[:40]!r}. Choose from: {', '.join(study_years())}.")
    model = country_model(name)
    return Economy(
        nominal=Interval(model.nominal),
        real=Interval(model.real),
        real_growth=model.centre - model.expected_inflation,
        notional_sd=float(np.sqrt(weibull.variance(model.scale, model.shape))),
        shape=model.shape,
    )


def own_economies(results: pd.DataFrame) -> dict[str, Economy | str]:
    """Each dataset's, or the reason why it has none."""
    return {str(name): _own_economy(rows) for name, rows in results.groupby("dataset", sort=False)}


def _own_economy(rows: pd.DataFrame) -> Economy | str:
    """At the medians of its years. What its table lacks is as in the countries' scenarios."""
    if (rows["span"] > 1).any():
        return "its changes are over several years"
    usual = country_economy("US")
    typical = rows.assign(real_growth=rows["centre"] - rows["expected_inflation"]).select_dtypes("number").median()
    typical = typical.fillna({part: getattr(usual, part) for part in ("real_growth", "notional_sd", "shape")})

    def rigidity(measure: str) -> Interval:
        low, high = (typical[f"pooled_verdict_{measure}_{end}"] for end in ("low", "high"))
        return Interval(float(rows[f"overall_{measure}"].astype(float).clip(0, 1).mean()), low, high)

    economy = Economy(
        nominal=rigidity("nominal"),
        real=rigidity("real"),
        real_growth=typical["real_growth"],
        notional_sd=typical["notional_sd"],
        shape=typical["shape"],
    )
    if not (economy.has_estimate or economy.has_range):
        return "it has no error-corrected n and r"
    if not _NARROWEST <= economy.notional_sd <= _WIDEST:
        return f"its notional changes have a standard deviation of {economy.notional_sd:.0%}, which is not credible"
    return economy
