"""What happens on the page.

Choosing data or pressing Estimate makes a request. When its fit is ready, `show` sets the menus and sliders and
`describe` fills in the cards. From then on `redraw` alone answers the sliders.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from dash import Dash, Input, Output, State, ctx, html, no_update

from wagerigidity.components.distributions import (
    compare,
    error_starts,
    layers,
    requests,
    saved_analyses,
    state,
    year_controls,
)
from wagerigidity.components.distributions.page import FRAME
from wagerigidity.components.distributions.requests import SETTINGS
from wagerigidity.components.distributions.sliders import ALWAYS, SLIDERS, by_name, further_sliders, watching
from wagerigidity.components.distributions.state import View, snippet
from wagerigidity.components.distributions.upload import callbacks as upload_callbacks
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import place, problem
from wagerigidity.components.ui.controls import (
    Values,
    each,
    options,
    point_to_estimate,
    positions_in,
    tick_value,
    ticked,
)
from wagerigidity.components.ui.work import follow_work, viewer
from wagerigidity.data.countries.tables import read_country_table
from wagerigidity.data.wages.examples import EXAMPLES
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.captions import CAPTIONS, Captions
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.table_files import to_csv
from wagerigidity.reporting.wages import charts, exports, sentences
from wagerigidity.reporting.wages.cards import lead
from wagerigidity.reporting.wages.cards.checks import following_sliders, robustness_card
from wagerigidity.reporting.wages.country_table import dataset_years
from wagerigidity.reporting.wages.figures.lead import USUAL_LAYERS


@dataclass(frozen=True, kw_only=True)
class Screen:
    """What the page's controls hold, apart from the view."""

    held: list[str]
    layers: list[str]
    tab: str | None
    versus: Mapping[str, str]


def register(app: Dash, workspace: Workspace) -> None:
    warm_up(state.resolve, workspace, {"data": state.OPENING})

    def check_and_fit(query: Values) -> View:
        positions_in(SLIDERS, query)
        return state.resolve(workspace, query)

    follow_work(app, "d-fit", workspace.jobs, check_and_fit, at_once=True)
    follow_work(app, "d-verdict", workspace.jobs, lambda query: state.judged(workspace, query))
    FRAME.empty_while(
        app, "(problem, view) => problem && !view", Input("d-fit-problem", "children"), Input("d-view", "data")
    )
    for part in (requests, upload_callbacks, compare, error_starts, saved_analyses):
        part.register(app, workspace)
    point_to_estimate(app, "d", {name: state.DEFAULTS[name] for name in SETTINGS if name != "months"})
    layers.register(app)
    year_controls.register(app)
    app.clientside_callback(
        "ticked => !ticked.length",
        Output("d-months-fields", "hidden"),
        Input("d-earnings", "value"),
        prevent_initial_call=False,
    )
    app.clientside_callback(
        "pattern => pattern", Output("d-months", "value", allow_duplicate=True), Input("d-pattern", "value")
    )
    _show_results(app, workspace)
    _run_checks(app, workspace)
    _take_away(app, workspace)


