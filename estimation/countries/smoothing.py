"""Smoothed n and r, and the wage impacts that follow from them (Dickens et al. 2006, footnote 16)."""

import pandas as pd

_LEAST_SHARE = 0.01
"""Below this, an impact is too small to show the shortfall behind it."""


def with_smoothed(data: pd.DataFrame) -> pd.DataFrame:
    """Dataset-years as fractions, with `smoothed_` nominal, real, nominal_impact, real_impact and impact.

    The paper does not say how it smooths. Here each year is averaged with those of its two neighbours that the dataset
    has. Where n, r or the shortfalls are not known, the impacts stay as they are.
    """
    nominal = _three_year_mean(data, "model_nominal")
    real = _three_year_mean(data, "model_real")

    # How far notional changes fall short of zero, and of expected inflation, averaged over all workers.
    frozen = data["model_nominal"] * (1 - data["model_real"])
    below_zero = data["cut_shortfall"].fillna(data["nominal_impact"] / frozen.where(frozen > _LEAST_SHARE))
    protected = data["model_real"].where(data["model_real"] > _LEAST_SHARE)
    below_inflation = data["real_shortfall"].fillna(data["real_impact"] / protected)

    nominal_impact = ((1 - real) * nominal * below_zero).fillna(data["nominal_impact"])
    real_impact = (real * below_inflation).fillna(data["real_impact"])
    return data.assign(
        smoothed_nominal=nominal,
        smoothed_real=real,
        smoothed_nominal_impact=nominal_impact,
        smoothed_real_impact=real_impact,
        smoothed_impact=(nominal_impact + real_impact).fillna(data["impact"]),
    )


def _three_year_mean(data: pd.DataFrame, column: str) -> "pd.Series[float]":
    values = data.set_index(["dataset", "year"])[column]
    neighbours = {
        step: values.reindex(list(zip(data["dataset"], data["year"] + step))).to_numpy() for step in (-1, 0, 1)
    }
    return pd.DataFrame(neighbours, data.index, dtype=float).mean(axis=1).where(data[column].notna())
