"""Simulated workers who follow the model exactly (eq. 1, 2, 14 and 15)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.earnings import months
from wagerigidity.estimation.wages.parameters import ErrorModel, RigidityModel

SIMULATED_ID = "sim-"
"""Simulated workers' ids begin with this, so that their file says what it is."""


def simulate(
    rigidity: RigidityModel | Sequence[RigidityModel] | None = None,
    error: ErrorModel | None = None,
    *,
    workers: int = 10_000,
    years: int = 5,
    first_year: int = 2001,
    seed: int = 0,
    month_weights: Sequence[float] | None = None,
) -> pd.DataFrame:
    """A balanced panel with columns `worker`, `year` and `wage`.

    `years` counts wages, so there is one change fewer. `rigidity` is one model for all years, or one for each change.
    With `month_weights` each worker's wage changes in one month of the year, and the last column is `earnings`.
    """
    if workers < 1 or years < 2 or seed < 0:
        raise InputError("A simulation needs at least 1 worker, at least 2 years and a seed that is not negative.")
    models = rigidity if isinstance(rigidity, Sequence) else [rigidity or RigidityModel()] * (years - 1)
    if len(models) != years - 1:
        raise InputError(f"{years} years have {years - 1} changes, but {len(models)} rigidity models were given.")
    rng = np.random.default_rng(seed)
    steps = [rng.normal(3.0, 0.4, workers), *(draw_changes(rng, model, workers) for model in models)]
    log_wages = np.cumsum(np.column_stack(steps), axis=1)
    if month_weights is not None:
        before = rng.choice(months.BEFORE, (workers, 1), p=months.month_weights(month_weights))
        log_wages -= before * np.column_stack([draw_changes(rng, models[0], workers), *steps[1:]])
    if error is not None:
        log_wages += draw_errors(rng, error, workers, years)
    ids = SIMULATED_ID + pd.Series(np.arange(1, workers + 1)).astype("str")
    return pd.DataFrame(
        {
            "worker": ids.repeat(years).array,
            "year": np.tile(first_year + np.arange(years), workers),
            "wage" if month_weights is None else "earnings": np.exp(log_wages).ravel(),
        }
    )


def draw_changes(rng: np.random.Generator, model: RigidityModel, size: int) -> Floats:
    """True log wage changes."""
    change = model.centre + weibull.draw(rng, model.scale, model.shape, size)
    floor = rng.normal(model.expected_inflation, model.inflation_spread, size)
    change = np.where(rng.random(size) < model.real, np.maximum(change, floor), change)
    menu_cost = np.select([np.abs(change) <= 0.01, np.abs(change) <= 0.02], [model.menu_cost_1, model.menu_cost_2])
    frozen = ((change <= 0) & (rng.random(size) < model.nominal)) | (rng.random(size) < menu_cost)
    return np.where(frozen, 0.0, change)


def draw_errors(rng: np.random.Generator, model: ErrorModel, workers: int, years: int) -> Floats:
    """Errors in log wages, a row for each worker."""
    prone = rng.random((workers, 1)) >= model.share_error_free
    errs = prone & (rng.random((workers, years)) < model.probability)
    return errs * weibull.draw(rng, model.scale, model.shape, workers * years).reshape(workers, years)
