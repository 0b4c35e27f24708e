"""What can be taken away from the page, and from the library's results."""

from collections.abc import Mapping
from dataclasses import replace
from math import nan
from typing import Any

import pandas as pd

from wagerigidity.components.countries import charts, results
from wagerigidity.components.countries.figures import Pair
from wagerigidity.components.countries.low_inflation import cost_card
from wagerigidity.components.countries.regressions import ANALYSES, about_the_data, analysis_card, printed_rows
from wagerigidity.components.countries.state import View
from wagerigidity.components.distributions.wording import in_words
from wagerigidity.components.ui import blocks
from wagerigidity.components.ui.blocks import card, card_of, cautions
from wagerigidity.components.ui.captions import sentence
from wagerigidity.components.ui.exported import Results, call
from wagerigidity.components.ui.words import number
from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.common import records
from wagerigidity.estimation.wages.checks.verdicts.result import TITLES, Status, Verdict
from wagerigidity.results.countries import Comparison, Consequences


def take(view: View) -> Results:
    chosen = view.chosen
    pair = Pair(chosen["measure"], chosen["institution"])
    compared = of_comparison(view.comparison)
    costs = view.question.table().reset_index().assign(economy=view.question.name)
    on_screen = replace(
        compared,
        sheets={**compared.sheets, "Low inflation": costs},
        settings={**compared.settings, "Left out": ", ".join(chosen["out"]), "Your tables": ", ".join(view.files)},
        notes=[*compared.notes, sentence(view.captions.credit)],
        snippet=snippet(view),
        cards=lambda: [
            *results.leads(view, narrow=False),
            cautions(view.comparison.warnings),
            cost_card(view.question, narrow=False),
            *results.checks(view.comparison, pair, narrow=False),
        ],
    )
    return on_screen.joined(of_consequences(view.consequences)) if view.consequences else on_screen


def of_comparison(comparison: Comparison) -> Results:
    pair = charts.usual_pair(comparison)
    clashing = {name: f"{name} (institution)" for name in comparison.points}
    points = comparison.points.join(comparison.institutions.rename(columns=clashing)).reset_index(names="name")
    sources = [charts.source_of(comparison), *_institution_sources(comparison.source)]
    return Results(
        name="Wage rigidity and institutions",
        sheets={"Correlations": comparison.correlations, "Countries": points},
        printed=_correlation_rows(comparison),
        settings={"Sources": " ".join(sources), "Left out": ", ".join(points["name"][~points["used"]])},
        notes=[charts.source_of(comparison)],
        warnings=comparison.warnings,
        cards=lambda: [
            results.ranking(comparison, "nominal", country="", credit="", narrow=False),
            results.institution_card(comparison, pair, narrow=False),
            cautions(comparison.warnings),
            *results.checks(comparison, pair, narrow=False),
        ],
    )


def of_consequences(found: Consequences) -> Results:
    return Results(
        name="Consequences of wage rigidity",
        sheets={"Regressions": found.table, "Dataset-years": found.data},
        printed=printed_rows(found),
        settings={"Dataset-years": str(len(found.data))},
        notes=["In brackets: standard errors.", found.about_the_data],
        warnings=found.warnings,
        cards=lambda: [about_the_data(found), *(analysis_card(found, name, narrow=False) for name in ANALYSES)],
    )


def of_study(table: pd.DataFrame, pooled: pd.DataFrame, warnings: list[str]) -> Results:
    """`table` has the study's dataset-years, and `pooled` a row for each dataset."""
    header = ["Country", "Dataset", *TITLES.values(), "Cautions"]
    rows = [
        [row["country"], row["dataset"], *(_verdict(row, name) for name in TITLES), row["cautions"]]
        for row in pooled.to_dict("records")
    ]
    shown = blocks.table(header, rows, "Verdicts", text_columns=range(len(header)))
    return Results(
        name="A study of wage rigidity",
        sheets={"Dataset-years": table, "Verdicts": pooled},
        printed=[row[:-1] for row in (header, *rows)],
        settings={"Datasets": str(len(pooled))},
        notes=["Ranges cover sampling error and every credible model. The report has each dataset's cautions."],
        warnings=warnings,
        cards=lambda: [card_of(charts.study(pooled)), card("The verdicts", shown, wide=True), cautions(warnings)],
    )


def _verdict(row: Mapping[Any, Any], name: str) -> str:
    estimate, low, high, status = (row[f"verdict_{name}{end}"] for end in ("", "_low", "_high", "_status"))
    return f"{in_words(Verdict(estimate, low, high, Status(status), reason=''))}, {status}"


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
