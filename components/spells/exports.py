"""What can be taken away from the page."""

from wagerigidity.components.spells import cards, figures
from wagerigidity.components.spells.model_cards import model_cards
from wagerigidity.components.spells.state import Query, Source, model_options
from wagerigidity.components.ui.blocks import (
    Block,
)
from wagerigidity.components.ui.take_away import Results, call, caution_note
from wagerigidity.estimation.spells.description import SpellDescription
from wagerigidity.estimation.spells.result import SelectionFit


def results(
    found: SpellDescription, model: SelectionFit | None, source: Source, first_card: Block, code: str
) -> Results:
    sheets = {
        "Frequency": found.table,
        "Seasons": found.seasons,
        "Hazard": found.hazard,
        "Synchronisation": found.synchronisation,
    }
    warnings = list(found.warnings)
    if model:
        sheets |= {
            "Size equation": figures.size_table(model),
            "First step": model.selection.reset_index(),
            "Effects": model.effects.reset_index(),
        }
        warnings += model.warnings

    def report_cards() -> list[Block]:
        shown = [
            first_card,
            *(card for tab in ("frequency", "timing", "data") for card in cards.details(found, source, tab)),
        ]
        if model:
            shown += model_cards(model, source)
        return shown

    return Results(
        name=f"Wage spells: {source.name}",
        sheets=sheets,
        printed=[cards.FREQUENCY_HEADER, *cards.frequency_rows(found)],
        settings={"Data": source.name},
        notes=[
            f"Shares are per {found.period}.",
            source.credit,
            *caution_note(["see the report"] if source.upload and warnings else []),
        ],
        warnings=list(dict.fromkeys(warnings)),
        snippet=code,
        cards=report_cards,
    )


def snippet(source: Source, query: Query, model: Query | None, macro: str | None) -> str:
    """Python that reproduces the screen. `macro` is the name of the file of macro series, if there is one."""
    panel = [source.upload.as_argument] if source.upload else []
    grouping = {"by": query["by"]} if query.get("by") else {}
    lines = [
        "import wagerigidity as wr\n",
        "spells = " + call("wr.describe_spells", *panel, **source.options, **grouping),
        "print(spells.summary())",
    ]
    if model is not None:
        options = source.options | model_options(model)
        if macro:
            options["macro"] = macro
        lines += ["model = " + call("wr.fit_spells", *panel, **options), "print(model.summary())"]
    return "\n".join(lines)
