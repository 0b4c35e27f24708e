"""What an estimator that works from histograms alone must provide."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.sample.histograms import Histograms

MENU_REACH = 0.02
"""Menu costs reach this far from zero."""


@dataclass(frozen=True, eq=False)
class HeldFixed:
    """What stays fixed while the shares are varied to find an interval. Arrays have an entry for each year."""

    cells: Histograms
    medians: Floats
    log_inflation: Floats | None
    rows: Integers
    """The years to estimate from."""

    @property
    def inflation(self) -> Floats:
        if self.log_inflation is None or np.isnan(self.log_inflation[self.rows]).any():
            raise InputError("It needs the inflation rate.")
        return self.log_inflation


@dataclass(frozen=True, kw_only=True)
class Estimator:
    name: str
    labels: dict[str, str]
    """What it measures, with the words that a page shows for each."""
    compute: Callable[[HeldFixed, Floats], Floats]
    """From the shares by year and cell, a value for each measure. It raises `InputError` where it does not apply."""
    by_year: bool = True
    needs_wage_rates: bool = True
