"""What happens on the page. As on the Distributions page, a request is fitted once and `redraw` answers the sliders."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro import cards, exports, figures
from wagerigidity.components.macro.paper import printed_for
from wagerigidity.components.macro.state import PAGE, PARAMETERS, SLIDERS, View, quarterly, request_in, resolve, twin
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import NO_FIGURE, cautions, meter
from wagerigidity.components.ui.controls import each, positions_in, tick_value, ticked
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

    def check_and_fit(query: Values) -> View:
        positions_in(SLIDERS, query)
        return resolve(workspace, query)

    follow_work(app, "m-fit", workspace.jobs, check_and_fit)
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
        files_changed = ctx.triggered_id == "m-ids"
        # The list of files also reports as the page opens, which must not replace what a link asked for.
        opened_by_link = wanted.get("v") and "press" not in wanted
        if files_changed and (files == wanted["files"] or (opened_by_link and not files)):
            raise PreventUpdate
        ticks = ",".join(settings["ticks"]) or "none"
        request = {**request_in({**settings, "ticks": ticks, "files": files}), "press": clicks}
        if query is None or files_changed:
            return request
        view = view_of(query).moved(positions)
        on_screen = view.resting | dict(view.changes)
        held = {name: on_screen[name] for name in ticked(locks)}
        calibration = {name: f"{value:g}" for name, value in view.calibration.items()}
        return {**request, **calibration, "lock": format_locks(held)}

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
        """Set the sliders to a new fit, back to the current one, or to the paper's values."""
        view = view_of(ready)
        values = view.resting
        if ctx.triggered_id == "m-paper":
            values = values | dict(zip(NAMES, printed_for(view.fit).estimates))
        positions = {name: SLIDERS[name].position(value) for name, value in values.items()}
        if "m-fit-ready.data" not in ctx.triggered_prop_ids:
            return {"view": no_update, "positions": positions, "locks": dict.fromkeys(PARAMETERS, no_update)}
        # A new fit may have come from a link, which can also move sliders and tick locks.
        link = ready or {}
        held = {*view.fit.locks, *str(link.get("hold", "")).split(",")}
        return {
            "view": view.request,
            "positions": positions | positions_in(SLIDERS, link),
            "locks": {name: tick_value(name in held) for name in PARAMETERS},
        }

    @app.callback(
        output={
            "cautions": Output("m-cautions", "children"),
            "details": Output("m-details", "children"),
            "source": Output("m-source", "children"),
            "cross_source": Output("m-cross-source", "children"),
        },
        inputs={"query": Input("m-view", "data")},
        state={"narrow": State("narrow", "data")},
    )
    def describe(query: Values | None, narrow: bool) -> Values:
        view = view_of(query)
        other_fit = wait_for(lambda: twin(workspace, view))
        return {
            "cautions": cautions(view.fit.warnings),
            "details": cards.details(view, other_fit, narrow),
            "source": f"{view.source} {cards.PATHS_METHOD}",
            "cross_source": f"{view.source} After Figure 3 of {PAPER}.",
        }

    @app.callback(
        output={
            "chart": Output("m-chart", "figure"),
            "cross": Output("m-cross", "figure"),
            "headline": Output("m-headline", "children"),
            "meter": Output("m-meter", "children"),
            "unsolved": Output("m-unsolved", "children"),
            "snippet": Output("m-snippet", "children"),
            "query": Output("m-query", "data"),
        },
        inputs={
            "query": Input("m-view", "data"),
            "positions": each(Input, "m", SLIDERS),
            "locks": each(Input, "m-lock", PARAMETERS),
        },
    )
    def redraw(query: Values | None, positions: Values, locks: Values) -> Values:
        view = view_of(query).moved(positions)
        newly_locked = [name for name in ticked(locks) if name not in view.fit.locks]
        return {**_drawn(view), "snippet": exports.snippet(view), "query": view.query(newly_locked)}

    def results(query: Values | None, positions: Values) -> Results:
        view = view_of(query).moved(positions)
        return exports.results(view, wait_for(lambda: twin(workspace, view)))

    offer_downloads(app, "m", {"query": State("m-view", "data"), "positions": each(State, "m", SLIDERS)}, results)


def _drawn(view: View) -> Values:
    """The model at the sliders' values, or why it has no solution there."""
    try:
        shown = view.fit.evaluate(**view.parameters)
    except InputError as problem:
        return {
            "chart": NO_FIGURE,
            "cross": NO_FIGURE,
            "headline": None,
            "meter": meter(float("inf"), "No unique solution."),
            "unsolved": str(problem),
        }
    return {
        "chart": figures.paths(shown),
        "cross": figures.cross_correlations(shown),
        "headline": cards.headline(view, shown),
        "meter": cards.fit_meter(view, shown),
        "unsolved": None,
    }