def _show_results(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, state.resolve)

    @app.callback(
        output={
            "view": Output("d-view", "data"),
            "years": (Output("d-year", "options"), Output("d-year", "value"), Output("d-year-field", "hidden")),
            "groups": (Output("d-group", "options"), Output("d-group", "value"), Output("d-group-field", "hidden")),
            "positions": each(Output, "d", ALWAYS),
            "locks": each(Output, "d-lock", ALWAYS),
            "unused": {name: Output(f"d-holder-{name}", "hidden") for name in ALWAYS},
            "further_notional": Output("d-further-notional", "children"),
            "further_rules": Output("d-further-rules", "children"),
            "to_judge": Output("d-verdict-wanted", "data"),
            "errors_to_try": Output("d-errors-wanted", "data"),
            "captions": each(Output, "d", CAPTIONS),
            "has_data": Output("d-saved-note", "hidden"),
        },
        inputs={
            "ready": Input("d-fit-ready", "data"),
            "year": Input("d-year", "value"),
            "group": Input("d-group", "value"),
            "_": Input("d-reset", "n_clicks"),
        },
        state={"locks": watching(State, "d-lock"), "before": State("d-view", "data")},
    )
    def show(
        ready: Values | None, year: str, group: str, _: int | None, locks: Values, before: Values | None
    ) -> Values:
        view = view_of(ready)
        # Dash forgets that a fit arrived if a control is used before this answers.
        is_unseen = before is None or view.request != state.request_in(before)
        fresh = is_unseen or "d-fit-ready.data" in ctx.triggered_prop_ids
        if not fresh:
            view = view.choose(group.removeprefix("="), year)
        link = (ready or {}) if fresh else {}
        resting = {name: SLIDERS[name].position(value) for name, value in view.fit.values(view.year).items()}
        positions = resting | {name: at for name, at in positions_in(SLIDERS, link).items() if name in resting}
        held = [*view.fit.settings.locks, *str(link.get("hold", "")).split(",")] if fresh else ticked(by_name(locks))
        is_reset = "d-reset.n_clicks" in ctx.triggered_prop_ids
        held = [] if is_reset else held
        is_other_data = before is not None and before["data"] != view.request["data"]
        errors_to_try = view.request | {"group": view.group} if view.has_unknown_error else None
        to_judge = ready if view.verdicts is None else None
        return {
            "view": view.request | {"group": view.group, "year": view.year},
            "years": (options(view.year_choices), str(view.year or state.ALL), len(view.fit.years) == 1),
            "groups": (
                options(view.group_choices),
                state.ALL if view.group is None else f"={view.group}",
                not view.groups,
            ),
            "positions": {name: positions.get(name, no_update) for name in ALWAYS},
            "locks": {name: tick_value(name in held) if fresh or is_reset else no_update for name in ALWAYS},
            "unused": {name: name not in resting for name in ALWAYS},
            "further_notional": further_sliders(positions, held, notional=True),
            "further_rules": further_sliders(positions, held, notional=False),
            "to_judge": to_judge if fresh and (to_judge or before) else no_update,
            "errors_to_try": errors_to_try if errors_to_try or is_other_data else no_update,
            "captions": dict.fromkeys(CAPTIONS, "" if is_other_data else no_update),
            "has_data": not view.fit.is_saved,
        }

    @app.callback(
        output={
            "data": (Output("d-data", "options"), Output("d-data", "value"), Output("d-own", "hidden")),
            "settings": each(Output, "d", SETTINGS),
            "earnings": Output("d-earnings", "value"),
        },
        inputs={"ready": Input("d-fit-ready", "data"), "stopped": Input("d-fit-stopped", "data")},
        state={"chosen": State("d-data", "value")},
    )
    def settle(ready: Values | None, stopped: Values | None, chosen: str | None) -> Values:
        """Make the menus name what is on screen, also after a request that failed or was cancelled."""
        data = (ready or stopped or state.DEFAULTS)["data"]
        choices = state.data_choices(workspace, data)
        named = data if data in choices else None
        is_own = data.startswith(state.UPLOAD) and data in choices
        keep_typing = ctx.triggered_id == "d-fit-stopped" and (not ready or data == (stopped or {}).get("data"))
        request = state.request_in(ready or {})
        if data in EXAMPLES and (usual := EXAMPLES[data].month_weights):
            request["months"] = request["months"] or " ".join(map(str, usual))
        return {
            "earnings": no_update if keep_typing else tick_value(bool(request["months"])),
            "data": (options(choices), no_update if named == chosen else named, not is_own),
            "settings": {name: no_update if keep_typing else request[name] for name in SETTINGS},
        }

    @app.callback(
        output={
            "cards": FRAME.details,
            "source": Output("d-source", "children"),
            "error_hint": Output("d-error-hint", "children"),
        },
        inputs={
            "query": Input("d-view", "data"),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
            "_": Input("d-verdict-ready", "data"),
        },
        state={"narrow": State("narrow", "data")},
    )
    def describe(query: Values | None, tab: str, typed: Values, _: Values | None, narrow: bool) -> Values:
        view = view_of(query).captioned(Captions.typed(typed))
        hint = "Estimated from changes that reverse the next year."
        if view.earnings:
            hint = "The data give the error's variance. Its form is fitted, and rests on the assumed shapes."
        if view.fit.is_saved:
            hint = "The sliders start from the error that the saved analysis corrected for."
        elif not view.error_is_estimable:
            hint = "These data cannot reveal the error. Set it here, or start from a survey's under Verdict."
        return {
            "cards": FRAME.cards(tab, replace(view, narrow=narrow)),
            "source": sentences.method(view.fit),
            "error_hint": hint,
        }

    @app.callback(
        output={
            "chart": Output("d-chart", "figure"),
            "headline": Output("d-headline", "children"),
            "meter": Output("d-meter", "children"),
            "snippet": Output("d-snippet", "children"),
            "address": Output("d-query", "data"),
            "following": Output("d-following", "children"),
            "layers": Output("d-layers", "value"),
        },
        inputs={
            "query": Input("d-view", "data"),
            "positions": watching(Input, "d"),
            "locks": watching(Input, "d-lock"),
            "shown": Input("d-layers", "value"),
            "versus": each(Input, "d", compare.CHOICES),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
            "_": Input("d-verdict-ready", "data"),
        },
        state={"narrow": State("narrow", "data")},
    )
    def redraw(
        query: Values | None,
        positions: Values,
        locks: Values,
        shown: list[str] | None,
        versus: Values,
        tab: str | None,
        typed: Values,
        _: Values | None,
        narrow: bool,
    ) -> Values:
        view = view_of(query).captioned(Captions.typed(typed)).moved(by_name(positions))
        moved = [name for name in view.changes if _was_just_set(name)]
        screen = Screen(
            held=ticked(by_name(locks)),
            layers=layers.showing(moved, USUAL_LAYERS if shown is None else shown),
            tab=tab,
            versus=compare.query_of(versus) if tab == "compare" else {},
        )
        return {
            **redrawn(replace(view, narrow=narrow), screen),
            "layers": no_update if set(screen.layers) == set(shown or ()) else screen.layers,
        }


