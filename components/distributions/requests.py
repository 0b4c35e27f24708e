"""What choosing data, Estimate and Reset ask to have fitted."""

from dash import Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions.sliders import by_name, watching
from wagerigidity.components.distributions.state import DEFAULTS, UNSET_MONTHS, View, first_request, request_in, resolve
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.controls import Values, each, refit_on_reset, ticked
from wagerigidity.components.ui.work import viewer
from wagerigidity.estimation.common import ByYear
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.reporting.words import format_locks

SETTINGS = tuple(name for name in DEFAULTS if name not in ("data", "lock"))
"""The parts of a request that have a box or a menu beside the sliders."""


def register(app: Dash, workspace: Workspace) -> None:
    view_of = viewer(workspace, resolve)
    refit_on_reset(app, "d")

    @app.callback(
        Output("d-fit-wanted", "data"),
        inputs={"data": Input("d-data", "value"), "clicks": Input("d-estimate", "n_clicks")},
        state={
            "query": State("d-view", "data"),
            "settings": each(State, "d", SETTINGS),
            "positions": watching(State, "d"),
            "locks": watching(State, "d-lock"),
            "earnings": State("d-earnings", "value"),
        },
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
            return first_request(workspace, data)
        months = (settings["months"] or UNSET_MONTHS) if earnings else ""
        request = request_in({"data": data, **settings, "months": months})
        if not same:
            return request | {"press": clicks}
        view = view_of(query).moved(by_name(positions))
        if view.fit.is_saved:
            raise PreventUpdate
        held = _held(view, ticked(by_name(locks)), request)
        return request | {"lock": format_locks(held), "group": view.group, "year": view.year, "press": clicks}


def _held(view: View, ticked_names: list[str], request: Values) -> dict[str, ByYear]:
    """Locks at the values on screen. A parameter that varies by year is held in the years shown."""
    fit = view.fit
    changes = view.changes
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
