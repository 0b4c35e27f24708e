"""What the lead chart can show: the fit, responses to a shock, a forecast, or a counterfactual."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from dash import html

from wagerigidity.components.macro import cards, charts
from wagerigidity.components.macro.charts import SHOCKS
from wagerigidity.components.macro.state import View
from wagerigidity.components.ui.blocks import Block, data
from wagerigidity.components.ui.chart import Chart
from wagerigidity.components.ui.exported import call
from wagerigidity.components.ui.glossary import with_terms
from wagerigidity.components.ui.words import caution_note
from wagerigidity.estimation.macro.paths import Paths

SHOWS = {"fit": "How it fits", "responses": "Responses", "forecast": "Forecast", "counterfactual": "What if"}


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
    chart: Chart
    code: str
    """The Python that gives its table."""


def lead(view: View, shown: Paths, showing: Showing) -> Lead:
    fit = view.fit
    source = f"{view.source} {charts.MODEL_SOURCE}"
    if showing.show == "responses":
        shock = showing.shock if showing.shock != "interest_rate" or fit.choices.funds_rate else Showing.shock
        return Lead(
            charts.responses(fit, source, shock, **view.parameters), call("result.responses", **view.parameters)
        )
    if showing.show == "forecast":
        return Lead(charts.forecast(fit, source, **view.parameters), call("result.forecast", **view.parameters))
    if showing.show == "counterfactual":
        dates = [showing.since or None, showing.until or None]
        given: dict[str, Any] = view.months | view.parameters
        if view.calibration:
            given["calibration"] = view.calibration
        return Lead(charts.counterfactual(fit, source, *dates, **given), call("result.counterfactual", *dates, **given))
    return Lead(charts.paths(fit, shown, view.parameters, source), code="shown.table()")


def headline(view: View, shown: Paths, found: Lead) -> Block:
    caveat = " ".join(caution_note(charts.cautions(view.fit)))
    return [
        html.H1(found.chart.title),
        html.P(with_terms(found.chart.explanation, {"VAR": "var"}), className="lede", **data(verdict=caveat)),
        cards.numbers(view, shown),
    ]
