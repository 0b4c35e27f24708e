"""The page's headline, and the cards under its chart."""

from math import ceil

import numpy as np
import pandas as pd

from wagerigidity.components.macro import figures, paper
from wagerigidity.components.macro.state import PARAMETERS, View
from wagerigidity.components.ui.blocks import (
    Block,
    cautions,
    chart_card,
    meter,
    number,
    stat,
    stats,
)
from wagerigidity.components.ui.glossary import term
from wagerigidity.data.macro.published import BASELINE, PAPER, WITH_FUNDS_RATE
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.macro.durations import UNDEFINED_DURATION, Calibration
from wagerigidity.estimation.macro.model import NAMES
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.result import MacroFit

MODEL_SOURCE = f"Model of {PAPER}."


def fit_title(view: View, shown: Paths) -> str:
    if view.parameters:
        yours = _inflation_miss(shown)
        best = _inflation_miss(view.fit.evaluate())
        return f"Your settings miss inflation by {number(yours)} points, and the estimate by {number(best)}"
    model = "With your locks, the model" if view.fit.locks else "A sticky-wage, sticky-price model"
    return f"{model} tracks inflation with a correlation of {number(shown.correlations()['one_step']['inflation'])}"


def fit_explanation(view: View, shown: Paths) -> Block:
    others = _other_correlations(shown.correlations())
    return [f"{what_changed(view)}{view.fit.sample}, from a ", term("var", "VAR"), f". {others}"]


def what_changed(view: View) -> str:
    moved = [
        f"{PARAMETERS[name].label} is {value:g}, not {view.resting[name]:.3g}"
        for name, value in view.parameters.items()
    ]
    return f"{', '.join(moved)}; the pale line is the estimate. " if moved else ""


def numbers(view: View, shown: Paths) -> Block:
    one_step, recursive = shown.correlations().loc["inflation"].to_numpy(float)
    tracking = stat(
        label="Correlation with inflation",
        value=number(one_step),
        detail=f"{number(recursive)} recursively",
        flags=[note.brief for note in view.fit.notes if "fit" in note.about or "data" in note.about],
        kind="fit",
        id="stat-correlation",
    )
    return stats(tracking, *_duration_stats(view, shown))


def _inflation_miss(paths: Paths) -> float:
    """The standard deviation of the one-step errors, in points at an annual rate."""
    errors = paths.one_step["inflation"] - paths.actual["inflation"]
    return 400 * errors.std()


def _other_correlations(correlations: pd.DataFrame) -> str:
    """A sentence for each series but inflation."""
    sentences = []
    for series, row in correlations.drop(index="inflation").iterrows():
        found = f"{number(row['one_step'])} one step ahead, {number(row['recursive'])} recursively"
        sentences.append(f"{figures.title(str(series))}: {found}.")
    return " ".join(sentences)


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
        return [_profiles(view, narrow)]
    if tab == "paper":
        twin = None if other is None else paper.estimates_card(other, other_table)
        return [paper.differences_card(fit), paper.durations_card(fit), twin]
    return [_cycles(view, narrow)] if tab == "data" else []


def cross_card(view: View, shown: Paths) -> Block:
    return chart_card(
        title="Does output lead inflation?",
        explanation=(
            "The output gap against inflation some quarters later. In US data output leads inflation; the model "
            "should match that."
        ),
        figure=figures.cross_correlations(shown),
        source=f"{view.source} After Figure 3 of {PAPER}.",
        name="cross",
        wide=True,
    )


def _profiles(view: View, narrow: bool) -> Block:
    # Each slider's label ends in its symbol.
    symbols = {name: PARAMETERS[name].label.split()[-1] for name in NAMES}
    printed = dict(zip(NAMES, paper.printed_for(view.fit).estimates))
    columns = 2 if narrow else 4
    return chart_card(
        title="What the data do not pin down",
        explanation=(
            "The least distance from the VAR with one parameter held at each value. A flat line means that many "
            "values fit alike. Dotted lines are the paper's estimates."
        ),
        figure=figures.profiles(view.fit, symbols, printed, columns),
        source=view.source,
        name="profiles",
        height=70 + 160 * ceil(len(NAMES) / columns),
        wide=True,
    )


def _cycles(view: View, narrow: bool) -> Block:
    return chart_card(
        title="The cycles behind the model",
        explanation=(
            "Productivity, consumption and the real wage share one Beveridge-Nelson trend. Inflation is an annual "
            "rate, less its mean."
        ),
        figure=figures.cycles(view.fit.cycles, columns=2 if narrow else 3),
        source=f"{view.source} After Figure 1 of {PAPER}.",
        name="cycles",
        height=520 if narrow else 380,
        wide=True,
    )
