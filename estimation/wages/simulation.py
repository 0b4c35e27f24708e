"""Simulated workers who follow the model (eq. 1, 2, 14 and 15), or depart from it in ways that are asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.earnings import months
from wagerigidity.estimation.wages.error.model import ErrorModel, draw_errors
from wagerigidity.estimation.wages.practices import PRACTICES, as_paid, as_reported, persisting
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, RigidityModel, wage_setting
from wagerigidity.estimation.wages.sample.panel import SIMULATED_ID


def simulate(
    rigidity: RigidityModel | Sequence[RigidityModel] | None = None,
    error: ErrorModel | None = None,
    *,
    workers: int = 10_000,
    years: int = 5,
    first_year: int = 2001,
    seed: int = 0,
    month_weights: Sequence[float] | None = None,
    family: str = PAPER_FAMILY,
    values: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """A balanced panel with columns `worker`, `year` and `wage`.

    Args:
        rigidity: one model for all years, or one for each change.
        years: counts wages, so there is one change fewer.
        month_weights: each worker's wage changes in one month of the year, and the last column is `earnings`.
        family: the notional family, as in `fit`.
        values: parameters that a `RigidityModel` lacks, by name: a family's own, the share `unreviewed`, and the
            practices `settled`, `settlement`, `heaped`, `rounders` and `error_persistence` (docs/verdicts.md).
    """
    if workers < 1 or years < 2 or seed < 0:
        raise InputError("A simulation needs at least 1 worker, at least 2 years and a seed that is not negative.")
    yearly = rigidity if isinstance(rigidity, Sequence) else [rigidity or RigidityModel()] * (years - 1)
    if len(yearly) != years - 1:
        raise InputError(f"{years} years have {years - 1} changes, but {len(yearly)} rigidity models were given.")
    given = values or {}
    model = wage_setting(family, unreviewed="constant" if "unreviewed" in given else "none")
    for name in given:
        model.refuse_if_of_another_family(name)
    (model.parameters + PRACTICES).check(given)
    practices = PRACTICES.defaults() | dict(given)
    rng = np.random.default_rng(seed)

    def draw(year: RigidityModel) -> Floats:
        changes = model.draw(rng, {**model.parameters.defaults(), **asdict(year), **given}, workers)
        return as_paid(rng, changes, practices)

    # Eq. 1: the log wage is the sum of its changes.
    first_wage = rng.normal(3.0, 0.4, workers)
    changes = [draw(year) for year in yearly]
    log_pay = np.cumsum(np.column_stack([first_wage, *changes]), axis=1)

    # Eq. 18: earnings are at last year's wage for the part of the year before the change.
    if month_weights is not None:
        before = rng.choice(months.BEFORE, (workers, 1), p=months.month_weights(month_weights))
        log_pay -= before * np.column_stack([draw(yearly[0]), *changes])

    # Eq. 2: some reports are wrong.
    if error is not None:
        log_pay += persisting(rng, draw_errors(rng, error, workers, years), practices)
    pay = as_reported(rng, np.exp(log_pay), practices)

    ids = SIMULATED_ID + pd.Series(np.arange(1, workers + 1)).astype("str")
    pay_column = "wage" if month_weights is None else "earnings"
    return pd.DataFrame(
        {
            "worker": ids.repeat(years).array,
            "year": np.tile(first_year + np.arange(years), workers),
            pay_column: pay.ravel(),
        }
    )


def draw_changes(rng: np.random.Generator, model: RigidityModel, size: int) -> Floats:
    """True log wage changes in the paper's model."""
    return PAPER_MODEL.draw(rng, asdict(model), size)
