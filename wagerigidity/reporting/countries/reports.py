"""The comparison of countries, and the regressions, as text, JSON, tables and reports."""

from typing import Any

from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.countries.consequences import Consequences
from wagerigidity.estimation.overview import Overview
from wagerigidity.reporting.blocks import cautions
from wagerigidity.reporting.countries import charts, institutions
from wagerigidity.reporting.countries.charts import data_in_words
from wagerigidity.reporting.countries.regressions import ANALYSES, about_the_data, analysis_card, printed_rows
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.reporter import Reporter, Say, warnings_in_json, with_warnings
from wagerigidity.reporting.words import number


def _kind_in_words(found: Comparison) -> str:
    if found.corrected:
        return "Error-corrected estimates (Dickens et al. 2006)"
    return "Simple measures (Dickens et al. 2007)"


def comparison_summary(found: Comparison, say: Say) -> str:
    points = found.points.sort_values("nominal", ascending=False)[["nominal", "real", "own", "used"]]
    as_number = "{:.3f}".format
    paragraphs = [
        _kind_in_words(found),
        points.to_string(float_format=as_number, na_rep="-"),
        found.correlations.to_string(index=False, float_format=as_number, na_rep="-"),
    ]
    return with_warnings(paragraphs, found.notices, say)


def comparison_to_dict(found: Comparison) -> dict[str, Any]:
    return {
        "kind": "corrected" if found.corrected else "simple",
        "correlations": records(found.correlations),
        "countries": records(found.points.reset_index(names="name")),
        **warnings_in_json(found.notices),
    }


def comparison_overview(found: Comparison) -> Overview:
    correlations = found.correlations.pivot(index="institution", columns="measure", values="pearson")
    own = found.points["own"].sum()
    return Overview(
        title=f"{_kind_in_words(found)}, against institutions",
        lines=[f"{len(found.points) - own} published countries and {own} own datasets. Pearson's correlations:"],
        table=correlations.rename_axis(columns=None).reset_index(),
        notices=found.notices,
    )


def consequences_summary(found: Consequences, say: Say) -> str:
    shown = found.table.drop(columns=["low", "high", "within_r2"]).fillna({"problem": "", "clustered_by": ""})
    text = shown.to_string(index=False, float_format="{:.3f}".format, na_rep="-")
    return with_warnings([text], found.notices, say)


def consequences_to_dict(found: Consequences) -> dict[str, Any]:
    return {
        "regressions": records(found.table),
        "residuals": records(found.residuals),
        **warnings_in_json(found.notices),
    }


def consequences_overview(found: Consequences) -> Overview:
    effects = found.table[found.table["analysis"] == "smoothed"]
    return Overview(
        title=f"Regressions on {len(found.data)} dataset-years",
        lines=[data_in_words(found), f"The unemployment effect b/a; .table has all {len(found.table)} coefficients."],
        table=effects[["outcome", "year_effects", "estimate", "low", "high"]],
        notices=found.notices,
    )


def of_comparison(comparison: Comparison) -> Export:
    pair = charts.usual_pair(comparison)
    clashing = {name: f"{name} (institution)" for name in comparison.points}
    points = comparison.points.join(comparison.institutions.rename(columns=clashing)).reset_index(names="name")
    sources = [charts.source_of(comparison), *_institution_sources(comparison.source)]
    return Export(
        name="Wage rigidity and institutions",
        sheets={"Correlations": comparison.correlations, "Countries": points},
        printed=_correlation_rows(comparison),
        settings={"Sources": " ".join(sources), "Left out": ", ".join(points["name"][~points["used"]])},
        footnotes=[charts.source_of(comparison)],
        notices=comparison.notices,
        cards=lambda: [
            institutions.ranking(comparison, "nominal", country="", credit="", narrow=False),
            institutions.institution_card(comparison, pair, narrow=False),
            cautions(comparison.notices),
            *institutions.checks(comparison, pair, narrow=False),
        ],
    )


def of_consequences(found: Consequences) -> Export:
    return Export(
        name="Consequences of wage rigidity",
        sheets={"Regressions": found.table, "Dataset-years": found.data},
        printed=printed_rows(found),
        settings={"Dataset-years": str(len(found.data))},
        footnotes=["In brackets: standard errors.", data_in_words(found)],
        notices=found.notices,
        cards=lambda: [about_the_data(found), *(analysis_card(found, name, narrow=False) for name in ANALYSES)],
    )


def _correlation_rows(comparison: Comparison) -> list[list[str]]:
    """The table of correlations as text, header first."""
    rows = [["Institution", "Rigidity", "Points", "Pearson", "p-value", "Spearman"]]
    for row in comparison.correlations.to_dict("records"):
        written = [number(row[name], 3) for name in ("pearson", "pearson_p", "spearman")]
        rows.append([comparison.labels[row["institution"]], row["measure"], str(row["count"]), *written])
    return rows


def _institution_sources(source: str) -> list[str]:
    if source not in INSTITUTIONS:
        return ["Institutions: your table."]
    return [
        f"{institution.label}: {institution_rows(institution)['source'].iloc[0]}."
        for institution in INSTITUTIONS[source].values()
    ]


COMPARISON = Reporter(comparison_summary, comparison_to_dict, comparison_overview, charts.of_comparison, of_comparison)
CONSEQUENCES = Reporter(
    consequences_summary, consequences_to_dict, consequences_overview, charts.of_consequences, of_consequences
)
