"""The cards on what rigidity costs, each beside the paper's own figures."""

from math import nan
from typing import Any

from dash import html

from wagerigidity.components.countries import figures
from wagerigidity.components.ui.blocks import Block, card, chart_card, number, p_value, table, warning_list
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.data.countries.published import PAPER_2006, TABLE_3, TABLE_4
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.consequences import Consequences

Row = dict[str, Any]
_OUTCOMES = {"unemployment": "Unemployment (eq. 3)", "inflation_change": "Change in inflation (eq. 2)"}


def cost_cards(found: Consequences) -> list[Block]:
    rows = records(found.table)

    def rows_of(analysis: str) -> list[Row]:
        return [row for row in rows if row["analysis"] == analysis]

    names = _dataset_names(found)
    about = f"{len(found.data)} dataset-years: {names}. US macro series are from the Bureau of Labor Statistics."
    intro = card(
        "What does it cost?", html.P(about, className="lede"), warning_list(found.warnings), wide=True, id="card-costs"
    )
    (slope,) = rows_of("dispersion")
    return [
        intro,
        _dispersion(found, slope),
        _unemployment(rows_of("unemployment")),
        _sand(rows_of("sand")),
        _institutions(rows_of("institutions")),
    ]


def _dataset_names(found: Consequences) -> str:
    datasets = list(found.data["dataset"].unique())
    names = "; ".join(datasets[:4])
    if len(datasets) > 4:
        names += f" and {len(datasets) - 4} more"
    return names


def _dispersion(found: Consequences, slope: Row) -> Block:
    finding = slope["problem"] or f"Within datasets the slope is {_estimate(slope)}."
    return chart_card(
        title="Do wage changes spread out as wages grow faster?",
        explanation=f"The standard deviation of changes against their median. {finding}",
        figure=figures.dispersion(found.data),
        source=f"Data: {_dataset_names(found)}. After Figure 1 of {PAPER_2006}.",
        name="dispersion",
        wide=True,
    )


def _unemployment(rows: list[Row]) -> Block:
    cells = []
    for row in rows:
        printed, standard_error = TABLE_3[row["outcome"], row["year_effects"]]
        year_effects = "Yes" if row["year_effects"] else "No"
        cells.append([_OUTCOMES[row["outcome"]], year_effects, _estimate(row), f"{printed:.2f} ({standard_error:.2f})"])
    header = ["Outcome", "Year effects", "Here", "Paper's Table 3"]
    return _regression_card(
        title="The unemployment effect b/a",
        explanation="Points of unemployment for each point that rigidity adds to wage growth.",
        body=table(header, cells, "Unemployment effect", text_columns=(0, 1)),
        rows=rows,
    )


def _sand(rows: list[Row]) -> Block:
    cells = []
    for row, (printed, t_statistic) in zip(rows, TABLE_4):
        regressor = row["term"].replace("_", " ").capitalize()
        standard_error = printed / t_statistic
        cells.append([regressor, _estimate(row, 3), f"{number(printed, 3)} ({number(standard_error, 3)})"])
    return _regression_card(
        title="Sand: does inflation scatter wage changes?",
        explanation=(
            "The notional standard deviation on the parts of wage growth, all in percent. The paper's standard "
            "errors are derived from its t-statistics."
        ),
        body=table(["Regressor", "Here", "Paper's Table 4"], cells, "Sand regression"),
        rows=rows,
    )


def _institutions(rows: list[Row]) -> Block:
    if rows:
        header = ["Institution", "Outcome", "Here", "Significance"]
        cells = [
            [row["term"], MEASURES[row["outcome"]].label, _estimate(row, 3), p_value(row["p_value"] or nan)]
            for row in rows
        ]
        body = table(header, cells, "Rigidity on institutions", text_columns=(0, 1))
    else:
        body = html.P(
            "To run this, add a table of institutions by country and year, and results for several countries."
        )
    return _regression_card(
        title="Rigidity on institutions over time",
        explanation=(
            "Points of rigidity for one unit of each institution, with country and year effects. The paper finds "
            "that real rigidity rises with union density."
        ),
        body=body,
        rows=rows,
        wide=True,
    )


def _estimate(row: Row, digits: int = 2) -> str:
    if row["problem"]:
        return "no estimate"
    return f"{number(row['estimate'], digits)} ({number(row['standard_error'], digits)})"


def _regression_card(title: str, explanation: str, body: Block, rows: list[Row], wide: bool = False) -> Block:
    footnotes = dict.fromkeys(_footnote(row) for row in rows)
    return card(
        title, html.P(explanation, className="lede"), body, html.P(" ".join(footnotes), className="source"), wide=wide
    )


def _footnote(row: Row) -> str:
    if row["problem"]:
        return f"No estimate: {row['problem']}"
    if row["clustered_by"]:
        return f"In brackets: standard errors, clustered by {row['clustered_by']}."
    return "In brackets: standard errors."
