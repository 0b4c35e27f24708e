"""Where searches begin. The likelihood has several optima, so they begin in several places."""

from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.rigidity.parts import Guess
from wagerigidity.estimation.wages.rigidity.search import Problem


class _Regime(NamedTuple):
    real: float
    centre_less_median: float
    """Real rigidity lifts the median above the centre. The odd digits keep the centre's cusp off a cell's edge."""


_REGIMES = (_Regime(real=0.1, centre_less_median=0.0012), _Regime(real=0.55, centre_less_median=-0.0063))
_BAND_STEP = 0.0125


def starting_tables(problem: Problem) -> list[Floats]:
    """Expected inflation across its band, each with little and with much real rigidity."""
    likelihood = problem.likelihood
    observed = likelihood.observed
    low, high = problem.bounds

    # The raises above the median give a scale that rigidity does not touch.
    median = observed.medians()
    upper = observed.quantiles(0.85)
    scale = np.maximum((upper - median) / 1.2, 0.01)

    inflation = likelihood.parameters.column("expected_inflation")
    band = high[:, inflation] - low[:, inflation]
    places = int(np.clip(np.ceil(band.max() / _BAND_STEP), 3, 8))

    tables = []
    for place in (np.arange(places) + 0.5) / places:
        for regime in _REGIMES:
            guess = Guess(
                real=regime.real,
                expected_inflation=low[:, inflation] + place * band,
                centre=median + regime.centre_less_median,
                scale=scale,
            )
            values = likelihood.parameters.defaults() | likelihood.model.start(guess)
            tables.append(np.clip(likelihood.parameters.table(values, problem.year_count), low, high))
    return tables


def thinned(starts: list[Floats], about: int) -> list[Floats]:
    """About this many of the starts, evenly spaced."""
    return starts[:: max(len(starts) // about, 1)]
