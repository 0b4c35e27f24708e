"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.macro.state import CALIBRATION, PARAMETERS, TICKS, request_in
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, chart_footer, graph
from wagerigidity.components.ui.captions import SBORDONE
from wagerigidity.components.ui.controls import actions, field, fold, menu, options, text_box, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.frame import Frame
from wagerigidity.components.ui.work import work_status
from wagerigidity.estimation.macro.variables import MOST_LAGS

FRAME = Frame(
    page="m",
    question=("How slowly do wages and prices adjust, and so how long does inflation last once it has begun?"),
    tabs={"estimates": "Estimates", "fit": "Fit", "paper": "Against the paper", "data": "Data"},
    papers=[SBORDONE],
)
_LAGS = {str(lags): str(lags) for lags in range(1, MOST_LAGS + 1)} | {"aic": "Chosen by AIC"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    request = request_in(query)
    lead = [
        html.Div(html.H1("Wage and price dynamics"), id="m-headline", className="headline"),
        html.Div(id="m-unsolved", className="problem", role="alert"),
        graph(id="m-chart", className="lead-chart tall"),
        chart_footer(html.Span(id="m-source"), "paths"),
    ]
    notices = [
        upload_status("m-upload"),
        work_status("m-fit", dict(query) | request),
        html.P(id="m-kept", className="kept"),
    ]
    return FRAME.layout(
        query,
        data_controls=_data_controls(request),
        chart_controls=_model_controls(),
        notices=notices,
        lead=html.Section(lead, className="card lead"),
        panels={"fit": [html.Div(id="m-following", className="through")], "paper": [work_status("m-twin")]},
        stores=[dcc.Store(id="m-view")],
    )


def _data_controls(request: Mapping[str, str]) -> list[Block]:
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
    return [
        html.Div(sample, className="fields pair"),
        html.P("Quarters, such as 1960Q1. Then press Estimate.", className="hint"),
        fold("The VAR and its variables", *choices),
        fold("Your own data", *own, open=bool(request["files"])),
    ]


def _model_controls() -> list[Block]:
    parameters = [slider.build("m", locked=False) for slider in PARAMETERS.values()]
    assumptions = [slider.build("m") for slider in CALIBRATION.values()]
    return [
        *parameters[:3],
        fold("The other four parameters", *parameters[3:]),
        fold("Behind the durations", *assumptions),
        actions("m", html.Button("Use the paper's values", id="m-paper", className="link")),
    ]