def _was_just_set(slider: str) -> bool:
    """By the visitor. A link sets its sliders together with the view, and names its own layers."""
    triggers = list(ctx.triggered_prop_ids.values())
    return "d-view" not in triggers and (f"d-{slider}" in triggers or {"d": slider} in triggers)


def redrawn(view: View, screen: Screen) -> Values:
    newly_held = [name for name in screen.held if name not in view.fit.settings.locks]
    more = {**layers.layers_query(screen.layers, moved=view.changes), **screen.versus}
    return {
        "chart": charts.lead(view, screen.layers),
        "headline": place(lead.headline(view)),
        "meter": place(lead.fit_meter(view)),
        "snippet": snippet(view),
        "address": view.query(newly_held, more),
        "following": place(following_sliders(view)) if screen.tab == "fit" else None,
    }


def _run_checks(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, state.resolve)
    follow_work(app, "d-checks", workspace.jobs, lambda query: state.robustness(workspace, query))
    app.clientside_callback(
        "(press, view) => view && { ...view, year: null, press }",
        Output("d-checks-wanted", "data"),
        Input("d-check", "n_clicks"),
        State("d-view", "data"),
    )

    @app.callback(
        Output("d-checked", "children"),
        inputs={"_": Input("d-checks-ready", "data"), "query": Input("d-view", "data"), "tab": FRAME.tab},
        state={"typed": each(State, "d", CAPTIONS)},
    )
    def show_checks(_: Values | None, query: Values | None, tab: str, typed: Values) -> Block:
        if tab != "checks":
            return no_update
        view = view_of(query).captioned(Captions.typed(typed))
        checks = state.robustness_of(workspace, view)
        return None if checks is None else place(robustness_card(view, checks))


def _take_away(app: Dash, workspace: Workspace) -> None:
    judged_view_of = viewer(workspace, state.judged)

    def results(
        query: Values,
        positions: Values,
        shown: list[str],
        pair: Values | None,
        min_cell: str | None,
        captions: Captions,
    ) -> Export:
        view = judged_view_of(query).captioned(captions).moved(by_name(positions))
        if min_cell and min_cell.strip():
            # Nothing else on screen has had its cells merged, so the comparison and the sliders stay behind.
            return exports.of_fit(saved_analyses.to_release(workspace, view, min_cell))
        compared = None
        if pair and pair["view"] == query:
            compared = compare.captioned(wait_for(lambda: compare.pair(workspace, query, pair)), captions)
        extras = exports.Extras(
            layers=shown,
            robustness=state.robustness_of(workspace, view),
            errors=wait_for(lambda: error_starts.across_errors(workspace, query)),
            compared=compared,
        )
        return replace(exports.of_view(view, extras), snippet=snippet(view))

    on_screen = {
        "query": State("d-view", "data"),
        "positions": watching(State, "d"),
        "shown": State("d-layers", "value"),
        "pair": State("d-pair-ready", "data"),
        "min_cell": State("d-min-cell", "value"),
    }
    FRAME.register(app, on_screen, results)
    app.clientside_callback(
        "view => [null, view.country || dash_clientside.no_update]",
        [Output("d-sent", "children"), Output("d-send-country", "value")],
        Input("d-view", "data"),
    )

    @app.callback(
        Output("d-sent", "children", allow_duplicate=True),
        inputs={"_": Input("d-send", "n_clicks")},
        state={
            "query": State("d-view", "data"),
            "country": State("d-send-country", "value"),
            "typed": each(State, "d", CAPTIONS),
        },
    )
    def send_to_countries(_: int, query: Values | None, country: str | None, typed: Values) -> Block:
        if not country:
            return problem("Choose the country first, so that its institutions can be found.")
        view = judged_view_of(query).captioned(Captions.typed(typed))
        rows = dataset_years(view.fit, view.dataset.name, country, view.fit.verdicts)
        workspace.keep(view.dataset.label, to_csv(rows).encode()).confirm({"page": "countries"})
        choice = write_query({"economy": read_country_table(rows).results["dataset"].iloc[0]})
        link = html.A("See it among the countries", href=f"{app.get_relative_path('/countries')}?{choice}")
        return html.P(["Added. ", link, ", with what low inflation would cost."])
