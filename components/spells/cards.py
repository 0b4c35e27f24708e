"""The cards that describe a panel: how often wages change, when, and by how much."""

from collections.abc import Sequence
from math import nan
from typing import Any

import pandas as pd
from dash import html

from wagerigidity.components.spells import figures
from wagerigidity.components.spells.state import Source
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
)
from wagerigidity.components.ui.glossary import linked
from wagerigidity.data.spells.published import HEADLINE, PAPER, SYNCHRONISED, TABLES, WITHOUT_WORKING_TIME_CUTS
from wagerigidity.estimation.common import Interval, records
from wagerigidity.estimation.spells.description import KINDS, SpellDescription

FREQUENCY_HEADER = ["Group", "Observations", "Any change", "Raises", "Cuts", "Mean size", "Of raises", "Of cuts"]


def lead(found: SpellDescription, source: Source, macro: Interval, dynamics_page: str) -> Block:
    """`macro` is the duration of wages that the page at `dynamics_page` estimates."""
    doubtful = bool(source.upload and found.warnings)
    origin = f"Data: {source.name}." if source.upload else "Made to match published frequencies."
    french_frequency = HEADLINE[1]
    explanation = [
        None if source.upload else badge(),
        f"{origin} For comparison, in France {french_frequency}% of hourly base wages change each quarter. ",
        *linked("The chart shows the [hazard](hazard) that a [spell](spell) ends."),
    ]
    return lead_card(
        title=_title(found.calvo_months.estimate, doubtful),
        explanation=explanation,
        numbers=_headline_numbers(found, doubtful, macro, dynamics_page),
        figure=figures.hazard(found),
        source=(
            f"{source.credit} Kaplan-Meier hazard with 95% intervals, unweighted, from spells whose start was "
            f"seen. French figure: {PAPER}."
        ),
        name="hazard",
        className="lead-chart",
    )


def _title(months: float, doubtful: bool) -> str:
    if months > 0:
        opening = "Taken at face value, a wage" if doubtful else "A wage"
        return f"{opening} lasts about {months:.0f} months on average"
    return "These wages never change"


def _headline_numbers(found: SpellDescription, doubtful: bool, macro: Interval, dynamics_page: str) -> Block:
    months = found.calvo_months
    frequency = stat(
        label=f"Wages that change each {found.period}",
        value=percent(found.frequency.estimate),
        detail=f"95% interval {span(found.frequency)}",
        flags=["read the cautions"] if doubtful else [],
        id="stat-frequency",
    )
    duration = stat(
        label=linked("As a [Calvo duration](calvo)"),
        value=f"{number(months.estimate, 1)} months",
        detail=f"{number(months.low, 1)} to {number(months.high, 1)}",
    )
    from_macro = stat(
        label=html.A("From US wage and price dynamics", href=dynamics_page),
        value=f"{number(macro.estimate, 1)} months",
        detail="loosely estimated",
        kind="fit",
    )
    return stats(frequency, duration, from_macro)


def details(found: SpellDescription, source: Source, tab: str) -> list[Block]:
    """The cards of one tab."""
    if tab == "frequency":
        return [cautions(found.warnings), _frequency(found, source.credit)]
    if tab == "timing":
        return _timing(found, source.credit)
    if tab == "data":
        ledger = [[fate, f"{count:,}"] for fate, count in found.ledger.items() if count]
        return [card("The sample", table(["What became of the rows", "Rows"], ledger, "Sample ledger"))]
    return []


def _timing(found: SpellDescription, credit: str) -> list[Block]:
    seasons = chart_card(
        title="When wages change",
        explanation="Weighted shares of wages raised and cut.",
        figure=figures.seasons(found),
        source=credit,
        name="seasons",
    )
    # The first and last bins are open-ended, and are not drawn.
    beyond = float(found.sizes["share"].iloc[[0, -1]].sum())
    sizes = chart_card(
        title="The size of changes",
        explanation=f"Changes other than zero; {percent(beyond, 1)} lie beyond the chart.",
        figure=figures.sizes(found),
        source=credit,
        name="sizes",
    )
    durations = chart_card(
        title="How long wages last",
        explanation="Allowing for spells that the data cut short.",
        figure=figures.durations(found),
        source=credit,
        name="durations",
        wide=True,
    )
    return [seasons, sizes, durations, _synchronisation(found.synchronisation, credit)]


def _frequency(found: SpellDescription, credit: str) -> Block:
    rows = frequency_rows(found)
    for name, groups in TABLES.items():
        label = name.lower().replace("table a", "Table A")
        rows.append(_french_row(f"France: {label}", groups["All"]))
    note = f"{credit} Shares are per {found.period}; the French ones per quarter, from {PAPER}."
    return card(
        "How often, and by how much",
        table(FREQUENCY_HEADER, rows, "Frequency and size"),
        _france_in_detail(),
        html.P(note, className="source"),
        wide=True,
        id="card-frequency",
    )


def frequency_rows(found: SpellDescription) -> list[list[str]]:
    """Each group's frequencies and sizes as text: both weighted and unweighted only if the weights matter."""
    rows = records(found.table)
    weights_matter = _weights_matter(rows)
    written = []
    for row in rows:
        label = row["group"]
        if weights_matter:
            label += ", weighted" if row["weighted"] else ", unweighted"
        elif not row["weighted"]:
            continue
        frequencies = [percent(_or_nan(row[f"frequency_{kind}"]), 1) for kind in KINDS]
        sizes = [percent(_or_nan(row[f"size_{kind}"]) / 100, 1) for kind in KINDS]
        written.append([label, f"{row['observations']:,}", *frequencies, *sizes])
    return written


def _weights_matter(rows: list[dict[str, Any]]) -> bool:
    """The rows come in pairs, one with weights and one without."""
    frequencies = [row["frequency_all"] for row in rows]
    pairs = zip(frequencies[::2], frequencies[1::2])
    return any(abs(first - second) > 1e-9 for first, second in pairs if first)


def _or_nan(value: float | None) -> float:
    return nan if value is None else value


def _france_in_detail() -> Block:
    rows = []
    for name, groups in TABLES.items():
        wages = name.partition(" (")[0]
        rows += [_french_row(f"{wages}, {size}", values) for size, values in groups.items() if size != "All"]
    others = ", ".join(f"{name.lower()} {value}%" for name, value in WITHOUT_WORKING_TIME_CUTS.items())
    parts = [
        html.Summary("France by size of establishment, sector and occupation"),
        table(FREQUENCY_HEADER, rows, "French figures by size"),
        html.P(f"Frequency without the cuts in legal working time (Table A1): {others}.", className="source"),
    ]
    return html.Details(parts, className="fold")


def _french_row(label: str, values: Sequence[float]) -> list[str]:
    observations = f"{values[0]:,}"
    frequencies = [f"{value}%" for value in values[1:4]]
    sizes = [percent(value / 100, 1) for value in values[4:]]
    return [label, observations, *frequencies, *sizes]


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
