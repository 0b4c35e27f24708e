"""What happens on the page. As on the Distributions page, a request is fitted once and `redraw` answers the sliders."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro import cards, exports, figures
from wagerigidity.components.macro.page import FRAME
from wagerigidity.components.macro.paper import printed_for
from wagerigidity.components.macro.state import (
    DEFAULTS,
    PAGE,
    PARAMETERS,
    SLIDERS,
    View,
    quarterly,
    request_in,
    resolve,
    twin,
)
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import NO_FIGURE, meter
from wagerigidity.components.ui.captions import Captions
from wagerigidity.components.ui.controls import each, point_to_estimate, positions_in, tick_value, ticked
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.take_away import Results
from wagerigidity.components.ui.work import follow_work, viewer
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.macro.model import NAMES

Values = Mapping[str, Any]


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, resolve)
    warm_up(resolve, workspace, {})

    def check_and_fit(query: Values) -> View:
        positions_in(SLIDERS, query)
        return resolve(workspace, query)

    follow_work(app, "m-fit", workspace.jobs, check_and_fit, at_once=True)
    follow_work(app, "m-twin", workspace.jobs, lambda query: twin(workspace, resolve(workspace, query)))
    keep_files(app, workspace, "m", PAGE, lambda upload: quarterly(workspace, upload))
    _after_a_failure(app)
    point_to_estimate(app, "m", {name: DEFAULTS[name] for name in ("start", "end", "lags")})
    app.clientside_callback(
        "(tab, view) => (tab === 'paper' && view ? view : dash_clientside.no_update)",
        Output("m-twin-wanted", "data"),
        [FRAME.tab, Input("m-view", "data")],
    )
    # Without locks there is nothing to refit, and `show` puts the sliders back.
    app.clientside_callback(
        "(clicks, view) => (view?.lock ? { ...view, lock: '', press: `reset ${clicks}` } : dash_clientside.no_update)",
        Output("m-fit-wanted", "data", allow_duplicate=True),
        Input("m-reset", "n_clicks"),
        State("m-view", "data"),
        prevent_initial_call=True,
    )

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
        prevent_initial_call=True,
    )
    def show(ready: Values | None, _: list[int | None]) -> Values:
        """Set the sliders to a new fit, back to the current one, or to the paper's values."""
        view = view_of(ready)
        values = view.resting
        if ctx.triggered_id == "m-paper":
            values = values | dict(zip(NAMES, printed_for(view.fit).estimates))
        positions = {name: SLIDERS[name].position(value) for name, value in values.items()}
        if "m-fit-ready.data" not in ctx.triggered_prop_ids:
            locks = tick_value(False) if ctx.triggered_id == "m-reset" else no_update
            return {"view": no_update, "positions": positions, "locks": dict.fromkeys(PARAMETERS, locks)}
        # A new fit may have come from a link, which can also move sliders and tick locks.
        link = ready or {}
        held = {*view.fit.locks, *str(link.get("hold", "")).split(",")}
        return {
            "view": view.request,
            "positions": positions | positions_in(SLIDERS, link),
            "locks": {name: tick_value(name in held) for name in PARAMETERS},
        }

    @app.callback(
        output={"details": FRAME.details, "source": Output("m-source", "children")},
        inputs={
            "query": Input("m-view", "data"),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
            "with_twin": Input("m-twin-ready", "data"),
        },
        state={"narrow": State("narrow", "data")},
    )
    def describe(query: Values | None, tab: str, typed: Values, with_twin: Values | None, narrow: bool) -> Values:
        view = view_of(query).captioned(Captions.typed(typed))
        other = wait_for(lambda: twin(workspace, view)) if tab == "paper" and with_twin == query else None
        return {"details": cards.details(view, tab, other, narrow), "source": f"{view.source} {cards.PATHS_METHOD}"}

    @app.callback(
        output={
            "chart": Output("m-chart", "figure"),
            "following": Output("m-following", "children"),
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
            "tab": FRAME.tab,
            "typed": FRAME.captions,
        },
    )
    def redraw(query: Values | None, positions: Values, locks: Values, tab: str, typed: Values) -> Values:
        view = view_of(query).captioned(Captions.typed(typed)).moved(positions)
        newly_locked = [name for name in ticked(locks) if name not in view.fit.locks]
        return {**_drawn(view, tab), "snippet": exports.snippet(view), "query": view.query(newly_locked)}

    def results(query: Values | None, positions: Values, captions: Captions) -> Results:
        view = view_of(query).captioned(captions).moved(positions)
        return exports.results(view, wait_for(lambda: twin(workspace, view)))

    FRAME.register(app, {"query": State("m-view", "data"), "positions": each(State, "m", SLIDERS)}, results)


def _after_a_failure(app: Dash) -> None:
    """The last fit stays, and is said to be the last, unless it is of files that are no longer those chosen."""
    values = [Input("m-fit-problem", "children"), State("m-view", "data"), State("m-fit-wanted", "data")]
    FRAME.empty_while(app, "(problem, view, wanted) => problem && view?.files !== wanted.files", *values)
    app.clientside_callback(
        """(problem, view, wanted) => (
            problem && view?.files === wanted.files
                ? "Below is the last estimate that worked, for the sample it names." : null
        )""",
        Output("m-kept", "children"),
        *values,
        prevent_initial_call=True,
    )


def _drawn(view: View, tab: str) -> Values:
    """The model at the sliders' values, or why it has no solution there."""
    try:
        shown = view.fit.evaluate(**view.parameters)
    except InputError as problem:
        return {
            "chart": NO_FIGURE,
            "following": None,
            "headline": None,
            "meter": meter(float("inf"), "No unique solution."),
            "unsolved": str(problem),
        }
    return {
        "chart": figures.paths(shown, estimate=view.fit.evaluate() if view.parameters else None),
        "following": cards.cross_card(view, shown) if tab == "fit" else None,
        "headline": cards.headline(view, shown),
        "meter": cards.fit_meter(view, shown),
        "unsolved": None,
    }
