"""What the model implies for an economy whose parameters are given, with no data and no sampling noise."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.checks.simple import partial_moments
from wagerigidity.estimation.wages.earnings.fitting import with_known_errors
from wagerigidity.estimation.wages.parameters import RigidityModel, YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import Forward, Likelihood, wage_impacts
from wagerigidity.estimation.wages.sample.histograms import UNDATED, Histograms

_EDGES = np.r_[-85:0, -1e-4, 1e-4, 1:101] / 100
CELLS = Histograms((UNDATED,), _EDGES, np.zeros((1, len(_EDGES) - 1)), np.ones(1), np.ones(1))
"""The cells that all shares here refer to. Nothing is rounded, so the zero cell needs no margin."""
_ONLY_YEAR = np.zeros(1, int)


def wage_shares(model: RigidityModel) -> Floats:
    return _forward(None).without_error(model.to_vector()[None], _ONLY_YEAR)[0]


def notional_shares(model: RigidityModel) -> Floats:
    return wage_shares(replace(model, nominal=0, real=0, menu_cost_1=0, menu_cost_2=0))


def earnings_shares(model: RigidityModel, january: float) -> Floats:
    """Changes in annual earnings, if this share of wages changes in January and the rest evenly in the other months."""
    local = np.concatenate([model.to_vector(), model.to_vector(), np.zeros(4)])[None]
    first, later = (
        _forward(weights).without_error(local, _ONLY_YEAR)[0] for weights in ((1.0, *[0.0] * 11), (0.0, *[1 / 11] * 11))
    )
    return january * first + (1 - january) * later


def at_inflation(model: RigidityModel, rates: Floats, sand: float = 0.0) -> pd.DataFrame:
    """Freezes, the sweep-up S and the standard deviation of changes at each rate of inflation.

    Expectations and the notional centre move one for one with inflation. The notional scale gains `sand` times it.
    """
    rows = []
    for rate in rates:
        centre = model.centre - model.expected_inflation + rate
        moved = replace(model, expected_inflation=rate, centre=centre, scale=model.scale + sand * rate)
        shares = wage_shares(moved)
        total, mean, square = partial_moments(CELLS, shares, -np.inf, np.inf)
        spread = np.sqrt(square / total - (mean / total) ** 2)
        rows.append((float(CELLS.zero_shares(shares)), sum(wage_impacts(moved.to_vector())), spread))
    return pd.DataFrame(rows, pd.Index(rates, name="inflation"), ["freezes", "sweep_up", "standard_deviation"])


@cache
def _forward(month_weights: tuple[float, ...] | None) -> Forward:
    exact = YearlyErrors.constant(None, 1)
    return Likelihood(CELLS, exact) if month_weights is None else with_known_errors(CELLS, month_weights, exact)
