"""The cards of a panel: how often wages change, when and by how much, and the selection model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from wagerigidity.data.spells.published import PAPER, SYNCHRONISED, TABLES, WITHOUT_WORKING_TIME_CUTS
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.spells.description import KINDS, SpellDescription
from wagerigidity.estimation.spells.selection import SelectionFit
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import (
    Block,
    Tab,
    badge,
    card,
    card_of,
    cautions,
    fold,
    lead_card,
    stat,
    stats,
    table,
    warning_list,
)
from wagerigidity.reporting.glossary import linked, with_terms
from wagerigidity.reporting.html import Plot
from wagerigidity.reporting.spells import charts
from wagerigidity.reporting.spells.charts import Origin, coefficients
from wagerigidity.reporting.words import number, percent, span, with_error

FREQUENCY_HEADER = ["Group", "Observations", "Any change", "Raises", "Cuts", "Mean size", "Of raises", "Of cuts"]


class SpellsView(NamedTuple):
    found: SpellDescription
    origin: Origin


def lead(view: SpellsView, macro: Block) -> Block:
    """`macro` is the number from the Dynamics page that stands beside the panel's own."""
    found, origin = view
    chart = charts.hazard(found, origin)
    explanation = [
        badge() if origin.is_example else None,
        chart.explanation,
        *linked(" The chart shows the [hazard](hazard) that a [spell](spell) ends."),
    ]
    return lead_card(chart, explanation, _headline_numbers(found, macro), Plot(chart.figure, css_class="lead-chart"))


def from_macro(months: Interval, dynamics_page: str) -> Block:
    """The duration of wages that the page at this address estimates."""
    return stat(
        label=html.A("From US wage and price dynamics", href=dynamics_page),
        value=f"{number(months.estimate, 1)} months",
        detail="loosely estimated",
        kind="fit",
    )


def _headline_numbers(found: SpellDescription, macro: Block) -> Block:
    months = found.calvo_months
    frequency = stat(
        label=f"Wages that change each {found.period}",
        value=percent(found.frequency.estimate),
        detail=f"95% interval {span(found.frequency)}",
        flags=["read the cautions"] if charts.is_doubtful(found) else [],
        id="stat-frequency",
    )
    duration = stat(
        label=linked("As a [Calvo duration](calvo)"),
        value=f"{number(months.estimate, 1)} months",
        detail=f"{number(months.low, 1)} to {number(months.high, 1)}",
    )
    return stats(frequency, duration, macro)


def _sample(view: SpellsView) -> list[Block]:
    ledger = [[fate, f"{count:,}"] for fate, count in view.found.ledger.items() if count]
    return [card("The sample", table(["What became of the rows", "Rows"], ledger, "Sample ledger"))]


def _timing(view: SpellsView) -> list[Block]:
    found, origin = view
    return [
        card_of(charts.seasons(found, origin), wide=False),
        card_of(charts.sizes(found, origin), wide=False),
        card_of(charts.durations(found, origin)),
        _synchronisation(found.synchronisation, origin.credit),
    ]


def _frequency(view: SpellsView) -> Block:
    found, origin = view
    rows = frequency_rows(found)
    for name, groups in TABLES.items():
        label = name.lower().replace("table a", "Table A")
        rows.append(_french_row(f"France: {label}", groups["All"]))
    note = f"{origin.credit} Shares are per {found.period}; the French ones per quarter, from {PAPER}."
    shown = table(FREQUENCY_HEADER, rows, "Frequency and size")
    return card("How often, and by how much", shown, _france_in_detail(), note=note, wide=True, id="card-frequency")


def frequency_rows(found: SpellDescription) -> list[list[str]]:
    """Each group's frequencies and sizes as text: both weighted and unweighted only if the weights matter."""
    rows = found.table.to_dict("records")
    weights_matter = _weights_matter(rows)
    written = []
    for row in rows:
        label = row["group"]
        if weights_matter:
            label += ", weighted" if row["weighted"] else ", unweighted"
        elif not row["weighted"]:
            continue
        frequencies = [percent(row[f"frequency_{kind}"], 1) for kind in KINDS]
        sizes = [percent(row[f"size_{kind}"] / 100, 1) for kind in KINDS]
        written.append([label, f"{row['observations']:,}", *frequencies, *sizes])
    return written


