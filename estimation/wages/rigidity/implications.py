"""What the paper's model implies for an economy whose parameters are given, with no data and no sampling error."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.earnings.likelihood import EarningsLikelihood
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood, WageLikelihood
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, RigidityModel, paper_table
from wagerigidity.estimation.wages.robustness.simple import between
from wagerigidity.estimation.wages.sample.histograms import Histograms

CELLS = Histograms.empty(np.r_[-85:0, -1e-4, 1e-4, 1:101] / 100)
"""The cells that all shares here refer to. Nothing is rounded, so the zero cell needs no margin."""
_ALL_IN_JANUARY = (1.0, *[0.0] * 11)
_NONE_IN_JANUARY = (0.0, *[1 / 11] * 11)


def wage_shares(model: RigidityModel) -> Floats:
    return _shares(_likelihood(None), model)


def notional_shares(model: RigidityModel) -> Floats:
    return wage_shares(replace(model, nominal=0, real=0, menu_cost_1=0, menu_cost_2=0))


def earnings_shares(model: RigidityModel, january: float) -> Floats:
    """Changes in annual earnings, if this share of wages changes in January and the rest evenly in the other months."""
    in_january = _shares(_likelihood(_ALL_IN_JANUARY), model)
    later = _shares(_likelihood(_NONE_IN_JANUARY), model)
    return january * in_january + (1 - january) * later


def at_inflation(model: RigidityModel, rates: Floats, sand: float = 0.0) -> pd.DataFrame:
    """Freezes, the sweep-up S and the standard deviation of changes at each rate of inflation.

    Expectations and the notional centre move one for one with inflation. The notional scale gains `sand` times it.
    """
    rows = []
    for rate in rates:
        centre = model.centre - model.expected_inflation + rate
        moved = replace(model, expected_inflation=rate, centre=centre, scale=model.scale + sand * rate)
        shares = wage_shares(moved)
        impacts = PAPER_MODEL.impacts(paper_table(moved))
        everyone = between(CELLS, shares, -np.inf, np.inf)
        variance = everyone.total_square / everyone.share - (everyone.total / everyone.share) ** 2
        rows.append(
            {
                "freezes": float(CELLS.zero_shares(shares)),
                "sweep_up": impacts.nominal.item() + impacts.real.item(),
                "standard_deviation": np.sqrt(variance),
            }
        )
    return pd.DataFrame(rows, index=pd.Index(rates, name="inflation"))


def _shares(likelihood: Likelihood, model: RigidityModel) -> Floats:
    table = likelihood.parameters.table(likelihood.parameters.defaults() | asdict(model))
    return likelihood.without_error(likelihood.arguments(table), rows=np.zeros(1, np.int64))[0]


@cache
def _likelihood(month_weights: tuple[float, ...] | None) -> Likelihood:
    no_errors = YearlyErrors.constant(None, years=1)
    if month_weights is None:
        return WageLikelihood(PAPER_MODEL, CELLS, no_errors)
    return EarningsLikelihood(PAPER_MODEL, CELLS, month_weights, no_errors)
