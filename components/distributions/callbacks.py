"""What happens on the page.

Choosing data or pressing Estimate makes a request. When its fit is ready, `show` sets the menus and sliders and
`describe` fills in the cards. From then on `redraw` alone answers the sliders.
"""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions import distribution_figures, exports, lead, upload_callbacks
from wagerigidity.components.distributions.checks import following_sliders, robustness_card
from wagerigidity.components.distributions.details import details
from wagerigidity.components.distributions.model_controls import by_name, further_sliders, watching
from wagerigidity.components.distributions.page import ALL, data_choices
from wagerigidity.components.distributions.sliders import ALWAYS, SLIDERS
from wagerigidity.components.distributions.state import (
    DEFAULTS,
    FIRST_TAB,
    PAGE,
    UNSET_MONTHS,
    UPLOAD,
    View,
    judged,
    request_in,
    resolve,
    robustness,
)
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, problem
from wagerigidity.components.ui.controls import each, options, positions_in, tick_value, ticked
from wagerigidity.components.ui.tabs import show_with_tab
from wagerigidity.components.ui.take_away import Results, offer_downloads
from wagerigidity.components.ui.work import follow_work, keep_in_address, viewer
from wagerigidity.data.export import to_csv
from wagerigidity.data.wages.examples import EXAMPLES
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.estimation.wages.settings import ByYear, Settings
from wagerigidity.verbs.countries import dataset_years

