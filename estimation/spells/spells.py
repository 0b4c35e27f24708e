"""From a quarterly or monthly panel to its period-to-period changes and the spells between them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.wages.sample.histograms import ZERO

ANNUAL = "Wages seen once a year belong on the Distributions page, or with the command fit."


@dataclass(frozen=True, eq=False)
class Spells:
    """A row for each unit and period that follows one with a wage, in order of both.

    `rows` has `unit`, `period`, `size` (100 × log change, 0 for none), `regime` (-1, 0 or 1), `weight`, `elapsed`
    (periods since the last change) and `remaining` (until the next). The last two are NaN where the spell is
    censored. `columns` holds the file's other columns for the same rows; `roles` names those with a meaning.
    """

    rows: pd.DataFrame
    columns: pd.DataFrame
    roles: Mapping[str, str]
    per_year: int
    ledger: Mapping[str, int]
    doubts: tuple[str, ...] = ()
    """Signs that the wages were misread."""

    @property
    def period_name(self) -> str:
        return "quarter" if self.per_year == 4 else "month"

    def role(self, name: str) -> "pd.Series[float] | None":
        return self.columns[self.roles[name]] if name in self.roles else None


def find_spells(
    panel: pd.DataFrame, columns: pd.DataFrame, roles: Mapping[str, str], per_year: int, ledger: Mapping[str, int]
) -> Spells:
    """`panel` has `unit`, `period` and a positive `wage`, in order and without repeats, and `marked` and `moved` flags.

    A marked period is left out, though a change in it still starts a spell. A move to another job is like a gap.
    """
    follows = (panel["unit"].diff() == 0) & (panel["period"].diff() == 1) & ~panel["moved"]
    change = panel["wage"].transform("log").diff().where(follows)
    changed, run = change.abs() >= ZERO, (~follows).cumsum()
    when = panel["period"].where(changed).groupby(run)
    rows = panel[["unit", "period"]].assign(
        size=100 * change.where(changed, 0),
        regime=np.sign(change.where(changed, 0)).astype(int),
        elapsed=panel["period"] - when.ffill().shift().where(follows),
        remaining=when.bfill().groupby(run).shift(-1) - panel["period"],
    )
    kept = follows & ~panel["marked"]
    counts = {
        "No wage in the period before, or a new job": int((~follows).sum()),
        "Marked for exclusion": int((follows & ~kept).sum()),
    }
    if kept.sum() < 30:
        raise InputError(
            f"Only {kept.sum()} wages follow one in the period before. Check the columns for the worker and the "
            f"period. {ANNUAL}"
        )
    rows, columns = rows[kept].reset_index(drop=True), columns[kept].reset_index(drop=True)
    rows["weight"] = _weights(rows["unit"], columns, roles)
    return Spells(rows, columns, roles, per_year, {**ledger, **counts, "Wage comparisons used": len(rows)})


def _weights(unit: "pd.Series[int]", columns: pd.DataFrame, roles: Mapping[str, str]) -> "pd.Series[float]":
    """Each unit's weight: its share of its stratum's sampled employees, times the stratum's share of all employees."""

    def by_unit(role: str) -> "pd.Series[float]":
        values = columns[roles[role]]
        if (
            not pd.api.types.is_float_dtype(values)
            or (values < 0).any()
            or (mean := values.groupby(unit).transform("mean")).isna().any()
            or not mean.any()
        ):
            raise InputError(
                f"The column {roles[role]!r} must give every unit a number that is not negative. Fill it in, or "
                "leave it out."
            )
        return mean

    if "weight" in roles or "employees" not in roles:
        return by_unit("weight") if "weight" in roles else pd.Series(1.0, unit.index)
    if "population" not in roles:
        return by_unit("employees")
    strata = [
        columns[roles[role]].groupby(unit).transform("first") for role in ("sector", "occupation") if role in roles
    ]
    if not strata:
        raise InputError("Population totals need the strata they belong to. Choose a sector or an occupation column.")
    sampled = by_unit("employees").where(~unit.duplicated(), 0).groupby(strata, dropna=False).transform("sum")
    return (
        by_unit("employees") / sampled * by_unit("population").groupby(strata, dropna=False).transform("mean")
    ).fillna(0)
