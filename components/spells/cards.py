"""The page's words and tables."""

from collections.abc import Sequence
from math import nan

import pandas as pd
from dash import html

from wagerigidity.components.spells import figures
from wagerigidity.components.spells.state import Query, Source, model_options
from wagerigidity.components.ui.blocks import (
    Block,
    badge,
    card,
    cautions,
    chart_card,
    lead_card,
    number,
    percent,
    span,
    stat,
    stats,
    table,
    warning_list,
)
from wagerigidity.components.ui.glossary import linked
from wagerigidity.components.ui.take_away import Results, call
from wagerigidity.data.spells.published import HEADLINE, PAPER, SYNCHRONISED, TABLES, WITHOUT_WORKING_TIME_CUTS
from wagerigidity.estimation.common import Interval, records
from wagerigidity.estimation.spells.description import KINDS, SpellDescription
from wagerigidity.estimation.spells.selection import SelectionFit

_HEADER = ["Observations", "Any change", "Raises", "Cuts", "Mean size", "Of raises", "Of cuts"]


def lead(found: SpellDescription, source: Source, macro: Interval, dynamics_page: str) -> Block:
    months, doubtful = found.calvo_months, bool(source.upload and found.warnings)
    name = f"Data: {source.name}. " if source.upload else "Made to match published frequencies. "
    numbers = stats(
        stat(
            f"Wages that change each {found.period}",
            percent(found.frequency.estimate),
            f"95% interval {span(found.frequency)}",
            ["read the cautions"] * doubtful,
            id="stat-frequency",
        ),
        stat(
            linked("As a [Calvo duration](calvo)"),
            f"{number(months.estimate, 1)} months",
            f"{number(months.low, 1)} to {number(months.high, 1)}",
        ),
        stat(
            html.A("From US wage and price dynamics", href=dynamics_page),
            f"{number(macro.estimate, 1)} months",
            "loosely estimated",
            kind="fit",
        ),
    )
    title = (
        f"{'Taken at face value, a' if doubtful else 'A'} wage lasts about {months.estimate:.0f} months on average"
        if months.estimate > 0
        else "These wages never change"
    )
    return lead_card(
        title,
        [
            None if source.upload else badge(),
            f"{name}For comparison, in France {HEADLINE[1]}% of hourly base wages change each quarter. ",
            *linked("The chart shows the [hazard](hazard) that a [spell](spell) ends."),
        ],
        numbers,
        figures.hazard(found),
        f"Data: {source.name}. Kaplan-Meier hazard with 95% intervals, unweighted, from spells whose start was "
        f"seen. French figure: {PAPER}.",
        "hazard",
        height=380,
    )


def frequency_rows(found: SpellDescription) -> list[list[str]]:
    rows = records(found.table)
    weighted = any(
        abs(a["frequency_all"] - b["frequency_all"]) > 1e-9 for a, b in zip(rows[::2], rows[1::2]) if a["frequency_all"]
    )
    return [
        [
            row["group"] + (", weighted" if row["weighted"] else ", unweighted") * weighted,
            f"{row['observations']:,}",
            *(percent(nan if row[f"frequency_{kind}"] is None else row[f"frequency_{kind}"], 1) for kind in KINDS),
            *(percent(nan if row[f"size_{kind}"] is None else row[f"size_{kind}"] / 100, 1) for kind in KINDS),
        ]
        for row in rows
        if weighted or row["weighted"]
    ]


def description(found: SpellDescription, source: Source) -> list[Block]:
    def published(label: str, values: Sequence[float]) -> list[str]:
        return [
            label,
            f"{values[0]:,}",
            *(f"{value}%" for value in values[1:4]),
            *(percent(value / 100, 1) for value in values[4:]),
        ]

    credit = f"Data: {source.name}."
    french = [
        published(f"France: {name.lower().replace('table a', 'Table A')}", rows["All"]) for name, rows in TABLES.items()
    ]
    by_size = [
        published(f"{name.split(' (')[0]}, {size}", values)
        for name, rows in TABLES.items()
        for size, values in list(rows.items())[1:]
    ]
    others = ", ".join(f"{name.lower()} {value}%" for name, value in WITHOUT_WORKING_TIME_CUTS.items())
    more = [
        html.Summary("France by size of establishment, sector and occupation"),
        table(["Group", *_HEADER], by_size, "French figures by size"),
        html.P(f"Frequency without the cuts in legal working time (Table A1): {others}.", className="source"),
    ]
    beyond = percent(float(found.sizes["share"].iloc[[0, -1]].sum()), 1)
    ledger = table(
        ["What became of the rows", "Rows"],
        [[fate, f"{count:,}"] for fate, count in found.ledger.items() if count],
        "Sample ledger",
    )
    return [
        cautions(found.warnings),
        card(
            "How often, and by how much",
            table(["Group", *_HEADER], frequency_rows(found) + french, "Frequency and size"),
            html.Details(more, className="fold"),
            html.P(
                f"{credit} Shares are per {found.period}; the French ones per quarter, from {PAPER}.",
                className="source",
            ),
            wide=True,
            id="card-frequency",
        ),
        chart_card(
            "When wages change", "Weighted shares of wages raised and cut.", figures.seasons(found), credit, "seasons"
        ),
        chart_card(
            "The size of changes",
            f"Changes other than zero; {beyond} lie beyond the chart.",
            figures.sizes(found),
            credit,
            "sizes",
        ),
        chart_card(
            "How long wages last",
            "Allowing for spells that the data cut short.",
            figures.durations(found),
            credit,
            "durations",
        ),
        card("The sample", ledger),
        _synchronisation(found.synchronisation, credit),
    ]


