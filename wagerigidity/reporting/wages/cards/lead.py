"""The words above and below the lead chart, which follow the sliders."""

from math import isfinite, nan
from typing import NamedTuple

from wagerigidity.estimation import warnings
from wagerigidity.estimation.notices import kinds_of
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.estimation.wages.verdicts.result import Status, Verdict, Verdicts, in_ten
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, badge, data, meter, stat, stats
from wagerigidity.reporting.glossary import term
from wagerigidity.reporting.theme import MEASURES
from wagerigidity.reporting.wages.sentences import caveat, flags, sample, verdict_range
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import percent, span

_PLAIN_TITLES = {
    "nominal": "Cuts that became freezes (n)",
    "real": "Protected from inflation (r)",
    "cuts_prevented": "Cuts prevented by either",
}


def headline(view: FitView) -> Block:
    verdicts = view.verdicts
    about = [sample(view.fit, view.shown)]
    if view.changes:
        title = _supposing(view)
        about = [_what_changed(view), *about]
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
        if verdicts.leading == "nominal" and leading.status is not Status.UNKNOWN and view.shown.values["real"] >= 0.05:
            about = ["That is among those not protected from inflation.", *about]

    lede = [badge() if view.dataset.simulated else None, " ".join(about)]
    return [
        html.H1(title),
        html.P(lede, className="lede", **data(verdict=caveat(verdicts))),
        stats(*(_measure(view, name) for name in _worth_a_place(verdicts)), _error(view)),
    ]


def _worth_a_place(verdicts: Verdicts | None) -> list[str]:
    """n and r, with the share of cuts prevented if that is known."""
    if verdicts is None:
        return list(MEASURES)
    shown = verdicts.in_order()
    return [name for name in shown if name in MEASURES or shown[name].status is not Status.UNKNOWN]


def _supposing(view: FitView) -> str:
    if set(view.changes) <= set(ERROR_NAMES):
        return f"Suppose that {percent(_misreported(view))} of wages are misreported"
    if set(view.changes) == {"real"}:
        return f"Suppose that {in_ten(view.shown.values['real'])} workers are protected from inflation"
    if "nominal" in view.changes:
        return f"Suppose that {in_ten(view.shown.values['nominal'])} workers due a pay cut get a freeze instead"
    return "The model with your settings, in place of the estimates"


def _what_changed(view: FitView) -> str:
    changes = view.changes
    what = f"{len(changes)} sliders are moved"
    if len(changes) == 1:
        ((name, value),) = changes.items()
        parameter = view.fit.settings.parameters[name]
        before, after = (
            percent(x, 1) if parameter.in_percent else f"{x:.3g}" for x in (view.estimate.values[name], value)
        )
        what = f"{parameter.title} is {after}, not {before}"

    curve = "corrected" if set(changes) <= set(ERROR_NAMES) else "fitted"
    compared = (view.estimate, view.shown) if curve == "corrected" else (view.estimate.model, view.shown.model)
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


def _locked(view: FitView) -> str | None:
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


def _error_is_moved(view: FitView) -> bool:
    return bool(set(view.changes) & {*ERROR_NAMES, "heap_size"})


def _measure(view: FitView, name: str) -> Block:
    number = _number(view, name)
    is_stale = _error_is_moved(view) and name not in view.changes
    return stat(
        label=term(name, _PLAIN_TITLES[name]),
        value=number.value,
        detail=number.detail,
        flags=[] if is_stale or name not in MEASURES else _foremost(flags(view.fit, name, view.year)),
        kind=f"{name} stale" if is_stale else name,
        beside=_out_of_date(view) if is_stale else number.beside,
        id=f"stat-{name}",
    )


def _out_of_date(view: FitView) -> str:
    return "For the saved error, not yours" if view.fit.is_saved else "Out of date: press Estimate"


def _number(view: FitView, name: str) -> _Shown:
    """The verdict with the one model beside it. Until there is one, or once the visitor sets it, the model's value."""
    verdicts = view.verdicts
    if name not in MEASURES:
        assert verdicts is not None
        return _verdict(verdicts[name])
    estimate = view.fit.interval(name, view.year)
    value = percent(view.shown.values[name])
    if name in view.changes:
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


def _misreported(view: FitView) -> float:
    return (1 - view.shown.values["share_error_free"]) * view.shown.values["error_probability"]


def _error(view: FitView) -> Block:
    chips = []
    error = view.fit.error_fit
    if set(view.changes) & set(ERROR_NAMES) or (error and not error.estimated):
        number = _Shown(percent(_misreported(view)), "set by you")
    elif error:
        number = _Shown(percent(_misreported(view)), "corrected for")
        chips = ["read the cautions"] if flags(view.fit, "error", view.year) else []
    elif warnings.NO_ERROR_DETECTED in kinds_of(view.fit.notices):
        number = _Shown("None", "detected")
    else:
        number = _Shown("Unknown", "not corrected for")
    return stat(term("error", "Wages misreported"), number.value, number.detail, chips, "error", id="stat-error")


def fit_meter(view: FitView) -> Block:
    """How well the sliders' values fit, against the estimate."""
    worse = view.shown.deviance - view.estimate.deviance
    # Merged cells hide some misfit, and a saved analysis lacks the reversals by which an error is judged.
    cannot_judge_error = view.fit.is_saved and _error_is_moved(view)
    if not view.shown.cells.sized or view.fit.min_cell or cannot_judge_error:
        worse = nan
    if isfinite(view.shown.error_distance):
        worse += view.shown.error_distance - view.estimate.error_distance
    return meter(
        worse if view.changes else None, f"{percent(view.shown.misplaced, 1)} of workers are not where predicted."
    )