def _weights_matter(rows: list[dict[Any, Any]]) -> bool:
    """The rows come in pairs, one with weights and one without."""
    frequencies = [row["frequency_all"] for row in rows]
    pairs = zip(frequencies[::2], frequencies[1::2])
    return any(abs(first - second) > 1e-9 for first, second in pairs if first)


def _france_in_detail() -> Block:
    rows = []
    for name, groups in TABLES.items():
        wages = name.partition(" (")[0]
        rows += [_french_row(f"{wages}, {size}", values) for size, values in groups.items() if size != "All"]
    others = ", ".join(f"{name.lower()} {value}%" for name, value in WITHOUT_WORKING_TIME_CUTS.items())
    note = html.P(f"Frequency without the cuts in legal working time (Table A1): {others}.", className="source")
    shown = table(FREQUENCY_HEADER, rows, "French figures by size")
    return fold("France by size of establishment, sector and occupation", shown, note)


def _french_row(label: str, values: Sequence[float]) -> list[str]:
    observations = f"{values[0]:,}"
    frequencies = [f"{value}%" for value in values[1:4]]
    sizes = [percent(value / 100, 1) for value in values[4:]]
    return [label, observations, *frequencies, *sizes]


def _synchronisation(found: pd.DataFrame, credit: str) -> Block:
    title = "Do establishments change their wages together?"
    if not len(found):
        return card(title, lede="This needs a column of establishments, with two or more jobs in each.", wide=True)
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
    return card(title, table(header, rows, "Synchronisation"), note=note, wide=True, id="card-synchronisation")


TABS = {
    "frequency": Tab("How often", lambda view: [cautions(view.found.notices), _frequency(view)]),
    "timing": Tab("When and how much", _timing),
    "model": Tab("Model"),
    "data": Tab("Data", _sample),
}


_EQUATIONS = {"raise": "Towards a raise", "cut": "Towards a cut", "both": "Up, for both"}
SIZE_HEADER = ["Regressor", "Corrected", "OLS on changes"]
SIZE_NOTE = (
    "Standard errors in brackets. Rows named A and a number are the correction terms. Seasons are measured against the "
    "last of the year."
)


def model_cards(model: SelectionFit, origin: Origin) -> list[Block]:
    chart = coefficients(model, origin)
    explanation = with_terms(chart.explanation, {"biased": "selection", "95% intervals": "interval"})
    first = card_of(chart, lede=explanation, above=warning_list(model.notices))
    sizes = table(SIZE_HEADER, size_rows(model), "Size equation")
    return [first, card("The size equation", sizes, note=SIZE_NOTE, wide=True, id="card-size"), _first_step(model)]


def size_rows(model: SelectionFit) -> list[list[str]]:
    naive = {name: _with_standard_error(row) for name, row in model.naive.iterrows()}
    return [[str(name), _with_standard_error(row), naive.get(name, "")] for name, row in model.size.iterrows()]


def _first_step(model: SelectionFit) -> Block:
    # A row for each regressor, in the model's order, with a column for each equation and each marginal effect.
    regressors = model.selection.index.get_level_values("regressor").unique()
    coefficients = model.selection.apply(_with_standard_error, axis=1).unstack("equation")
    coefficients = coefficients.reindex(regressors).fillna("")
    effects = model.effects.map(lambda value: number(100 * value, 1))
    effects = effects.reindex(regressors).fillna("")
    rows = pd.concat([coefficients, effects], axis=1).reset_index().to_numpy().tolist()

    header = ["Regressor"]
    header += [_EQUATIONS[str(equation)] for equation in coefficients]
    header += [f"Chance of a {change}, points" for change in effects]
    note = (
        "Probit coefficients with standard errors, and average marginal effects. Durations are measured "
        "against longer ones."
    )
    if "sigma" in regressors:
        note += " Sigma is the random effect's standard deviation."
    return card("The chance of a change", table(header, rows, "First step"), note=note, wide=True)


def _with_standard_error(row: "pd.Series[float]") -> str:
    return with_error(row["estimate"], row["standard_error"], digits=3)
