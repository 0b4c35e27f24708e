"""What happens on the page. The description follows every menu; the model is fitted in its tab, and on Estimate."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro.state import resolve as macro_view
from wagerigidity.components.server.jobs import Job, wait_for, warm_up
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells import state
from wagerigidity.components.spells.page import FRAME
from wagerigidity.components.spells.state import Header, Query
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import place
from wagerigidity.components.ui.controls import Values, each, options
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.work import follow_work, hide_on_failure
from wagerigidity.estimation.spells.regressors import MACRO, TIMING
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.spells import cards, reports
from wagerigidity.reporting.spells.cards import model_cards
from wagerigidity.reporting.spells.charts import EXAMPLE_NAME, Origin
from wagerigidity.results.others import SelectionFit, SpellDescription
from wagerigidity.verbs.spells import EXAMPLE_REGRESSORS

_MENUS = ("by", "decimal", *state.ROLES, "regressors", "first")
_CORE_ROLES = ("worker", "wage", "year", "quarter", "month", "date", "stayer")
"""A column in one of these roles cannot also be a regressor or a grouping."""


def register(app: Dash, workspace: Workspace) -> None:
    def check_macro(upload: Upload) -> object:
        return workspace.result(Job(f"spell macro {upload.folder}", state.macro_series, (upload.path,)), [upload])

    warm_up(state.header, workspace, None)
    warm_up(state.described, workspace, {})
    keep_files(app, workspace, "s", state.PAGE, lambda upload: state.header(workspace, upload))
    keep_files(app, workspace, "t", state.MACRO_PAGE, check_macro)
    follow_work(app, "s-read", workspace.jobs, lambda query: state.described(workspace, query))
    follow_work(app, "s-fit", workspace.jobs, lambda query: state.modelled(workspace, query))
    FRAME.empty_while(app, "problem => problem", Input("s-read-problem", "children"))
    hide_on_failure(app, "s-fit", "s-model")

    @app.callback(
        Output("s-data", "options"),
        Output("s-data", "value"),
        Input("s-ids", "data"),
        State("s-upload", "data"),
        State("s-link", "data"),
        prevent_initial_call=False,
    )
    def list_data(ids: list[str], uploaded: list[str] | None, link: Query) -> tuple[Any, str]:
        choices = {state.EXAMPLE: EXAMPLE_NAME}
        choices |= {upload_id: workspace.upload(upload_id).name for upload_id in ids}
        if uploaded:
            chosen = uploaded[-1] if uploaded[-1] in choices else state.EXAMPLE
        else:
            chosen = link.get("data", state.EXAMPLE)
            choices.setdefault(chosen, "An upload that is not here")
        return options(choices), chosen

    @app.callback(
        output={
            "chosen": Output("s-chosen", "data"),
            "values": each(Output, "s", _MENUS),
            "options": {name: Output(f"s-{name}", "options") for name in _MENUS if name != "decimal"},
        },
        inputs={"data": Input("s-data", "value"), "macro": Input("t-ids", "data")},
        state={"link": State("s-link", "data"), "chosen": State("s-chosen", "data")},
    )
    def fill_menus(data: str, macro: list[str] | None, link: Query, chosen: str | None) -> dict[str, Any]:
        if chosen is None and ctx.triggered_prop_ids.keys() == {"t-ids.data"}:
            raise PreventUpdate
        upload = state.source_of(workspace, {"data": data}).upload
        header = wait_for(lambda: state.header(workspace, upload))
        choices = _menu_choices(header, has_macro_series=bool(macro) or data == state.EXAMPLE)
        menus = {name: options(offered) for name, offered in choices.items()}
        if data == chosen:
            return {"chosen": no_update, "values": dict.fromkeys(_MENUS, no_update), "options": menus}
        return {"chosen": data, "values": _first_values(data, link), "options": menus}

    @app.callback(
        Output("s-read-wanted", "data"),
        inputs={"data": Input("s-chosen", "data"), "values": each(Input, "s", state.READING[1:])},
    )
    def ask_description(data: str | None, values: Query) -> Query:
        if data is None:
            raise PreventUpdate
        return {name: value for name, value in {"data": data, **values}.items() if value}

    @app.callback(
        Output("s-fit-wanted", "data"),
        inputs={"clicks": Input("s-estimate", "n_clicks"), "ready": Input("s-read-ready", "data"), "tab": FRAME.tab},
        state={
            "link": State("s-link", "data"),
            "values": each(State, "s", ("regressors", "first", "method", "effect")),
            "macro": State("t-ids", "data"),
            "before": State("s-fit-wanted", "data"),
        },
    )
    def ask_model(
        clicks: int | None,
        ready: Query | None,
        tab: str,
        link: Query,
        values: Query,
        macro: list[str] | None,
        before: Query | None,
    ) -> Query:
        # The model is fitted once its tab is open, or if a link names one.
        if ready is None or not (tab == "model" or "regressors" in link):
            raise PreventUpdate
        if ctx.triggered_id != "s-estimate" and before and _same_panel(before, ready):
            raise PreventUpdate
        return {
            **ready,
            "regressors": "|".join(values["regressors"] or []) or state.NONE,
            "first": "|".join(values["first"] or []) or state.NONE,
            "method": values["method"],
            "effect": "" if values["effect"] else state.NONE,
            "macro": macro[-1] if macro and ready["data"] != state.EXAMPLE else "",
            "press": clicks,
        }

    def description_of(ready: Query) -> SpellDescription:
        return wait_for(lambda: state.described(workspace, ready))

    def fit_of(query: Query) -> SelectionFit:
        return wait_for(lambda: state.modelled(workspace, query))

    def from_macro() -> Block:
        macro_fit = wait_for(lambda: macro_view(workspace, {})).fit
        return cards.from_macro(macro_fit.durations()["wages"], app.get_relative_path("/dynamics"))

    def snippet(ready: Query, model: Query | None) -> str:
        macro = workspace.upload(model["macro"]).name if model and model.get("macro") else None
        return state.snippet(state.source_of(workspace, ready), ready, model, macro)

    @app.callback(
        output={"lead": Output("s-lead", "children"), "lead_key": FRAME.lead_key(Output), "cards": FRAME.details},
        inputs={"ready": Input("s-read-ready", "data"), "tab": FRAME.tab, "typed": FRAME.captions},
        state={"before": FRAME.lead_key(State)},
    )
    def show_description(ready: Query | None, tab: str, typed: Query, before: Query | None) -> dict[str, Block]:
        if ready is None:
            raise PreventUpdate
        found = description_of(ready)
        view = cards.SpellsView(found, Origin(found.is_example, Captions.typed(typed)))
        lead_key = {**ready, "typed": typed}
        return {
            "lead": no_update if lead_key == before else place(cards.lead(view, from_macro())),
            "lead_key": lead_key,
            "cards": FRAME.cards(tab, view),
        }

    @app.callback(
        output={
            "model": Output("s-model", "children"),
            "snippet": Output("s-snippet", "children"),
            "query": Output("s-query", "data"),
        },
        inputs={"ready": Input("s-read-ready", "data"), "model": Input("s-fit-ready", "data"), "typed": FRAME.captions},
    )
    def show_model(ready: Query | None, model: Query | None, typed: Query) -> dict[str, Any]:
        if ready is None:
            raise PreventUpdate
        query = _if_same_panel(model, ready)
        shown = None
        in_address = dict(ready)
        if query:
            fit = fit_of(query)
            shown = place(model_cards(fit, Origin(fit.is_example, Captions.typed(typed))))
            in_address = {name: query.get(name) for name in state.MODEL} | in_address
        return {
            "model": shown,
            "snippet": snippet(ready, query),
            "query": write_query({name: value for name, value in in_address.items() if value}),
        }

    def results(ready: Query, model: Query | None, captions: Captions) -> Export:
        query = _if_same_panel(model, ready)
        export = reports.of_description(description_of(ready), captions, from_macro())
        if query:
            export = export.joined(reports.of_model(fit_of(query), captions))
        return replace(export, snippet=snippet(ready, query))

    FRAME.register(app, {"ready": State("s-read-ready", "data"), "model": State("s-fit-ready", "data")}, results)


def _menu_choices(header: Header, has_macro_series: bool) -> dict[str, dict[str, str]]:
    """For each menu, its values and their labels."""
    taken = {header.roles[role][0] for role in _CORE_ROLES if role in header.roles}
    free_columns = {name: name for name in header.columns if name not in taken}
    built_names = (*TIMING, *MACRO) if has_macro_series else TIMING
    built = {name: name.replace("_", " ") for name in built_names}
    choices = {
        "by": {"": "Nothing"} | free_columns,
        "regressors": built | free_columns,
        "first": built | free_columns,
    }
    every_column = {name: name for name in header.columns}
    for role in state.ROLES:
        if role in header.roles:
            choices[role] = {"": f"{header.roles[role][0]} (guessed)", state.NONE: "None"} | every_column
        else:
            choices[role] = {"": "None"} | every_column
    return choices


def _first_values(data: str, link: Query) -> dict[str, Any]:
    """What the menus hold when a panel is chosen: what the link says, if it is a link to that panel."""
    asked = link if data == link.get("data", state.EXAMPLE) else {}
    values = {name: asked.get(name, "") for name in _MENUS}
    if "regressors" in asked:
        values["regressors"] = state.split(values["regressors"])
        values["first"] = state.split(values["first"])
    else:
        values["regressors"] = list(EXAMPLE_REGRESSORS) if data == state.EXAMPLE else ["season"]
        values["first"] = ["duration"]
    return values


def _if_same_panel(model: Query | None, ready: Query) -> Query | None:
    """The last model fitted, unless the panel has changed since."""
    return model if model and _same_panel(model, ready) else None


def _same_panel(one: Values, other: Values) -> bool:
    return all(one.get(name) == other.get(name) for name in state.READING if name != "by")
