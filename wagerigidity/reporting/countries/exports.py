"""The comparison of countries, and the regressions, to take away: their tables and reports."""

from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.countries.consequences import Consequences
from wagerigidity.reporting.blocks import cautions
from wagerigidity.reporting.countries import charts, institutions
from wagerigidity.reporting.countries.regressions import ANALYSES, about_the_data, analysis_card, printed_rows
from wagerigidity.reporting.countries.summary import data_in_words
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.words import number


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
