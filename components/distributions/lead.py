"""The words above and below the lead chart, which follow the sliders."""

from math import isfinite, nan
from typing import NamedTuple

from dash import html

from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, badge, meter, percent, span, stat, stats
from wagerigidity.components.ui.glossary import term
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.estimation.wages.checks.verdicts.result import TITLES, Status, Verdict, in_ten
from wagerigidity.estimation.wages.checks.verdicts.seriousness import is_about_one_model, most_serious_first
from wagerigidity.estimation.wages.evaluation import Evaluation

_MOST_FLAGS = 2


def headline(view: View, shown: Evaluation) -> Block:
    verdicts = view.verdicts
    about = _about(view, shown)
    if view.changes:
        title = f"With your settings, {in_ten(shown.values['nominal'])} workers due a pay cut get a freeze instead"
    elif verdicts is None:
        title = f"{view.fit.settings.model_name.capitalize()} is fitted, but not yet checked against others"
    else:
        title = verdicts.headline
        if verdicts[verdicts.leading].status is not Status.FIRM:
            about = f"{verdicts[verdicts.leading].reason} {about}"
    is_about_n = (
        verdicts is not None and verdicts.leading == "nominal" and verdicts.nominal.status is not Status.UNKNOWN
    )
    if (is_about_n or view.changes) and shown.values["real"] >= 0.05:
        about = "Of those not shielded by real rigidity. " + about

    names = MEASURES if verdicts is None else verdicts.in_order()
    return [
        html.H1(title),
        html.P([badge() if view.dataset.simulated else None, about], className="lede"),
        stats(*(_measure(view, name, shown) for name in names), _error(view, shown)),
    ]


def _about(view: View, shown: Evaluation) -> str:
    parts = [view.dataset.name]
    if view.period:
        parts.append(f"changes in {view.period}" + (", pooled" if len(shown.cells.years) > 1 else ""))
    parts.append(shown.cells.size_in_words("earnings" if view.earnings else "wage"))
    return " · ".join(parts)


def flags(view: View, about: str, year: int | None) -> list[str]:
    """What bears on a number, most serious first. Beside a verdict, the one model's own troubles are left out."""
    notes = [note for note in most_serious_first(view.fit.notes) if about in note.about and note.concerns(year)]
    return [note.brief for note in notes if view.verdicts is None or not is_about_one_model(note)]


def verdict_range(verdict: Verdict) -> str:
    return f"{percent(verdict.low)} to {percent(verdict.high)}" if isfinite(verdict.low) else "no range"


def _few(briefs: list[str]) -> list[str]:
    if len(briefs) <= _MOST_FLAGS:
        return briefs
    shown = briefs[: _MOST_FLAGS - 1]
    return [*shown, f"{len(briefs) - len(shown)} more"]


class _Shown(NamedTuple):
    value: str
    detail: str
    beside: str = ""


def _measure(view: View, name: str, shown: Evaluation) -> Block:
    number = _number(view, name, shown)
    return stat(
        label=term(name, TITLES[name]),
        value=number.value,
        detail=number.detail,
        flags=_few(flags(view, name, view.year)),
        kind=name,
        beside=number.beside,
        id=f"stat-{name}",
    )


def _number(view: View, name: str, shown: Evaluation) -> _Shown:
    """The verdict with the one model beside it. Until there is one, or once the visitor sets it, the model's value."""
    verdicts = view.verdicts
    if name not in MEASURES:
        assert verdicts is not None
        return _verdict(verdicts[name])
    estimate = view.fit.interval(name, view.year)
    value = percent(shown.values[name])
    if name in (view.changes or {}):
        return _Shown(value, f"set by you; estimate {percent(estimate.estimate)}")
    if name in view.fit.settings.locks:
        return _Shown(value, "locked")
    interval = f"95% interval {span(estimate)}" if isfinite(estimate.low) else "no interval"
    if verdicts is None:
        return _Shown(value, interval)
    return _verdict(verdicts[name], beside=f"{view.fit.settings.model_name.capitalize()}: {value}, {interval}")


def _verdict(verdict: Verdict, beside: str = "") -> _Shown:
    if verdict.status is Status.UNKNOWN:
        return _Shown("Unknown", verdict_range(verdict), beside)
    return _Shown(percent(verdict.estimate), f"{verdict_range(verdict)}, {verdict.status}", beside)


def _error(view: View, shown: Evaluation) -> Block:
    rate = (1 - shown.values["share_error_free"]) * shown.values["error_probability"]
    briefs = _few(flags(view, "error", view.year))
    return stat(
        term("error", "Measurement error"), percent(rate), "of wages misreported", briefs, "error", id="stat-error"
    )


def fit_meter(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    """How well the sliders' values fit, against the estimate."""
    worse = shown.deviance - estimate.deviance
    if not shown.cells.sized:
        worse = nan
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
    if view.dataset.simulated and "Simulated" not in name:
        name += " (simulated)"
    return name + (f" ({view.dataset.span}-year changes)" if view.dataset.span > 1 else "")


def short_source(view: View) -> str:
    return f"Data: {data_name(view)}."


def method(view: View) -> str:
    how = {"default": "Method after", "paper": "Method as printed in", "uncorrected": "Rigidity model of"}
    over = f" Changes are over {view.dataset.span} years." if view.dataset.span > 1 else ""
    return f"{source(view)}{over} {how[view.fit.settings.method]} Dickens and Goette (2005)."
