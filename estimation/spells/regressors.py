"""The selection model's regressors: the file's columns, and those built from the spells."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Argument, InputError
from wagerigidity.estimation.spells.spells import Spells

TIMING = ("season", "duration")
"""Regressors that move each threshold on its own, as in the paper."""
_SERIES = ("inflation", "unemployment", "productivity")
MACRO = {f"{direction}_{series}": series for direction in ("cumulated", "forward") for series in _SERIES}
"""Regressors, with the macro series whose change they are: since the last wage change, or until the next."""
MOST_LEVELS = 40


def available(spells: Spells, macro: pd.DataFrame | None) -> list[str]:
    built = [name for name, series in MACRO.items() if macro is not None and series in macro]
    return list(dict.fromkeys([*TIMING, *built, *spells.offered, *map(str, spells.columns)]))


def build(spells: Spells, names: Sequence[str], macro: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """Each regressor's columns, NaN where unknown. `macro` has cumulative series in percent, indexed by period."""
    choices = available(spells, macro)
    for name in names:
        if name not in choices:
            text = f"There is no regressor {name!r}. Choose from: {', '.join(choices)}."
            if name in MACRO:
                raise InputError(f"{text} That regressor needs a file of macro series.", Argument("macro"))
            raise InputError(text)
    return {name: _columns(spells, name, macro) for name in names}


def column_count(spells: Spells, names: Sequence[str]) -> int:
    """About how many columns these regressors make, with the intercept."""

    def count(name: str) -> int:
        if name in spells.columns and not pd.api.types.is_float_dtype(spells.columns[name]):
            return min(spells.columns[name].nunique(), MOST_LEVELS)
        return spells.per_year if name in TIMING else 1

    return 1 + sum(map(count, names))


def _columns(spells: Spells, name: str, macro: pd.DataFrame | None) -> pd.DataFrame:
    if name in spells.columns:
        return _from_file(spells.columns[name], name)
    if name == "season":
        return _season_dummies(spells)
    if name == "duration":
        return _duration_dummies(spells)
    assert macro is not None
    return _change_over_spell(spells.rows, name, macro)


def _from_file(values: "pd.Series[float]", name: str) -> pd.DataFrame:
    """Numbers as they are, and text as a dummy for each value but the first."""
    if pd.api.types.is_float_dtype(values):
        return values.to_frame()
    if values.nunique() > MOST_LEVELS:
        raise InputError(f"{name!r} is text with more than {MOST_LEVELS} values. Make it numeric, or coarser.")
    levels = sorted(values.dropna().unique())
    return _dummies(values, {level: f"{name}: {level}" for level in levels[1:]})


def _season_dummies(spells: Spells) -> pd.DataFrame:
    """The year's last quarter or month is the reference."""
    season = spells.rows["period"] % spells.per_year + 1
    return _dummies(season, {number: f"{spells.period_name} {number}" for number in range(1, spells.per_year)})


def _duration_dummies(spells: Spells) -> pd.DataFrame:
    """The reference is spells of over a year, or else the longest seen."""
    elapsed = spells.rows["elapsed"]
    reference = int(min(elapsed.fillna(0).max(), spells.per_year + 1))
    if reference <= 1:
        return pd.DataFrame({"duration 1": np.nan}, index=elapsed.index)
    return _dummies(elapsed, {periods: f"duration {periods}" for periods in range(1, reference)})


def _change_over_spell(rows: pd.DataFrame, name: str, macro: pd.DataFrame) -> pd.DataFrame:
    """How far a macro series has moved since the last wage change, or will move until the next."""
    series = macro[MACRO[name]]
    if name.startswith("cumulated_"):
        start = rows["period"] - rows["elapsed"]
        end = rows["period"]
    else:
        start = rows["period"]
        end = rows["period"] + rows["remaining"]
    change = end.map(series) - start.map(series)
    return change.rename(name).to_frame()


def _dummies(values: "pd.Series[float]", labels: dict[object, str]) -> pd.DataFrame:
    return pd.DataFrame(
        {label: (values == level).astype(float).where(values.notna()) for level, label in labels.items()}, values.index
    )
