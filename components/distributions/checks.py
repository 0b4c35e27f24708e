"""The cards for annual earnings, other estimators and robustness."""

from math import isfinite
from typing import Any, NamedTuple

import pandas as pd
from dash import html

from wagerigidity.components.distributions import distribution_figures, estimate_figures
from wagerigidity.components.distributions.lead import short_source
from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, card, chart_card, number, percent, table, warning_list
from wagerigidity.components.ui.theme import MEASURES, rule
from wagerigidity.estimation.common import records
from wagerigidity.estimation.wages.checks.estimators import ESTIMATORS
from wagerigidity.estimation.wages.evaluation import Evaluation

Row = dict[str, Any]


class _Statistic(NamedTuple):
    estimator: str
    measure: str


_LABELS = {
    _Statistic(estimator.name, measure): label
    for estimator in ESTIMATORS
    for measure, label in estimator.labels.items()
}


def following_sliders(view: View, shown: Evaluation, estimate: Evaluation) -> list[Block]:
    """The cards about the fit that the sliders move."""
    return [_wages_card(view, shown, estimate), _residuals_card(view, shown, estimate)]


def _residuals_card(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    if not shown.cells.sized:
        return None
    return chart_card(
        title="Where the model misses",
        explanation="Observed less predicted shares. If the model is right, 19 in 20 lie within the dotted lines.",
        figure=distribution_figures.residuals(shown, estimate),
        source=short_source(view),
        name="residuals",
        wide=True,
    )


def _wages_card(view: View, shown: Evaluation, estimate: Evaluation) -> Block:
    if shown.wages is None:
        return None
    return chart_card(
        title="The wage changes behind these earnings",
        explanation=(
            "A year's earnings mix two wage rates, so they stand still only after two freezes running. These are the "
            "changes in wage rates that the model implies. The tab Checks shows how n and r move with the "
            "month weights."
        ),
        figure=distribution_figures.implied_wages(shown, estimate),
        source=short_source(view),
        name="implied-wages",
        wide=True,
    )


def six_moments_card(view: View) -> Block:
    moments = view.fit.moment_check
    if moments is None:
        return None
    rows = []
    for name, values in zip(moments.index, moments.to_numpy(float)):
        observed, margin, implied = 1e4 * values
        rows.append([str(name).capitalize(), f"{number(observed)} ± {number(margin)}", number(implied)])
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
    columns = {"Observed": _alternatives(view, corrected=False)}
    if view.fit.error_fit:
        columns["Corrected"] = _alternatives(view, corrected=True)

    # A statistic that fails for one reason in every column is listed under the table instead.
    rows = []
    refused: dict[str, list[str]] = {}
    for statistic, label in _LABELS.items():
        results = [column[statistic] for column in columns.values()]
        reason = results[0]["problem"]
        if reason and all(result["problem"] == reason for result in results):
            refused.setdefault(reason, []).append(label)
        else:
            rows.append([label, *map(_alternative_cell, results)])

    intervals = ", with 95% intervals" if view.fit.observed.sized else ""
    text = (
        f"For {view.period or 'these data'}{intervals}; methods that compare years always use them all. None "
        "uses a notional family. Shape statistics are zero without rigidity if notional changes are symmetric."
    )
    return card(
        "Other estimators",
        html.P(text, className="lede"),
        table(["Estimate", *columns], rows, "Other estimators", text_columns=range(3)),
        warning_list(f"Not computed: {'; '.join(labels)}. {reason}" for reason, labels in refused.items()),
        wide=True,
        id="card-alternatives",
    )


def _alternatives(view: View, corrected: bool) -> dict[_Statistic, Row]:
    """Each statistic for the year on view, or for all years if it has no yearly value."""
    rows = records(view.fit.alternatives(corrected))
    pooled = [row for row in rows if row["year"] is None]
    this_year = [row for row in rows if row["year"] == view.year]
    return {_Statistic(row["estimator"], row["measure"]): row for row in pooled + this_year}


def _alternative_cell(row: Row) -> Block:
    if row["problem"]:
        return html.Span(row["problem"], className="remark")

    def written(value: float) -> str:
        return number(value) if row["measure"] == "skewness" else percent(value, 1)

    if row["low"] is None:
        return written(row["estimate"])
    return f"{written(row['estimate'])} [{written(row['low'])}, {written(row['high'])}]"


def robustness_card(view: View, checks: pd.DataFrame) -> Block:
    """The first row of `checks` holds the choices on view."""
    done = checks[checks["nominal"].notna()]
    names = [_check_name(*row) for row in done[["topic", "choice", "misfit"]].to_numpy()]
    baselines = [rule(100 * done[name].iloc[0], colour=marker.colour) for name, marker in MEASURES.items()]
    failures = [f"{row['choice'].capitalize()}: {row['problem']}" for row in records(checks) if row["problem"]]

    def spread(name: str) -> str:
        return f"from {percent(done[name].min())} to {percent(done[name].max())}"

    return chart_card(
        title=f"Across these choices: n {spread('nominal')} and r {spread('real')}",
        explanation=(
            "With 95% intervals. χ²/df is near 1 if the model is right; give less weight to rows where it is larger."
        ),
        figure=estimate_figures.side_by_side(done, names, shapes=baselines),
        source=" ".join([short_source(view), *failures]),
        name="robustness",
        height=90 + 44 * len(done),
        wide=True,
    )


def _check_name(topic: str, choice: str, misfit: float) -> str:
    name = f"<b>{topic}</b><br>{choice}"
    return f"{name}, χ²/df {misfit:.1f}" if isfinite(misfit) else name
