"""What is on view of a fit: its sliders, and whether the lead chart is the fit, responses, a forecast or a what-if."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.model import NAMES
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.reporting.captions import Captions, sentence
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.macro import charts
from wagerigidity.reporting.macro.charts import SHOCKS, source_of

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


@dataclass(frozen=True)
class MacroView:
    fit: MacroFit
    changes: Mapping[str, float] = field(default_factory=dict)
    """Parameters, calibration and durations that sliders have moved."""
    captions: Captions = field(default_factory=Captions)
    twin: MacroFit | str | None = None
    """The same with or without the funds rate; the reason why there is none; or None as yet."""
    narrow: bool = False

    @cached_property
    def shown(self) -> Paths:
        return self.fit.evaluate(**self.parameters)

    @property
    def months(self) -> dict[str, float]:
        """The durations set for a counterfactual."""
        return {name: value for name, value in self.changes.items() if name.endswith("_months")}

    @property
    def parameters(self) -> dict[str, float]:
        return {name: value for name, value in self.changes.items() if name in NAMES}

    @property
    def calibration(self) -> dict[str, float]:
        return {name: value for name, value in self.changes.items() if name in vars(Calibration())}

    @property
    def source(self) -> str:
        origin = " ".join(map(sentence, filter(None, (self.captions.name, self.captions.credit))))
        return source_of(self.fit, origin)

    def captioned(self, captions: Captions) -> Self:
        return replace(self, captions=captions)


class Lead(NamedTuple):
    """A chart, and the method of the fit that gives its table, with that method's arguments."""

    chart: Chart
    method: str
    arguments: Mapping[str, Any]


def lead(view: MacroView, showing: Showing) -> Lead:
    fit = view.fit
    source = f"{view.source} {charts.MODEL_SOURCE}"
    if showing.show == "responses":
        shock = showing.shock if showing.shock != "interest_rate" or fit.choices.funds_rate else Showing.shock
        return Lead(charts.responses(fit, source, shock, **view.parameters), "responses", view.parameters)
    if showing.show == "forecast":
        return Lead(charts.forecast(fit, source, **view.parameters), "forecast", view.parameters)
    if showing.show == "counterfactual":
        given: dict[str, Any] = {"start": showing.since or None, "end": showing.until or None}
        given |= view.months | view.parameters
        if view.calibration:
            given["calibration"] = view.calibration
        return Lead(charts.counterfactual(fit, source, **given), "counterfactual", given)
    return Lead(charts.paths(fit, view.shown, view.parameters, source), "evaluate", view.parameters)
