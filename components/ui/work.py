"""The progress bar, Cancel button and error message of work that takes a while."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.server.jobs import Jobs, Pending, wait_for
from wagerigidity.components.server.worker import Report
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, aria
from wagerigidity.reporting.remedies import on_page

T = TypeVar("T")

_LEAST_SHARE_SHOWN = 0.03


@dataclass(frozen=True)
class Ticket:
    """One wait for work, from its first poll to its last."""

    id: str
    cancelled: bool = False


@dataclass(frozen=True)
class Status:
    """The answer to a poll. With neither `ready` nor `report`, the work was cancelled or has a `problem`."""

    ready: bool = False
    report: Report | None = None
    problem: str | None = None


def work_status(name: str, wanted: Any = None) -> Block:
    """Put what is wanted in the store `name-wanted`; it is copied to `name-ready` once its jobs are done."""
    working = [
        html.Span(id=f"{name}-step", role="status"),
        html.Progress(id=f"{name}-bar", max="1", **aria(label="Progress")),
        html.Button("Cancel", id=f"{name}-cancel"),
    ]
    return html.Div(
        [
            # A store that is given None announces a change as it appears, which would cost a request.
            dcc.Store(id=f"{name}-wanted") if wanted is None else dcc.Store(id=f"{name}-wanted", data=wanted),
            dcc.Store(id=f"{name}-ticket"),
            dcc.Store(id=f"{name}-cancelled"),
            dcc.Store(id=f"{name}-ready"),
            dcc.Store(id=f"{name}-stopped"),
            dcc.Interval(id=f"{name}-timer", interval=200, disabled=True),
            html.Div(working, id=f"{name}-working", className="working", hidden=True),
            html.Div(id=f"{name}-problem", className="problem", role="alert"),
        ],
        className="status",
    )


def follow_work(app: Dash, name: str, jobs: Jobs, attempt: Callable[[Any], object], at_once: bool = False) -> None:
    """`attempt` takes what is wanted, and raises `Pending` until it can be shown. A failure changes nothing else.

    `at_once` is for work that is wanted as the page opens.
    """
    # When a callback is triggered again, Dash forgets what triggered it before, so a click that shared one with the
    # timer could be lost. The click writes down what it cancels, and every later poll carries that.
    app.clientside_callback(
        "(clicks, ticket, wanted) => ({ ticket, wanted })",
        Output(f"{name}-cancelled", "data"),
        Input(f"{name}-cancel", "n_clicks"),
        State(f"{name}-ticket", "data"),
        State(f"{name}-wanted", "data"),
    )

    @app.callback(
        output={
            "ready": Output(f"{name}-ready", "data"),
            "stopped": Output(f"{name}-stopped", "data"),
            "ticket": Output(f"{name}-ticket", "data"),
            "idle": Output(f"{name}-timer", "disabled"),
            "last_tick": Output(f"{name}-timer", "max_intervals"),
            "hidden": Output(f"{name}-working", "hidden"),
            "share": Output(f"{name}-bar", "value"),
            "step": Output(f"{name}-step", "children"),
            "problem": Output(f"{name}-problem", "children"),
        },
        inputs={
            "wanted": Input(f"{name}-wanted", "data"),
            "cancelled": Input(f"{name}-cancelled", "data"),
            "ticks": Input(f"{name}-timer", "n_intervals"),
        },
        state={"ticket_id": State(f"{name}-ticket", "data")},
        prevent_initial_call=not at_once,
    )
    def follow(
        wanted: Any, cancelled: dict[str, Any] | None, ticks: int | None, ticket_id: str | None
    ) -> dict[str, Any]:
        if wanted is None and not ctx.triggered_prop_ids:
            raise PreventUpdate
        outputs: dict[str, Any] = dict.fromkeys(("ready", "stopped", "last_tick", "share", "step"), no_update)
        outputs.update(ticket=None, idle=True, hidden=True, problem=None)
        if wanted is None:
            return outputs
        ticket = ticket_for(wanted, ticket_id, cancelled)
        status = poll(jobs, ticket, lambda: attempt(wanted))
        if status.ready:
            outputs.update(ready=wanted)
        elif status.report is None:
            outputs.update(stopped=wanted, problem=status.problem)
        else:
            share = max(status.report.share, _LEAST_SHARE_SHOWN)
            outputs.update(ticket=ticket.id, hidden=False, share=f"{share:.2f}", step=status.report.step)
            # One more tick for each answer, so that a slow server is never asked twice at once.
            outputs.update(idle=False, last_tick=(ticks or 0) + 1)
        return outputs


def ticket_for(wanted: Any, current: str | None, cancelled: dict[str, Any] | None) -> Ticket:
    """The ticket of a poll, given the page's `current` one and what its last Cancel was pressed for."""
    if current is None:
        return Ticket(secrets.token_hex(16))
    if cancelled is None or cancelled.get("ticket") != current:
        return Ticket(current)
    if cancelled.get("wanted") == wanted:
        return Ticket(current, cancelled=True)
    # Something else was asked for straight after the Cancel.
    return Ticket(secrets.token_hex(16))


def poll(jobs: Jobs, ticket: Ticket, attempt: Callable[[], object]) -> Status:
    """Start, follow or cancel the work. Polls may arrive in any order, and at different server processes."""
    if ticket.cancelled:
        jobs.withdraw(ticket.id)
    elif jobs.is_withdrawn(ticket.id):
        # The Cancel overtook this poll, which would start the job again.
        return Status()
    try:
        attempt()
    except InputError as problem:
        return Status(problem=None if ticket.cancelled else on_page(problem))
    except Pending as pending:
        # The Cancel may also have come during the attempt.
        if ticket.cancelled or jobs.is_withdrawn(ticket.id):
            jobs.cancel(pending.key)
            return Status()
        return Status(report=pending.report)
    return Status(ready=not ticket.cancelled)


def hide_on_failure(app: Dash, name: str, results: str) -> None:
    """Otherwise the last results would look like an answer to the request that failed."""
    app.clientside_callback(
        "problem => Boolean(problem)",
        Output(results, "hidden"),
        Input(f"{name}-problem", "children"),
        prevent_initial_call=False,
    )


def viewer(workspace: Workspace, resolve: Callable[[Workspace, Any], T]) -> Callable[[Any], T]:
    """From the contents of a store to the results they stand for, waiting if those were lost and must be redone."""

    def view_of(query: Any) -> T:
        if not query:
            raise PreventUpdate
        return wait_for(lambda: resolve(workspace, query))

    return view_of


def keep_in_address(app: Dash, store: str) -> None:
    """Show the query string held in a store in the address bar. For a page without a `Frame`."""
    app.clientside_callback(
        "query => { wagerigidity.showQuery(query); }", Input(store, "data"), prevent_initial_call=False
    )
