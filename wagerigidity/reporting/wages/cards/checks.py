"""The cards for annual earnings, other estimators and robustness."""

from typing import Any, NamedTuple

import pandas as pd

from wagerigidity.estimation.common import records
from wagerigidity.estimation.wages.robustness.estimators import ESTIMATORS, other_estimates
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, bullets, card, card_of, table
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.wages import charts
from wagerigidity.reporting.wages.figures.estimates import side_by_side
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import number, percent

Row = dict[str, Any]


class _Statistic(NamedTuple):
    estimator: str
    measure: str


_LABELS = {
    _Statistic(estimator.name, measure): label
    for estimator in ESTIMATORS
    for measure, label in estimator.labels.items()
}


def following_sliders(view: FitView) -> list[Block]:
    """The cards about the fit that the sliders move."""
    shown = view.shown
    wages = None if shown.wages is None else card_of(charts.implied_wages(shown, view.estimate, view.source))
    residuals = card_of(charts.residuals(shown, view.estimate, view.source)) if shown.cells.sized else None
    return [wages, residuals]


def six_moments_card(view: FitView) -> Block:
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
    shown = table(["Moment", "Observed, 95%", "Model"], rows, "Six moments")
    return card("The six moments", shown, lede=text, wide=True)


def alternatives_card(view: FitView) -> Block:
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
    shown = table(["Estimate", *columns], rows, "Other estimators", text_columns=range(3)) if rows else None
    missing = bullets(f"Not computed: {'; '.join(labels)}. {reason}" for reason, labels in refused.items())
    return card("Other estimators", shown, missing, lede=text, wide=True, id="card-alternatives")


def _alternatives(view: FitView, corrected: bool) -> dict[_Statistic, Row]:
    """Each statistic for the year on view, or for all years if it has no yearly value."""
    rows = records(other_estimates(view.fit, corrected))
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


def robustness_card(view: FitView, checks: pd.DataFrame) -> Block:
    return card_of(charts.robustness(checks, view.source))


def errors_card(view: FitView, found: pd.DataFrame, buttons: Block = None) -> Block:
    """`found` has n and r under each error process that was tried."""
    names = [f"{label}<br>{percent(rate)} misreported" for label, rate in zip(found["error"], found["misreported"])]
    low = percent(found["nominal"].min())
    high = percent(found["nominal"].max())
    chart = Chart(
        name="errors",
        title=f"Depending on the error, n is {low}" + (f" to {high}" if high != low else ""),
        explanation=(
            "These data cannot reveal their own measurement error. Payrolls have next to none; the others were "
            f"estimated from the bundled US surveys. All years, by {view.fit.settings.model_name} alone."
        ),
        figure=side_by_side(found, names),
        source=view.source,
        height=80 + 50 * len(found),
    )
    return card_of(chart, above=buttons)
