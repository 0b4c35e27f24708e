"""Wage spells and the selection model as text, JSON, tables and reports."""

from typing import Any

import pandas as pd

from wagerigidity.estimation.common import defined, records
from wagerigidity.estimation.overview import Overview
from wagerigidity.estimation.spells.description import KINDS, SpellDescription
from wagerigidity.estimation.spells.selection import SelectionFit
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.captions import NO_CAPTIONS, Captions
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.reporter import Reporter, Say, warnings_in_json, with_warnings
from wagerigidity.reporting.spells import cards, charts, figures
from wagerigidity.reporting.spells.cards import SIZE_HEADER, SIZE_NOTE, model_cards, size_rows
from wagerigidity.reporting.spells.charts import Origin, is_doubtful
from wagerigidity.reporting.words import caution_note


def description_summary(found: SpellDescription, say: Say) -> str:
    paragraphs = [
        f"Share of wages that change each {found.period}: {found.frequency}\n"
        f"Calvo duration in months: {found.calvo_months}"
    ]
    for table in (found.table, found.seasons, found.hazard.head(13), found.synchronisation):
        if len(table):
            paragraphs.append(table.to_string(index=False, float_format="{:.3f}".format))
    paragraphs.append("\n".join(f"{count:>12,}  {fate}" for fate, count in found.ledger.items() if count))
    return with_warnings(paragraphs, found.notices, say)


def description_to_dict(found: SpellDescription) -> dict[str, Any]:
    everyone = found.table.iloc[0]
    return {
        "version": 1,
        "period": found.period,
        "frequency": {kind: defined(everyone[f"frequency_{kind}"]) for kind in KINDS},
        "size": {kind: defined(everyone[f"size_{kind}"]) for kind in KINDS},
        "calvo_months": found.calvo_months.to_dict(),
        "table": records(found.table),
        "seasons": records(found.seasons),
        "hazard": records(found.hazard),
        "synchronisation": records(found.synchronisation),
        "ledger": dict(found.ledger),
        **warnings_in_json(found.notices),
    }


def description_overview(found: SpellDescription) -> Overview:
    weighted = found.table[found.table["weighted"]]
    return Overview(
        title="Wage spells" + (" (simulated)" if found.is_example else ""),
        lines=[
            f"Share of wages that change each {found.period}: {found.frequency}.",
            f"Calvo duration in months: {found.calvo_months}.",
        ],
        table=weighted[["group", "observations", "frequency_increase", "frequency_decrease", "size_all"]],
        notices=found.notices,
    )


def model_summary(model: SelectionFit, say: Say) -> str:
    tables = {
        "Size equation": model.size,
        "Naive OLS": model.naive,
        "First step": model.selection,
        "Effects on the chances": model.effects,
    }
    paragraphs = [
        f"{model.observations:,} observations, {model.changes:,} changes; errors clustered by {model.clustered_by}"
    ]
    for title, table in tables.items():
        if len(table):
            paragraphs.append(f"{title}\n{table.to_string(float_format='{:.4f}'.format)}")
    return with_warnings(paragraphs, model.notices, say)


def model_to_dict(model: SelectionFit) -> dict[str, Any]:
    return {
        "size_equation": _by_regressor(model.size),
        "naive_ols": _by_regressor(model.naive),
        "selection": records(model.selection.reset_index()),
        "effects": records(model.effects.reset_index()),
        **warnings_in_json(model.notices),
    }


def model_overview(model: SelectionFit) -> Overview:
    return Overview(
        title="Selection model of wage changes" + (" (simulated)" if model.is_example else ""),
        lines=[f"{model.observations:,} observations, {model.changes:,} changes. The size equation, in points:"],
        table=model.size[["estimate", "low", "high"]].reset_index(),
        notices=model.notices,
    )


def _by_regressor(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return dict(zip(table.index, records(table[["estimate", "low", "high"]])))


def of_description(found: SpellDescription, captions: Captions = NO_CAPTIONS, macro: Block = None) -> Export:
    origin = Origin(found.is_example, captions)
    view = cards.SpellsView(found, origin)

    return Export(
        name=f"Wage spells: {origin.name}",
        sheets={
            "Frequency": found.table,
            "Seasons": found.seasons,
            "Hazard": found.hazard,
            "Synchronisation": found.synchronisation,
        },
        printed=[cards.FREQUENCY_HEADER, *cards.frequency_rows(found)],
        settings={"Data": origin.name},
        footnotes=[
            f"Shares are per {found.period}.",
            origin.credit,
            *caution_note(["see the report"] if is_doubtful(found) else []),
        ],
        notices=found.notices,
        cards=lambda: [cards.lead(view, macro), *(tab.cards(view) for tab in cards.TABS.values())],
    )


def of_model(model: SelectionFit, captions: Captions = NO_CAPTIONS) -> Export:
    origin = Origin(model.is_example, captions)
    return Export(
        name=f"The size of wage changes: {origin.name}",
        sheets={
            "Size equation": figures.size_table(model),
            "First step": model.selection.reset_index(),
            "Effects": model.effects.reset_index(),
        },
        printed=[SIZE_HEADER, *size_rows(model)],
        settings={"Data": origin.name},
        footnotes=[SIZE_NOTE, origin.credit, *caution_note(["see the report"] if is_doubtful(model) else [])],
        notices=model.notices,
        cards=lambda: model_cards(model, origin),
    )


DESCRIPTION = Reporter(
    description_summary, description_to_dict, description_overview, charts.of_description, of_description
)
MODEL = Reporter(model_summary, model_to_dict, model_overview, charts.of_model, of_model)
