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
    rail = html.Div([_data_controls(request), _model_controls()], className="rail")
    status = html.Div([upload_status("m-upload"), work_status("m-fit", dict(query) | request)], className="notices")
    results = html.Div([status, _results()], className="results")
    return html.Div([rail, results, dcc.Store(id="m-view"), dcc.Store(id="m-query")], className="with-rail")


def _data_controls(request: Mapping[str, str]) -> Block:
    sample = [
        field("From", text_box("m-start", request["start"], placeholder="automatic")),
        field("To", text_box("m-end", request["end"], placeholder="automatic")),
    ]
    lags = request["lags"] if request["lags"] in _LAGS else "3"
    ticked = [name for name in request["ticks"].split(",") if name in TICKS]
    choices = [
        field("Lags", menu("m-lags", _LAGS, lags)),
        dcc.Checklist(options(TICKS), ticked, id="m-ticks", className="tick"),
    ]
    own = file_list(
        "m",
        title="Your files",
        hint="FRED downloads, FRED-QD, or ready-made variables. Without any, US series for 1947–2022 are used.",
        options=("columns", "where", "sheet", "decimal", "separator", "encoding"),
    )
    parts = [
        html.Div(sample, className="fields pair"),
        html.P("Quarters, such as 1960Q1. Then press Estimate.", className="hint"),
        fold("The VAR and its variables", *choices),
        fold("Your own data", *own, open=bool(request["files"])),
    ]
    return html.Div(parts, className="rail-part")


def _model_controls() -> Block:
    parameters = [slider.build("m", locked=False) for slider in PARAMETERS.values()]
    assumptions = [slider.build("m") for slider in CALIBRATION.values()]
    parts = [
        *parameters[:3],
        fold("The other four parameters", *parameters[3:]),
        fold("Assumptions behind the durations", *assumptions),
        actions("m", html.Button("Use the paper's values", id="m-paper", className="link")),
    ]
    return html.Div(parts, className="rail-part rail-model")


def _results() -> Block:
    """The frames that the callbacks fill."""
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
    return html.Div([lead, html.Div(below, className="cards")], id="m-shown", className="through")
