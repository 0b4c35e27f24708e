"""The page's headline, and the cards under its chart."""

import numpy as np

from wagerigidity.data.macro.published import BASELINE, WITH_FUNDS_RATE
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.macro.durations import UNDEFINED_DURATION, Calibration
from wagerigidity.estimation.notices import briefs_of
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, Tab, card_of, cautions, data, meter, stat, stats
from wagerigidity.reporting.glossary import term, with_terms
from wagerigidity.reporting.macro import charts, paper
from wagerigidity.reporting.macro.view import Lead, MacroView
from wagerigidity.reporting.words import caution_note, number


def _numbers(view: MacroView) -> Block:
    one_step, recursive = view.shown.correlations().loc["inflation"].to_numpy(float)
    tracking = stat(
        label="Correlation with inflation",
        value=number(one_step),
        detail=f"{number(recursive)} recursively",
        flags=charts.cautions(view.fit),
        kind="fit",
        id="stat-correlation",
    )

    # How long prices and wages last, at the sliders' values.
    parameters = np.array(list(view.shown.values.values()))
    durations = Calibration(**view.calibration).months(parameters)
    intervals = view.fit.durations(**view.calibration)
    lasting = [_duration_stat(view, name, float(months), intervals[name]) for name, months in zip(intervals, durations)]
    return stats(tracking, *lasting)


def _duration_stat(view: MacroView, name: str, months: float, interval: Interval) -> Block:
    beside_it = [notice for notice in view.fit.notices if name in notice.parameters]
    flags = briefs_of(notice for notice in beside_it if notice.kind != warnings.NO_DURATION)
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


def fit_meter(view: MacroView) -> Block:
    worse = view.shown.distance - view.fit.evaluate().distance if view.parameters else None
    return meter(worse, f"Distance from the VAR: {number(view.shown.distance, 1)}.")


def _estimates(view: MacroView) -> list[Block]:
    return [cautions(view.fit.notices), paper.estimates_card(view.fit, charts.printed_for(view.fit))]


def _profiles(view: MacroView) -> list[Block]:
    return [card_of(charts.profiles(view.fit, view.source, columns=2 if view.narrow else 4))]


def _against_the_paper(view: MacroView) -> list[Block]:
    other_table = BASELINE if view.fit.choices.funds_rate else WITH_FUNDS_RATE
    twin = None if view.twin is None else paper.estimates_card(view.twin, other_table)
    return [paper.differences_card(view.fit), paper.durations_card(view.fit), twin]


def _cycles(view: MacroView) -> list[Block]:
    return [card_of(charts.cycles(view.fit, view.source, columns=2 if view.narrow else 3))]


def cross_card(view: MacroView) -> Block:
    return card_of(charts.cross(view.shown, view.source))


def headline(view: MacroView, found: Lead) -> Block:
    caveat = " ".join(caution_note(charts.cautions(view.fit)))
    return [
        html.H1(found.chart.title),
        html.P(with_terms(found.chart.explanation, {"VAR": "var"}), className="lede", **data(verdict=caveat)),
        _numbers(view),
    ]


TABS = {
    "estimates": Tab("Estimates", _estimates),
    "fit": Tab("Fit", _profiles),
    "paper": Tab("Against the paper", _against_the_paper),
    "data": Tab("Data", _cycles),
}
