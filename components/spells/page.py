"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells.state import EXAMPLE, EXAMPLE_NAME, NONE, ROLES
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.blocks import Block
from wagerigidity.components.ui.controls import field, fold, menu, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.take_away import take_away
from wagerigidity.components.ui.work import work_status

_METHODS = {"ordered": "One ordered probit", "pair": "The paper's two probits"}
_MARKS = {"": "Work it out", ".": "Point (2.5)", ",": "Comma (2,5)"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    """The menus of columns are filled in once the file's header is known."""
    check_version(query)
    roles = [field(label, menu(f"s-{role}", {"": ""}, "")) for role, label in ROLES.items()]
    data = [
        field("Data", menu("s-data", {EXAMPLE: EXAMPLE_NAME}, EXAMPLE)),
        *file_list("s", "Your panels", "Quarterly or monthly: worker, year, quarter and wage."),
        field("Describe by", menu("s-by", {"": "Nothing"}, "")),
        fold("Columns, weights and exclusions", *roles, field("Decimal mark", menu("s-decimal", _MARKS, ""))),
    ]
    model = [
        field(
            "Regressors",
            menu("s-regressors", {}, [], multi=True, placeholder="None"),
            "For the chance of a change and its size.",
        ),
        field("For the chance alone", menu("s-first", {}, [], multi=True, placeholder="None")),
        field(
            "First step",
            menu("s-method", _METHODS, query.get("method") if query.get("method") in _METHODS else "ordered"),
        ),
        tick("s-effect", "With a random effect", query.get("effect") != NONE),
        fold(
            "Macro series",
            *file_list(
                "t",
                "Your series",
                "A price index, unemployment rate or productivity index by date. The newest file is used.",
            ),
        ),
        html.Div(
            html.Div(html.Button("Estimate", id="s-estimate", className="primary"), className="buttons"),
            className="actions",
        ),
    ]
    rail = [html.Div(data, className="rail-part"), html.Div(model, className="rail-part rail-model")]
    status = html.Div(
        [upload_status("s-upload"), upload_status("t-upload"), work_status("s-read"), work_status("s-fit")],
        className="notices",
    )
    below = [html.Div(id="s-cards", className="through"), html.Div(id="s-model", className="through"), take_away("s")]
    shown = [html.Div(id="s-lead", className="through"), html.Div(below, className="cards")]
    stores = [dcc.Store(id="s-link", data=dict(query)), dcc.Store(id="s-chosen"), dcc.Store(id="s-query")]
    return html.Div(
        [
            html.Div(rail, className="rail"),
            html.Div([status, html.Div(shown, id="s-shown", className="through")], className="results"),
            *stores,
        ],
        className="with-rail",
    )