_SETTINGS = ("method", "inflation", "band", "cap", "months", "breaks", "family", "reviews", "heaps", "round", "bias")
Values = Mapping[str, Any]


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, resolve)
    judged_view_of = viewer(workspace, judged)
    for name in EXAMPLES:
        warm_up(resolve, workspace, {"data": name})
    follow_work(app, "d-fit", workspace.jobs, lambda query: (positions_in(SLIDERS, query), resolve(workspace, query)))
    follow_work(app, "d-verdict", workspace.jobs, lambda query: judged(workspace, query))
    keep_in_address(app, "d-query")
    for tab in ("verdict", "checks", "export"):
        show_with_tab(app, "d-tab", tab)
    upload_callbacks.register(app, workspace)
    follow_work(app, "d-checks", workspace.jobs, lambda query: robustness(workspace, query))
    app.clientside_callback(
        "ticked => !ticked.length", Output("d-months-fields", "hidden"), Input("d-earnings", "value")
    )
    app.clientside_callback(
        "pattern => pattern",
        Output("d-months", "value", allow_duplicate=True),
        Input("d-pattern", "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "(press, view) => view && { ...view, year: null, press }",
        Output("d-checks-wanted", "data"),
        Input("d-check", "n_clicks"),
        State("d-view", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("d-checked", "children"), Input("d-checks-ready", "data"), Input("d-view", "data"))
    def show_checks(ready: Values | None, query: Values | None) -> Block:
        if not ready or not query or any(ready[name] != value for name, value in query.items() if name != "year"):
            return None
        return robustness_card(view_of(query), wait_for(lambda: robustness(workspace, ready)))

    @app.callback(
        Output("d-fit-wanted", "data"),
        inputs={"data": Input("d-data", "value"), "clicks": Input("d-estimate", "n_clicks")},
        state={
            "query": State("d-view", "data"),
            "settings": each(State, "d", _SETTINGS),
            "positions": watching(State, "d"),
            "locks": watching(State, "d-lock"),
            "earnings": State("d-earnings", "value"),
        },
        prevent_initial_call=True,
    )
    def ask(
        data: str | None,
        clicks: int | None,
        query: Values | None,
        settings: Values,
        positions: Values,
        locks: Values,
        earnings: list[str],
    ) -> Values:
        same = bool(query and query["data"] == data)
        if data is None or (ctx.triggered_id == "d-data" and same):
            raise PreventUpdate
        if ctx.triggered_id == "d-data":
            return _first_request(workspace, data)
        months = (settings["months"] or UNSET_MONTHS) if earnings else ""
        request = request_in({"data": data, **settings, "months": months})
        if not same:
            return request | {"press": clicks}
        view = view_of(query).moved(by_name(positions))
        held = _held(view, ticked(by_name(locks)), request)
        return request | {"lock": format_locks(held), "group": view.group, "year": view.year, "press": clicks}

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
        },
        inputs={
            "ready": Input("d-fit-ready", "data"),
            "year": Input("d-year", "value"),
            "group": Input("d-group", "value"),
            "_": Input("d-reset", "n_clicks"),
        },
        state={"locks": watching(State, "d-lock")},
    )
    def show(ready: Values | None, year: str, group: str, _: int | None, locks: Values) -> Values:
        fresh = "d-fit-ready.data" in ctx.triggered_prop_ids
        view = view_of(ready) if fresh else view_of(ready).choose(group.removeprefix("="), year)
        link = (ready or {}) if fresh else {}
        resting = {name: SLIDERS[name].position(value) for name, value in view.fit.values(view.year).items()}
        positions = resting | {name: at for name, at in positions_in(SLIDERS, link).items() if name in resting}
        held = [*view.fit.settings.locks, *str(link.get("hold", "")).split(",")] if fresh else ticked(by_name(locks))
        years = {ALL: "All years, pooled"} | {str(each): str(each) for each in view.fit.years}
        groups = {ALL: "Everyone"} | {f"={label}": label for label in view.groups}
        return {
            "view": view.request | {"group": view.group, "year": view.year},
            "years": (options(years), str(view.year or ALL), len(view.fit.years) == 1),
            "groups": (options(groups), ALL if view.group is None else f"={view.group}", not view.groups),
            "positions": {name: positions.get(name, no_update) for name in ALWAYS},
            "locks": {name: tick_value(name in held) if fresh else no_update for name in ALWAYS},
            "unused": {name: name not in resting for name in ALWAYS},
            "further_notional": further_sliders(positions, held, notional=True),
            "further_rules": further_sliders(positions, held, notional=False),
            "to_judge": (ready if view.verdicts is None else None) if fresh else no_update,
        }

    @app.callback(
        output={
            "data": (Output("d-data", "options"), Output("d-data", "value"), Output("d-own", "hidden")),
            "settings": each(Output, "d", _SETTINGS),
            "earnings": Output("d-earnings", "value"),
        },
        inputs={"ready": Input("d-fit-ready", "data"), "stopped": Input("d-fit-stopped", "data")},
        prevent_initial_call=True,
    )
    def settle(ready: Values | None, stopped: Values | None) -> Values:
        """Make the menus name what is on screen, also after a request that failed or was cancelled."""
        data = (ready or stopped or DEFAULTS)["data"]
        choices = data_choices(workspace, data)
        keep_typing = ctx.triggered_id == "d-fit-stopped" and (not ready or data == (stopped or {}).get("data"))
        request = request_in(ready or {})
        if data in EXAMPLES and (usual := EXAMPLES[data].month_weights):
            request["months"] = request["months"] or " ".join(map(str, usual))
        return {
            "earnings": no_update if keep_typing else tick_value(bool(request["months"])),
            "data": (
                options(choices),
                data if data in choices else None,
                not (data.startswith(UPLOAD) and data in choices),
            ),
            "settings": {name: no_update if keep_typing else request[name] for name in _SETTINGS},
        }

    @app.callback(
        output={
            "cards": Output("d-details", "children"),
            "source": Output("d-source", "children"),
            "error_hint": Output("d-error-hint", "children"),
        },
        inputs={"query": Input("d-view", "data"), "tab": Input("d-tab", "data"), "_": Input("d-verdict-ready", "data")},
        state={"narrow": State("narrow", "data")},
    )
    def describe(query: Values | None, tab: str, _: Values | None, narrow: bool) -> Values:
        view = view_of(query)
        hint = "Estimated from changes that reverse the next year."
        if view.earnings:
            hint = "The data give the error's variance. Its form is fitted, and rests on the assumed shapes."
        if not view.error_is_estimable:
            hint = "These data cannot reveal the error. Set it here, then press Estimate."
        return {
            "cards": details(view, tab, columns=2 if narrow else 3),
            "source": lead.method(view),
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
        },
        inputs={
            "query": Input("d-view", "data"),
            "positions": watching(Input, "d"),
            "locks": watching(Input, "d-lock"),
            "tab": Input("d-tab", "data"),
            "_": Input("d-verdict-ready", "data"),
        },
        state={"narrow": State("narrow", "data")},
    )
    def redraw(
        query: Values | None, positions: Values, locks: Values, tab: str | None, _: Values | None, narrow: bool
    ) -> Values:
        return redrawn(view_of(query).moved(by_name(positions)), ticked(by_name(locks)), tab or FIRST_TAB, narrow)

    def to_take_away(query: Values | None, positions: Values) -> Results:
        return exports.results(judged_view_of(query).moved(by_name(positions)))

    offer_downloads(app, "d", {"query": State("d-view", "data"), "positions": watching(State, "d")}, to_take_away)

    @app.callback(
        Output("d-compared", "children"),
        Input("d-compare", "n_clicks"),
        Input("d-view", "data"),
        State("d-country", "value"),
        prevent_initial_call=True,
    )
    def send_to_countries(_: int, query: Values | None, country: str | None) -> Block:
        if ctx.triggered_id == "d-view":
            return None
        if not country:
            return problem("Choose the country first, so that its institutions can be found.")
        view = judged_view_of(query)
        content = to_csv(dataset_years(view.fit, lead.data_name(view), country, view.fit.verdicts)).encode()
        workspace.keep(lead.data_name(view), content).confirm({"page": "countries"})
        return html.P(["Added. ", html.A("See it among the countries", href=app.get_relative_path("/countries"))])


