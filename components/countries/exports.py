"""What can be taken away from the page."""

from collections.abc import Mapping
from typing import Any

from wagerigidity.components.countries import results
from wagerigidity.components.ui.blocks import Block, cautions, number
from wagerigidity.components.ui.take_away import Results, call
from wagerigidity.data.countries.published import INSTITUTIONS, institution_rows
from wagerigidity.estimation.common import records
from wagerigidity.verbs.countries import Comparison


def snippet(files: list[str], chosen: Mapping[str, Any]) -> str:
    given = {"corrected": chosen["kind"] == "corrected", "leave_out": chosen["out"], "use_own": bool(chosen["own"])}
    given = {name: value for name, value in given.items() if value}
    compared = call("wr.compare_countries", *files, institutions=chosen["source"], **given)
    return f"import wagerigidity as wr\n\nresult = {compared}\nprint(result.summary())"


def take(comparison: Comparison, files: list[str], chosen: Mapping[str, Any]) -> Results:
    def cards() -> list[Block]:
        return [
            results.ranking(comparison, chosen["rank"], chosen["country"]),
            cautions(comparison.warnings),
            *results.institution_cards(comparison, chosen["source"], chosen["measure"], chosen["institution"], False),
            results.against_each_other(comparison, False),
        ]

    rows = [
        [comparison.labels[row["institution"]], row["measure"], str(row["count"])]
        + [number(float("nan") if row[name] is None else row[name], 3) for name in ("pearson", "pearson_p", "spearman")]
        for row in records(comparison.correlations)
    ]
    cited = [
        f"{each.label}: {institution_rows(each)['source'].iloc[0]}."
        for each in INSTITUTIONS.get(chosen["source"], {}).values()
    ]
    notes = [results.source_of(comparison), *(cited or [f"Institutions: {', '.join(files)}."])]
    points = comparison.points.join(comparison.institutions, rsuffix=" (institution)").reset_index(names="name")
    return Results(
        "Wage rigidity and institutions",
        {"Correlations": comparison.correlations, "Countries": points},
        [["Institution", "Rigidity", "Points", "Pearson", "p-value", "Spearman"], *rows],
        {"Sources": " ".join(notes), "Left out": ", ".join(chosen["out"]), "Your tables": ", ".join(files)},
        notes,
        comparison.warnings,
        snippet(files, chosen),
        cards,
    )
