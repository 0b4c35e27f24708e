"""The page's headline, and the cards under its chart."""

import numpy as np

from wagerigidity.components.macro import charts, paper
from wagerigidity.components.macro.state import View
from wagerigidity.components.ui.blocks import Block, card_of, cautions, meter, stat, stats
from wagerigidity.components.ui.glossary import term
from wagerigidity.components.ui.words import number
from wagerigidity.data.macro.published import BASELINE, WITH_FUNDS_RATE
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.macro.durations import UNDEFINED_DURATION, Calibration
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.results.macro import MacroFit


def numbers(view: View, shown: Paths) -> Block:
    one_step, recursive = shown.correlations().loc["inflation"].to_numpy(float)
    tracking = stat(
        label="Correlation with inflation",
        value=number(one_step),
        detail=f"{number(recursive)} recursively",
        flags=charts.cautions(view.fit),
        kind="fit",
        id="stat-correlation",
    )
    return stats(tracking, *_duration_stats(view, shown))


def _duration_stats(view: View, shown: Paths) -> list[Block]:
    """How long prices and wages last, at the sliders' values."""
    parameters = np.array(list(shown.values.values()))
    durations = Calibration(**view.calibration).months(parameters)
    intervals = view.fit.durations(**view.calibration)
    return [_duration_stat(view, name, float(months), intervals[name]) for name, months in zip(intervals, durations)]


def _duration_stat(view: View, name: str, months: float, interval: Interval) -> Block:
    flags = [note.brief for note in view.fit.notes if name in note.about and note.code != "no_duration"]
    if not np.isfinite(months):
        detail = UNDEFINED_DURATION
    elif view.parameters:
        detail = "with your settings"
    elif np.isfinite(interval.low):
        detail = f"95% interval {number(interval.low, 0)} to {number(interval.high, 0)}"
    else:
        detail = "no interval"
        flags.append("undefined in some resamples")
    label = term("calvo", f"{name.capitalize()} are reset every")
    value = f"{number(months, 1)} months" if np.isfinite(months) else "Undefined"
    return stat(label, value, detail, flags, id=f"stat-{name}")


def fit_meter(view: View, shown: Paths) -> Block:
    worse = shown.distance - view.fit.evaluate().distance if view.parameters else None
    return meter(worse, f"Distance from the VAR: {number(shown.distance, 1)}.")


def details(view: View, tab: str, other: MacroFit | str | None, narrow: bool) -> list[Block]:
    """`other` is the view's twin, with or without the funds rate; the reason why there is none; or None as yet."""
    fit = view.fit
    own_table, other_table = (WITH_FUNDS_RATE, BASELINE) if fit.choices.funds_rate else (BASELINE, WITH_FUNDS_RATE)
    if tab == "estimates":
        return [cautions(fit.warnings), paper.estimates_card(fit, own_table)]
    if tab == "fit":
        return [card_of(charts.profiles(fit, view.source, columns=2 if narrow else 4))]
    if tab == "paper":
        twin = None if other is None else paper.estimates_card(other, other_table)
        return [paper.differences_card(fit), paper.durations_card(fit), twin]
    return [card_of(charts.cycles(fit, view.source, columns=2 if narrow else 3))] if tab == "data" else []


def cross_card(view: View, shown: Paths) -> Block:
    return card_of(charts.cross(shown, view.source))
