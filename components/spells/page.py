"""The layout of the page."""

from collections.abc import Mapping

from dash import dcc, html

from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells.state import EXAMPLE, MACRO_PAGE, NONE, PAGE, ROLES, UPLOAD_OPTIONS
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.controls import field, menu, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.frame import Frame
from wagerigidity.components.ui.read_options import DECIMAL_MARKS
from wagerigidity.components.ui.work import work_status
from wagerigidity.reporting.blocks import Block, fold
from wagerigidity.reporting.captions import STICKY_WAGES
from wagerigidity.reporting.spells.cards import TABS
from wagerigidity.reporting.spells.charts import EXAMPLE_NAME

FRAME = Frame(
    page="s",
    question="How long does a wage last, and so how soon can pay answer a boom or a slump?",
    tabs=TABS,
    papers=[STICKY_WAGES],
)
_METHODS = {"ordered": "One ordered probit", "pair": "The paper's two probits"}
_MARKS = {"": "Work it out", **DECIMAL_MARKS}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    """The menus of columns are filled in once the file's header is known."""
    check_version(query)
    notices = [upload_status("s-upload"), upload_status("t-upload"), work_status("s-read")]
    return FRAME.layout(
        query,
        data_controls=_data_controls(workspace),
        chart_controls=_column_controls(),
        notices=notices,
        lead=html.Div(id="s-lead", className="through"),
        panels={
            "model": [
                _model_controls(workspace, query),
                work_status("s-fit"),
                html.Div(id="s-model", className="through"),
            ]
        },
        stores=[dcc.Store(id="s-link", data=dict(query)), dcc.Store(id="s-chosen")],
        usual_tab="model" if "regressors" in query else None,
    )


def _data_controls(workspace: Workspace) -> list[Block]:
    hint = "Quarterly or monthly: worker, year, quarter and wage. Files chosen together make one panel."
    return [
        field("Data", menu("s-data", {EXAMPLE: EXAMPLE_NAME}, EXAMPLE)),
        *file_list(
            "s", workspace.confirmed(PAGE), title="Your panels", hint=hint, several="together", options=UPLOAD_OPTIONS
        ),
    ]


def _column_controls() -> list[Block]:
    roles = [field(label, menu(f"s-{role}", {"": ""}, "")) for role, label in ROLES.items()]
    return [
        field("Describe by", menu("s-by", {"": "Nothing"}, "")),
        fold("Columns, weights and exclusions", *roles, field("Decimal mark", menu("s-decimal", _MARKS, ""))),
    ]


def _model_controls(workspace: Workspace, query: Mapping[str, str]) -> Block:
    regressors = menu("s-regressors", {}, [], multi=True, placeholder="None")
    selection_only = menu("s-first", {}, [], multi=True, placeholder="None")
    method = query["method"] if query.get("method") in _METHODS else "ordered"
    series = file_list(
        "t",
        workspace.confirmed(MACRO_PAGE),
        title="Your series",
        hint="A price index, unemployment rate or productivity index by date. The newest file is used.",
    )
    menus = [
        field("Regressors", regressors, hint="For the chance of a change and its size."),
        field("For the chance alone", selection_only),
        field("First step", menu("s-method", _METHODS, method)),
    ]
    parts = [
        html.Div(menus, className="fields wide-first"),
        tick("s-effect", "With a random effect", on=query.get("effect") != NONE),
        fold("Macro series", *series),
        html.Div(html.Button("Estimate", id="s-estimate", className="primary"), className="buttons"),
    ]
    return html.Section(parts, className="card wide")
