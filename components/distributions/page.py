"""The layout of the page."""

import calendar
from collections.abc import Mapping

import numpy as np
from dash import dcc, html

from wagerigidity.components.distributions import compare, error_starts, saved_analyses, sliders, state
from wagerigidity.components.distributions.layers import layer_controls, layers_in, walk_button
from wagerigidity.components.distributions.upload import form as upload_form
from wagerigidity.components.distributions.upload.form import country_field
from wagerigidity.components.distributions.year_controls import year_field
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import graph
from wagerigidity.components.ui.controls import actions, field, menu, text_box, tick, upload_button, upload_status
from wagerigidity.components.ui.frame import EXPORT, Frame
from wagerigidity.components.ui.work import work_status
from wagerigidity.data.countries.names import country_names
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.reporting.blocks import Block, card, chart_footer, fold
from wagerigidity.reporting.captions import DICKENS_GOETTE
from wagerigidity.reporting.remedies import CONTROLS
from wagerigidity.reporting.wages.cards.tabs import TABS

FRAME = Frame(
    page="d",
    question=("How often do employers avoid cutting pay: the “wage rigidity” that can turn a downturn into lost jobs?"),
    tabs=TABS,
    papers=[DICKENS_GOETTE],
)
MONTH_PATTERNS = {
    "1 1 1 1 1 1 1 1 1 1 1 1": "All months alike",
    "11 1 1 1 1 1 1 1 1 1 1 1": "Half in January",
    **{
        " ".join(f"{weight:.0f}" for weight in np.eye(12)[month]): f"All in {calendar.month_name[month + 1]}"
        for month in range(12)
    },
}
_UNREVIEWED = {"none": "None", "constant": "One share in all years", "by-year": "A share for each year"}
_METHODS = {"default": "Default", "paper": "As printed in the paper", "uncorrected": "No error correction"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    asks_for_something = query.keys() & {*state.DEFAULTS, *sliders.SLIDERS, "year", "hold"}
    query = {"data": state.DEFAULTS["data"] if asks_for_something else state.OPENING, **query}
    notices = [
        upload_status("d-upload"),
        upload_status("d-rates"),
        work_status("d-fit", dict(query) | state.request_in(query)),
        upload_form.panel(),
    ]
    lead = [
        html.Div(html.H1("Wage changes and wage rigidity"), id="d-headline", className="headline"),
        *layer_controls(layers_in(query)),
        graph(id="d-chart", className="lead-chart"),
        chart_footer(html.Span(id="d-source"), "distributions"),
        work_status("d-verdict"),
    ]
    return FRAME.layout(
        query,
        data_controls=_data_controls(workspace, query),
        chart_controls=_model_controls(query),
        notices=notices,
        lead=html.Section(lead, className="card lead"),
        panels={
            "verdict": error_starts.panel(),
            "compare": [compare.controls(workspace, query)],
            "fit": [html.Div(id="d-following", className="through")],
            "checks": [_checks()],
            EXPORT: [saved_analyses.panel(), _to_countries()],
        },
        stores=[dcc.Store(id="d-view")],
        invitation=walk_button(),
    )


def _data_controls(workspace: Workspace, query: Mapping[str, str]) -> list[Block]:
    wanted = state.request_in(query)["data"]
    choices = state.data_choices(workspace, wanted)
    months = state.request_in(query)["months"]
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
    saved = "A saved analysis: its sliders work, but to estimate again you need the data."
    own = [
        html.Button("Change how it is read", id="d-reopen", className="link needs-data"),
        html.Button("Delete it", id="d-delete", className="link"),
    ]
    return [
        field("Data", menu("d-data", choices, wanted if wanted in choices else None, placeholder="Choose data")),
        html.P(saved, id="d-saved-note", className="hint", hidden=True),
        html.Div(own, id="d-own", className="buttons", hidden=True),
        html.Div(
            [upload_button("Upload files", "d-upload", several="together"), html.Button("Paste", id="d-paste")],
            className="buttons",
        ),
        html.Div(tick("d-earnings", CONTROLS["month_weights"], bool(months)), className="needs-data"),
        html.Div(earnings, id="d-months-fields", hidden=not months),
        field("Group", menu("d-group", state.EVERYONE, state.ALL), id="d-group-field", hidden=True),
    ]


def _model_controls(query: Mapping[str, str]) -> list[Block]:
    request = state.request_in(query)

    def built(names: tuple[str, ...]) -> list[Block]:
        always = [name for name in names if name in sliders.ALWAYS]
        return [html.Div(sliders.SLIDERS[name].build("d", locked=False), id=f"d-holder-{name}") for name in always]

    def choice(name: str, label: str, choices: Mapping[str, str]) -> Block:
        return field(label, menu(f"d-{name}", choices, request[name]))

    families = {name: family.title for name, family in FAMILIES.items()}
    notional = [
        html.Div(choice("family", "Family", families), className="needs-data"),
        *built(sliders.NOTIONAL),
        html.Div(id="d-further-notional"),
    ]
    practice_menus = [
        choice("reviews", "Wages not reviewed", _UNREVIEWED),
        choice("heaps", "Heaps of identical raises", HEAPS),
        choice("round", "Changes from a round wage", state.ROUND_WAGES),
        choice("bias", "Small-sample bias", state.BIAS),
    ]
    practices = [html.Div(practice_menus, className="needs-data"), html.Div(id="d-further-rules")]
    settings = [
        field(
            "Inflation (%)",
            text_box("d-inflation", request["inflation"], "the data's own"),
            "2.5, or 2019: 1.8, 2020: 1.2",
        ),
        country_field("d-country", request["country"]),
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
    return [
        *built(sliders.RIGIDITY),
        year_field(),
        fold("Measurement error", error_hint, *built(sliders.ERROR), id="d-error-fold"),
        fold("Notional distribution", *notional),
        fold("Expectations and menu costs", *built(sliders.DETAILS)),
        fold("Reviews, heaps and rounding", *practices),
        html.Div(fold("Inflation, breaks and method", *settings), className="needs-data"),
        actions("d"),
    ]


def _checks() -> Block:
    return card(
        "Does the result survive other choices?",
        html.P("Pooled n and r, refitted with one choice changed at a time. That needs the data.", className="lede"),
        html.Div(html.Button("Run the checks", id="d-check"), className="buttons needs-data"),
        work_status("d-checks"),
        html.Div(id="d-checked", className="inset"),
        wide=True,
    )


def _to_countries() -> Block:
    countries = {name: name for name in sorted(set(country_names().values()))}
    return card(
        "Set it among other countries",
        html.Div(
            field("Country of these data", menu("d-send-country", countries, None, placeholder="Choose")),
            className="narrow",
        ),
        html.Div(html.Button("Add to the Countries page", id="d-send"), className="buttons"),
        html.Div(id="d-sent", role="status"),
    )
