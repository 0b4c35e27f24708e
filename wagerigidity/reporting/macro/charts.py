"""The page's figures with their words, for its cards and for `MacroFit.plot`."""

from collections.abc import Mapping
from functools import partial
from math import ceil
from typing import Any

import pandas as pd

from wagerigidity.data.macro.published import BASELINE, PAPER, WITH_FUNDS_RATE, PrintedFit
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.macro.model import NAMES, TITLES
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.macro.scenarios import IDENTIFICATION, REAL_SIDE
from wagerigidity.estimation.notices import briefs_of
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.macro import figures, scenario_figures
from wagerigidity.reporting.reporter import Charts
from wagerigidity.reporting.words import caution_note, number, percent

MODEL_SOURCE = f"Model of {PAPER}."
SHOCKS = {
    "wages": "A wage shock",
    "prices": "A price shock",
    "hours": "A shock to hours",
    "consumption": "A shock to consumption",
    "productivity": "A productivity shock",
    "interest_rate": "An interest-rate shock",
}
_A_YEAR = 4
_LEAD_HEIGHT = 560


def of_fit(fit: MacroFit) -> Charts:
    source = " ".join([source_of(fit), *caution_note(cautions(fit))])
    with_model = f"{source} {MODEL_SOURCE}"

    def paths_at(**changes: float) -> Chart:
        return paths(fit, fit.evaluate(**changes), changes, with_model)

    def cross_at(**changes: float) -> Chart:
        return cross(fit.evaluate(**changes), source)

    return {
        "paths": paths_at,
        "responses": partial(responses, fit, with_model),
        "forecast": partial(forecast, fit, with_model),
        "counterfactual": partial(counterfactual, fit, with_model),
        "cross": cross_at,
        "profiles": partial(profiles, fit, source),
        "cycles": partial(cycles, fit, source),
    }


def source_of(fit: MacroFit, origin: str = "") -> str:
    return f"Data: {origin or fit.source} Sample {fit.sample}, VAR({fit.lags})."


def cautions(fit: MacroFit) -> list[str]:
    """In brief, those about the fit and the data."""
    return briefs_of(notice for notice in fit.notices if not notice.parameters)


def printed_for(fit: MacroFit) -> PrintedFit:
    return WITH_FUNDS_RATE if fit.choices.funds_rate else BASELINE


def paths(fit: MacroFit, shown: Paths, changes: Mapping[str, float], source: str) -> Chart:
    """`shown` is the fit evaluated with these `changes`."""
    estimate = fit.evaluate() if changes else None
    correlations = shown.correlations()
    if estimate:
        yours = number(_inflation_miss(shown))
        title = (
            f"Your settings miss inflation by {yours} points, and the estimate by {number(_inflation_miss(estimate))}"
        )
    else:
        model = "With your locks, the model" if fit.locks else "A sticky-wage, sticky-price model"
        title = f"{model} tracks inflation with a correlation of {number(correlations['one_step']['inflation'])}"
    return Chart(
        name="paths",
        title=title,
        explanation=f"{_what_changed(fit, changes)}{fit.sample}, from a VAR. {_other_correlations(correlations)}",
        figure=figures.paths(shown, estimate),
        source=source,
        height=_LEAD_HEIGHT,
    )


def _what_changed(fit: MacroFit, changes: Mapping[str, float]) -> str:
    moved = [f"{TITLES[name]} is {value:g}, not {fit.parameters[name].estimate:.3g}" for name, value in changes.items()]
    return f"{', '.join(moved)}; the pale line is the estimate. " if moved else ""


def _inflation_miss(shown: Paths) -> float:
    """The standard deviation of the one-step errors, in points at an annual rate."""
    errors = shown.one_step["inflation"] - shown.actual["inflation"]
    return 100 * _A_YEAR * errors.std()


def _other_correlations(correlations: pd.DataFrame) -> str:
    """A sentence for each series but inflation."""
    sentences = []
    for series, row in correlations.drop(index="inflation").iterrows():
        found = f"{number(row['one_step'])} one step ahead, {number(row['recursive'])} recursively"
        sentences.append(f"{figures.title(str(series))}: {found}.")
    return " ".join(sentences)


