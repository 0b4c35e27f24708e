"""Wage spells and the selection model as text and as JSON."""

from typing import Any

import pandas as pd

from wagerigidity.estimation.common import defined, records
from wagerigidity.estimation.overview import Overview
from wagerigidity.estimation.spells.description import KINDS, SpellDescription
from wagerigidity.estimation.spells.result import SelectionFit
from wagerigidity.reporting.reporter import Say, warnings_in_json, with_warnings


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
