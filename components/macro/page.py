"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.macro.cards import CROSS_TEXT
from wagerigidity.components.macro.state import CALIBRATION, PARAMETERS, TICKS, request_in
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, card, chart_footer, graph
from wagerigidity.components.ui.controls import actions, field, fold, menu, options, text_box, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.take_away import take_away
from wagerigidity.components.ui.work import work_status
from wagerigidity.estimation.macro.variables import MOST_LAGS

_LAGS = {str(lags): str(lags) for lags in range(1, MOST_LAGS + 1)} | {"aic": "Chosen by AIC"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    request = request_in(query)
    sample = [
        field(label, text_box(f"m-{name}", request[name], usual))
        for label, name, usual in (("From", "start", "automatic"), ("To", "end", "automatic"))
    ]
    choices = [
        field("Lags", menu("m-lags", _LAGS, request["lags"] if request["lags"] in _LAGS else "3")),
        dcc.Checklist(
            options(TICKS),
            [name for name in request["ticks"].split(",") if name in TICKS],
            id="m-ticks",
            className="tick",
        ),
    ]
    own = file_list(
        "m",
        "Your files",
        "FRED downloads, FRED-QD, or ready-made variables. Without any, US series for 1947–2022 are used.",
    )
    data = [
        html.Div(sample, className="fields pair"),
        html.P("Quarters, such as 1960Q1. Then press Estimate.", className="hint"),
        fold("The VAR and its variables", *choices),
        fold("Your own data", *own, open=bool(request["files"])),
    ]
    sliders = [slider.build("m", locked=False) for slider in PARAMETERS.values()]
    model = [
        *sliders[:3],
        fold("The other four parameters", *sliders[3:]),
        fold("Assumptions behind the durations", *(slider.build("m") for slider in CALIBRATION.values())),
        actions("m", html.Button("Use the paper's values", id="m-paper", className="link")),
    ]
    rail = [html.Div(data, className="rail-part"), html.Div(model, className="rail-part rail-model")]
    lead = html.Section(
        [
            html.Div(html.H1("Wage and price dynamics"), id="m-headline"),
            html.Div(id="m-unsolved", className="problem", role="alert"),
            graph(id="m-chart", height=540),
            chart_footer(html.Span(id="m-source"), "paths"),
        ],
        className="card lead",
    )
    cross = card(
        "Does output lead inflation?",
        html.P(CROSS_TEXT, className="lede"),
        graph(id="m-cross", height=300),
        chart_footer(html.Span(id="m-cross-source"), "cross"),
        wide=True,
    )
    below = [
        html.Div(id="m-cautions", className="through"),
        cross,
        html.Div(id="m-details", className="through"),
        take_away("m"),
    ]
    status = html.Div([upload_status("m-upload"), work_status("m-fit", dict(query) | request)], className="notices")
    shown = html.Div([lead, html.Div(below, className="cards")], id="m-shown", className="through")
    stores = [dcc.Store(id="m-view"), dcc.Store(id="m-query")]
    return html.Div(
        [html.Div(rail, className="rail"), html.Div([status, shown], className="results"), *stores],
        className="with-rail",
    )
