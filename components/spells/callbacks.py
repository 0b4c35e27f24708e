"""What happens on the page. The description follows every menu; the model is fitted for new data and on Estimate."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.macro.state import resolve as macro_view
from wagerigidity.components.server.jobs import Job, wait_for, warm_up
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells import cards, exports, state
from wagerigidity.components.spells.model_cards import model_cards
from wagerigidity.components.spells.state import (
    EXAMPLE,
    EXAMPLE_NAME,
    NONE,
    READING,
    ROLES,
    Query,
    described,
    modelled,
    source_of,
)
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import Block
from wagerigidity.components.ui.controls import each, options
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.take_away import Results, offer_downloads
from wagerigidity.components.ui.work import follow_work, hide_on_failure, keep_in_address
from wagerigidity.estimation.spells.regressors import MACRO, TIMING
from wagerigidity.verbs.spells import EXAMPLE_REGRESSORS

_MENUS = ("by", "decimal", *ROLES, "regressors", "first")


def register(app: Dash, workspace: Workspace) -> None:
    def check_macro(upload: Upload) -> object:
        return workspace.result(Job(f"spell macro {upload.folder}", state.macro_series, (upload.path,)), [upload])

    warm_up(state.header, workspace, None)
    warm_up(described, workspace, {})
    keep_files(app, workspace, "s", state.PAGE, lambda upload: state.header(workspace, upload))
    keep_files(app, workspace, "t", state.MACRO_PAGE, check_macro)
    follow_work(app, "s-read", workspace.jobs, lambda query: described(workspace, query))
    follow_work(app, "s-fit", workspace.jobs, lambda query: modelled(workspace, query))
    keep_in_address(app, "s-query")
    hide_on_failure(app, "s-read", "s-shown")
    hide_on_failure(app, "s-fit", "s-model")

    @app.callback(
        Output("s-data", "options"),
        Output("s-data", "value"),
        Input("s-ids", "data"),
        State("s-upload", "data"),
        State("s-link", "data"),
    )
    def list_data(ids: list[str] | None, uploaded: list[str] | None, link: Query) -> tuple[Any, str]:
        if ids is None:
            raise PreventUpdate
        choices = {EXAMPLE: EXAMPLE_NAME} | {each: workspace.upload(each).name for each in ids}
        wanted = uploaded[-1] if uploaded else link.get("data", EXAMPLE)
        if wanted not in choices and not uploaded:
            choices[wanted] = "An upload that is not here"
        return options(choices), wanted if wanted in choices else EXAMPLE

    @app.callback(
        output={
            "chosen": Output("s-chosen", "data"),
            "values": each(Output, "s", _MENUS),
            "options": {name: Output(f"s-{name}", "options") for name in _MENUS if name != "decimal"},
        },
        inputs={"data": Input("s-data", "value"), "macro": Input("t-ids", "data")},
        state={"link": State("s-link", "data"), "chosen": State("s-chosen", "data")},
        prevent_initial_call=True,
    )
    def fill_menus(data: str, macro: list[str] | None, link: Query, chosen: str | None) -> dict[str, Any]:
        if chosen is None and ctx.triggered_prop_ids.keys() == {"t-ids.data"}:
            raise PreventUpdate
        columns, guessed = wait_for(lambda: state.header(workspace, source_of(workspace, {"data": data}).upload))
        core = {
            guessed[role][0]
            for role in ("worker", "wage", "year", "quarter", "month", "date", "stayer")
            if role in guessed
        }
        others = {name: name for name in columns if name not in core}
        built = {name: name.replace("_", " ") for name in (*TIMING, *(MACRO if macro or data == EXAMPLE else ()))}
        choices = {"by": {"": "Nothing"} | others, "regressors": built | others, "first": built | others}
        for role in ROLES:
            choices[role] = {
                "": f"{guessed[role][0]} (guessed)" if role in guessed else "None",
                **({NONE: "None"} if role in guessed else {}),
            } | {c: c for c in columns}
        asked = link if data == link.get("data", EXAMPLE) else {}
        values: dict[str, Any] = {name: asked.get(name, "") for name in _MENUS}
        values |= {name: state.split(values[name]) for name in ("regressors", "first")}
        if "regressors" not in asked:
            values |= {"regressors": list(EXAMPLE_REGRESSORS) if data == EXAMPLE else ["season"], "first": ["duration"]}
        return {
            "chosen": no_update if data == chosen else data,
            "values": dict.fromkeys(_MENUS, no_update) if data == chosen else values,
            "options": {name: options(each) for name, each in choices.items()},
        }

    @app.callback(
        Output("s-read-wanted", "data"),
        inputs={"data": Input("s-chosen", "data"), "values": each(Input, "s", READING[1:])},
        prevent_initial_call=True,
    )
    def ask_description(data: str | None, values: Query) -> Query:
        if data is None:
            raise PreventUpdate
        return {name: value for name, value in {"data": data, **values}.items() if value}

    @app.callback(
        Output("s-fit-wanted", "data"),
        inputs={"clicks": Input("s-estimate", "n_clicks"), "ready": Input("s-read-ready", "data")},
        state={
            "values": each(State, "s", ("regressors", "first", "method", "effect")),
            "macro": State("t-ids", "data"),
            "before": State("s-fit-wanted", "data"),
        },
        prevent_initial_call=True,
    )
    def ask_model(
        clicks: int | None, ready: Query | None, values: Query, macro: list[str] | None, before: Query | None
    ) -> Query:
        if ready is None or (ctx.triggered_id == "s-read-ready" and before and _same_panel(before, ready)):
            raise PreventUpdate
        lists = {name: "|".join(values[name] or []) or NONE for name in ("regressors", "first")}
        rest = {
            "method": values["method"],
            "effect": "" if values["effect"] else NONE,
            "macro": macro[-1] if macro and ready["data"] != EXAMPLE else "",
        }
        return {**ready, **lists, **rest, "press": clicks}

    def lead(ready: Query) -> Block:
        found, months = wait_for(
            lambda: (described(workspace, ready), macro_view(workspace, {}).fit.durations()["wages"])
        )
        return cards.lead(found, source_of(workspace, ready), months, app.get_relative_path("/dynamics"))

    def snippet(ready: Query, model: Query | None) -> str:
        macro = workspace.upload(model["macro"]).name if model and model.get("macro") else None
        return exports.snippet(source_of(workspace, ready), ready, model, macro)

    @app.callback(
        Output("s-lead", "children"),
        Output("s-cards", "children"),
        Input("s-read-ready", "data"),
        prevent_initial_call=True,
    )
    def show_description(ready: Query) -> tuple[Block, Block]:
        return lead(ready), cards.description(
            wait_for(lambda: described(workspace, ready)), source_of(workspace, ready)
        )

    @app.callback(
        Output("s-model", "children"),
        Output("s-snippet", "children"),
        Output("s-query", "data"),
        Input("s-read-ready", "data"),
        Input("s-fit-ready", "data"),
        prevent_initial_call=True,
    )
    def show_model(ready: Query, model: Query | None) -> tuple[Block, str, str]:
        query = model if model and _same_panel(model, ready) else None
        shown = query and model_cards(wait_for(lambda: modelled(workspace, query)), source_of(workspace, query))
        kept = {**{name: (query or {}).get(name) for name in state.MODEL}, **ready}
        return shown, snippet(ready, query), write_query({name: value for name, value in kept.items() if value})

    def results(ready: Query, model: Query | None) -> Results:
        query = model if model and _same_panel(model, ready) else None
        found, fit = wait_for(lambda: (described(workspace, ready), modelled(workspace, query) if query else None))
        return exports.results(found, fit, source_of(workspace, ready), lead(ready), snippet(ready, query))

    offer_downloads(app, "s", {"ready": State("s-read-ready", "data"), "model": State("s-fit-ready", "data")}, results)


def _same_panel(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    return all(one.get(name) == other.get(name) for name in READING if name != "by")
