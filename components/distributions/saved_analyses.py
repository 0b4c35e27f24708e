"""Saving the analysis on view, and opening one that was uploaded."""

from contextlib import suppress
from dataclasses import replace

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.dcc.express import send_bytes

from wagerigidity.components.distributions import state
from wagerigidity.components.distributions.state import View
from wagerigidity.components.server.jobs import wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.controls import Values, each, field, text_box
from wagerigidity.components.ui.work import viewer
from wagerigidity.data.saved.analysis import as_file
from wagerigidity.data.saved.analysis_file import is_analysis_file
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, card
from wagerigidity.reporting.captions import CAPTIONS, Captions
from wagerigidity.reporting.remedies import on_page
from wagerigidity.reporting.table_files import file_stem
from wagerigidity.results.wages import Fit


def panel() -> Block:
    about = "One file with the settings, histograms, estimates and verdicts, and no rows. Upload it to reopen it."
    min_cell = field(
        "Fewest workers in a cell",
        # A click on Save must never overtake the number.
        text_box("d-min-cell", "", "optional", at_once=True),
        "To leave a secure room. It covers this file, the tables and the report, but not the charts' own downloads.",
    )
    return card(
        "Save the analysis",
        html.P(about, className="lede"),
        html.Div(min_cell, className="narrow"),
        html.Div(html.Button("Save", id="d-save"), className="buttons"),
        html.Div(id="d-save-problem", className="problem", role="alert"),
        dcc.Download(id="d-saved"),
    )


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, state.judged)

    @app.callback(
        output={"file": Output("d-saved", "data"), "problem": Output("d-save-problem", "children")},
        inputs={"_": Input("d-save", "n_clicks")},
        state={
            "query": State("d-view", "data"),
            "min_cell": State("d-min-cell", "value"),
            "typed": each(State, "d", CAPTIONS),
        },
    )
    def save(_: int, query: Values | None, min_cell: str | None, typed: Values) -> Values:
        view = view_of(query).captioned(Captions.typed(typed))
        try:
            fit = to_release(workspace, view, min_cell)
        except InputError as mistake:
            return {"file": no_update, "problem": on_page(mistake)}
        kind = f"analysis-min-cell-{fit.min_cell}" if fit.min_cell else "analysis"
        return {"file": send_bytes(as_file(fit), f"{file_stem(fit.dataset.label)}-{kind}.json"), "problem": None}


def to_release(workspace: Workspace, view: View, min_cell: str | None) -> Fit:
    """The whole fit with the checks that were run on it, and with its cells merged if a number was typed."""
    everyone = view.choose(group=None, year=None)
    return Fit.of(replace(view.whole, robustness=state.robustness_of(workspace, everyone))).for_release(
        _whole(min_cell)
    )


def _whole(typed: str | None) -> int | None:
    text = (typed or "").strip()
    if text and not (text.isdecimal() and len(text) < 10):
        raise InputError("Type the fewest workers in a cell as a whole number, such as 10, or leave it empty.")
    return int(text) if text else None


def is_saved_analysis(upload: Upload) -> bool:
    # A file that will not even open is left to the readers, which say why.
    with suppress(InputError):
        return upload.path.is_file() and is_analysis_file(File(upload.path))
    return False


def reopen(workspace: Workspace, upload: Upload) -> None:
    """It has nothing to check, so it goes straight on screen."""
    try:
        wait_for(lambda: state.saved_analysis(workspace, upload))
    except InputError as mistake:
        workspace.uploads.delete(upload.folder)
        set_props("d-upload-problem", {"children": on_page(mistake)})
        return
    upload.confirm({"page": state.PAGE, state.SAVED: True})
    set_props("d-fit-wanted", {"data": state.request_in({"data": state.UPLOAD + upload.id})})
