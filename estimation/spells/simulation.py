"""A simulated quarterly panel of occupations within establishments, tuned to given frequencies and sizes."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wagerigidity.estimation.common import Floats

_QUARTERS, _WARM_UP, _FIRST = 24, 8, 1999 * 4
INFLATION_EFFECT = 0.3
"""The true effect of a point of cumulated inflation on the size of a change."""


def simulate_spells(
    raises: float, cuts: float, raise_size: float, cut_size: float, establishments: int = 400
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The panel, and the simulated macro series as levels. Sizes are in percent.

    Raises cluster in the first quarter and a year after the last change, and establishments have shocks.
    """
    rng, periods = np.random.default_rng(0), _QUARTERS + _WARM_UP
    site = np.repeat(np.arange(establishments), rng.choice([3, 6, 9], establishments))
    occupation = pd.Series(site).groupby(site).cumcount().to_numpy()
    prices = np.cumsum(np.maximum(0.5 + 0.35 * rng.standard_normal(periods), -0.2))
    shocks = 0.7 * rng.standard_normal((establishments, periods))[site] + np.sqrt(0.51) * rng.standard_normal(
        (len(site), periods)
    )
    shocks += 0.4 * rng.standard_normal((len(site), 1))

    def run(upper: float, lower: float) -> tuple[Floats, Floats]:
        regime, inflation, last = np.zeros(shocks.shape), np.zeros(shocks.shape), np.zeros(len(site), int)
        for t in range(1, periods):
            inflation[:, t] = prices[t] - prices[last]
            wanted = shocks[:, t] + 0.1 * inflation[:, t]
            threshold = upper - (0.6, 0.2, 0.3, 0)[t % 4] - 0.7 * (t - last == 4)
            regime[:, t] = (wanted > threshold) * 1.0 - (wanted < lower)
            last = np.where(regime[:, t] != 0, t, last)
        return regime[:, _WARM_UP:], inflation[:, _WARM_UP:]

    upper, lower = 1.0, -1.7
    for _ in range(6):
        regime, inflation = run(upper, lower)
        upper += ndtri(np.mean(regime[:, 1:] > 0)) - ndtri(raises)
        lower -= ndtri(np.mean(regime[:, 1:] < 0)) - ndtri(cuts)
    shocks, sides = shocks[:, _WARM_UP:], (regime > 0, regime < 0)
    targets = [size - INFLATION_EFFECT * inflation[side].mean() for size, side in zip((raise_size, cut_size), sides)]
    level, slope = np.linalg.solve([[1, shocks[side].mean()] for side in sides], targets)
    size = level + slope * shocks + INFLATION_EFFECT * inflation + 0.3 * rng.standard_normal(shocks.shape)
    wages = 12 * np.exp(np.cumsum(regime * np.maximum(np.abs(size), 0.05), axis=1) / 100)

    sector, staff = rng.choice(3, establishments), np.exp(rng.normal(2, 0.8, len(site))).round() + 1
    units = {
        "worker": [f"sim-{number}" for number in range(len(site))],
        "establishment": site,
        "sector": np.array(["Manufacturing", "Construction", "Services"])[sector[site]],
        "category": np.array(["Manual", "Clerical", "Managers"])[occupation // 3],
        "employees": staff,
        "population": np.array([3e6, 1e6, 9e6])[sector[site]],
    }
    period = np.tile(_FIRST + np.arange(_QUARTERS), len(site))
    panel = (
        pd.DataFrame(units)
        .loc[np.repeat(np.arange(len(site)), _QUARTERS)]
        .assign(year=period // 4, quarter=period % 4 + 1, wage=wages.ravel())
    )
    walks = np.cumsum(rng.normal([0, 0.003], [0.2, 0.005], (periods, 2)), axis=0)
    macro = pd.DataFrame(
        {
            "prices": 100 * np.exp(prices / 100),
            "unemployment": 9 + walks[:, 0],
            "productivity": 100 * np.exp(walks[:, 1]),
        }
    )
    return panel.reset_index(drop=True), macro.set_axis(pd.period_range("1997Q1", periods=periods, freq="Q"))
