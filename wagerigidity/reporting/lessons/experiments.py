"""What each lesson's sliders do. Each function takes their values, and returns a sentence and a chart.

Each is also told whether the screen is `narrow`, which matters to the charts that have several panels.
"""

from dataclasses import asdict, replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.data.countries.published import TABLE_3
from wagerigidity.data.macro.published import BASELINE
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.paths import after_wage_shock
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import TailFits, fit_upper_tail
from wagerigidity.estimation.wages.error.model import ErrorModel, draw_errors
from wagerigidity.estimation.wages.practices import PRACTICES, as_paid, as_reported
from wagerigidity.estimation.wages.rigidity import implications
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.implications import CELLS
from wagerigidity.estimation.wages.rigidity.model import RigidityModel
from wagerigidity.estimation.wages.robustness.simple import simple_measures
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.simulation import draw_changes
from wagerigidity.reporting import theme
from wagerigidity.reporting.lessons import figures
from wagerigidity.reporting.lessons.figures import Overlay
from wagerigidity.reporting.theme import LINES, Figure, axis
from wagerigidity.reporting.words import number, percent

FLEXIBLE = RigidityModel(
    nominal=0, real=0, menu_cost_1=0, menu_cost_2=0, expected_inflation=0.02, centre=0.035, shape=1.0
)
UNEMPLOYMENT_EFFECT = TABLE_3["unemployment", False][0]
"""Points of unemployment for a point of sweep-up: the published estimate without year effects."""
_WORKERS = 5000
_MANY_WORKERS = 100_000
_YEARS = 8
_ECONOMY_LINES: dict[str, dict[str, Any]] = {
    "Nominal rigidity": {"color": theme.NOMINAL, "width": 2.4},
    "Real rigidity": {"color": theme.REAL, "width": 2.4, "dash": "6px,4px"},
    "Sand alone": figures.THIRD_LINE,
}


class Outcome(NamedTuple):
    sentence: str
    chart: Figure


class _Survey(NamedTuple):
    """Wage changes pooled over the years, and the curves that best fit those above the median."""

    cells: Histograms
    shares: Floats
    fits: TailFits


def notional(scale: float, shape: float, narrow: bool) -> Outcome:
    cells, observed, fits = _psid()
    median = cells.quantile(observed, 0.5)
    chosen = np.diff(weibull.cdf(cells.edges - median, scale, shape))
    above_median = cells.edges[:-1] >= median
    cuts = cells.edges[1:] < 0

    def upper_half(shares: Floats) -> Floats:
        return shares[above_median] / shares[above_median].sum()

    def misplaced(shares: Floats) -> str:
        return percent(share_misplaced(upper_half(shares), upper_half(observed)))

    sentence = (
        f"Above the median, your curve misplaces {misplaced(chosen)} of workers and the normal "
        f"{misplaced(fits.normal)}; about {misplaced(fits.weibull)} is within reach. Your curve expects "
        f"{percent(chosen[cuts].sum())} of workers to be cut, and {percent(observed[cuts].sum())} reported a cut."
    )
    overlays = [Overlay("Your Weibull", chosen, LINES["notional"]), Overlay("Normal", fits.normal, figures.THIRD_LINE)]
    return Outcome(sentence, figures.histogram(cells, "Observed", observed, overlays, top=10, reach=(-24, 49)))


@cache
def _psid() -> _Survey:
    cells = load_example("psid").histograms
    pooled = np.average(cells.shares, axis=0, weights=cells.counts)
    return _Survey(cells, pooled, fit_upper_tail(cells, pooled, cells.effective.sum()))


def nominal(nominal: float, centre: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, centre=centre)
    actual = implications.wage_shares(model)
    due = implications.notional_shares(model)
    sentence = f"{_cuts(due)} of workers are due a cut. {_freezes(actual)} get a freeze, and {_cuts(actual)} are cut."
    return Outcome(sentence, _against_notional(model, top=30))


