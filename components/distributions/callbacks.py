"""What happens on the page.

Choosing data or pressing Estimate makes a request. When its fit is ready, `show` sets the menus and sliders and
`describe` fills in the cards. From then on `redraw` alone answers the sliders.
"""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions import distribution_figures, exports, lead, upload_callbacks
from wagerigidity.components.distributions.checks import robustness_card, wages_card
from wagerigidity.components.distributions.details import details
from wagerigidity.components.distributions.page import ALL, data_choices
from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.distributions.state import (
    DEFAULTS,
    PAGE,
    UNSET_MONTHS,
    UPLOAD,
    View,
    request_in,
    resolve,
    robustness,
)
from wagerigidity.components.server.jobs import wait_for, warm_up
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, cautions, problem
from wagerigidity.components.ui.controls import each, options, positions_in, tick_value, ticked
from wagerigidity.components.ui.take_away import offer_downloads
from wagerigidity.components.ui.work import follow_work, keep_in_address, viewer
from wagerigidity.data.export import to_csv
from wagerigidity.data.wages.examples import EXAMPLES
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.estimation.wages.rigidity.model import wage_setting
from wagerigidity.estimation.wages.settings import ByYear
from wagerigidity.verbs.countries import dataset_years

_SETTINGS = ("method", "inflation", "band", "cap", "months", "breaks", "family")
Values = Mapping[str, Any]


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, resolve)
    for name in EXAMPLES:
        warm_up(resolve, workspace, {"data": name})
    follow_work(app, "d-fit", workspace.jobs, lambda query: (positions_in(SLIDERS, query), resolve(workspace, query)))
    keep_in_address(app, "d-query")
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
            "positions": each(State, "d", SLIDERS),
            "locks": each(State, "d-lock", SLIDERS),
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
        view = view_of(query).moved(positions)
        held = _held(view, ticked(locks), request)
        return request | {"lock": format_locks(held), "group": view.group, "year": view.year, "press": clicks}

    @app.callback(
        output={
            "view": Output("d-view", "data"),
            "years": (Output("d-year", "options"), Output("d-year", "value"), Output("d-year-field", "hidden")),
            "groups": (Output("d-group", "options"), Output("d-group", "value"), Output("d-group-field", "hidden")),
            "positions": each(Output, "d", SLIDERS),
            "locks": each(Output, "d-lock", SLIDERS),
            "unused": {name: Output(f"d-holder-{name}", "hidden") for name in SLIDERS},
        },
        inputs={
            "ready": Input("d-fit-ready", "data"),
            "year": Input("d-year", "value"),
            "group": Input("d-group", "value"),
            "_": Input("d-reset", "n_clicks"),
        },
    )
    def show(ready: Values | None, year: str, group: str, _: int | None) -> Values:
        fresh = "d-fit-ready.data" in ctx.triggered_prop_ids
        view = view_of(ready) if fresh else view_of(ready).choose(group.removeprefix("="), year)
        link = (ready or {}) if fresh else {}
        resting = {name: SLIDERS[name].position(value) for name, value in view.fit.values(view.year).items()}
        held = {*view.fit.settings.locks, *str(link.get("hold", "")).split(",")}
        years = {ALL: "All years, pooled"} | {str(each): str(each) for each in view.fit.years}
        groups = {ALL: "Everyone"} | {f"={label}": label for label in view.groups}
        return {
            "view": view.request | {"group": view.group, "year": view.year},
            "years": (options(years), str(view.year or ALL), len(view.fit.years) == 1),
            "groups": (options(groups), ALL if view.group is None else f"={view.group}", not view.groups),
            "positions": dict.fromkeys(SLIDERS, no_update) | resting | positions_in(SLIDERS, link),
            "locks": {name: tick_value(name in held) if fresh else no_update for name in SLIDERS},
            "unused": {name: name not in resting for name in SLIDERS},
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
            "cautions": Output("d-cautions", "children"),
            "cards": Output("d-details", "children"),
            "source": Output("d-source", "children"),
            "short_source": Output("d-residuals-source", "children"),
            "error_hint": Output("d-error-hint", "children"),
        },
        inputs={"query": Input("d-view", "data")},
        state={"narrow": State("narrow", "data")},
    )
    def describe(query: Values | None, narrow: bool) -> Values:
        view = view_of(query)
        hint = "Estimated from changes that reverse the next year."
        if view.earnings:
            hint = "The data give the error's variance. Its form is fitted, and rests on the assumed shapes."
        if not view.error_is_estimable:
            hint = "These data cannot reveal the error. Set it here, then press Estimate."
        notes = [note.text for note in view.fit.notes if note.concerns(view.year)]
        return {
            "cautions": cautions(notes),
            "cards": details(view, columns=2 if narrow else 3),
            "source": lead.method(view),
            "short_source": lead.short_source(view),
            "error_hint": hint,
        }

    @app.callback(
        output={
            "chart": Output("d-chart", "figure"),
            "residuals": Output("d-residuals", "figure"),
            "headline": Output("d-headline", "children"),
            "meter": Output("d-meter", "children"),
            "snippet": Output("d-snippet", "children"),
            "address": Output("d-query", "data"),
            "wage_rates": Output("d-wages", "children"),
        },
        inputs={
            "query": Input("d-view", "data"),
            "positions": each(Input, "d", SLIDERS),
            "locks": each(Input, "d-lock", SLIDERS),
        },
        state={"narrow": State("narrow", "data")},
    )
    def redraw(query: Values | None, positions: Values, locks: Values, narrow: bool) -> Values:
        return redrawn(view_of(query).moved(positions), ticked(locks), narrow)

    state = {"query": State("d-view", "data"), "positions": each(State, "d", SLIDERS)}
    offer_downloads(app, "d", state, lambda query, positions: exports.results(view_of(query).moved(positions)))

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
        view = view_of(query)
        content = to_csv(dataset_years(view.fit, lead.data_name(view), country)).encode()
        workspace.keep(lead.data_name(view), content).confirm({"page": "countries"})
        return html.P(["Added. ", html.A("See it among the countries", href=app.get_relative_path("/countries"))])


def redrawn(view: View, held: list[str], narrow: bool) -> Values:
    estimate = view.fit.evaluate(view.year)
    shown = view.fit.evaluate(view.year, **view.changes) if view.changes else estimate
    return {
        "chart": distribution_figures.distributions(shown, estimate, narrow),
        "residuals": distribution_figures.residuals(shown, estimate),
        "headline": lead.headline(view, shown),
        "meter": lead.fit_meter(view, shown, estimate),
        "snippet": exports.snippet(view),
        "address": view.query([name for name in held if name not in view.fit.settings.locks]),
        "wage_rates": wages_card(view, shown, estimate),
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
    next_model = wage_setting(request["family"])
    for parameter, by_year in zip(fit.model.parameters, table.T):
        if parameter.name in ticked_names and parameter.name in next_model.parameters:
            locks[parameter.name] = dict(zip(years, by_year)) if parameter.yearly else values[parameter.name]

    # Where the data cannot estimate the error, the sliders are all there is to go by.
    for name in ERROR_NAMES:
        is_held = name in ticked_names if view.error_is_estimable else values["error_probability"] > 0
        if is_held and request["method"] != "uncorrected":
            locks[name] = values[name]
    return locks
