"""Wage spells and the selection model to take away: their tables and reports."""

from wagerigidity.estimation.spells.description import SpellDescription
from wagerigidity.estimation.spells.result import SelectionFit
from wagerigidity.reporting.captions import NO_CAPTIONS, Captions
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.html import Block
from wagerigidity.reporting.spells import cards, figures
from wagerigidity.reporting.spells.charts import Origin, is_doubtful
from wagerigidity.reporting.spells.model_cards import SIZE_HEADER, SIZE_NOTE, model_cards, size_rows
from wagerigidity.reporting.words import caution_note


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
