"""Impulse responses, forecasts and counterfactuals, from the VAR and from the model.

In the model, x = (inflation, labour share) follows x[t] = P x[t-1] + D Z[t] + Q u[t] (eq. 35 and 36), where u holds the
shocks to price and wage setting. Z follows the VAR or the data whatever x does: the real side is held fixed.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import NORMAL_95, Floats
from wagerigidity.estimation.macro.model import EXPLAINED, Law, law_of_motion
from wagerigidity.estimation.macro.var import Var
from wagerigidity.estimation.macro.variables import PRODUCTIVITY, SHARE

SERIES = ("inflation", "wage_growth", "labour_share")
SHOCKS = ("productivity", "hours", "consumption", "prices", "wages", "interest_rate")
"""In the order of the VAR's variables."""
IDENTIFICATION = (
    "Shocks are one standard deviation, identified by a Cholesky ordering: productivity, hours, consumption, prices, "
    "wages, and any interest rate. Each moves only itself and those after it within the quarter."
)
REAL_SIDE = (
    "The process of productivity, hours and consumption is held fixed, so they do not react when wages or prices "
    "become more flexible."
)


class Band(NamedTuple):
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Levels:
    """What turns deviations back into rates: the `means` removed from `SERIES`, and their `history` with them."""

    means: Floats
    history: pd.DataFrame
    """Every quarter that the data have. The labour share is less the sample's trend, extended."""


def responses(var: Var, band: Band, estimate: Floats, parameters: Floats) -> pd.DataFrame:
    """A row for each shock, series and quarter, for as many quarters as the `band` has.

    Each shock's own push on price and wage setting is that which gives the VAR's impact at the `estimate`.
    """
    quarters = band.low.shape[1]
    states = _responses_of_state(var.companion, var.innovations, quarters)
    at_estimate = law_of_motion(estimate, var.companion)
    law = law_of_motion(parameters, var.companion)

    modelled = []
    for state in states:
        shocks = np.zeros((quarters, 2))
        shocks[0] = at_estimate.shocks_behind(state[:1, EXPLAINED], np.zeros(2), state[:1])[0]
        modelled.append(_series(law.path(np.zeros(2), state, shocks), state[:, PRODUCTIVITY], share_before=0.0))
    columns = {"var": _series_of(states), "low": band.low, "high": band.high, "model": np.array(modelled)}
    return _long_table(columns, shock=SHOCKS[: len(states)], quarter=range(quarters), series=SERIES)


def response_band(var: Var, companions: Floats, quarters: int) -> Band:
    """The middle 95% over draws of the VAR's coefficients, each with a draw of its shocks' covariance."""
    df = len(var.states) - 1 - len(var.precision)
    shocks = np.random.default_rng(1).multivariate_normal(
        np.zeros(len(var.innovations)), var.innovations, (len(companions), df), method="cholesky"
    )
    covariances = shocks.swapaxes(1, 2) @ shocks / df
    drawn = _series_of(_responses_of_state(companions, covariances, quarters))
    low, high = np.quantile(drawn, [0.025, 0.975], axis=0)
    return Band(low, high)


def forecast(var: Var, parameters: Floats, levels: Levels, quarters: pd.Index) -> pd.DataFrame:
    """From the sample's last quarter. The band is the VAR's 95% for future shocks, with its coefficients as known."""
    last = var.states[-1]
    states = np.array([np.linalg.matrix_power(var.companion, step + 1) @ last for step in range(len(quarters))])
    from_var = _series(states[:, EXPLAINED], states[:, PRODUCTIVITY], last[SHARE]) + levels.means
    path = law_of_motion(parameters, var.companion).path(last[EXPLAINED], states, np.zeros((len(states), 2)))
    from_model = _series(path, states[:, PRODUCTIVITY], last[SHARE]) + levels.means

    # A forecast's error sums the responses to all the shocks that come before it.
    squares = _series_of(_responses_of_state(var.companion, var.innovations, len(quarters))) ** 2
    margin = NORMAL_95 * np.sqrt(squares.sum(0).cumsum(0))
    columns = {
        "var": from_var,
        "low": from_var - margin,
        "high": from_var + margin,
        "model": from_model,
        "actual": levels.history.reindex(quarters).to_numpy(float),
    }
    return _long_table(columns, quarter=quarters.astype(str), series=SERIES)


def counterfactual(
    var: Var, estimated: Law, other: Law, levels: Levels, rows: slice, quarters: pd.Index
) -> pd.DataFrame:
    """The sample's `rows` again with the same shocks, had wages and prices been set by the `other` law."""
    states = var.states[1:][rows]
    before = var.states[:-1][rows][0]
    actual = states[:, EXPLAINED]
    shocks = estimated.shocks_behind(actual, before[EXPLAINED], states)
    paths = {"actual": actual, "counterfactual": other.path(before[EXPLAINED], states, shocks)}
    columns = {name: _series(x, states[:, PRODUCTIVITY], before[SHARE]) + levels.means for name, x in paths.items()}
    return _long_table(columns, quarter=quarters[rows].astype(str), series=SERIES)


def _responses_of_state(companion: Floats, innovations: Floats, quarters: int) -> Floats:
    """Z by shock, quarter and place, for one VAR or for each of several."""
    impact = np.linalg.cholesky(innovations).swapaxes(-1, -2)
    lags_at_rest = np.zeros((*impact.shape[:-1], companion.shape[-1] - impact.shape[-1]))
    states = [np.concatenate([impact, lags_at_rest], axis=-1)]
    for _ in range(quarters - 1):
        states.append(states[-1] @ companion.swapaxes(-1, -2))
    return np.stack(states, axis=-2)


def _series_of(responses_of_state: Floats) -> Floats:
    return _series(responses_of_state[..., EXPLAINED], responses_of_state[..., PRODUCTIVITY], share_before=0.0)


def _series(x: Floats, productivity_growth: Floats, share_before: float) -> Floats:
    """`SERIES` along the last axis. Wages grow with the labour share, prices and productivity."""
    inflation, share = np.moveaxis(x, -1, 0)
    wage_growth = np.diff(share, prepend=share_before) + inflation + productivity_growth
    return np.stack([inflation, wage_growth, share], axis=-1)


def _long_table(columns: dict[str, Floats], **axes: Sequence[Hashable] | pd.Index) -> pd.DataFrame:
    """A row for each element of the arrays, whose `axes` have these names and labels."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index).reset_index()
