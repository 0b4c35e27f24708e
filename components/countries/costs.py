"""The cards on what rigidity costs, each beside the paper's own figures."""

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
    rows, datasets = records(found.table), list(found.data["dataset"].unique())

    def of(analysis: str) -> list[Row]:
        return [row for row in rows if row["analysis"] == analysis]

    names = "; ".join(datasets[:4]) + (f" and {len(datasets) - 4} more" if len(datasets) > 4 else "")
    about = f"{len(found.data)} dataset-years: {names}. US macro series are from the Bureau of Labor Statistics."
    intro = card(
        "What does it cost?", html.P(about, className="lede"), warning_list(found.warnings), wide=True, id="card-costs"
    )
    (slope,) = of("dispersion")
    dispersion = chart_card(
        "Do wage changes spread out as wages grow faster?",
        "The standard deviation of changes against their median. "
        + (slope["problem"] or f"Within datasets the slope is {_estimate(slope)}."),
        figures.dispersion(found.data),
        f"Data: {names}. After Figure 1 of {PAPER_2006}.",
        "dispersion",
        wide=True,
    )
    unemployment = [
        [
            _OUTCOMES[row["outcome"]],
            "Yes" if row["year_effects"] else "No",
            _estimate(row),
            "{:.2f} ({:.2f})".format(*TABLE_3[row["outcome"], row["year_effects"]]),
        ]
        for row in of("unemployment")
    ]
    sand = [
        [row["term"].replace("_", " ").capitalize(), _estimate(row, 3), f"{number(value, 3)} ({number(value / t, 3)})"]
        for row, (value, t) in zip(of("sand"), TABLE_4)
    ]
    institutions = [
        [row["term"], MEASURES[row["outcome"]][0], _estimate(row, 3), p_value(row["p_value"] or float("nan"))]
        for row in of("institutions")
    ]
    return [
        intro,
        dispersion,
        _card(
            "The unemployment effect b/a",
            "Points of unemployment for each point that rigidity adds to wage growth.",
            table(["Outcome", "Year effects", "Here", "Paper's Table 3"], unemployment, "Unemployment effect", (0, 1)),
            of("unemployment"),
        ),
        _card(
            "Sand: does inflation scatter wage changes?",
            "The notional standard deviation on the parts of wage growth, all in percent. The paper's standard "
            "errors are derived from its t-statistics.",
            table(["Regressor", "Here", "Paper's Table 4"], sand, "Sand regression"),
            of("sand"),
        ),
        _card(
            "Rigidity on institutions over time",
            "Points of rigidity for one unit of each institution, with country and year effects. The paper finds "
            "that real rigidity rises with union density.",
            table(["Institution", "Outcome", "Here", "Significance"], institutions, "Rigidity on institutions", (0, 1))
            if institutions
            else html.P(
                "To run this, add a table of institutions by country and year, and results for several countries."
            ),
            of("institutions"),
            wide=True,
        ),
    ]


def _estimate(row: Row, digits: int = 2) -> str:
    return (
        "no estimate"
        if row["problem"]
        else f"{number(row['estimate'], digits)} ({number(row['standard_error'], digits)})"
    )


def _card(title: str, explanation: str, body: Block, rows: list[Row], wide: bool = False) -> Block:
    remarks = [
        f"No estimate: {row['problem']}"
        if row["problem"]
        else f"In brackets: standard errors{', clustered by ' + row['clustered_by'] if row['clustered_by'] else ''}."
        for row in rows
    ]
    return card(
        title,
        html.P(explanation, className="lede"),
        body,
        html.P(" ".join(dict.fromkeys(remarks)), className="source"),
        wide=wide,
    )
