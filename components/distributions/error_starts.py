"""For data that cannot reveal their own error: n and r under none, and under those found in the bundled surveys."""

from collections.abc import Mapping
from dataclasses import astuple, replace
from typing import Any

import pandas as pd
from dash import ALL, Dash, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions import estimate_figures
from wagerigidity.components.distributions.state import View, resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, chart_card
from wagerigidity.components.ui.words import percent
from wagerigidity.components.ui.work import follow_work, work_status
from wagerigidity.estimation.common import Progress
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ErrorModel, error_values
from wagerigidity.estimation.wages.fit import fit_wages
from wagerigidity.results.wages import Fit

NO_ERROR = "No error"
_OF_WAGE_RATES = {"psid": "PSID's error", "nls-women": "NLS's error"}
_OF_EARNINGS = {"nlsy-men": "NLSY's error"}

Errors = dict[str, ErrorModel | None]


def panel() -> Block:
    return [work_status("d-errors"), html.Div(id="d-errors", className="through")]


def surveys_errors(workspace: Workspace, view: View) -> Errors:
    surveys = _OF_EARNINGS if view.earnings else _OF_WAGE_RATES
    return {NO_ERROR: None} | {label: resolve(workspace, {"data": name}).fit.error for name, label in surveys.items()}


def across_errors(workspace: Workspace, query: Mapping[str, Any]) -> pd.DataFrame | None:
    """None for data that reveal their error, or cannot be fitted again."""
    view = resolve(workspace, query)
    if not view.has_unknown_error:
        return None
    job = Job(f"errors {view.job_name}", _refit, (view.fit, surveys_errors(workspace, view)))
    return workspace.result(job, view.uploads)


def _refit(fit: Fit, errors: Errors, progress: Progress) -> pd.DataFrame:
    locks = {name: lock for name, lock in fit.settings.locks.items() if name not in ERROR_NAMES}
    rows = []
    for done, (label, error) in enumerate(errors.items()):
        progress(done / len(errors), "Trying the surveys' errors")
        settings = replace(fit.settings, method="default", error=error, locks=locks, breaks=())
        other = fit_wages(fit.data, settings, by_year=False)
        misreported = (1 - error.share_error_free) * error.probability if error else 0.0
        rows.append([label, misreported, *astuple(other.nominal), *astuple(other.real)])
    ends = [f"{name}{end}" for name in ("nominal", "real") for end in ("", "_low", "_high")]
    return pd.DataFrame(rows, columns=["error", "misreported", *ends])


def errors_card(view: View, found: pd.DataFrame, with_buttons: bool = True) -> Block:
    names = [f"{label}<br>{percent(rate)} misreported" for label, rate in zip(found["error"], found["misreported"])]
    buttons = [
        html.Button(f"Start from {label.replace('No', 'no')}", id={"d-error-start": label}) for label in found["error"]
    ]
    low = percent(found["nominal"].min())
    high = percent(found["nominal"].max())
    return chart_card(
        title=f"Depending on the error, n is {low}" + (f" to {high}" if high != low else ""),
        explanation=(
            "These data cannot reveal their own measurement error. Payrolls have next to none; the others were "
            f"estimated from the bundled US surveys. All years, by {view.fit.settings.model_name} alone."
        ),
        figure=estimate_figures.side_by_side(found, names),
        source=view.source,
        name="errors",
        height=80 + 50 * len(found),
        wide=True,
        above=html.Div(buttons, className="buttons") if with_buttons else None,
    )


def register(app: Dash, workspace: Workspace) -> None:
    follow_work(app, "d-errors", workspace.jobs, lambda query: across_errors(workspace, query))

    @app.callback(
        Output("d-errors", "children"),
        Input("d-errors-ready", "data"),
        Input("d-errors-wanted", "data"),
        prevent_initial_call=True,
    )
    def show(ready: Mapping[str, Any] | None, wanted: Mapping[str, Any] | None) -> Block:
        if not ready or ready != wanted:
            return None
        found = wait_for(lambda: across_errors(workspace, ready))
        return None if found is None else errors_card(resolve(workspace, ready), found)

    @app.callback(
        Output("d-fit-wanted", "data", allow_duplicate=True),
        Input({"d-error-start": ALL}, "n_clicks"),
        State("d-view", "data"),
        prevent_initial_call=True,
    )
    def start_from(clicks: list[int | None], query: Mapping[str, Any]) -> Mapping[str, Any]:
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
