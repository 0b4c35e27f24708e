"""The progress bar, Cancel button and error message of work that takes a while."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from dash import Dash, Input, Output, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.server.jobs import Jobs, Pending, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, aria
from wagerigidity.estimation.common import InputError

T = TypeVar("T")


def work_status(name: str, wanted: Any = None) -> Block:
    """Put what is wanted in the store `name-wanted`; it is copied to `name-ready` once its jobs are done."""
    working = [
        html.Span(id=f"{name}-step", role="status"),
        html.Progress(id=f"{name}-bar", max="1", **aria(label="Progress")),
        html.Button("Cancel", id=f"{name}-cancel"),
    ]
    return html.Div(
        [
            dcc.Store(id=f"{name}-wanted", data=wanted),
            dcc.Store(id=f"{name}-ready"),
            dcc.Store(id=f"{name}-stopped"),
            dcc.Interval(id=f"{name}-timer", interval=200, disabled=True),
            html.Div(working, id=f"{name}-working", className="working", hidden=True),
            html.Div(id=f"{name}-problem", className="problem", role="alert"),
        ],
        className="status",
    )


def follow_work(app: Dash, name: str, jobs: Jobs, attempt: Callable[[Any], object]) -> None:
    """`attempt` takes what is wanted, and raises `Pending` until it can be shown. A failure changes nothing else."""

    @app.callback(
        output={
            "ready": Output(f"{name}-ready", "data"),
            "stopped": Output(f"{name}-stopped", "data"),
            "idle": Output(f"{name}-timer", "disabled"),
            "ticks": Output(f"{name}-timer", "max_intervals"),
            "hidden": Output(f"{name}-working", "hidden"),
            "share": Output(f"{name}-bar", "value"),
            "step": Output(f"{name}-step", "children"),
            "problem": Output(f"{name}-problem", "children"),
        },
        inputs={
            "wanted": Input(f"{name}-wanted", "data"),
            "ticks": Input(f"{name}-timer", "n_intervals"),
            "_": Input(f"{name}-cancel", "n_clicks"),
        },
    )
    def follow(wanted: Any, ticks: int | None, _: int | None) -> dict[str, Any]:
        done: dict[str, Any] = dict.fromkeys(("ready", "stopped", "ticks", "share", "step"), no_update)
        done |= {"idle": True, "hidden": True, "problem": None}
        if wanted is None:
            return done
        try:
            attempt(wanted)
        except InputError as problem:
            # A page has controls where the command line has the flags that messages name.
            return done | {"problem": re.sub(r" \(--[^)]*\)", "", str(problem)), "stopped": wanted}
        except Pending as pending:
            if f"{name}-cancel" in ctx.triggered_prop_ids.values():
                jobs.cancel(pending.key)
                return done | {"stopped": wanted}
            # One more tick for each answer, so that a slow server is never asked twice at once.
            going = {"idle": False, "hidden": False, "ticks": (ticks or 0) + 1}
            return done | going | {"share": f"{max(pending.report.share, 0.03):.2f}", "step": pending.report.step}
        return done | {"ready": wanted}


def hide_on_failure(app: Dash, name: str, results: str) -> None:
    """Otherwise the last results would look like an answer to the request that failed."""
    app.clientside_callback(
        "problem => Boolean(problem)", Output(results, "hidden"), Input(f"{name}-problem", "children")
    )


def viewer(workspace: Workspace, resolve: Callable[[Workspace, Any], T]) -> Callable[[Any], T]:
    """From the contents of a store to the results they stand for, waiting if those were lost and must be redone."""

    def view_of(query: Any) -> T:
        if not query:
            raise PreventUpdate
        return wait_for(lambda: resolve(workspace, query))

    return view_of


def keep_in_address(app: Dash, store: str) -> None:
    """Show the query string held in a store in the address bar, without adding to the browser's history."""
    app.clientside_callback("query => { window.wagerigidity.showQuery(query); }", Input(store, "data"))
