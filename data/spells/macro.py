"""The macro series that go with a quarterly or monthly panel."""

import pandas as pd

from wagerigidity.data.macro.series import read_series
from wagerigidity.data.tables.formats import Source
from wagerigidity.data.tables.names import Vocabulary
from wagerigidity.estimation.common import InputError, list_names

_VOCABULARY = Vocabulary(
    {
        "unemployment": "~unemployment, unrate",
        "productivity": "~productivity, ophnfb",
        "prices": "~prices, ~cpi, ~hicp, price index, cpiaucsl, cpiaucns, ipdnbs, pcectpi",
    }
)


def read_macro(source: Source, per_year: int) -> pd.DataFrame:
    """Cumulative inflation, unemployment and productivity in percent, by period number."""
    series = read_series([source], monthly=per_year == 12).table
    candidates = _VOCABULARY.candidates(list(series.columns))
    if not candidates:
        raise InputError(
            "The macro file needs a price index (prices), an unemployment rate (unemployment) or a productivity index "
            f"(productivity), as levels; it has {list_names(list(series.columns))}."
        )
    levels = {}
    for role, names in candidates.items():
        values = series[names[0]]
        levels[role] = values if role == "unemployment" else _log_index(values, role)
    periods = pd.PeriodIndex(series.index)
    period_numbers = per_year * periods.year + (periods.month - 1) * per_year // 12
    return pd.DataFrame(levels).rename(columns={"prices": "inflation"}).set_axis(period_numbers)


def _log_index(index: "pd.Series[float]", role: str) -> "pd.Series[float]":
    """100 × its log, whose differences are growth in percent."""
    if index.min() <= 0 or index.transform("log").diff().abs().median() > 0.1:
        raise InputError(f"The macro series for {role} looks like a growth rate. Give its level, as an index.")
    return 100 * index.transform("log")
