"""A simulated quarterly panel of occupations within establishments, tuned to given frequencies and sizes."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wagerigidity.estimation.common import Floats, Integers

INFLATION_EFFECT = 0.3
"""The true effect of a point of cumulated inflation on the size of a change."""
_QUARTERS = 24
_WARM_UP = 8
_PERIODS = _WARM_UP + _QUARTERS
_FIRST_QUARTER = 1999 * 4
# How far the threshold for a raise falls in each quarter of the year, and a year after the last change.
_SEASON_EFFECTS = (0.6, 0.2, 0.3, 0)
_ANNIVERSARY_EFFECT = 0.7


class SimulatedSpells(NamedTuple):
    panel: pd.DataFrame
    macro: pd.DataFrame
    """The macro series, as levels."""


class _History(NamedTuple):
    """By unit and quarter: a cut (-1), no change (0) or a raise (1); and inflation since the last change."""

    regime: Floats
    inflation: Floats


def simulate_spells(
    raises: float, cuts: float, raise_size: float, cut_size: float, establishments: int = 400
) -> SimulatedSpells:
    """`raises` and `cuts` are shares of quarters, and sizes are in percent.

    Raises cluster in the first quarter and a year after the last change, and establishments have shocks.
    """
    rng = np.random.default_rng(0)
    establishment = np.repeat(np.arange(establishments), rng.choice([3, 6, 9], establishments))
    log_prices = np.cumsum(np.maximum(0.5 + 0.35 * rng.standard_normal(_PERIODS), -0.2))

    # The establishment's shock and the unit's own have a variance of 1 together.
    shared_shocks = 0.7 * rng.standard_normal((establishments, _PERIODS))[establishment]
    own_shocks = np.sqrt(0.51) * rng.standard_normal((len(establishment), _PERIODS))
    random_effects = 0.4 * rng.standard_normal((len(establishment), 1))
    shocks = shared_shocks + own_shocks + random_effects

    history = _tuned_history(shocks, log_prices, raises, cuts)
    wages = _wages(rng, history, shocks[:, _WARM_UP:], raise_size, cut_size)
    panel = _panel(rng, establishment, wages)
    return SimulatedSpells(panel, _macro_series(rng, log_prices))


def _tuned_history(shocks: Floats, log_prices: Floats, raises: float, cuts: float) -> _History:
    """Each round moves the thresholds by the gap between the frequencies found and those wanted."""
    upper = 1.0
    lower = -1.7
    for _ in range(6):
        history = _history(shocks, log_prices, upper, lower)
        observed = history.regime[:, 1:]
        upper += ndtri(np.mean(observed > 0)) - ndtri(raises)
        lower -= ndtri(np.mean(observed < 0)) - ndtri(cuts)
    return history


def _history(shocks: Floats, log_prices: Floats, upper: float, lower: float) -> _History:
    """A wage changes when the wish to change it passes a threshold (Appendix C, eq. 1)."""
    regime = np.zeros(shocks.shape)
    inflation = np.zeros(shocks.shape)
    last_change = np.zeros(len(shocks), int)
    for t in range(1, _PERIODS):
        inflation[:, t] = log_prices[t] - log_prices[last_change]
        wanted = shocks[:, t] + 0.1 * inflation[:, t]
        anniversary = t - last_change == 4
        raise_threshold = upper - _SEASON_EFFECTS[t % 4] - _ANNIVERSARY_EFFECT * anniversary
        regime[:, t] = (wanted > raise_threshold).astype(float) - (wanted < lower)
        last_change = np.where(regime[:, t] != 0, t, last_change)
    return _History(regime[:, _WARM_UP:], inflation[:, _WARM_UP:])


def _wages(rng: np.random.Generator, history: _History, shocks: Floats, raise_size: float, cut_size: float) -> Floats:
    """Sizes follow eq. 2, with the intercept and the slope on the shock that give the two mean sizes."""
    raised = history.regime > 0
    cut = history.regime < 0
    intercept, slope = np.linalg.solve(
        [[1, shocks[raised].mean()], [1, shocks[cut].mean()]],
        [
            raise_size - INFLATION_EFFECT * history.inflation[raised].mean(),
            cut_size - INFLATION_EFFECT * history.inflation[cut].mean(),
        ],
    )
    size = intercept + slope * shocks + INFLATION_EFFECT * history.inflation + 0.3 * rng.standard_normal(shocks.shape)
    changes = history.regime * np.maximum(np.abs(size), 0.05)
    return 12 * np.exp(np.cumsum(changes, axis=1) / 100)


def _panel(rng: np.random.Generator, establishment: Integers, wages: Floats) -> pd.DataFrame:
    count = len(establishment)
    occupation = pd.Series(establishment).groupby(establishment).cumcount().to_numpy()
    sector = rng.choice(3, establishment.max() + 1)[establishment]
    employees = np.exp(rng.normal(2, 0.8, count)).round() + 1
    units = pd.DataFrame(
        {
            "worker": [f"sim-{number}" for number in range(count)],
            "establishment": establishment,
            "sector": np.array(["Manufacturing", "Construction", "Services"])[sector],
            "category": np.array(["Manual", "Clerical", "Managers"])[occupation // 3],
            "employees": employees,
            "population": np.array([3e6, 1e6, 9e6])[sector],
        }
    )
    rows = units.loc[np.repeat(np.arange(count), _QUARTERS)].reset_index(drop=True)
    period = np.tile(_FIRST_QUARTER + np.arange(_QUARTERS), count)
    return rows.assign(year=period // 4, quarter=period % 4 + 1, wage=wages.ravel())


def _macro_series(rng: np.random.Generator, log_prices: Floats) -> pd.DataFrame:
    """Unemployment and productivity are random walks, with no effect on wages."""
    unemployment, log_productivity = np.cumsum(rng.normal([0, 0.003], [0.2, 0.005], (_PERIODS, 2)), axis=0).T
    levels = {
        "prices": 100 * np.exp(log_prices / 100),
        "unemployment": 9 + unemployment,
        "productivity": 100 * np.exp(log_productivity),
    }
    return pd.DataFrame(levels, index=pd.period_range("1997Q1", periods=_PERIODS, freq="Q"))