def responses(fit: MacroFit, source: str, shock: str = "wages", **changes: float) -> Chart:
    every_shock = fit.responses(20, **changes)
    table = every_shock[every_shock["shock"] == shock]
    if table.empty:
        raise InputError(f"There is no shock {shock!r}. Choose from: {', '.join(every_shock['shock'].unique())}.")
    at_estimate = fit.responses()["model"][table.index] if changes else None
    inflation = table[table["series"] == "inflation"]
    in_var = _points(max(inflation["var"], key=abs))
    in_model = _points(max(inflation["model"], key=abs))
    return Chart(
        name="responses",
        title=f"{SHOCKS[shock]} moves inflation by up to {in_var} points in the VAR, and {in_model} in the model",
        explanation=f"{_what_changed(fit, changes)}{IDENTIFICATION} {REAL_SIDE}",
        figure=scenario_figures.responses(table, at_estimate),
        source=source,
        height=_LEAD_HEIGHT,
    )


def forecast(fit: MacroFit, source: str, **changes: float) -> Chart:
    table = fit.forecast(12, **changes)
    at_estimate = fit.forecast()["model"] if changes else None
    a_year_on = table[table["series"] == "inflation"].iloc[_A_YEAR - 1]
    in_var, low, high, in_model = (_annual(a_year_on[name]) for name in ("var", "low", "high", "model"))
    last = fit.quarters[-1]
    return Chart(
        name="forecast",
        title=f"For {last + _A_YEAR} the VAR expects inflation of {in_var} ({low} to {high}), and the model {in_model}",
        explanation=(
            f"{_what_changed(fit, changes)}From the sample's end, {last}. Both return to the sample's means. The band "
            f"allows for future shocks, but not for doubt about the VAR. {REAL_SIDE}"
        ),
        figure=scenario_figures.forecast(table, fit.levels.history.loc[last - 15 : last], at_estimate),
        source=source,
        height=_LEAD_HEIGHT,
    )


def counterfactual(fit: MacroFit, source: str, start: str | None = None, end: str | None = None, **given: Any) -> Chart:
    """`given` is as for `MacroFit.counterfactual`."""
    table = fit.counterfactual(start, end, **given)
    lasting = [
        f"{name.removesuffix('_months')}s lasted {months:g} months"
        for name, months in given.items()
        if name.endswith("_months") and months is not None
    ]
    if given.keys() & set(NAMES):
        title = f"With your settings, {_outcome(table)}"
    elif lasting:
        title = f"Had {' and '.join(lasting)}, {_outcome(table)}"
    else:
        title = "What if wages or prices had been reset more or less often? Set the months to see"
    span = f"{table['quarter'].iloc[0]}–{table['quarter'].iloc[-1]}"
    return Chart(
        name="counterfactual",
        title=title,
        explanation=f"{span} again, with the shocks that the estimates find behind it. {REAL_SIDE}",
        figure=scenario_figures.counterfactual(table),
        source=source,
        height=_LEAD_HEIGHT,
    )


def _outcome(table: pd.DataFrame) -> str:
    peaks = table.loc[table["series"] == "inflation", ["counterfactual", "actual"]].max()
    return f"inflation would have peaked at {_annual(peaks['counterfactual'])}, against {_annual(peaks['actual'])}"


def _annual(quarterly: float) -> str:
    return percent(_A_YEAR * quarterly, 1)


def _points(quarterly: float) -> str:
    return number(100 * _A_YEAR * quarterly)


def cross(shown: Paths, source: str) -> Chart:
    return Chart(
        name="cross",
        title="Does output lead inflation?",
        explanation=(
            "The output gap against inflation some quarters later. In US data output leads inflation; the model "
            "should match that."
        ),
        figure=figures.cross_correlations(shown),
        source=f"{source} After Figure 3 of {PAPER}.",
    )


def profiles(fit: MacroFit, source: str, columns: int = 4) -> Chart:
    # Each parameter's title ends in its symbol.
    symbols = {name: TITLES[name].split()[-1] for name in NAMES}
    printed = dict(zip(NAMES, printed_for(fit).estimates))
    return Chart(
        name="profiles",
        title="What the data do not pin down",
        explanation=(
            "The least distance from the VAR with one parameter held at each value. A flat line means that many "
            "values fit alike. Dotted lines are the paper's estimates."
        ),
        figure=figures.profiles(fit, symbols, printed, columns),
        source=source,
        height=70 + 160 * ceil(len(NAMES) / columns),
    )


def cycles(fit: MacroFit, source: str, columns: int = 3) -> Chart:
    return Chart(
        name="cycles",
        title="The cycles behind the model",
        explanation=(
            "Productivity, consumption and the real wage share one Beveridge-Nelson trend. Inflation is an annual "
            "rate, less its mean."
        ),
        figure=figures.cycles(fit.cycles, columns),
        source=f"{source} After Figure 1 of {PAPER}.",
        height=380 if columns > 2 else 520,
    )
