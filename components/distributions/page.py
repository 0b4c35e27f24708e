"""The layout of the page."""

import calendar
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from dash import dcc, html

from wagerigidity.components.distributions import sliders, upload_form
from wagerigidity.components.distributions.state import BIAS, FIRST_TAB, PAGE, ROUND_WAGES, TABS, UPLOAD, request_in
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, card, chart_footer, graph
from wagerigidity.components.ui.controls import (
    actions,
    field,
    fold,
    menu,
    text_box,
    tick,
    upload_button,
    upload_status,
)
from wagerigidity.components.ui.glossary import linked, term
from wagerigidity.components.ui.tabs import tab_bar, tab_panel
from wagerigidity.components.ui.take_away import take_away
from wagerigidity.components.ui.work import work_status
from wagerigidity.data.countries.tables import country_names
from wagerigidity.data.wages.examples import EXAMPLES, find_example
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS

ALL = "(all)"
MONTH_PATTERNS = {
    "1 1 1 1 1 1 1 1 1 1 1 1": "All months alike",
    "11 1 1 1 1 1 1 1 1 1 1 1": "Half in January",
    **{
        " ".join(f"{weight:.0f}" for weight in np.eye(12)[month]): f"All in {calendar.month_name[month + 1]}"
        for month in range(12)
    },
}
_CURVES = {
    "observed": "The wage changes in the data. Misreported wages hide freezes and make false cuts.",
    "corrected": "The same changes with that measurement error taken out.",
    "notional": "The changes employers would make if nothing held them back.",
    "fitted": "The notional changes after rigidity acts. It should follow the corrected line.",
}
_UNREVIEWED = {"none": "None", "constant": "One share in all years", "by-year": "A share for each year"}
_METHODS = {"default": "Default", "paper": "As printed in the paper", "uncorrected": "No error correction"}


def data_choices(workspace: Workspace, current: str) -> dict[str, str]:
    """The examples, the visitor's uploads, and a country's scenario if that is the `current` data."""
    choices = {name: example.title for name, example in EXAMPLES.items()}
    with suppress(InputError):
        choices[current] = find_example(current).title
    return choices | {UPLOAD + upload.id: upload.name for upload in workspace.confirmed(PAGE)}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    stores = [dcc.Store(id="d-view"), dcc.Store(id="d-query")]
    rail = html.Div([_data_controls(workspace, query), _model_controls(query)], className="rail")
    status = [
        upload_status("d-upload"),
        upload_status("d-rates"),
        work_status("d-fit", dict(query) | request_in(query)),
        upload_form.panel(),
    ]
    lead = html.Section(
        [
            html.Div(html.H1("Wage changes and wage rigidity"), id="d-headline"),
            work_status("d-verdict"),
            graph(id="d-chart", className="lead-chart"),
            chart_footer(html.Span(id="d-source"), "distributions"),
        ],
        className="card lead",
    )
    results = [html.Div(status, className="notices"), lead, _below(query.get("tab", FIRST_TAB))]
    return html.Div([rail, html.Div(results, className="results"), *stores], className="with-rail")


def _data_controls(workspace: Workspace, query: Mapping[str, str]) -> Block:
    wanted = request_in(query)["data"]
    choices = data_choices(workspace, wanted)
    months = request_in(query)["months"]
    earnings = [
        field(
            "When do wages change?", menu("d-pattern", MONTH_PATTERNS, None, placeholder="Choose a pattern, or type")
        ),
        field(
            "Weights, January to December",
            text_box("d-months", months),
            "The results depend on them. Then press Estimate.",
        ),
    ]
    own = [
        html.Button("Change how it is read", id="d-reopen", className="link"),
        html.Button("Delete it", id="d-delete", className="link"),
    ]
    return html.Div(
        [
            field("Data", menu("d-data", choices, wanted if wanted in choices else None, placeholder="Choose data")),
            html.Div(own, id="d-own", className="buttons", hidden=True),
            html.Div(
                [upload_button("Upload files", "d-upload", several="together"), html.Button("Paste", id="d-paste")],
                className="buttons",
            ),
            tick("d-earnings", "These are annual earnings", bool(months)),
            html.Div(earnings, id="d-months-fields", hidden=not months),
            field("Group", menu("d-group", {ALL: "Everyone"}, ALL), id="d-group-field", hidden=True),
            field("Year", menu("d-year", {ALL: "All years, pooled"}, ALL), id="d-year-field"),
        ],
        className="rail-part rail-data",
    )


