"""The page's words and tables."""

from dataclasses import asdict

import numpy as np
import pandas as pd
from dash import html

from wagerigidity.components.macro import figures
from wagerigidity.components.macro.state import PARAMETERS, View
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import (
    Block,
    card,
    cautions,
    chart_card,
    chart_footer,
    graph,
    meter,
    number,
    p_value,
    stat,
    stats,
    table,
)
from wagerigidity.components.ui.glossary import term
from wagerigidity.components.ui.take_away import Results, call
from wagerigidity.data.macro.published import BASELINE, PAPER, WITH_FUNDS_RATE, PrintedFit
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.cautions import UNDEFINED_DURATION
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.model import NAMES
from wagerigidity.estimation.macro.paths import SERIES, Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.macro.variables import Construction

PATHS_METHOD = f"Deviations from trend, after Figure 2 of {PAPER}."
CROSS_TEXT = (
    "The output gap against inflation some quarters later. In US data output leads inflation; the model should "
    "match that."
)


def printed_for(fit: MacroFit) -> PrintedFit:
    return WITH_FUNDS_RATE if fit.choices.funds_rate else BASELINE


def headline(view: View, shown: Paths) -> Block:
    correlations = shown.correlations()
    one_step, recursive = correlations.loc["inflation"].to_numpy(float)
    title = f"A model of sticky wages and prices tracks inflation with a correlation of {number(one_step)}"
    if view.parameters:
        mine, best = (400 * (p.one_step - p.actual)["inflation"].std() for p in (shown, view.fit.evaluate()))
        title = f"Your settings miss inflation by {number(mine)} points, and the estimate by {number(best)}"
    rest = " ".join(
        f"{figures.title(name)}: {number(first)} one step ahead, {number(second)} recursively."
        for name, (first, second) in zip(SERIES[1:], correlations.to_numpy(float)[1:])
    )
    months = Calibration(**view.calibration).months(np.array(list(shown.values.values())))
    intervals = view.fit.durations(**view.calibration)
    durations = []
    for (name, interval), value in zip(intervals.items(), months):
        flags = [note.brief for note in view.fit.notes if name in note.about and note.code != "no_duration"]
        detail = (
            "with your settings"
            if view.parameters
            else f"95% interval {number(interval.low, 0)} to {number(interval.high, 0)}"
        )
        if not np.isfinite(value):
            detail = UNDEFINED_DURATION
        elif not view.parameters and not np.isfinite(interval.low):
            detail, flags = "no interval", [*flags, "undefined in some resamples"]
        shown_value = f"{number(float(value), 1)} months" if np.isfinite(value) else "Undefined"
        durations.append(
            stat(term("calvo", f"{name.capitalize()} are reset every"), shown_value, detail, flags, id=f"stat-{name}")
        )
    flags = [note.brief for note in view.fit.notes if {"fit", "data"} & {*note.about}]
    fit = stat(
        "Correlation with inflation",
        number(one_step),
        f"{number(recursive)} recursively",
        flags,
        "fit",
        id="stat-correlation",
    )
    return [
        html.H1(title),
        html.P([f"{view.fit.sample}, from a ", term("var", "VAR"), f". {rest}"], className="lede"),
        stats(fit, *durations),
    ]


def fit_meter(view: View, shown: Paths) -> Block:
    worse = shown.distance - view.fit.evaluate().distance if view.parameters else None
    return meter(worse, f"Distance from the VAR: {number(shown.distance, 1)}.")


