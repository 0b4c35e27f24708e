"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.macro import state
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import graph
from wagerigidity.components.ui.controls import actions, field, menu, options, switch, text_box, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.frame import Frame
from wagerigidity.components.ui.work import work_status
from wagerigidity.data.macro.examples import MACRO_EXAMPLES
from wagerigidity.estimation.macro.variables import MOST_LAGS
from wagerigidity.reporting.blocks import Block, chart_footer, fold
from wagerigidity.reporting.captions import SBORDONE
from wagerigidity.reporting.macro.cards import TABS
from wagerigidity.reporting.macro.charts import SHOCKS
from wagerigidity.reporting.macro.view import SHOWS, Showing

FRAME = Frame(
    page="m",
    question=("How slowly do wages and prices adjust, and so how long does inflation last once it has begun?"),
    tabs=TABS,
    papers=[SBORDONE],
)
_LAGS = {str(lags): str(lags) for lags in range(1, MOST_LAGS + 1)} | {"aic": "Chosen by AIC"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    # A link says which files it means. Otherwise the page opens on those that the visitor has.
    kept = workspace.confirmed(state.PAGE)
    request = state.request_in(query if "v" in query else {"files": ",".join(upload.id for upload in kept), **query})
    showing = Showing.chosen(query)
    lead = [
        switch("m-show", "What the chart shows", SHOWS, showing.show),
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
        data_controls=_data_controls(request, kept),
        chart_controls=_model_controls(showing),
        notices=notices,
        lead=html.Section(lead, className="card lead"),
        panels={"fit": [html.Div(id="m-following", className="through")], "paper": [work_status("m-twin")]},
        stores=[dcc.Store(id="m-view")],
    )


def _data_controls(request: Mapping[str, str], kept: list[Upload]) -> list[Block]:
    sample = [
        field("From", text_box("m-start", request["start"], placeholder="automatic")),
        field("To", text_box("m-end", request["end"], placeholder="automatic")),
    ]
    lags = request["lags"] if request["lags"] in _LAGS else "3"
    ticked = [name for name in request["ticks"].split(",") if name in state.TICKS]
    choices = [
        field("Lags", menu("m-lags", _LAGS, lags)),
        dcc.Checklist(options(state.TICKS), ticked, id="m-ticks", className="tick"),
    ]
    own = file_list(
        "m",
        kept,
        title="Your files",
        hint="FRED downloads, FRED-QD, or ready-made variables. They replace the data chosen above.",
        options=("columns", "where", "sheet", "decimal", "separator", "encoding"),
    )
    examples = {name: example.title for name, example in MACRO_EXAMPLES.items()}
    presets = {name: preset.title for name, preset in state.PRESETS.items()} | {state.OWN_SAMPLE: "As typed below"}
    return [
        field("Data", menu("m-example", examples, request["example"])),
        field("Sample", menu("m-preset", presets, None)),
        html.P(id="m-available", className="hint"),
        fold(
            "Dates, lags and variables",
            html.Div(sample, className="fields pair"),
            *choices,
            open=bool(request["start"] or request["end"]),
        ),
        fold("Your own data", *own, open=bool(request["files"])),
    ]


def _model_controls(showing: Showing) -> list[Block]:
    parameters = [slider.build("m", locked=False) for slider in state.PARAMETERS.values()]
    assumptions = [slider.build("m") for slider in state.CALIBRATION.values()]
    dates = [
        field("Since", text_box("m-since", showing.since, placeholder="the start")),
        field("Until", text_box("m-until", showing.until, placeholder="the end")),
    ]
    what_if = [*(slider.build("m") for slider in state.MONTHS.values()), html.Div(dates, className="fields pair")]
    return [
        html.Div(field("Shock", menu("m-shock", SHOCKS, showing.shock)), id="m-of-responses", hidden=True),
        html.Div(what_if, id="m-of-counterfactual", className="apart", hidden=True),
        *parameters[:3],
        fold("The other four parameters", *parameters[3:]),
        fold("Behind the durations", *assumptions),
        actions("m", html.Button("Use the paper's values", id="m-paper", className="link")),
    ]
