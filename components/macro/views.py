"""What the lead chart can show: the fit, responses to a shock, a forecast, or a counterfactual."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import pandas as pd
from dash import html

from wagerigidity.components.macro import cards, figures, scenario_figures
from wagerigidity.components.macro.state import View
from wagerigidity.components.ui.blocks import Block, data, number, percent
from wagerigidity.components.ui.take_away import call
from wagerigidity.components.ui.theme import Figure
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.scenarios import IDENTIFICATION, REAL_SIDE

SHOWS = {"fit": "How it fits", "responses": "Responses", "forecast": "Forecast", "counterfactual": "What if"}
SHOCKS = {
    "wages": "A wage shock",
    "prices": "A price shock",
    "hours": "A shock to hours",
    "consumption": "A shock to consumption",
    "productivity": "A productivity shock",
    "interest_rate": "An interest-rate shock",
}
_A_YEAR = 4


@dataclass(frozen=True)
class Showing:
    """The controls that choose the lead chart, under their names in the address."""

    show: str = "fit"
    shock: str = "wages"
    since: str = ""
    until: str = ""

    @classmethod
    def chosen(cls, values: Mapping[str, Any]) -> "Showing":
        return cls(
            show=values["show"] if values.get("show") in SHOWS else cls.show,
            shock=values["shock"] if values.get("shock") in SHOCKS else cls.shock,
            since=str(values.get("since") or "").strip(),
            until=str(values.get("until") or "").strip(),
        )

    def query(self) -> dict[str, str]:
        usual = asdict(Showing())
        return {name: value for name, value in asdict(self).items() if value != usual[name]}


class Lead(NamedTuple):
    title: str
    explanation: Block
    chart: Figure
    code: str
    """The Python that gives its table."""


def lead(view: View, shown: Paths, showing: Showing) -> Lead:
    if showing.show == "responses":
        return _responses(view, showing.shock)
    if showing.show == "forecast":
        return _forecast(view)
    if showing.show == "counterfactual":
        return _counterfactual(view, showing)
    chart = figures.paths(shown, estimate=view.fit.evaluate() if view.parameters else None)
    return Lead(cards.fit_title(view, shown), cards.fit_explanation(view, shown), chart, code="shown.table()")


def headline(view: View, shown: Paths, found: Lead) -> Block:
    briefs = dict.fromkeys(note.brief for note in view.fit.notes if "fit" in note.about or "data" in note.about)
    caveat = f"Cautions: {'; '.join(briefs)}." if briefs else ""
    return [
        html.H1(found.title),
        html.P(found.explanation, className="lede", **data(verdict=caveat)),
        cards.numbers(view, shown),
    ]


def _responses(view: View, shock: str) -> Lead:
    every_shock = view.fit.responses(20, **view.parameters)
    if shock not in set(every_shock["shock"]):
        shock = Showing.shock
    table = every_shock[every_shock["shock"] == shock]
    at_estimate = view.fit.responses()["model"][table.index] if view.parameters else None
    inflation = table[table["series"] == "inflation"]
    in_var, in_model = (_points(max(inflation[name], key=abs)) for name in ("var", "model"))
    return Lead(
        title=f"{SHOCKS[shock]} moves inflation by up to {in_var} points in the VAR, and {in_model} in the model",
        explanation=f"{cards.what_changed(view)}{IDENTIFICATION} {REAL_SIDE}",
        chart=scenario_figures.responses(table, at_estimate),
        code=call("result.responses", **view.parameters),
    )


def _forecast(view: View) -> Lead:
    table = view.fit.forecast(12, **view.parameters)
    at_estimate = view.fit.forecast()["model"] if view.parameters else None
    a_year_on = table[table["series"] == "inflation"].iloc[_A_YEAR - 1]
    in_var, low, high, in_model = (_annual(a_year_on[name]) for name in ("var", "low", "high", "model"))
    last = view.fit.quarters[-1]
    return Lead(
        title=f"For {last + _A_YEAR} the VAR expects inflation of {in_var} ({low} to {high}), and the model {in_model}",
        explanation=(
            f"{cards.what_changed(view)}From the sample's end, {last}. Both return to the sample's means. The band "
            f"allows for future shocks, but not for doubt about the VAR. {REAL_SIDE}"
        ),
        chart=scenario_figures.forecast(table, view.fit.levels.history.loc[last - 15 : last], at_estimate),
        code=call("result.forecast", **view.parameters),
    )


def _counterfactual(view: View, showing: Showing) -> Lead:
    dates = [showing.since or None, showing.until or None]
    given: dict[str, Any] = view.months | view.parameters
    if view.calibration:
        given["calibration"] = view.calibration
    table = view.fit.counterfactual(*dates, **given)
    span = f"{table['quarter'].iloc[0]}–{table['quarter'].iloc[-1]}"
    if view.months or view.parameters:
        title = f"{_supposition(view)}, {_outcome(table)}"
    else:
        title = "What if wages or prices had been reset more or less often? Set the months to see"
    return Lead(
        title=title,
        explanation=f"{span} again, with the shocks that the estimates find behind it. {REAL_SIDE}",
        chart=scenario_figures.counterfactual(table),
        code=call("result.counterfactual", *dates, **given),
    )


def _supposition(view: View) -> str:
    if view.parameters:
        return "With your settings"
    lasting = [f"{name.removesuffix('_months')}s lasted {months:g} months" for name, months in view.months.items()]
    return f"Had {' and '.join(lasting)}"


def _outcome(table: pd.DataFrame) -> str:
    inflation = table[table["series"] == "inflation"]
    supposed, actual = (_annual(inflation[name].max()) for name in ("counterfactual", "actual"))
    return f"inflation would have peaked at {supposed}, against {actual}"


def _annual(quarterly: float) -> str:
    return percent(_A_YEAR * quarterly, 1)


def _points(quarterly: float) -> str:
    return number(100 * _A_YEAR * quarterly)
