"""What happens on the page. As on the Distributions page, a request is fitted once and `redraw` answers the sliders."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro import cards, exports, figures
from wagerigidity.components.macro.paper import printed_for
from wagerigidity.components.macro.state import PAGE, PARAMETERS, SLIDERS, quarterly, request_in, resolve, twin
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import NO_FIGURE, cautions, meter
from wagerigidity.components.ui.controls import each, positions_in, ticked
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.take_away import Results, offer_downloads
from wagerigidity.components.ui.work import follow_work, hide_on_failure, keep_in_address, viewer
from wagerigidity.data.macro.published import PAPER
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.macro.model import NAMES

Values = Mapping[str, Any]


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, resolve)
    warm_up(resolve, workspace, {})
    follow_work(app, "m-fit", workspace.jobs, lambda query: (positions_in(SLIDERS, query), resolve(workspace, query)))
    keep_in_address(app, "m-query")
    keep_files(app, workspace, "m", PAGE, lambda upload: quarterly(workspace, upload))
    hide_on_failure(app, "m-fit", "m-shown")

    @app.callback(
        Output("m-fit-wanted", "data"),
        inputs={"clicks": Input("m-estimate", "n_clicks"), "ids": Input("m-ids", "data")},
        state={
            "wanted": State("m-fit-wanted", "data"),
            "query": State("m-view", "data"),
            "settings": each(State, "m", ("start", "end", "lags", "ticks")),
            "positions": each(State, "m", SLIDERS),
            "locks": each(State, "m-lock", PARAMETERS),
        },
        prevent_initial_call=True,
    )
    def ask(
        clicks: int | None,
        ids: list[str],
        wanted: Values,
        query: Values | None,
        settings: Values,
        positions: Values,
        locks: Values,
    ) -> Values:
        files = ",".join(ids or [])
        if ctx.triggered_id == "m-ids" and (
            files == wanted["files"] or (wanted.get("v") and "press" not in wanted and not files)
        ):
            raise PreventUpdate
        request = request_in({**settings, "ticks": ",".join(settings["ticks"]) or "none", "files": files}) | {
            "press": clicks
        }
        if query is None or ctx.triggered_id == "m-ids":
            return request
        view = view_of(query).moved(positions)
        values = view.resting | dict(view.changes)
        calibration = {name: f"{value:g}" for name, value in view.calibration.items()}
        return request | calibration | {"lock": format_locks({name: values[name] for name in ticked(locks)})}

    @app.callback(
        output={
            "view": Output("m-view", "data"),
            "positions": each(Output, "m", SLIDERS),
            "locks": each(Output, "m-lock", PARAMETERS),
        },
        inputs={
            "ready": Input("m-fit-ready", "data"),
            "_": [Input("m-reset", "n_clicks"), Input("m-paper", "n_clicks")],
        },
    )
    def show(ready: Values | None, _: list[int | None]) -> Values:
        view, fresh = view_of(ready), "m-fit-ready.data" in ctx.triggered_prop_ids
        values = view.resting | (
            dict(zip(NAMES, printed_for(view.fit).estimates)) if ctx.triggered_id == "m-paper" else {}
        )
        link = (ready or {}) if fresh else {}
        held = {*view.fit.locks, *str(link.get("hold", "")).split(",")}
        return {
            "view": view.request if fresh else no_update,
            "positions": {name: SLIDERS[name].position(value) for name, value in values.items()}
            | positions_in(SLIDERS, link),
            "locks": {name: ["on"] * (name in held) if fresh else no_update for name in PARAMETERS},
        }

    @app.callback(
        Output("m-cautions", "children"),
        Output("m-details", "children"),
        Output("m-source", "children"),
        Output("m-cross-source", "children"),
        Input("m-view", "data"),
        State("narrow", "data"),
    )
    def describe(query: Values | None, narrow: bool) -> tuple[Any, ...]:
        view = view_of(query)
        details = cards.details(view, wait_for(lambda: twin(workspace, view)), narrow)
        return (
            cautions(view.fit.warnings),
            details,
            f"{view.source} {cards.PATHS_METHOD}",
            f"{view.source} After Figure 3 of {PAPER}.",
        )

    @app.callback(
        output=[
            Output("m-chart", "figure"),
            Output("m-cross", "figure"),
            Output("m-headline", "children"),
            Output("m-meter", "children"),
            Output("m-unsolved", "children"),
            Output("m-snippet", "children"),
            Output("m-query", "data"),
        ],
        inputs={
            "query": Input("m-view", "data"),
            "positions": each(Input, "m", SLIDERS),
            "locks": each(Input, "m-lock", PARAMETERS),
        },
    )
    def redraw(query: Values | None, positions: Values, locks: Values) -> list[Any]:
        view = view_of(query).moved(positions)
        rest = [exports.snippet(view), view.query([name for name in ticked(locks) if name not in view.fit.locks])]
        try:
            shown = view.fit.evaluate(**view.parameters)
        except InputError as problem:
            return [NO_FIGURE, NO_FIGURE, None, meter(float("inf"), "No unique solution."), str(problem), *rest]
        charts = [figures.paths(shown), figures.cross_correlations(shown)]
        return [*charts, cards.headline(view, shown), cards.fit_meter(view, shown), None, *rest]

    def results(query: Values | None, positions: Values) -> Results:
        view = view_of(query).moved(positions)
        return exports.results(view, wait_for(lambda: twin(workspace, view)))

    offer_downloads(app, "m", {"query": State("m-view", "data"), "positions": each(State, "m", SLIDERS)}, results)
