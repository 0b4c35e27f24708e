"""The cards for annual earnings, other estimators and robustness."""

from typing import Any, NamedTuple

import pandas as pd
from dash import html

from wagerigidity.components.distributions import charts
from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, card, card_of, table, warning_list
from wagerigidity.components.ui.words import number, percent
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
    wages = None if shown.wages is None else card_of(charts.implied_wages(shown, estimate, view.source))
    residuals = card_of(charts.residuals(shown, estimate, view.source)) if shown.cells.sized else None
    return [wages, residuals]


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
        # An analysis saved by an earlier release may lack an estimator.
        if statistic not in columns["Observed"]:
            continue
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
        table(["Estimate", *columns], rows, "Other estimators", text_columns=range(3)) if rows else None,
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
    return card_of(charts.robustness(checks, view.source))