def real(real: float, expected_inflation: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, real=real, expected_inflation=expected_inflation, centre=0.06)
    sweep_up = implications.at_inflation(model, np.array([expected_inflation]))["sweep_up"].iloc[0]
    due_less = float(weibull.cdf(expected_inflation - model.centre, model.scale, model.shape))
    sentence = (
        f"{percent(due_less, 1)} of workers are due less than expected inflation. Lifting those who are protected "
        f"adds {number(100 * sweep_up, 1)} points to average wage growth."
    )
    return Outcome(sentence, _against_notional(model, top=42, inflation=expected_inflation))


def menu_costs(menu_cost: float, nominal: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, menu_cost_1=menu_cost, menu_cost_2=menu_cost / 2)
    simple = simple_measures(CELLS, implications.wage_shares(model)).nominal
    sentence = f"Counting freezes against cuts would put n at {percent(simple)}. The true n is {percent(nominal)}."
    return Outcome(sentence, _against_notional(model))


def impostors(skew: float, heaped: float, rounders: float, narrow: bool) -> Outcome:
    rng = np.random.default_rng(5)
    practices = PRACTICES.defaults() | {"heaped": heaped, "rounders": rounders}
    skewed = asdict(FLEXIBLE) | {"lower_scale": 1 - skew}
    due = FAMILIES["two-piece-weibull"].draw(rng, skewed, _MANY_WORKERS)
    before = np.exp(rng.normal(3.0, 0.3, _MANY_WORKERS))
    after = before * np.exp(as_paid(rng, due, practices))
    wages = as_reported(rng, np.column_stack([before, after]), practices)
    shares = np.histogram(np.log(wages[:, 1] / wages[:, 0]), CELLS.edges)[0] / _MANY_WORKERS

    counted = simple_measures(CELLS, shares, FLEXIBLE.expected_inflation)
    sentence = (
        f"No wage here is rigid. Yet counting freezes against cuts puts n at {percent(counted.nominal)}, and comparing "
        f"the two tails puts r at {percent(max(counted.real_2007, 0))}."
    )
    overlays = [Overlay("Symmetric and smooth", implications.wage_shares(FLEXIBLE), LINES["notional"])]
    chart = figures.histogram(
        CELLS, "Reported changes", shares, overlays, top=25, inflation=FLEXIBLE.expected_inflation
    )
    return Outcome(sentence, chart)


def error(probability: float, size: float, narrow: bool) -> Outcome:
    error_model = ErrorModel(share_error_free=0, probability=probability, shape=1.0, scale=size)
    true = _true_log_wages()
    reported = true + draw_errors(np.random.default_rng(3), error_model, _WORKERS, _YEARS)

    true_cuts = np.diff(true) < 0
    reported_changes = np.diff(reported)
    reported_cuts = reported_changes < 0
    correlation = np.corrcoef(reported_changes[:, :-1].ravel(), reported_changes[:, 1:].ravel())[0, 1]
    sentence = (
        f"{percent(true_cuts.mean())} of true changes are cuts, against {percent(reported_cuts.mean())} of reported "
        f"ones. A reported change has a correlation of {number(correlation)} with the next."
    )

    shown = 4 if narrow else 6
    chart = figures.workers(
        true=100 * np.exp(true[:shown]),
        reported=100 * np.exp(reported[:shown]),
        false_cuts=(reported_cuts & ~true_cuts)[:shown],
        columns=shown // 2,
    )
    return Outcome(sentence, chart)


@cache
def _true_log_wages() -> Floats:
    """A row for each worker, starting at zero."""
    model = replace(FLEXIBLE, nominal=0.8, centre=0.025, scale=0.025)
    changes = draw_changes(np.random.default_rng(1), model, _WORKERS * (_YEARS - 1)).reshape(_WORKERS, -1)
    return np.cumsum(np.column_stack([np.zeros(_WORKERS), changes]), axis=1)


