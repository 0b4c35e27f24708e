"""From a quarterly or monthly panel to its period-to-period changes and the spells between them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wagerigidity.estimation.common import InputError, Mask
from wagerigidity.estimation.notices import Notice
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
    notices: tuple[Notice, ...] = ()
    """Signs that the wages were misread."""
    offered: tuple[str, ...] = ()
    """All the file's columns that could be regressors or groups, read or not."""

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
    period = panel["period"].to_numpy()
    follows = np.append(False, (np.diff(panel["unit"]) == 0) & (np.diff(period) == 1)) & ~panel["moved"].to_numpy()
    change = np.diff(np.log(panel["wage"].to_numpy()), prepend=0)
    changed = follows & (np.abs(change) >= ZERO)
    change[~changed] = 0

    kept = follows & ~panel["marked"].to_numpy()
    counts = {
        "No wage in the period before, or a new job": int((~follows).sum()),
        "Marked for exclusion": int((follows & ~kept).sum()),
    }
    if kept.sum() < 30:
        raise InputError(
            f"Only {kept.sum()} wages follow one in the period before. Check the columns for the worker and the "
            f"period. {ANNUAL}"
        )

    # Spells are timed within a run of periods that has no gap. Looking forward is looking back with time reversed.
    ends_run = np.append(~follows[1:], True)
    rows = pd.DataFrame({"unit": panel["unit"].to_numpy()[kept], "period": period[kept]}, copy=False)
    rows["elapsed"] = _since_last(changed, starts_run=~follows)[kept]
    rows["remaining"] = _since_last(changed[::-1], starts_run=ends_run[::-1])[::-1][kept]
    change = change[kept]
    rows["regime"] = np.sign(change).astype(np.int8)
    rows["size"] = np.multiply(change, 100, out=change)
    columns = columns[kept].reset_index(drop=True)
    rows["weight"] = _weights(rows["unit"], columns, roles)
    ledger = {**ledger, **counts, "Wage comparisons used": len(rows)}
    return Spells(rows=rows, columns=columns, roles=roles, per_year=per_year, ledger=ledger)


def _since_last(changed: Mask, starts_run: Mask) -> NDArray[np.float32]:
    """The rows back to the last change before each, NaN if its run has had none. Small types save memory."""
    row = np.arange(len(changed), dtype=np.int32)
    last_change = np.append(np.int32(-1), np.maximum.accumulate(np.where(changed, row, np.int32(-1)))[:-1])
    run_start = np.maximum.accumulate(row * starts_run)
    since = (row - last_change).astype(np.float32)
    since[last_change < run_start] = np.nan
    return since


def _weights(unit: "pd.Series[int]", columns: pd.DataFrame, roles: Mapping[str, str]) -> "pd.Series[float]":
    """Each unit's weight: the file's own, or else by its employees (Appendix A), or else 1."""
    if "weight" in roles:
        return _unit_means(unit, columns, roles["weight"])
    if "employees" not in roles:
        return pd.Series(1.0, unit.index)
    if "population" not in roles:
        return _unit_means(unit, columns, roles["employees"])

    strata = [
        columns[roles[role]].groupby(unit).transform("first") for role in ("sector", "occupation") if role in roles
    ]
    if not strata:
        raise InputError("Population totals need the strata they belong to. Choose a sector or an occupation column.")

    # The unit's share of its stratum's sampled employees, times all the stratum's employees.
    employees = _unit_means(unit, columns, roles["employees"])
    counted_once = employees.where(~unit.duplicated(), 0)
    sampled = counted_once.groupby(strata, dropna=False).transform("sum")
    population = _unit_means(unit, columns, roles["population"]).groupby(strata, dropna=False).transform("mean")
    return (employees / sampled * population).fillna(0)


def _unit_means(unit: "pd.Series[int]", columns: pd.DataFrame, name: str) -> "pd.Series[float]":
    values = columns[name]
    if pd.api.types.is_float_dtype(values) and not (values < 0).any():
        means = values.groupby(unit).transform("mean")
        if means.notna().all() and means.any():
            return means
    raise InputError(
        f"The column {name!r} must give every unit a number that is not negative. Fill it in, or leave it out."
    )
