"""The charts of responses, forecasts and counterfactuals: a panel for each of their three series."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.scenarios import SERIES
from wagerigidity.reporting import theme
from wagerigidity.reporting.macro.figures import ESTIMATE, KINDS, stacked, years_of
from wagerigidity.reporting.theme import Curve, Figure, Panel, Trace, band, line

_TITLES = ("Inflation, annual rate", "Wage growth, annual rate", "Labour share, less its trend")
_PER_UNIT = dict(zip(SERIES, (400, 400, 100)))
_VAR = Curve("VAR", {"color": theme.CORRECTED, "width": 2, "dash": "5px,3px"})
_MODEL = Curve("Model", theme.LINES["fitted"])
_SUPPOSED = Curve("Counterfactual", KINDS["one_step"].style)


def responses(table: pd.DataFrame, at_estimate: "pd.Series[float] | None" = None) -> Figure:
    """`table` holds one shock's responses, and `at_estimate` the model's before any slider moved."""

    def panel(series: str, rows: pd.DataFrame) -> list[Trace]:
        return _var_and_model(rows["quarter"].to_numpy(), rows, series, at_estimate)

    drawn = _by_series(table, panel)
    layout = drawn["layout"]
    layout["xaxis3"]["title"] = layout["xaxis3"]["title"] | {"text": "Quarters after the shock"}
    layout["shapes"] = [theme.rule(0, across=True, panel=index) for index in range(len(SERIES))]
    return drawn


def forecast(table: pd.DataFrame, before: pd.DataFrame, at_estimate: "pd.Series[float] | None" = None) -> Figure:
    """`before` holds the last quarters of the sample."""

    def panel(series: str, rows: pd.DataFrame) -> list[Trace]:
        ahead = _years(rows)
        actual = np.array([*before[series], *rows["actual"]])
        history = _line(np.array([*years_of(before.index), *ahead]), actual, series, KINDS["actual"])
        return [*_var_and_model(ahead, rows, series, at_estimate), history]

    return _by_series(table, panel)


def counterfactual(table: pd.DataFrame) -> Figure:
    def panel(series: str, rows: pd.DataFrame) -> list[Trace]:
        curves = {"actual": KINDS["actual"], "counterfactual": _SUPPOSED}
        return [_line(_years(rows), rows[name].to_numpy(), series, curve) for name, curve in curves.items()]

    return _by_series(table, panel)


def _by_series(table: pd.DataFrame, panel: Callable[[str, pd.DataFrame], list[Trace]]) -> Figure:
    panels = [Panel(title, panel(series, table[table["series"] == series])) for series, title in zip(SERIES, _TITLES)]
    return stacked(panels, table)


def _var_and_model(x: Floats, rows: pd.DataFrame, series: str, at_estimate: "pd.Series[float] | None") -> list[Trace]:
    low, high = (_PER_UNIT[series] * rows[end] for end in ("low", "high"))
    traces = [band(x, low, high, "95% band", theme.CORRECTED), _line(x, rows["var"].to_numpy(), series, _VAR)]
    if at_estimate is not None:
        traces.append(_line(x, np.asarray(at_estimate[rows.index], np.float64), series, ESTIMATE) | {"opacity": 0.25})
    return [*traces, _line(x, rows["model"].to_numpy(), series, _MODEL)]


def _line(x: Floats, values: Floats, series: str, curve: Curve) -> Trace:
    return line(x, (_PER_UNIT[series] * values).round(3), curve.label, curve.style, hovertemplate="%{y:.2f}")


def _years(rows: pd.DataFrame) -> Floats:
    return np.array(years_of(pd.PeriodIndex(rows["quarter"], freq="Q")))
