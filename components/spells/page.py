"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells.state import EXAMPLE, EXAMPLE_NAME, NONE, ROLES, UPLOAD_OPTIONS
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.blocks import Block
from wagerigidity.components.ui.controls import field, fold, menu, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.reading import DECIMAL_MARKS
from wagerigidity.components.ui.take_away import take_away
from wagerigidity.components.ui.work import work_status

_METHODS = {"ordered": "One ordered probit", "pair": "The paper's two probits"}
_MARKS = {"": "Work it out", **DECIMAL_MARKS}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    """The menus of columns are filled in once the file's header is known."""
    check_version(query)
    rail = html.Div([_data_controls(), _model_controls(query)], className="rail")
    stores = [dcc.Store(id="s-link", data=dict(query)), dcc.Store(id="s-chosen"), dcc.Store(id="s-query")]
    return html.Div([rail, _results(), *stores], className="with-rail")


def _data_controls() -> Block:
    roles = [field(label, menu(f"s-{role}", {"": ""}, "")) for role, label in ROLES.items()]
    parts = [
        field("Data", menu("s-data", {EXAMPLE: EXAMPLE_NAME}, EXAMPLE)),
        *file_list(
            "s",
            title="Your panels",
            hint="Quarterly or monthly: worker, year, quarter and wage. Files chosen together make one panel.",
            several="together",
            options=UPLOAD_OPTIONS,
        ),
        field("Describe by", menu("s-by", {"": "Nothing"}, "")),
        fold("Columns, weights and exclusions", *roles, field("Decimal mark", menu("s-decimal", _MARKS, ""))),
    ]
    return html.Div(parts, className="rail-part")


def _model_controls(query: Mapping[str, str]) -> Block:
    regressors = menu("s-regressors", {}, [], multi=True, placeholder="None")
    selection_only = menu("s-first", {}, [], multi=True, placeholder="None")
    method = query["method"] if query.get("method") in _METHODS else "ordered"
    series = file_list(
        "t",
        title="Your series",
        hint="A price index, unemployment rate or productivity index by date. The newest file is used.",
    )
    estimate = html.Button("Estimate", id="s-estimate", className="primary")
    parts = [
        field("Regressors", regressors, hint="For the chance of a change and its size."),
        field("For the chance alone", selection_only),
        field("First step", menu("s-method", _METHODS, method)),
        tick("s-effect", "With a random effect", on=query.get("effect") != NONE),
        fold("Macro series", *series),
        html.Div(html.Div(estimate, className="buttons"), className="actions"),
    ]
    return html.Div(parts, className="rail-part rail-model")


def _results() -> Block:
    """The frames that the callbacks fill."""
    notices = [upload_status("s-upload"), upload_status("t-upload"), work_status("s-read"), work_status("s-fit")]
    below = [html.Div(id="s-cards", className="through"), html.Div(id="s-model", className="through"), take_away("s")]
    shown = [html.Div(id="s-lead", className="through"), html.Div(below, className="cards")]
    parts = [html.Div(notices, className="notices"), html.Div(shown, id="s-shown", className="through")]
    return html.Div(parts, className="results")