def redrawn(view: View, held: list[str], tab: str, narrow: bool) -> Values:
    estimate = view.fit.evaluate(view.year)
    shown = view.fit.evaluate(view.year, **view.changes) if view.changes else estimate
    return {
        "chart": distribution_figures.distributions(shown, estimate, narrow),
        "headline": lead.headline(view, shown),
        "meter": lead.fit_meter(view, shown, estimate),
        "snippet": exports.snippet(view),
        "address": view.query([name for name in held if name not in view.fit.settings.locks], tab),
        "following": following_sliders(view, shown, estimate) if tab == "fit" else None,
    }


def _first_request(workspace: Workspace, data: str) -> Values:
    """Newly chosen data start from the defaults, or from what was typed beside their upload."""
    for upload in workspace.confirmed(PAGE):
        if data.endswith(upload.id) and upload.use:
            return request_in({**upload.use, "data": data})
    return request_in({"data": data})


def _held(view: View, ticked_names: list[str], request: Values) -> dict[str, ByYear]:
    """Locks at the values on screen. A parameter that varies by year is held in the years shown."""
    fit = view.fit
    changes = view.changes or {}
    values = fit.values(view.year) | dict(changes)
    locks: dict[str, ByYear] = {}

    rows = fit.rows(view.year)
    years = [fit.years[row] for row in rows]
    table = fit.parameter_table(view.year, changes)[rows]

    # Only the menus are read here. What was typed may be wrong, and the fit's own status is the place to say so.
    next_parameters = Settings(
        family=request["family"], unreviewed=request["reviews"], heaps=request["heaps"]
    ).parameters
    for parameter, by_year in zip(fit.model.parameters, table.T):
        if parameter.name in ticked_names and parameter.name in next_parameters:
            is_yearly = next_parameters[parameter.name].yearly
            locks[parameter.name] = dict(zip(years, by_year)) if is_yearly else values[parameter.name]
    if "heap_size" in ticked_names and "heap_size" in next_parameters:
        locks["heap_size"] = values["heap_size"]

    # Where the data cannot estimate the error, the sliders are all there is to go by.
    for name in ERROR_NAMES:
        is_held = name in ticked_names if view.error_is_estimable else values["error_probability"] > 0
        if is_held and request["method"] != "uncorrected":
            locks[name] = values[name]
    return locks