def grease(inflation: float, sand: float, narrow: bool) -> Outcome:
    tables = {
        "Nominal rigidity": _over_inflation(nominal=0.5),
        "Real rigidity": _over_inflation(real=0.5),
        "Sand alone": _over_inflation(sand=sand),
    }

    def value_at(rate: float, economy: str, column: str) -> float:
        table = tables[economy]
        return float(np.interp(100 * rate, table.index, table[column]))

    from_nominal = value_at(inflation, "Nominal rigidity", "Unemployment")
    from_real = value_at(inflation, "Real rigidity", "Unemployment")
    sentence = (
        f"At {percent(inflation, 1)} inflation, nominal rigidity adds {number(from_nominal, 1)} points to unemployment "
        f"and real rigidity {number(from_real, 1)}."
    )
    if sand > 0:
        spread = value_at(inflation, "Sand alone", "Spread of changes")
        without_inflation = value_at(0, "Sand alone", "Spread of changes")
        sentence += f" Sand adds {number(spread - without_inflation, 1)} points to the spread, and no freezes."
    chart = figures.small_charts(tables, _ECONOMY_LINES, axis("Inflation", percent=True), columns=2, at=100 * inflation)
    return Outcome(sentence, chart)


@lru_cache(maxsize=64)
def _over_inflation(nominal: float = 0, real: float = 0, sand: float = 0) -> pd.DataFrame:
    """An economy at inflation of 0 to 10%, in steps of half a point. Everything is in percent."""
    rates = np.arange(21) / 200
    found = 100 * implications.at_inflation(replace(FLEXIBLE, nominal=nominal, real=real), rates, sand)
    columns = {
        "Freezes": found["freezes"],
        "Sweep-up": found["sweep_up"],
        "Unemployment": UNEMPLOYMENT_EFFECT * found["sweep_up"],
        "Spread of changes": found["standard_deviation"],
    }
    return pd.DataFrame(columns).set_axis(100 * found.index)


def earnings(january: float, nominal: float, narrow: bool) -> Outcome:
    model = replace(FLEXIBLE, nominal=nominal, centre=0.025)
    wages = implications.wage_shares(model)
    earned = implications.earnings_shares(model, january)
    sentence = f"{_freezes(wages)} of wages are frozen, and {_freezes(earned)} of annual earnings are unchanged."
    overlay = Overlay("Wage rates", wages, LINES["fitted"])
    return Outcome(sentence, figures.histogram(CELLS, "Annual earnings", earned, [overlay], top=30))


def calvo(wages: float, prices: float, narrow: bool) -> Outcome:
    printed = np.array(BASELINE.estimates)
    chosen = Calibration().with_months(printed, prices=3 / prices, wages=3 / wages)
    response = _response(chosen)
    gap, inflation = response.to_numpy().T
    sentence = (
        f"A wage lasts {3 / wages:.0f} months on average. Half the gap is closed {_when_halved(gap)}, and inflation "
        f"peaks {number(inflation.max())} points above normal."
    )
    chart = figures.small_charts(
        tables={"Your economy": response, "Sbordone's estimates": _response(printed)},
        styles={"Your economy": LINES["fitted"], "Sbordone's estimates": figures.THIRD_LINE},
        x=axis("Quarters later", dtick=4),
        columns=1 if narrow else 2,
    )
    return Outcome(sentence, chart)


def _response(parameters: Floats) -> pd.DataFrame:
    """The six years after real wages start 1% above normal."""
    path = after_wage_shock(parameters, quarters=24)
    return pd.DataFrame({"Real wage, above normal": path["real_wage"], "Inflation, annual rate": 4 * path["inflation"]})


def _when_halved(gap: Floats) -> str:
    """The gap starts at 1."""
    halved = np.flatnonzero(gap <= 0.5)
    if len(halved) == 0:
        return "only after six years or more"
    quarters = halved[0]
    return "after 1 quarter" if quarters == 1 else f"after {quarters} quarters"


def share_misplaced(first: Floats, second: Floats) -> float:
    """The share of workers who must move to another cell to turn one distribution into the other."""
    return float(np.abs(first - second).sum() / 2)


def _against_notional(model: RigidityModel, top: float = 20, inflation: float | None = None) -> Figure:
    actual = implications.wage_shares(model)
    overlay = Overlay("Notional (no rigidity)", implications.notional_shares(model), LINES["notional"])
    return figures.histogram(CELLS, "Wage changes", actual, [overlay], top=top, inflation=inflation)


def _freezes(shares: Floats) -> str:
    return percent(float(CELLS.zero_shares(shares)), 1)


def _cuts(shares: Floats) -> str:
    return percent(shares[CELLS.edges[1:] < 0].sum(), 1)
