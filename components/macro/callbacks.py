"""What happens on the page. As on the Distributions page, a request is fitted once and `redraw` answers the sliders."""

from dataclasses import replace

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro import state
from wagerigidity.components.macro.page import FRAME
from wagerigidity.components.macro.state import View
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui import controls
from wagerigidity.components.ui.blocks import NO_FIGURE, place
from wagerigidity.components.ui.controls import Values
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.work import follow_work, viewer
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.macro.model import NAMES
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.macro import cards, reports
from wagerigidity.reporting.macro.charts import MODEL_SOURCE, SHOCKS, printed_for
from wagerigidity.reporting.macro.view import Showing, lead
from wagerigidity.reporting.remedies import on_page
from wagerigidity.reporting.words import format_locks

_SAMPLE = ("start", "end", "preset")
_SETTINGS = ("start", "end", "lags", "ticks")
_SHOWING = ("show", "shock", "since", "until")


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, state.resolve)
    warm_up(state.resolve, workspace, {})

    def check_and_fit(query: Values) -> View:
        controls.positions_in(state.SLIDERS, query)
        return state.resolve(workspace, query)

    follow_work(app, "m-fit", workspace.jobs, check_and_fit, at_once=True)
    follow_work(app, "m-twin", workspace.jobs, lambda query: state.twin(workspace, state.resolve(workspace, query)))
    keep_files(app, workspace, "m", state.PAGE, lambda upload: state.quarterly(workspace, upload))
    _after_a_failure(app)
    app.clientside_callback(
        "show => [show !== 'responses', show !== 'counterfactual']",
        [Output("m-of-responses", "hidden"), Output("m-of-counterfactual", "hidden")],
        Input("m-show", "value"),
        prevent_initial_call=False,
    )
    controls.point_to_estimate(app, "m", {name: state.DEFAULTS[name] for name in ("start", "end", "lags")})
    app.clientside_callback(
        "(tab, view) => (tab === 'paper' && view ? view : dash_clientside.no_update)",
        Output("m-twin-wanted", "data"),
        [FRAME.tab, Input("m-view", "data")],
        prevent_initial_call=False,
    )
    controls.refit_on_reset(app, "m")

    # An arriving fit sets the menu of samples. If the files shared its callback, Dash could forget that they changed.
    @app.callback(
        Output("m-fit-wanted", "data", allow_duplicate=True),
        inputs={"ids": Input("m-ids", "data")},
        state={
            "wanted": State("m-fit-wanted", "data"),
            "example": State("m-example", "value"),
            "settings": controls.each(State, "m", _SETTINGS),
        },
    )
    def ask_for_files(ids: list[str], wanted: Values, example: str, settings: Values) -> Values:
        request = _request(ids, example, settings)
        if request["files"] == wanted["files"]:
            raise PreventUpdate
        return request

    @app.callback(
        Output("m-fit-wanted", "data"),
        inputs={
            "clicks": Input("m-estimate", "n_clicks"),
            "example": Input("m-example", "value"),
            "preset": Input("m-preset", "value"),
        },
        state={
            "ids": State("m-ids", "data"),
            "wanted": State("m-fit-wanted", "data"),
            "query": State("m-view", "data"),
            "settings": controls.each(State, "m", _SETTINGS),
            "positions": controls.each(State, "m", state.SLIDERS),
            "locks": controls.each(State, "m-lock", state.PARAMETERS),
        },
    )
    def ask(
        clicks: int | None,
        ids: list[str],
        example: str,
        preset: str | None,
        wanted: Values,
        query: Values | None,
        settings: Values,
        positions: Values,
        locks: Values,
    ) -> Values:
        request = {**_request(ids, example, settings), "press": clicks}
        if ctx.triggered_id in ("m-preset", "m-example"):
            chosen = state.PRESETS.get(preset or "", state.PRESETS["paper"])
            request |= {"start": chosen.start, "end": chosen.end}
            # `show` also sets the menu of samples, to name the one on view.
            is_asked = all(request[name] == wanted[name] for name in ("start", "end", "example"))
            if is_asked or (ctx.triggered_id == "m-preset" and preset not in state.PRESETS):
                raise PreventUpdate
        if query is None or example != query["example"]:
            return request
        view = view_of(query).moved(positions)
        on_screen = view.resting | dict(view.changes)
        held = {name: on_screen[name] for name in controls.ticked(locks)}
        calibration = {name: f"{value:g}" for name, value in view.calibration.items()}
        return {**request, **calibration, "lock": format_locks(held)}

    @app.callback(
        output={
            "view": Output("m-view", "data"),
            "positions": controls.each(Output, "m", state.SLIDERS),
            "locks": controls.each(Output, "m-lock", state.PARAMETERS),
            "sample": controls.each(Output, "m", _SAMPLE),
            "shocks": Output("m-shock", "options"),
            "available": Output("m-available", "children"),
        },
        inputs={
            "ready": Input("m-fit-ready", "data"),
            "_": [Input("m-reset", "n_clicks"), Input("m-paper", "n_clicks")],
        },
        state={"before": State("m-view", "data")},
    )
    def show(ready: Values | None, _: list[int | None], before: Values | None) -> Values:
        """Set the sliders to a new fit, back to the current one, or to the paper's values."""
        view = view_of(ready)
        values = view.resting
        if ctx.triggered_id == "m-paper":
            values = values | dict(zip(NAMES, printed_for(view.fit).estimates))
        positions = {name: state.SLIDERS[name].position(value) for name, value in values.items()}
        # Dash forgets that a fit arrived if a button is pressed before this answers.
        is_fresh = view.request != before or "m-fit-ready.data" in ctx.triggered_prop_ids
        if not is_fresh:
            locks = controls.tick_value(False) if ctx.triggered_id == "m-reset" else no_update
            return {
                **dict.fromkeys(("view", "shocks", "available"), no_update),
                "positions": positions,
                "locks": dict.fromkeys(state.PARAMETERS, locks),
                "sample": dict.fromkeys(_SAMPLE, no_update),
            }
        # A new fit may have come from a link, which can also move sliders and tick locks.
        link = ready or {}
        has_rate = view.fit.choices.funds_rate
        held = {*view.fit.locks, *str(link.get("hold", "")).split(",")}
        return {
            "view": view.request,
            "positions": positions | controls.positions_in(state.SLIDERS, link),
            "locks": {name: controls.tick_value(name in held) for name in state.PARAMETERS},
            "sample": {"start": view.request["start"], "end": view.request["end"], "preset": view.preset},
            "shocks": controls.options({name: SHOCKS[name] for name in SHOCKS if name != "interest_rate" or has_rate}),
            "available": f"The data allow {view.fit.available.start} to {view.fit.available.end}.",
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
        other = wait_for(lambda: state.twin(workspace, view)) if tab == "paper" and with_twin == query else None
        cards_of_tab = FRAME.cards(tab, replace(view, twin=other, narrow=narrow))
        return {"details": cards_of_tab, "source": f"{view.source} {MODEL_SOURCE}"}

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
            "positions": controls.each(Input, "m", state.SLIDERS),
            "locks": controls.each(Input, "m-lock", state.PARAMETERS),
            "chosen": controls.each(Input, "m", _SHOWING),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
        },
    )
    def redraw(
        query: Values | None, positions: Values, locks: Values, chosen: Values, tab: str, typed: Values
    ) -> Values:
        view = view_of(query).captioned(Captions.typed(typed)).moved(positions)
        newly_locked = [name for name in controls.ticked(locks) if name not in view.fit.locks]
        showing = Showing.chosen(chosen)
        return {**_drawn(view, showing, tab), "query": view.query(newly_locked, showing.query())}

    def results(query: Values | None, positions: Values, chosen: Values, captions: Captions) -> Export:
        view = view_of(query).captioned(captions).moved(positions)
        found = lead(view, Showing.chosen(chosen))
        with_twin = replace(view, twin=wait_for(lambda: state.twin(workspace, view)))
        return replace(reports.of_view(with_twin, found, view.request["ticks"]), snippet=state.snippet(view, found))

    on_screen = {
        "query": State("m-view", "data"),
        "positions": controls.each(State, "m", state.SLIDERS),
        "chosen": controls.each(State, "m", _SHOWING),
    }
    FRAME.register(app, on_screen, results)


def _request(ids: list[str], example: str, settings: Values) -> Values:
    ticks = ",".join(settings["ticks"]) or "none"
    return state.request_in({**settings, "ticks": ticks, "files": ",".join(ids or []), "example": example})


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
    )


def _drawn(view: View, showing: Showing, tab: str) -> Values:
    """The model at the sliders' values, or why it cannot be shown."""
    try:
        found = lead(view, showing)
    except InputError as problem:
        return {
            "chart": NO_FIGURE,
            "following": None,
            "headline": None,
            "meter": None,
            "snippet": no_update,
            "unsolved": on_page(problem),
        }
    return {
        "chart": found.chart.figure,
        "snippet": state.snippet(view, found),
        "following": place(cards.cross_card(view)) if tab == "fit" else None,
        "headline": place(cards.headline(view, found)),
        "meter": place(cards.fit_meter(view)),
        "unsolved": None,
    }
