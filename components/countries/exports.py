"""What can be taken away from the page."""

from collections.abc import Mapping
from math import nan
from typing import Any

from wagerigidity.components.countries import results
from wagerigidity.components.countries.figures import Pair
from wagerigidity.components.ui.blocks import Block, cautions, number
from wagerigidity.components.ui.captions import Captions, sentence
from wagerigidity.components.ui.take_away import Results, call
from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.comparison import Comparison


def take(comparison: Comparison, files: list[str], chosen: Mapping[str, Any], captions: Captions) -> Results:
    """`chosen` holds the values of the page's controls."""
    notes = [results.source_of(comparison), *_institution_sources(chosen["source"])]
    points = comparison.points.join(comparison.institutions, rsuffix=" (institution)").reset_index(names="name")
    return Results(
        name="Wage rigidity and institutions",
        sheets={"Correlations": comparison.correlations, "Countries": points},
        printed=_correlation_rows(comparison),
        settings={"Sources": " ".join(notes), "Left out": ", ".join(chosen["out"]), "Your tables": ", ".join(files)},
        notes=[results.source_of(comparison), sentence(captions.credit)],
        warnings=comparison.warnings,
        snippet=snippet(files, chosen),
        cards=lambda: _report_cards(comparison, chosen, captions),
    )


def snippet(files: list[str], chosen: Mapping[str, Any]) -> str:
    given = {"corrected": chosen["kind"] == "corrected", "leave_out": chosen["out"], "use_own": bool(chosen["own"])}
    given = {name: value for name, value in given.items() if value}
    compared = call("wr.compare_countries", *files, institutions=chosen["source"], **given)
    return f"import wagerigidity as wr\n\nresult = {compared}\nprint(result.summary())"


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


def _report_cards(comparison: Comparison, chosen: Mapping[str, Any], captions: Captions) -> list[Block]:
    pair = Pair(chosen["measure"], chosen["institution"])
    return [
        results.ranking(comparison, chosen["rank"], chosen["country"], captions.credit),
        cautions(comparison.warnings),
        results.institution_card(comparison, chosen["source"], pair, narrow=False),
        *results.checks(comparison, pair, narrow=False),
    ]
