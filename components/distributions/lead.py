"""The words above and below the lead chart, which follow the sliders."""

from math import isfinite

from dash import html

from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, badge, meter, percent, span, stat, stats
from wagerigidity.components.ui.glossary import term
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.wages.evaluation import Evaluation

_MOST_FLAGS = 3


def headline(view: View, shown: Evaluation) -> Block:
    n = view.fit.interval("nominal", view.year)
    if view.changes:
        title = f"With your settings, {_in_ten(shown.values['nominal'])} workers due a pay cut get a freeze instead"
    elif n.high - n.low > 0.5:
        title = "These data cannot tell how many workers due a pay cut got a freeze instead"
    else:
        title = f"{_in_ten(n.estimate).capitalize()} workers due a pay cut got a freeze instead"
    about = _about(view, shown)
    if shown.values["real"] >= 0.05:
        about = "Of those not shielded by real rigidity. " + about
    measures = [_measure(view, name, shown) for name in MEASURES]
    return [
        html.H1(title),
        html.P([badge() if view.dataset.simulated else None, about], className="lede"),
        stats(*measures, _error(view, shown)),
    ]


def _about(view: View, shown: Evaluation) -> str:
    parts = [view.dataset.name]
    if view.period:
        parts.append(f"changes in {view.period}" + (", pooled" if len(shown.cells.years) > 1 else ""))
    parts.append(f"{shown.cells.counts.sum():,.0f} {'earnings' if view.earnings else 'wage'} changes")
    return " · ".join(parts)


def _in_ten(share: float) -> str:
    tenths = round(10 * share)
    return {0: "almost no", 10: "almost all"}.get(tenths, f"about {tenths} in 10")


def flags(view: View, about: str, year: int | None) -> list[str]:
    return [note.brief for note in view.fit.notes if about in note.about and note.concerns(year)]


def _few(briefs: list[str]) -> list[str]:
    if len(briefs) <= _MOST_FLAGS:
        return briefs
    shown = briefs[: _MOST_FLAGS - 1]
    return [*shown, f"{len(briefs) - len(shown)} more"]


def _measure(view: View, name: str, shown: Evaluation) -> Block:
    estimate: Interval = view.fit.interval(name, view.year)
    if name in (view.changes or {}):
        detail = f"set by you; estimate {percent(estimate.estimate)}"
    else:
        detail = "locked" if name in view.fit.settings.locks else f"95% interval {span(estimate)}"
    briefs = _few(flags(view, name, view.year))
    return stat(term(name, MEASURES[name].label), percent(shown.values[name]), detail, briefs, name, id=f"stat-{name}")


def _error(view: View, shown: Evaluation) -> Block:
    rate = (1 - shown.values["share_error_free"]) * shown.values["error_probability"]
    briefs = _few(flags(view, "error", view.year))
    return stat(
        term("error", "Measurement error"), percent(rate), "of wages misreported", briefs, "error", id="stat-error"
    )


def fit_meter(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    """How well the sliders' values fit, against the estimate."""
    worse = shown.deviance - estimate.deviance
    if isfinite(shown.error_distance):
        worse += shown.error_distance - estimate.error_distance
    return meter(worse if view.changes else None, f"{percent(shown.misplaced, 1)} of workers are not where predicted.")


def source(view: View) -> str:
    dataset = view.dataset
    if dataset.source:
        return f"Source: {dataset.source}"
    return f"Source: Simulated data, {dataset.name}." if dataset.simulated else f"Source: {dataset.name}."


def data_name(view: View) -> str:
    name = view.dataset.name
    return f"{name} (simulated)" if view.dataset.simulated and "Simulated" not in name else name


def short_source(view: View) -> str:
    return f"Data: {data_name(view)}."


def method(view: View) -> str:
    how = {"default": "Method after", "paper": "Method as printed in", "uncorrected": "Rigidity model of"}
    return f"{source(view)} {how[view.fit.settings.method]} Dickens and Goette (2005)."