def _synchronisation(found: pd.DataFrame, credit: str) -> Block:
    title = "Do establishments change their wages together?"
    if not len(found):
        return card(
            title,
            html.P("This needs a column of establishments, with two or more jobs in each.", className="lede"),
            wide=True,
        )
    rows = [[name, *map(percent, values), percent(SYNCHRONISED[name])] for name, *values in found.to_numpy()]
    header = [
        "Counted as together when",
        "Of wage changes",
        "If independent",
        "Of periods with a change",
        "If independent",
        "France",
    ]
    note = (
        f"{credit} Independence is at the sample's frequency, so a common season also counts as acting together. "
        f"France: {PAPER}."
    )
    return card(
        title,
        table(header, rows, "Synchronisation"),
        html.P(note, className="source"),
        wide=True,
        id="card-synchronisation",
    )


def model_cards(model: SelectionFit, source: Source) -> list[Block]:
    def written(row: "pd.Series[float]") -> str:
        return f"{number(row['estimate'], 3)} ({number(row['standard_error'], 3)})"

    credit = (
        f"Data: {source.name}; {model.observations:,} observations, {model.changes:,} changes. Standard errors are "
        f"clustered by {model.clustered_by} and allow for the first step. After {PAPER}, Appendix C."
    )
    naive = {name: written(row) for name, row in model.naive.iterrows()}
    size = [[name, written(row), naive.get(name, "")] for name, row in ((str(n), r) for n, r in model.size.iterrows())]
    first = model.selection.apply(written, axis=1).unstack("equation").fillna("")
    first = first.reindex(model.selection.index.get_level_values("regressor").unique())
    effects = model.effects.map(lambda value: number(100 * value, 1)).reindex(first.index).fillna("")
    titles = {"raise": "Towards a raise", "cut": "Towards a cut", "both": "Up, for both"}
    header = ["Regressor", *(titles[str(name)] for name in first), *(f"Chance of a {name}, points" for name in effects)]
    return [
        chart_card(
            "What moves the size of a change",
            linked(
                "The model assumes that wages change only when the wanted change is large. If so, OLS on the changes "
                "alone is [biased](selection). Lines are [95% intervals](interval)."
            ),
            figures.coefficients(model),
            credit,
            "coefficients",
            height=110 + 34 * len(model.naive),
            wide=True,
            above=warning_list(model.warnings),
        ),
        card(
            "The size equation",
            table(["Regressor", "Corrected", "OLS on changes"], size, "Size equation"),
            html.P(
                "Standard errors in brackets. Rows named A and a number are the correction terms. Seasons are "
                "measured against the last of the year.",
                className="source",
            ),
            wide=True,
            id="card-size",
        ),
        card(
            "The chance of a change",
            table(header, pd.concat([first, effects], axis=1).reset_index().to_numpy().tolist(), "First step"),
            html.P(
                "Probit coefficients with standard errors, and average marginal effects. Durations are measured "
                "against longer ones." + " Sigma is the random effect's standard deviation." * ("sigma" in first.index),
                className="source",
            ),
            wide=True,
        ),
    ]


def snippet(source: Source, query: Query, model: Query | None, macro: str | None) -> str:
    panel = [source.upload.name] if source.upload else []
    lines = [
        "import wagerigidity as wr\n",
        "spells = "
        + call("wr.describe_spells", *panel, **source.options, **{"by": query["by"]} if query.get("by") else {}),
        "print(spells.summary())",
    ]
    if model is not None:
        lines += [
            "model = "
            + call(
                "wr.fit_spells", *panel, **source.options, **model_options(model), **{"macro": macro} if macro else {}
            ),
            "print(model.summary())",
        ]
    return "\n".join(lines)


def results(
    found: SpellDescription, model: SelectionFit | None, source: Source, first_card: Block, code: str
) -> Results:
    sheets = {
        "Frequency": found.table,
        "Seasons": found.seasons,
        "Hazard": found.hazard,
        "Synchronisation": found.synchronisation,
    }
    if model:
        sheets |= {
            "Size equation": figures.size_table(model),
            "First step": model.selection.reset_index(),
            "Effects": model.effects.reset_index(),
        }
    return Results(
        f"Wage spells: {source.name}",
        sheets,
        [["Group", *_HEADER], *frequency_rows(found)],
        {"Data": source.name},
        [f"Shares are per {found.period}."],
        list(dict.fromkeys([*found.warnings, *(model.warnings if model else [])])),
        code,
        lambda: [first_card, *description(found, source), *(model_cards(model, source) if model else [])],
    )
