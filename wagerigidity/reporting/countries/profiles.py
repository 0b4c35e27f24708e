"""What is published about one country, and two countries side by side."""

from math import isnan
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from wagerigidity.data.countries import published
from wagerigidity.data.countries.published import PAPER_2006, PAPER_2007
from wagerigidity.data.wages.examples import country_model
from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, badge, card, card_of, fold, table
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.countries import policy_figures
from wagerigidity.reporting.theme import MEASURES
from wagerigidity.reporting.words import number, percent

_ABOUT_LATER_STUDIES = "They measure different kinds of pay, so they cannot be ranked. Most are from abstracts."


def country_card(country: str, home: str) -> Block:
    """What is published about one country. `home` is the address of the Distributions page."""
    query = urlencode({"data": f"country-{country}"})
    link = html.A(f"Open a simulated economy calibrated to {country}", href=f"{home}?{query}")
    later = published.bundled("published-later-studies")
    is_about_it = later["country"] == country
    return card(
        country,
        html.H3("Published estimates"),
        _published_estimates(country),
        html.H3("Later studies"),
        _later_studies(later[is_about_it]) if is_about_it.any() else html.P("None is listed here.", className="lede"),
        html.P(_ABOUT_LATER_STUDIES, className="source"),
        fold("Later studies of other countries", _later_studies(later[~is_about_it], label="Of other countries")),
        fold(f"Datasets, from Table 2 of {PAPER_2006}", _datasets(country)),
        fold("Institutions, then and now", _institutions(country)),
        lede=link,
        wide=True,
        id="card-country",
    )


def _published_estimates(country: str) -> Block:
    rows = [
        [published.KINDS[row["measure"]], percent(row["value"], 1), row["period"], _cite(row)]
        for row in _rows_about(country, "published-rigidity").to_dict("records")
    ]
    return table(["Measure and kind", "Value", "Period", "Source"], rows, "Published estimates", text_columns=(0, 2, 3))


def _datasets(country: str) -> Block:
    rows = _rows_about(country, "iwfp-datasets").drop(columns="country").to_numpy().tolist()
    return table(["Dataset", "Years", "Type", "Pay", "Hours", "Firm ids"], rows, "Datasets", text_columns=range(6))


def _institutions(country: str) -> Block:
    rows = []
    for institutions in published.INSTITUTIONS.values():
        for institution in institutions.values():
            row = published.institution_rows(institution).loc[country]
            rows.append([institution.label, f"{row['value']:.3g}", row["period"], row["source"]])
    return table(["Institution", "Value", "Period", "Source"], rows, "Institutions", text_columns=(0, 2, 3))


def _rows_about(country: str, name: str) -> pd.DataFrame:
    rows = published.bundled(name)
    return rows[rows["country"] == country].fillna("")


def _cite(row: dict[object, str]) -> Block:
    parts = [f"{row['study']}, {row['place']}", row["how_read"]]
    if row["measure"] not in ("n_simple", "r_simple"):
        parts.append(row["note"])
    return html.Span("; ".join(part for part in parts if part), className="cite")


def _later_studies(studies: pd.DataFrame, label: str = "Later studies") -> Block:
    rows = [
        [
            row["country"],
            published.LATER_MEASURES[row["measure"]],
            _as_reported(row),
            row["period"] or "",
            html.Span(f"{row['population']}; {row['source']}, {row['place']}", className="cite"),
        ]
        for row in records(studies)
    ]
    return table(["Country", "Measure", "Value", "Period", "Of whom, and source"], rows, label, text_columns=range(5))


def _as_reported(study: dict[str, Any]) -> str:
    unit = "" if study["measure"] == "mean_spell_months" else "%"
    if study["upper"] is not None:
        return f"{study['value']:g}{unit} to {study['upper']:g}{unit}"
    qualifier = study["qualifier"].partition(" (")[0].replace("as printed", "")
    return f"{qualifier} {study['value']:g}{unit}".strip()


def pair_cards(comparison: Comparison, countries: list[str]) -> list[Block]:
    """`comparison` gives the institutions."""
    first, second = countries
    if first == second:
        return [card("Two countries", lede="Choose two that differ.", wide=True)]

    rows = []
    for corrected, kind in ((False, "simple"), (True, "error-corrected")):
        for measure, marker in MEASURES.items():
            values = published.published_rigidity(corrected)[measure][countries].tolist()
            if not all(map(isnan, values)):
                rows.append([f"{marker.label}, {kind}", *map(percent, values)])
    for name, label in comparison.labels.items():
        values = comparison.institutions[name][countries].tolist()
        rows.append([label, *(number(value, 2 if abs(value) < 10 else 0) for value in values)])
    sources = f"Simple: {PAPER_2007}. Error-corrected: {PAPER_2006}. Institutions: as chosen for the scatter."

    explanation = (
        "Two economies with the same notional changes and 3% inflation, each with the rigidity that gives a country's "
        "simple measures. Nothing else in them is that country's."
    )
    chart = Chart(
        title="What their rigidity does to the same wage changes",
        explanation=explanation,
        figure=policy_figures.calibrated({country: country_model(country) for country in countries}),
        source=f"Simulated, calibrated to {PAPER_2007}.",
        name="calibrated",
    )
    shown = table(["Measure or institution", first, second], rows, "Two countries")
    side_by_side = card(f"{first} and {second}", shown, note=sources, id="card-pair")
    return [side_by_side, card_of(chart, wide=False, lede=[badge(), explanation])]
