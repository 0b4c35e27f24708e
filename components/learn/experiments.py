"""What each lesson's sliders do. Each function takes their values, and returns a sentence and a chart."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from wagerigidity.components.learn import figures
from wagerigidity.components.ui import theme
from wagerigidity.components.ui.blocks import number, percent
from wagerigidity.components.ui.theme import LINES, Figure, axis
from wagerigidity.data.countries.published import TABLE_3
from wagerigidity.data.macro.published import BASELINE
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.paths import after_wage_shock
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.checks.goodness import TailFits, fit_upper_tail
from wagerigidity.estimation.wages.checks.simple import simple_measures
from wagerigidity.estimation.wages.parameters import ErrorModel, RigidityModel
from wagerigidity.estimation.wages.rigidity import textbook
from wagerigidity.estimation.wages.rigidity.textbook import CELLS
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.simulation import draw_changes, draw_errors

Outcome = tuple[str, Figure]
FLEXIBLE = RigidityModel(0, 0, menu_cost_1=0, menu_cost_2=0, expected_inflation=0.02, centre=0.035, shape=1.0)
UNEMPLOYMENT_EFFECT = TABLE_3["unemployment", False][0]
_WORKERS, _YEARS = 5000, 8
_ECONOMIES = {
    "Nominal rigidity": (replace(FLEXIBLE, nominal=0.5), {"color": theme.NOMINAL, "width": 2.4}),
    "Real rigidity": (replace(FLEXIBLE, real=0.5), {"color": theme.REAL, "width": 2.4, "dash": "6px,4px"}),
    "Sand alone": (FLEXIBLE, figures.THIRD_LINE),
}


def notional(scale: float, shape: float, narrow: bool) -> Outcome:
    cells, observed, fits = _psid()
    median = cells.quantile(observed, 0.5)
    chosen, above = np.diff(weibull.cdf(cells.edges - median, scale, shape)), cells.edges[:-1] >= median

    def misplaced(shares: Floats) -> str:
        return percent(np.abs(shares[above] / shares[above].sum() - observed[above] / observed[above].sum()).sum() / 2)

    curves = {"Your Weibull": (chosen, LINES["notional"]), "Normal": (fits.normal, figures.THIRD_LINE)}
    cuts = cells.edges[1:] < 0
    return (
        f"Above the median, your curve misplaces {misplaced(chosen)} of workers and the normal "
        f"{misplaced(fits.normal)}; about {misplaced(fits.weibull)} is within reach. Your curve expects "
        f"{percent(chosen[cuts].sum())} of workers to be cut, and {percent(observed[cuts].sum())} reported a cut.",
        figures.histogram(cells, "Observed", observed, curves, top=10, reach=(-24, 49)),
    )


@cache
def _psid() -> tuple[Histograms, Floats, TailFits]:
    cells = load_example("psid").histograms
    pooled = np.average(cells.shares, axis=0, weights=cells.counts)
    return cells, pooled, fit_upper_tail(cells, pooled, cells.effective.sum())


def nominal(nominal: float, centre: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, centre=centre)
    shares, free = textbook.wage_shares(model), textbook.notional_shares(model)
    return (
        f"{_below(free, 0)} of workers are due a cut. {_freezes(shares)} get a freeze, and {_below(shares, 0)} are "
        "cut.",
        _against_notional(model, top=30),
    )


def real(real: float, expected_inflation: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, real=real, expected_inflation=expected_inflation, centre=0.06)
    rise = textbook.at_inflation(model, np.array([expected_inflation]))["sweep_up"].iloc[0]
    due = weibull.cdf(expected_inflation - model.centre, model.scale, model.shape)
    return (
        f"{percent(float(due), 1)} of workers are due less than expected inflation. Lifting those who are protected "
        f"adds {number(100 * rise, 1)} points to average wage growth.",
        _against_notional(model, top=42, inflation=expected_inflation),
    )


def menu_costs(menu_cost: float, nominal: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, menu_cost_1=menu_cost, menu_cost_2=menu_cost / 2)
    simple = simple_measures(CELLS, textbook.wage_shares(model)).nominal
    return (
        f"Counting freezes against cuts would put n at {percent(simple)}. The true n is {percent(nominal)}.",
        _against_notional(model),
    )


def error(probability: float, size: float, narrow: bool) -> Outcome:
    true = _true_log_wages()
    reported = true + draw_errors(np.random.default_rng(3), ErrorModel(0, probability, 1.0, size), _WORKERS, _YEARS)
    changes, seen = np.diff(true), np.diff(reported)
    correlation = np.corrcoef(seen[:, :-1].ravel(), seen[:, 1:].ravel())[0, 1]
    false_cuts, shown = (seen < 0) & (changes >= 0), 4 if narrow else 6
    return (
        f"{percent((changes < 0).mean())} of true changes are cuts, against {percent((seen < 0).mean())} of reported "
        f"ones. A reported change has a correlation of {number(correlation)} with the next.",
        figures.workers(100 * np.exp(true[:shown]), 100 * np.exp(reported[:shown]), false_cuts[:shown], shown // 2),
    )


@cache
def _true_log_wages() -> Floats:
    model = replace(FLEXIBLE, nominal=0.8, centre=0.025, scale=0.025)
    changes = draw_changes(np.random.default_rng(1), model, _WORKERS * (_YEARS - 1)).reshape(_WORKERS, -1)
    return np.cumsum(np.column_stack([np.zeros(_WORKERS), changes]), axis=1)


def grease(inflation: float, sand: float, narrow: bool) -> Outcome:
    tables = {name: _over_inflation(name, sand if model is FLEXIBLE else 0) for name, (model, _) in _ECONOMIES.items()}
    nominal, real = (np.interp(100 * inflation, t.index, t["Unemployment"]) for t in list(tables.values())[:2])
    sandy = tables["Sand alone"]["Spread of changes"]
    spread = np.interp(100 * inflation, sandy.index, sandy)
    styles = {name: style for name, (_, style) in _ECONOMIES.items()}
    return (
        f"At {percent(inflation, 1)} inflation, nominal rigidity adds {number(nominal, 1)} points to unemployment "
        f"and real rigidity {number(real, 1)}."
        + f" Sand adds {number(spread - sandy.iloc[0], 1)} points to the spread, and no freezes."
        * (sand > 0),
        figures.small_charts(tables, styles, axis("Inflation", percent=True), 2, at=100 * inflation),
    )


@lru_cache(maxsize=64)
def _over_inflation(economy: str, sand: float) -> pd.DataFrame:
    found = 100 * textbook.at_inflation(_ECONOMIES[economy][0], np.arange(21) / 200, sand)
    found.insert(2, "unemployment", UNEMPLOYMENT_EFFECT * found["sweep_up"])
    titles = ["Freezes", "Sweep-up", "Unemployment", "Spread of changes"]
    return found.set_axis(titles, axis=1).set_axis(100 * found.index)


def earnings(january: float, nominal: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, centre=0.025)
    wages, earned = textbook.wage_shares(model), textbook.earnings_shares(model, january)
    return (
        f"{_freezes(wages)} of wages are frozen, and {_freezes(earned)} of annual earnings are unchanged.",
        figures.histogram(CELLS, "Annual earnings", earned, {"Wage rates": (wages, LINES["fitted"])}, top=30),
    )


def calvo(wages: float, prices: float, narrow: bool) -> Outcome:
    printed = np.array(BASELINE.estimates)
    models = {"Your economy": Calibration().with_frequencies(printed, prices, wages), "Sbordone's estimates": printed}
    tables = {}
    for name, parameters in models.items():
        path = after_wage_shock(parameters, quarters=24)
        tables[name] = pd.DataFrame(
            {"Real wage, above normal": path["real_wage"], "Inflation, annual rate": 4 * path["inflation"]}
        )
    gap, inflation = tables["Your economy"].to_numpy().T
    half = (
        f"after {np.argmax(gap <= 0.5)} quarters".replace(" 1 quarters", " 1 quarter")
        if gap.min() <= 0.5
        else "only after six years or more"
    )
    styles = dict(zip(tables, (LINES["fitted"], figures.THIRD_LINE)))
    return (
        f"A wage lasts {3 / wages:.0f} months on average. Half the gap is closed {half}, and inflation peaks "
        f"{number(inflation.max())} points above normal.",
        figures.small_charts(tables, styles, axis("Quarters later", dtick=4), 1 if narrow else 2),
    )


def _against_notional(model: RigidityModel, top: float = 20, inflation: float | None = None) -> Figure:
    curves = {"Notional (no rigidity)": (textbook.notional_shares(model), LINES["notional"])}
    return figures.histogram(CELLS, "Wage changes", textbook.wage_shares(model), curves, top=top, inflation=inflation)


def _freezes(shares: Floats) -> str:
    return percent(float(CELLS.zero_shares(shares)), 1)


def _below(shares: Floats, level: float) -> str:
    return percent(shares[CELLS.edges[1:] < level].sum(), 1)
