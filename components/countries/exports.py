"""What can be taken away from the page."""

from math import nan

from wagerigidity.components.countries import results
from wagerigidity.components.countries.figures import Pair
from wagerigidity.components.countries.low_inflation import cost_card
from wagerigidity.components.countries.regressions import ANALYSES, about_the_data, analysis_card
from wagerigidity.components.countries.state import View
from wagerigidity.components.ui.blocks import Block, cautions, number
from wagerigidity.components.ui.captions import sentence
from wagerigidity.components.ui.take_away import Results, call
from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.comparison import Comparison


def take(view: View) -> Results:
    comparison = view.comparison
    chosen = view.chosen
    sources = [results.source_of(comparison), *_institution_sources(chosen["source"])]
    points = comparison.points.join(comparison.institutions, rsuffix=" (institution)").reset_index(names="name")
    costs = view.question.table().reset_index().assign(economy=view.question.name)
    sheets = {"Correlations": comparison.correlations, "Countries": points, "Low inflation": costs}
    warnings = list(comparison.warnings)
    if view.consequences:
        sheets |= {"Regressions": view.consequences.table, "Dataset-years": view.consequences.data}
        warnings += view.consequences.warnings
    return Results(
        name="Wage rigidity and institutions",
        sheets=sheets,
        printed=_correlation_rows(comparison),
        settings={
            "Sources": " ".join(sources),
            "Left out": ", ".join(chosen["out"]),
            "Your tables": ", ".join(view.files),
        },
        notes=[results.source_of(comparison), sentence(view.captions.credit)],
        warnings=warnings,
        snippet=snippet(view),
        cards=lambda: _report_cards(view),
    )


def snippet(view: View) -> str:
    chosen = view.chosen
    given = {"corrected": chosen["kind"] == "corrected", "leave_out": chosen["out"], "use_own": bool(chosen["own"])}
    given = {name: value for name, value in given.items() if value}
    compared = call("wr.compare_countries", *view.files, institutions=chosen["source"], **given)
    lines = ["import wagerigidity as wr\n", f"result = {compared}", "print(result.summary())"]
    if not view.question.is_own:
        lines.append(f"print({call('wr.cost_of_low_inflation', view.question.name, effect=view.question.effect)})")
    if view.dataset_years:
        lines.append(f"print({call('wr.estimate_consequences', *view.files)}.summary())")
    return "\n".join(lines)


def _correlation_rows(comparison: Comparison) -> list[list[str]]:
    """The table of correlations as text, header first."""
    rows = [["Institution", "Rigidity", "Points", "Pearson", "p-value", "Spearman"]]
    for row in records(comparison.correlations):
        statistics = [row["pearson"], row["pearson_p"], row["spearman"]]
        written = [number(nan if value is None else value, 3) for value in statistics]
        rows.append([comparison.labels[row["institution"]], row["measure"], str(row["count"]), *written])
    return rows


def _institution_sources(source: str) -> list[str]:
    if source not in INSTITUTIONS:
        return ["Institutions: your table."]
    return [
        f"{institution.label}: {institution_rows(institution)['source'].iloc[0]}."
        for institution in INSTITUTIONS[source].values()
    ]


def _report_cards(view: View) -> list[Block]:
    pair = Pair(view.chosen["measure"], view.chosen["institution"])
    cards = [
        *results.leads(view, narrow=False),
        cautions(view.comparison.warnings),
        cost_card(view.question, narrow=False),
        *results.checks(view.comparison, pair, narrow=False),
    ]
    if found := view.consequences:
        cards += [about_the_data(found), *(analysis_card(found, name, narrow=False) for name in ANALYSES)]
    return cards
