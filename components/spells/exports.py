"""What can be taken away from the page, and from the library's results."""

from dataclasses import replace

from wagerigidity.components.spells import cards, figures
from wagerigidity.components.spells.charts import Origin, is_doubtful
from wagerigidity.components.spells.model_cards import SIZE_HEADER, SIZE_NOTE, model_cards, size_rows
from wagerigidity.components.spells.state import Query, Source, model_options
from wagerigidity.components.ui.blocks import Block
from wagerigidity.components.ui.exported import Results, call
from wagerigidity.components.ui.words import caution_note
from wagerigidity.results.spells import SelectionFit, SpellDescription


def results(found: SpellDescription, model: SelectionFit | None, origin: Origin, macro: Block, code: str) -> Results:
    """`macro` is the number from the Dynamics page that stands beside the panel's own."""
    described = replace(of_description(found, origin, macro), snippet=code)
    return described.joined(of_model(model, origin)) if model else described


def of_description(found: SpellDescription, origin: Origin, macro: Block = None) -> Results:
    def report_cards() -> list[Block]:
        details = [card for tab in ("frequency", "timing", "data") for card in cards.details(found, origin, tab)]
        return [cards.lead(found, origin, macro), *details]

    return Results(
        name=f"Wage spells: {origin.name}",
        sheets={
            "Frequency": found.table,
            "Seasons": found.seasons,
            "Hazard": found.hazard,
            "Synchronisation": found.synchronisation,
        },
        printed=[cards.FREQUENCY_HEADER, *cards.frequency_rows(found)],
        settings={"Data": origin.name},
        notes=[
            f"Shares are per {found.period}.",
            origin.credit,
            *caution_note(["see the report"] if is_doubtful(found) else []),
        ],
        warnings=found.warnings,
        cards=report_cards,
    )


def of_model(model: SelectionFit, origin: Origin) -> Results:
    has_cautions = model.warnings and not origin.is_example
    return Results(
        name=f"The size of wage changes: {origin.name}",
        sheets={
            "Size equation": figures.size_table(model),
            "First step": model.selection.reset_index(),
            "Effects": model.effects.reset_index(),
        },
        printed=[SIZE_HEADER, *size_rows(model)],
        settings={"Data": origin.name},
        notes=[SIZE_NOTE, origin.credit, *caution_note(["see the report"] if has_cautions else [])],
        warnings=model.warnings,
        cards=lambda: model_cards(model, origin),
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
