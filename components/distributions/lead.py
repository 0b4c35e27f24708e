"""The words above and below the lead chart, which follow the sliders."""

from math import isfinite, nan
from typing import NamedTuple

from dash import html

from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.distributions.state import View
from wagerigidity.components.distributions.wording import caveat, flags, sample, verdict_range
from wagerigidity.components.ui.blocks import Block, badge, data, meter, stat, stats
from wagerigidity.components.ui.glossary import term
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.components.ui.words import percent, span
from wagerigidity.estimation.wages.checks.verdicts.result import Status, Verdict, Verdicts, in_ten
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.estimation.wages.evaluation import Evaluation

_PLAIN_TITLES = {
    "nominal": "Cuts that became freezes (n)",
    "real": "Protected from inflation (r)",
    "cuts_prevented": "Cuts prevented by either",
}


def headline(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    verdicts = view.verdicts
    about = [sample(view.fit, shown)]
    if view.changes:
        title = _supposing(view, shown)
        about = [_what_changed(view, shown, estimate), *about]
    elif locked := _locked(view):
        title = locked
        about.append("A locked value is an assumption, not a finding. Reset frees it.")
    elif verdicts is None:
        title = "One model is fitted, but not yet checked against others"
    else:
        title = verdicts.headline
        leading = verdicts[verdicts.leading]
        if leading.status is not Status.FIRM:
            about = [leading.reason, *about]
        if verdicts.leading == "nominal" and leading.status is not Status.UNKNOWN and shown.values["real"] >= 0.05:
            about = ["That is among those not protected from inflation.", *about]

    lede = [badge() if view.dataset.simulated else None, " ".join(about)]
    return [
        html.H1(title),
        html.P(lede, className="lede", **data(verdict=caveat(verdicts))),
        stats(*(_measure(view, name, shown) for name in _worth_a_place(verdicts)), _error(view, shown)),
    ]


def _worth_a_place(verdicts: Verdicts | None) -> list[str]:
    """n and r, with the share of cuts prevented if that is known."""
    if verdicts is None:
        return list(MEASURES)
    shown = verdicts.in_order()
    return [name for name in shown if name in MEASURES or shown[name].status is not Status.UNKNOWN]


def _supposing(view: View, shown: Evaluation) -> str:
    if set(view.changes or ()) <= set(ERROR_NAMES):
        return f"Suppose that {percent(_misreported(shown))} of wages are misreported"
    if set(view.changes or ()) == {"real"}:
        return f"Suppose that {in_ten(shown.values['real'])} workers are protected from inflation"
    if "nominal" in (view.changes or ()):
        return f"Suppose that {in_ten(shown.values['nominal'])} workers due a pay cut get a freeze instead"
    return "The model with your settings, in place of the estimates"


def _what_changed(view: View, shown: Evaluation, estimate: Evaluation) -> str:
    changes = view.changes or {}
    what = f"{len(changes)} sliders are moved"
    if len(changes) == 1:
        ((name, value),) = changes.items()
        slider = SLIDERS[name]
        before, after = (percent(x, 1) if slider.per == 100 else f"{x:.3g}" for x in (estimate.values[name], value))
        what = f"{slider.label} is {after}, not {before}"

    curve = "corrected" if set(changes) <= set(ERROR_NAMES) else "fitted"
    compared = (estimate, shown) if curve == "corrected" else (estimate.model, shown.model)
    cells = compared[0].cells
    effects = []
    for words, share_of in (("freezes", cells.zero_shares), ("cuts", cells.cut_shares)):
        shares = [float(share_of(getattr(each, curve))) for each in compared]
        before, after = (percent(share, 1) for share in shares)
        if isfinite(shares[0]):
            effects.append(f"{words} stay at {after}" if before == after else f"{words} go from {before} to {after}")
    if not effects:
        return f"{what}."
    return f"{what}: {'once corrected' if curve == 'corrected' else 'in the model'}, {' and '.join(effects)}."


def _locked(view: View) -> str | None:
    """A headline that does not pass a locked n or r off as a finding."""
    locks = [name for name in MEASURES if name in view.fit.settings.locks]
    if not locks:
        return None
    values = view.fit.values(view.year)
    held = " and ".join(f"{name[0]} locked at {percent(values[name])}" for name in locks)
    found = [f"{name[0]} at {percent(values[name])}" for name in MEASURES if name not in locks]
    return f"With {held}, the model puts {found[0]}" if found else f"The model with {held}"


def _foremost(briefs: list[str]) -> list[str]:
    return [f"{briefs[0]} +{len(briefs) - 1}"] if len(briefs) > 1 else briefs


class _Shown(NamedTuple):
    value: str
    detail: str
    beside: str = ""


def _error_is_moved(view: View) -> bool:
    return bool(set(view.changes or ()) & {*ERROR_NAMES, "heap_size"})


def _measure(view: View, name: str, shown: Evaluation) -> Block:
    number = _number(view, name, shown)
    is_stale = _error_is_moved(view) and name not in (view.changes or ())
    return stat(
        label=term(name, _PLAIN_TITLES[name]),
        value=number.value,
        detail=number.detail,
        flags=[] if is_stale else _foremost(flags(view.fit, name, view.year)),
        kind=f"{name} stale" if is_stale else name,
        beside=_out_of_date(view) if is_stale else number.beside,
        id=f"stat-{name}",
    )


def _out_of_date(view: View) -> str:
    return "For the saved error, not yours" if view.fit.is_saved else "Out of date: press Estimate"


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
        return _Shown(value, interval, beside="Provisional: the verdict follows")
    return _verdict(verdicts[name], beside=f"The chart's model alone: {value}, {interval}")


def _verdict(verdict: Verdict, beside: str = "") -> _Shown:
    if verdict.status is Status.UNKNOWN:
        return _Shown("Unknown", verdict_range(verdict), beside)
    return _Shown(percent(verdict.estimate), f"{verdict_range(verdict)}, {verdict.status}", beside)


def _misreported(shown: Evaluation) -> float:
    return (1 - shown.values["share_error_free"]) * shown.values["error_probability"]


def _error(view: View, shown: Evaluation) -> Block:
    briefs = flags(view.fit, "error", view.year)
    error = view.fit.error_fit
    if set(view.changes or ()) & set(ERROR_NAMES) or (error and not error.estimated):
        number = _Shown(percent(_misreported(shown)), "set by you")
    elif error:
        number = _Shown(percent(_misreported(shown)), "corrected for")
    elif "no error detected" in briefs:
        number = _Shown("None", "detected")
    else:
        number = _Shown("Unknown", "not corrected for")
    chips = ["read the cautions"] if briefs and number.detail == "corrected for" else []
    return stat(term("error", "Wages misreported"), number.value, number.detail, chips, "error", id="stat-error")


def fit_meter(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    """How well the sliders' values fit, against the estimate."""
    worse = shown.deviance - estimate.deviance
    # Merged cells hide some misfit, and a saved analysis lacks the reversals by which an error is judged.
    cannot_judge_error = view.fit.is_saved and _error_is_moved(view)
    if not shown.cells.sized or view.fit.min_cell or cannot_judge_error:
        worse = nan
    if isfinite(shown.error_distance):
        worse += shown.error_distance - estimate.error_distance
    return meter(worse if view.changes else None, f"{percent(shown.misplaced, 1)} of workers are not where predicted.")
