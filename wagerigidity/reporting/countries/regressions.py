"""The paper's regressions on dataset-years, one at a time, each beside what the paper found."""

from math import nan
from typing import Any, NamedTuple

from wagerigidity.data.countries.published import PAPER_2006, TABLE_3, TABLE_4
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.consequences import Consequences
from wagerigidity.estimation.countries.specifications import SAND
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, card_of, fold, table, warning_list
from wagerigidity.reporting.countries import charts
from wagerigidity.reporting.countries.charts import data_in_words
from wagerigidity.reporting.words import p_value, percent, with_error

Row = dict[str, Any]
FEWEST_DATASET_YEARS = 30


class _Topic(NamedTuple):
    title: str
    analyses: tuple[str, ...]
    explanation: str
    finding: str
    """The paper's."""
    needs: str = ""
    """What to supply, if there is nothing to run it on."""


_TOPICS = {
    "unemployment": _Topic(
        "The unemployment effect b/a",
        ("smoothed", "unemployment", "oil_shocks"),
        "Points of unemployment for each point that rigidity adds to wage growth (S).",
        "Its Table 3 uses smoothed n and r, and finds b/a above zero in all four columns.",
    ),
    "separate": _Topic(
        "Nominal and real rigidity apart",
        ("separate",),
        "b/a for each kind. The p-value of nominal less real tests that they are equal.",
        "It never rejects that they are equal.",
    ),
    "dispersion_term": _Topic(
        "Does dispersion add unemployment?",
        ("dispersion_term",),
        "The same equations with the notional standard deviation as a further term.",
        "Its coefficients are small, and nearly all insignificant.",
    ),
    "sand": _Topic(
        "Sand: does inflation scatter changes?",
        ("sand",),
        "The notional standard deviation on the parts of wage growth.",
        "The standard errors of its Table 4 are derived here from its t-statistics.",
    ),
    "institutions": _Topic(
        "Rigidity on institutions",
        ("institutions",),
        "Points of rigidity for one unit of each institution, with country and year effects.",
        "It finds that real rigidity rises with union density.",
        needs="Add a table of institutions by country and year.",
    ),
    "inflation": _Topic(
        "Rigidity on inflation",
        ("inflation",),
        "Points of rigidity for one point of inflation, within datasets. A sound measure should show little.",
        "It finds no relation for r, and a weak one for n.",
    ),
    "characteristics": _Topic(
        "Rigidity on the kind of dataset",
        ("characteristics",),
        "With country effects. A sound measure should depend little on how the data were collected.",
        "These explain 27% of the variation in its simple n, and under 5% in the other three measures.",
        needs="It needs countries with several datasets, and columns such as survey or census that tell them apart.",
    ),
}
ANALYSES = {name: topic.title for name, topic in _TOPICS.items()} | {
    "dispersion": "Spread against wage growth",
    "smoothed": "Smoothed n and r",
    "residuals": "Normal against Weibull",
}
_FIGURES_NEED = {
    "smoothed": "It needs error-corrected n and r by year.",
    "residuals": "It needs a table made from panels of wage rates.",
}
_HEADER = ["Term", "Outcome", "Year effects", "Here", "Significance", "Dataset-years", "Within R²", "Paper"]
_OUTCOMES = {
    "unemployment": "Unemployment (eq. 3)",
    "inflation_change": "Change in inflation (eq. 2)",
    "notional_sd": "Notional s.d.",
    "nominal": "n",
    "real": "r",
    "simple_nominal": "Simple n",
    "simple_real": "Simple r",
}