def details(view: View, other: MacroFit | str, narrow: bool) -> list[Block]:
    fit = view.fit
    symbols = {name: PARAMETERS[name].label.split()[-1] for name in NAMES}
    columns = 2 if narrow else 4
    profiles = chart_card(
        "What the data do not pin down",
        "The least distance from the VAR with one parameter held at each value. A flat line means that many "
        "values fit alike. Dotted lines are the paper's estimates.",
        figures.profiles(fit, symbols, dict(zip(NAMES, printed_for(fit).estimates)), columns),
        view.source,
        "profiles",
        height=70 + 160 * -(-len(NAMES) // columns),
        wide=True,
    )
    cycles = chart_card(
        "The cycles behind the model",
        "Productivity, consumption and the real wage share one Beveridge-Nelson trend. Inflation is an annual "
        "rate, less its mean.",
        figures.cycles(fit.cycles, 2 if narrow else 3),
        f"{view.source} After Figure 1 of {PAPER}.",
        "cycles",
        height=520 if narrow else 380,
        wide=True,
    )
    both = (other, fit) if fit.choices.funds_rate else (fit, other)
    return [
        profiles,
        _estimates(both[0], BASELINE),
        _durations(fit, printed_for(fit)),
        _estimates(both[1], WITH_FUNDS_RATE),
        _differences(view),
        cycles,
    ]


def estimate_rows(fit: MacroFit, paper: PrintedFit) -> list[list[str]]:
    rows = [["", "Here", "95% interval", "Resampled s.d.", "Draws at a bound", "Paper", "Paper's s.e."]]
    for (name, ours), printed, error in zip(fit.table().iterrows(), paper.estimates, paper.standard_errors):
        mark = " (locked)" if name in fit.locks else "*" * any(n.code == "bound" and name in n.about for n in fit.notes)
        values = [
            number(ours["estimate"], 4) + mark,
            f"{number(ours['low'], 3)} to {number(ours['high'], 3)}",
            number(ours["standard_deviation"], 3),
        ]
        rows.append(
            [
                PARAMETERS[str(name)].label,
                *values,
                f"{ours['share_at_bound']:.0%}",
                number(printed, 4),
                number(error, 3),
            ]
        )
    for series, (one_step, recursive), printed in zip(
        SERIES, fit.evaluate().correlations().to_numpy(float), paper.correlations
    ):
        rows.append(
            [
                f"Correlation, {figures.title(series).lower()}",
                f"{number(one_step, 3)} ({number(recursive, 3)})",
                "",
                "",
                "",
                number(printed, 3),
                "",
            ]
        )
    return [
        *rows,
        [
            f"Q over {fit.wald.q.df:.0f} restrictions",
            f"{fit.wald.q.statistic:.1f}, {p_value(fit.wald.q.p_value)}",
            "",
            "",
            "",
            f"{paper.q}, {p_value(paper.p_value)}",
            "",
        ],
    ]


def _table_note(fit: MacroFit) -> str:
    return (
        f"* At a bound. Correlations are one step ahead, and recursive in brackets. Wald test, less the estimated "
        f"parameters: {fit.wald.test}. Q is computed as in the paper, and varies by about 4 with the random draws."
    )


def _estimates(fit: MacroFit | str, paper: PrintedFit) -> Block:
    title = f"Table {paper.table}: estimates" + " with the funds rate" * (paper is WITH_FUNDS_RATE)
    if isinstance(fit, str):
        return card(title, html.P(f"No estimate. {fit}", className="lede"), wide=True)
    header, *rows = estimate_rows(fit, paper)
    about = html.P(f"Here {fit.sample}; in {PAPER}, {paper.sample}.", className="lede")
    return card(
        title,
        about,
        table(["Quantity", *header[1:]], rows, title),
        html.P(_table_note(fit), className="source"),
        wide=True,
        id=f"card-table-{paper.table}",
    )


def _durations(fit: MacroFit, paper: PrintedFit) -> Block:
    def months(calibration: Calibration, parameters: Floats, which: int) -> str:
        value = float(calibration.months(parameters)[which])
        return number(value, 1) if np.isfinite(value) else "undefined"

    rows = [
        [
            f"Wages, σ = {c.sigma:g}, markup {c.wage_markup:g}"
            if which
            else f"Prices, ω = {c.omega:g}, markup {c.price_markup:g}",
            months(c, fit.estimate, which),
            number(printed, 1),
            months(c, np.array(paper.estimates), which),
        ]
        for which, cells in enumerate((paper.prices, paper.wages))
        for c, printed in cells.items()
    ]
    return card(
        f"Table {3 if paper is WITH_FUNDS_RATE else 2}: months between changes",
        html.P(
            "The last column applies the paper's formula to its own estimates, which does not quite give what it "
            "prints.",
            className="lede",
        ),
        table(["Assumptions", "Here", "Printed", "Recomputed"], rows, "Durations"),
        wide=True,
    )


def _differences(view: View) -> Block:
    fit, paper = view.fit, printed_for(view.fit)
    inside = sum(i.low <= printed <= i.high for i, printed in zip(fit.parameters.values(), paper.estimates))
    points = [
        f"{inside} of the paper's 7 estimates lie within the intervals here. Its standard errors do not come back: "
        f"for ζ it prints {paper.standard_errors[5]}, where resampling gives "
        f"{fit.table()['standard_deviation']['zeta']:.3f}.",
        "The series have been revised since the paper, and revisions alone move β, ρp and ηh visibly.",
        "The paper does not say exactly how it built its variables. The default recipe was picked from 24 tried, after "
        "seeing their results, so agreement with the paper is no independent confirmation.",
        "The paper calls its paths recursive, but its correlations are nearer to the one-step ones.",
        "Its p-values count every restriction as a degree of freedom. Less the seven parameters, Table 1's is 0.023.",
    ]
    return card("Why the numbers differ from the paper's", html.Ul([html.Li(point) for point in points]), wide=True)


def snippet(view: View) -> str:
    usual = asdict(Construction())
    given = {name: value for name, value in asdict(view.fit.choices).items() if value != usual[name]}
    given |= {"with_bundled": True} if "with_bundled" in view.request["ticks"] else {}
    given |= {"locks": dict(view.fit.locks)} if view.fit.locks else {}
    lines = [
        "import wagerigidity as wr\n",
        "result = " + call("wr.fit_macro", *(upload.name for upload in view.uploads), **given),
        "shown = " + call("result.evaluate", **view.parameters),
        "print(result.summary())",
        f"print({call('result.durations', **view.calibration)})",
        "print(shown.table())",
    ]
    return "\n".join(lines)


def results(view: View, other: MacroFit | str) -> Results:
    fit, shown = view.fit, view.fit.evaluate(**view.parameters)

    def cards() -> list[Block]:
        lead = [
            headline(view, shown),
            graph(figures.paths(shown), height=560),
            chart_footer(f"{view.source} {PATHS_METHOD}", "paths"),
        ]
        cross = chart_card(
            "Does output lead inflation?",
            CROSS_TEXT,
            figures.cross_correlations(shown),
            view.source,
            "cross",
            wide=True,
        )
        return [html.Section(lead, className="card wide"), cautions(fit.warnings), cross, *details(view, other, False)]

    paths = pd.DataFrame({"quarter": fit.quarters.astype(str)}).join(shown.table().reset_index(drop=True))
    settings = {
        "Data": view.source,
        "Choices": view.request["ticks"],
        "Locked": format_locks(fit.locks),
        "Sliders moved": format_locks(view.changes),
    }
    return Results(
        f"Wage and price dynamics, {fit.sample}",
        {"Estimates": fit.table().reset_index(), "Paths": paths, "Profiles": fit.profiles},
        estimate_rows(fit, printed_for(fit)),
        settings,
        [_table_note(fit), view.source],
        fit.warnings,
        snippet(view),
        cards,
    )
