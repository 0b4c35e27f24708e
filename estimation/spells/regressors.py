"""The selection model's regressors: the file's columns, and those built from the spells."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.spells.spells import Spells

TIMING = ("season", "duration")
"""Regressors that move each threshold on its own, as in the paper."""
MACRO = {
    f"{direction}_{series}": (direction, series)
    for direction in ("cumulated", "forward")
    for series in ("inflation", "unemployment", "productivity")
}
MOST_LEVELS = 40


def available(spells: Spells, macro: pd.DataFrame | None) -> list[str]:
    built = [name for name, (_, series) in MACRO.items() if macro is not None and series in macro]
    return list(dict.fromkeys([*TIMING, *built, *map(str, spells.columns)]))


def build(spells: Spells, names: Sequence[str], macro: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """Each regressor's columns, NaN where unknown. `macro` has cumulative series in percent, indexed by period."""
    if unknown := [name for name in names if name not in available(spells, macro)]:
        need = "That regressor needs a file of macro series (--macro). " * (unknown[0] in MACRO)
        raise InputError(
            f"There is no regressor {unknown[0]!r}. {need}Choose from: {', '.join(available(spells, macro))}."
        )
    return {name: _columns(spells, name, macro) for name in names}


def _columns(spells: Spells, name: str, macro: pd.DataFrame | None) -> pd.DataFrame:
    rows, unit = spells.rows, spells.period_name
    if name in spells.columns:
        values = spells.columns[name]
        if pd.api.types.is_float_dtype(values):
            return values.to_frame()
        if values.nunique() > MOST_LEVELS:
            raise InputError(f"{name!r} is text with more than {MOST_LEVELS} values. Make it numeric, or coarser.")
        return _dummies(values, {level: f"{name}: {level}" for level in sorted(values.dropna().unique())[1:]})
    if name == "season":
        return _dummies(rows["period"] % spells.per_year + 1, {k: f"{unit} {k}" for k in range(1, spells.per_year)})
    if name == "duration":
        longest = int(min(rows["elapsed"].fillna(0).max(), spells.per_year + 1))
        return _dummies(rows["elapsed"], {k: f"duration {k}" for k in range(1, longest)}).assign(
            **{} if longest > 1 else {"duration 1": np.nan}
        )
    assert macro is not None
    direction, series = MACRO[name]
    start, end = (
        (rows["period"] - rows["elapsed"], rows["period"])
        if direction == "cumulated"
        else (rows["period"], rows["period"] + rows["remaining"])
    )
    return (end.map(macro[series]) - start.map(macro[series])).rename(name).to_frame()


def _dummies(values: "pd.Series[float]", labels: dict[object, str]) -> pd.DataFrame:
    return pd.DataFrame(
        {label: (values == level).astype(float).where(values.notna()) for level, label in labels.items()}, values.index
    )