def too_few_card(count: int) -> Block:
    """The paper's own results, and how to supply data."""
    effects = [
        [_OUTCOMES[outcome], _yes_or_no(with_years), with_error(*printed)]
        for (outcome, with_years), printed in TABLE_3.items()
    ]
    sand = [[_in_words(term), _printed({"analysis": "sand", "term": term})] for term in SAND]
    tables = [
        table(["Table 3: outcome", "Year effects", "b/a"], effects, "The paper's Table 3", text_columns=(0, 1)),
        table(["Table 4: notional s.d. on", "Coefficient"], sand, "The paper's Table 4"),
    ]
    found = (
        "A point that rigidity adds to wage growth goes with b/a points of unemployment. Inflation surprises scatter "
        "wage changes a little."
    )
    how = (
        f"Regressions here need at least {FEWEST_DATASET_YEARS} dataset-years, and your tables have {count}. List your "
        "files in a manifest with the columns file and country, run this, and upload the table under Your tables."
    )
    return card(
        "What the paper found on 360 dataset-years",
        html.Div(tables, className="side-by-side"),
        html.P(f"{PAPER_2006}. In brackets: standard errors.", className="source"),
        html.H3("To run them on your data"),
        html.P(how, className="lede"),
        html.Pre("wagerigidity study manifest.csv -o table.csv"),
        lede=found,
        wide=True,
        id="card-costs",
    )


def analysis_card(found: Consequences, name: str, narrow: bool) -> Block:
    if name in _TOPICS:
        return _regressions(found, _TOPICS[name])
    drawn = charts.of_consequences(found)
    if name == "dispersion":
        return card_of(charts.dispersion(found))
    if name == "smoothed" and "smoothed" in drawn:
        return card_of(charts.smoothed(found, columns=2 if narrow else 4))
    if name == "residuals" and "mean-residuals" in drawn:
        return card_of(charts.mean_residuals(found))
    return card(ANALYSES[name], html.P(_FIGURES_NEED[name]), wide=True)


def printed_rows(found: Consequences) -> list[list[str]]:
    """The unemployment effects as text, header first."""
    return [_HEADER, *map(_cells, _rows_of(found, _TOPICS["unemployment"]))]


def about_the_data(found: Consequences) -> Block:
    title = f"About these {len(found.data)} dataset-years"
    return html.Div(
        fold(title, warning_list(found.notices), open=len(found.data) < 60), className="wide", id="about-data"
    )


def _regressions(found: Consequences, topic: _Topic) -> Block:
    rows = _rows_of(found, topic)
    lede = f"{topic.explanation} In {PAPER_2006}: {topic.finding[0].lower()}{topic.finding[1:]}"
    if not rows:
        return card(topic.title, html.P(topic.needs), lede=lede, wide=True, id="card-costs")

    cells = [_cells(row) for row in rows]
    shown_columns = len(_HEADER) if any(row[-1] for row in cells) else len(_HEADER) - 1
    shown = table(_HEADER[:shown_columns], [row[:shown_columns] for row in cells], topic.title, text_columns=(0, 1, 2))
    footnotes = dict.fromkeys(map(_footnote, rows))
    note = " ".join([*footnotes, data_in_words(found)])
    return card(topic.title, shown, lede=lede, note=note, wide=True, id="card-costs")


def _rows_of(found: Consequences, topic: _Topic) -> list[Row]:
    every_row = records(found.table)
    return [row for analysis in topic.analyses for row in every_row if row["analysis"] == analysis]


def _cells(row: Row) -> list[str]:
    labels = [_in_words(row["term"]), _OUTCOMES[row["outcome"]], _yes_or_no(row["year_effects"])]
    if row["problem"]:
        return [*labels, "no estimate", "", "", "", _printed(row)]
    return [
        *labels,
        with_error(row["estimate"], row["standard_error"], digits=2 if "b/a" in row["term"] else 3),
        p_value(nan if row["p_value"] is None else row["p_value"]),
        f"{row['count']:.0f}",
        percent(row["within_r2"]),
        _printed(row),
    ]


def _printed(row: Row) -> str:
    if row["analysis"] == "smoothed":
        return with_error(*TABLE_3[row["outcome"], row["year_effects"]])
    if row["analysis"] == "sand":
        coefficient, t_statistic = TABLE_4[SAND.index(row["term"])]
        return with_error(coefficient, coefficient / t_statistic, digits=3)
    return ""


def _in_words(term: str) -> str:
    return term.replace("_", " ")


def _yes_or_no(answer: bool) -> str:
    return "Yes" if answer else "No"


def _footnote(row: Row) -> str:
    if row["problem"]:
        return f"No estimate: {row['problem']}"
    if row["clustered_by"]:
        return f"In brackets: standard errors, clustered by {row['clustered_by']}."
    return "In brackets: standard errors."
