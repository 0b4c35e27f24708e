"""The cards on who is rigid and which institutions go with it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from math import isnan, nan

from wagerigidity.data.countries import published
from wagerigidity.data.countries.points import OwnTables, compare
from wagerigidity.data.countries.published import PAPER_2006, PAPER_2007
from wagerigidity.estimation.countries.association import FEWEST_POINTS, Association, associate
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.notices import Notice
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import (
    Block,
    card,
    card_of,
    cautions,
    fold,
    lead_card,
    stat,
    stats,
    table,
    warning_list,
)
from wagerigidity.reporting.captions import sentence
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.countries import charts, figures
from wagerigidity.reporting.countries.figures import Pair, Pixels
from wagerigidity.reporting.glossary import with_terms
from wagerigidity.reporting.html import Plot
from wagerigidity.reporting.theme import MEASURES, axis
from wagerigidity.reporting.words import number, p_value


def ranking(comparison: Comparison, measure: str, country: str, credit: str, narrow: bool) -> Block:
    chart = charts.ranking(comparison, measure, country, narrow)
    terms = {
        "Error-corrected": "corrected",
        "Simple measures": "simple",
        f"{measure} rigidity": measure,
        "stayers": "stayer",
    }
    lede = with_terms(chart.explanation, terms)
    if comparison.corrected:
        lede.append(" The paper prints only the highest and lowest of each. Your own results appear beside them.")
    else:
        lede.append(html.Span(" Click a bar for details.", className="online"))
    credited = replace(chart, source=f"{chart.source} {sentence(credit)}".strip())
    plot = Plot(chart.figure, chart.height, "with-own" if comparison.points["own"].any() else "", click="country")
    return lead_card(credited, lede, numbers=None, plot=plot)


def against_each_other(comparison: Comparison, narrow: bool) -> Block:
    used = comparison.points[comparison.points["used"]]
    found = associate(used["nominal"].to_numpy(float), used["real"].to_numpy(float))
    if found.count < FEWEST_POINTS:
        return None
    here = f"Here the correlation is {number(found.pearson)} ({p_value(found.pearson_p)})."
    figure = figures.labelled_scatter(
        comparison,
        x=100 * comparison.points["nominal"],
        x_axis=axis(MEASURES["nominal"].label, percent=True),
        measure="real",
        pixels=Pixels(width=270 if narrow else 900, height=330),
    )
    chart = Chart(
        title="Do the two rigidities go together?",
        explanation=(
            f"{here} {PAPER_2006} report {number(published.NOMINAL_WITH_REAL_2006)} for their error-corrected "
            "estimates."
        ),
        figure=figure,
        source=charts.source_of(comparison),
        name="nominal-real",
        height=400,
    )
    return card_of(chart, click="country-again")


def checks(comparison: Comparison, pair: Pair, narrow: bool) -> list[Block]:
    return [_grid(comparison, pair, narrow), agreement(), against_each_other(comparison, narrow)]


def institution_card(comparison: Comparison, pair: Pair, narrow: bool) -> Block:
    chart = charts.scatter(comparison, pair, width=270 if narrow else 440)
    return card_of(
        chart,
        lede=[html.Span("Click a country to leave it out. ", className="online"), chart.explanation],
        above=_correlations(comparison.association(*pair), pair.measure),
        click="leave",
    )


def _correlations(found: Association, measure: str) -> Block:
    if isnan(found.pearson):
        text = "Too few points that vary for a correlation. Your own results count only if you tick that they should."
        return html.P(text, className="lede", id="stat-pearson")
    pearson = stat(
        label="Correlation",
        value=number(found.pearson),
        detail=f"{p_value(found.pearson_p)}, {found.count} points",
        kind=measure,
        id="stat-pearson",
    )
    return stats(
        pearson,
        stat("Of ranks", number(found.spearman), p_value(found.spearman_p), kind=measure),
        stat("Leaving one out", f"{number(found.lowest)} to {number(found.highest)}", "", kind=measure),
    )


def _grid(comparison: Comparison, chosen: Pair, narrow: bool) -> Block:
    chart = charts.grid(comparison, chosen, columns=2 if narrow else 4)
    explanation = [chart.explanation, html.Span(" Click a point to enlarge its chart.", className="online")]
    return card_of(chart, lede=explanation, click="enlarge")


@cache
def agreement() -> Block:
    """Our correlations for all 16 countries against what the papers say."""
    comparison = compare(OwnTables(), corrected=False, source="study")
    rows = []
    for institution, (nominal_sign, real_sign, significant) in published.FINDINGS_2006.items():
        label = comparison.labels[institution].partition(" (")[0]
        correlations = published.CORRELATIONS_2007.get(institution, (nan, nan))
        for measure, sign, printed in zip(MEASURES, (nominal_sign, real_sign), correlations):
            found = comparison.association(measure, institution)
            finding = _finding(sign, significant)
            verdict = _verdict(found, sign, significant)
            rows.append([label, measure[0], number(found.pearson), number(printed), finding, verdict])

    text = (
        f"All 16 countries, on the simple measures that {PAPER_2007} use. {PAPER_2006} use error-corrected "
        "estimates, which they do not print, and other sources for coverage, indexation and the minimum wage."
    )
    header = ["Institution", "With", "Here", "2007 article", "2006 paper", "Against 2006"]
    shown = table(header, rows, "Agreement with the papers", text_columns=(0, 1, 4, 5))
    note = "Significant means at 10% in a one-tailed test, as in the 2006 paper."
    return card("Where this agrees with the papers", shown, lede=text, note=note, wide=True)


def _finding(sign: int, significant: bool | None) -> str:
    """What the 2006 paper says. `significant` is None where it does not tell."""
    direction = "Positive" if sign == 1 else "Negative"
    if significant is None:
        return direction
    return f"{direction}, significant" if significant else f"{direction}, not significant"


def _verdict(found: Association, sign: int, significant: bool | None) -> str:
    if found.pearson * sign < 0:
        return "Opposite sign"
    # The paper calls a correlation significant at 10% in a one-tailed test, which is 20% in ours.
    significant_here = found.pearson_p < 0.2
    if significant is None or significant == significant_here:
        return "Agrees"
    return "Same sign, but significant here" if significant_here else "Same sign, but not significant here"


def about_own_results(notices: Sequence[Notice]) -> Block:
    """A study has a line for each dataset, which would push every tab out of sight."""
    if len(notices) <= 4:
        return cautions(notices)
    title = f"Before you quote your results: {len(notices)} cautions"
    return html.Div(fold(title, warning_list(notices)), className="wide", id="cautions")