def _model_controls(query: Mapping[str, str]) -> Block:
    request = request_in(query)

    def built(names: tuple[str, ...]) -> list[Block]:
        always = [name for name in names if name in sliders.ALWAYS]
        return [html.Div(sliders.SLIDERS[name].build("d", locked=False), id=f"d-holder-{name}") for name in always]

    def choice(name: str, label: str, choices: Mapping[str, str]) -> Block:
        return field(label, menu(f"d-{name}", choices, request[name]))

    families = {name: family.title for name, family in FAMILIES.items()}
    later = html.P("Menus here apply when you press Estimate.", className="hint")
    notional = [
        choice("family", "Family", families),
        later,
        *built(sliders.NOTIONAL),
        html.Div(id="d-further-notional"),
    ]
    practices = [
        choice("reviews", "Wages not reviewed", _UNREVIEWED),
        choice("heaps", "Heaps of identical raises", HEAPS),
        choice("round", "Changes from a round wage", ROUND_WAGES),
        choice("bias", "Small-sample bias", BIAS),
        later,
        html.Div(id="d-further-rules"),
    ]
    settings = [
        field(
            "Inflation (%)",
            text_box("d-inflation", request["inflation"], "the data's own"),
            "2.5, or 2019: 1.8, 2020: 1.2",
        ),
        html.Div(upload_button("Inflation from a file", "d-rates"), className="buttons"),
        field(
            "Band round it (points)",
            text_box("d-band", request["band"]),
            "Expected inflation is searched for this far each way.",
        ),
        field("Cap on its spread (points)", text_box("d-cap", request["cap"])),
        field(
            "Breaks",
            text_box("d-breaks", request["breaks"], "none"),
            "First years of new sub-periods, such as 1980. Or type search.",
        ),
        field("Method", menu("d-method", _METHODS, request["method"])),
    ]
    error_hint = html.P(id="d-error-hint", className="hint")
    return html.Div(
        [
            *built(sliders.RIGIDITY),
            fold("Measurement error", error_hint, *built(sliders.ERROR), id="d-error-fold"),
            fold("Notional distribution", *notional),
            fold("Reviews, heaps and rounding", *practices),
            fold("Menu costs and expectations", *built(sliders.DETAILS)),
            fold(
                "Inflation, breaks and method",
                *settings,
                html.P("These apply when you press Estimate.", className="hint"),
            ),
            actions("d"),
        ],
        className="rail-part rail-model",
    )


def _below(tab: str) -> Block:
    tab = tab if tab in TABS else FIRST_TAB
    checks = card(
        "Does the result survive other choices?",
        html.P("Pooled n and r, refitted with one choice changed at a time. It takes some seconds.", className="lede"),
        html.Div(html.Button("Run the checks", id="d-check"), className="buttons"),
        work_status("d-checks"),
        html.Div(id="d-checked", className="inset"),
        wide=True,
    )
    countries = {name: name for name in sorted(set(country_names().values()))}
    compare = card(
        "Compare it with other countries",
        html.Div(
            field("Country of these data", menu("d-country", countries, None, placeholder="Choose")), className="narrow"
        ),
        html.Div(html.Button("Add to the Countries page", id="d-compare"), className="buttons"),
        html.Div(id="d-compared", role="status"),
        wide=True,
    )
    key: list[Block] = []
    for name, meaning in _CURVES.items():
        key += [html.Dt(term(name, name.capitalize()), className=f"key-{name}"), html.Dd(meaning)]
    guide = card(
        "How to read the chart",
        html.Dl(key, className="key"),
        html.P(
            [
                *linked("Changes are [log changes](log-change). New to this? "),
                html.A("Take the short lessons", href="learn"),
                ".",
            ],
            className="lede",
        ),
        wide=True,
    )
    parts = [
        tab_bar("d-tab", TABS, tab),
        html.Div(id="d-following", className="through"),
        html.Div(id="d-details", className="through"),
        tab_panel("d-tab", "verdict", tab, guide),
        tab_panel("d-tab", "checks", tab, checks),
        tab_panel("d-tab", "export", tab, take_away("d"), compare),
    ]
    return html.Div(parts, className="cards")
