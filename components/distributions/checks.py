"""The cards for annual earnings, other estimators and robustness."""

from math import isfinite
from typing import Any

import pandas as pd
from dash import html

from wagerigidity.components.distributions import distribution_figures, estimate_figures
from wagerigidity.components.distributions.lead import short_source
from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, card, chart_card, number, percent, table, warning_list
from wagerigidity.components.ui.theme import MEASURES, rule
from wagerigidity.estimation.common import records
from wagerigidity.estimation.wages.evaluation import Evaluation

_ESTIMATES = {
    ("symmetry", "nominal"): "n, by symmetry about the median",
    ("symmetry", "real"): "r, by symmetry about the median",
    ("kahn", "nominal"): "n, by a constant shape (Kahn 1997)",
    ("kahn", "real"): "r, by a constant shape (Kahn 1997)",
    ("shape", "mean_less_median"): "Mean less median",
    ("shape", "skewness"): "Skewness",
    ("shape", "asymmetry"): "Lebow-Stockton-Wascher asymmetry",
}


def wages_card(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    if shown.wages is None:
        return None
    return chart_card(
        "The wage changes behind these earnings",
        "A year's earnings mix two wage rates, so they stand still only after two freezes running. These are the "
        "changes in wage rates that the model implies. “Run the checks” below shows how n and r move with the month "
        "weights.",
        distribution_figures.implied_wages(shown, estimate),
        short_source(view),
        "implied-wages",
        wide=True,
    )


def six_moments_card(view: View) -> Block:
    if view.fit.moment_check is None:
        return None
    rows = [
        [str(name).capitalize(), f"{number(1e4 * seen)} ± {number(1e4 * margin)}", number(1e4 * implied)]
        for name, (seen, margin, implied) in zip(view.fit.moment_check.index, view.fit.moment_check.to_numpy(float))
    ]
    text = (
        "Moments of this year's and last year's change, times 10,000. The first two give the error's variance. The "
        "other four are not fitted, so they test the assumed shapes; trimming lowers them when changes are large."
    )
    return card(
        "The six moments",
        html.P(text, className="lede"),
        table(["Moment", "Observed, 95%", "Model"], rows, "Six moments"),
        wide=True,
    )


def alternatives_card(view: View) -> Block:
    def found(corrected: bool) -> dict[tuple[str, str], dict[str, Any]]:
        rows = records(view.fit.alternatives(corrected))
        return {
            (row["estimator"], row["measure"]): row for year in (None, view.year) for row in rows if row["year"] == year
        }

    def cell(row: dict[str, Any]) -> Block:
        if row["problem"]:
            return html.Span(row["problem"], className="remark")
        values = [row[name] for name in ("estimate", "low", "high")]
        written = [number(v) if row["measure"] == "skewness" else percent(v, 1) for v in values]
        return "{} [{}, {}]".format(*written)

    columns = [found(False), *([found(True)] if view.fit.error_fit else [])]
    refused: dict[str, list[str]] = {}
    rows = []
    for key, label in _ESTIMATES.items():
        if (reason := columns[0][key]["problem"]) and reason == columns[-1][key]["problem"]:
            refused.setdefault(reason, []).append(label)
        else:
            rows.append([label, *(cell(column[key]) for column in columns)])
    missing = warning_list(f"Not computed: {'; '.join(labels)}. {reason}" for reason, labels in refused.items())
    text = (
        f"For {view.period or 'these data'}, with 95% intervals; Kahn's method always uses every year. These make no "
        "use of the Weibull. Shape statistics are zero without rigidity if notional changes are symmetric."
    )
    shown = table(["Estimate", "Observed", "Corrected"][: 1 + len(columns)], rows, "Other estimators", range(3))
    return card("Other estimators", html.P(text, className="lede"), shown, missing, wide=True, id="card-alternatives")


def robustness_card(view: View, checks: pd.DataFrame) -> Block:
    done = checks[checks["nominal"].notna()]
    names = [
        f"<b>{topic}</b><br>{choice}" + (f", χ²/df {misfit:.1f}" if isfinite(misfit) else "")
        for topic, choice, misfit in done[["topic", "choice", "misfit"]].to_numpy()
    ]
    lines = [rule(100 * done[name].iloc[0], colour=colour) for name, (_, colour, _) in MEASURES.items()]
    failed = [f"{row['choice'].capitalize()}: {row['problem']}" for row in records(checks) if row["problem"]]
    spans = (f"{name[0]} from {percent(done[name].min())} to {percent(done[name].max())}" for name in MEASURES)
    return chart_card(
        "Across these choices: " + " and ".join(spans),
        "With 95% intervals. χ²/df is near 1 if the model is right; give less weight to rows where it is larger.",
        estimate_figures.side_by_side(done, names, shapes=lines),
        " ".join([short_source(view), *failed]),
        "robustness",
        height=90 + 44 * len(done),
    )
