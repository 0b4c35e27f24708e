"""For data that cannot reveal their own error: n and r under none, and under those found in the bundled surveys."""

import pandas as pd
from dash import ALL, Dash, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions.state import View, resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import place
from wagerigidity.components.ui.controls import Values
from wagerigidity.components.ui.work import follow_work, work_status
from wagerigidity.data.wages.examples import EXAMPLES
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ErrorModel, error_values
from wagerigidity.estimation.wages.robustness.refits import under_errors
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.wages.cards.checks import errors_card
from wagerigidity.reporting.words import format_locks

NO_ERROR = "No error"

Errors = dict[str, ErrorModel | None]


def panel() -> Block:
    return [work_status("d-errors"), html.Div(id="d-errors", className="through")]


def surveys_errors(workspace: Workspace, view: View) -> Errors:
    errors: Errors = {NO_ERROR: None}
    for name, example in EXAMPLES.items():
        if example.survey and bool(example.month_weights) == view.earnings:
            errors[f"{example.survey}'s error"] = resolve(workspace, {"data": name}).fit.error
    return errors


def across_errors(workspace: Workspace, query: Values) -> pd.DataFrame | None:
    """None for data that reveal their error, or cannot be fitted again."""
    view = resolve(workspace, query)
    if not view.has_unknown_error:
        return None
    job = Job(f"errors {view.job_name}", under_errors, (view.fit, surveys_errors(workspace, view)))
    return workspace.result(job, view.uploads)


def register(app: Dash, workspace: Workspace) -> None:
    follow_work(app, "d-errors", workspace.jobs, lambda query: across_errors(workspace, query))

    @app.callback(Output("d-errors", "children"), Input("d-errors-ready", "data"), Input("d-errors-wanted", "data"))
    def show(ready: Values | None, wanted: Values | None) -> Block:
        if not ready or ready != wanted:
            return None
        found = wait_for(lambda: across_errors(workspace, ready))
        if found is None:
            return None
        buttons = [
            html.Button(f"Start from {label.replace('No', 'no')}", id={"d-error-start": label})
            for label in found["error"]
        ]
        return place(errors_card(resolve(workspace, ready), found, html.Div(buttons, className="buttons")))

    @app.callback(
        Output("d-fit-wanted", "data", allow_duplicate=True),
        Input({"d-error-start": ALL}, "n_clicks"),
        State("d-view", "data"),
    )
    def start_from(clicks: list[int | None], query: Values) -> Values:
        # The buttons also report when they are drawn.
        if not any(clicks):
            raise PreventUpdate
        view = wait_for(lambda: resolve(workspace, query))
        error = wait_for(lambda: surveys_errors(workspace, view))[ctx.triggered_id["d-error-start"]]
        others = {name: lock for name, lock in view.fit.settings.locks.items() if name not in ERROR_NAMES}
        locks = others | (error_values(error) if error else {})
        return {
            **query,
            "method": "default",
            "lock": format_locks(locks),
            "press": f"error {sum(filter(None, clicks))}",
        }
