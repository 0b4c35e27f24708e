"""What happens on the page."""

from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.countries.page import FRAME
from wagerigidity.components.countries.state import DEFAULTS, LISTS, SLIDERS, USUAL_RATES, snippet, table_in, view_of
from wagerigidity.components.countries.tabs import export, leads
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import place
from wagerigidity.components.ui.controls import Values, each, moved_sliders, options
from wagerigidity.components.ui.files import keep_files
from wagerigidity.data.countries.published import study_years
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.countries.institutions import about_own_results
from wagerigidity.reporting.exports import Export

_OF_THE_LEAD = ("kind", "rank", "measure", "source", "institution", "out", "own", "country")
_CONTROLS = (*DEFAULTS, *SLIDERS)
_SET_BY_CLICKS = ("country", "out", "measure", "institution")


def register(app: Dash, workspace: Workspace) -> None:
    def to_take_away(ids: list[str], chosen: Values, captions: Captions) -> Export:
        return export(view_of(workspace, ids, chosen, captions))

    FRAME.register(app, {"ids": State("c-ids", "data"), "chosen": each(State, "c", _CONTROLS)}, to_take_away)
    keep_files(app, workspace, "c", "countries", lambda upload: table_in(workspace, upload))
    app.clientside_callback(
        "tab => tab !== 'pair'", Output("c-other-field", "hidden"), FRAME.tab, prevent_initial_call=False
    )

    @app.callback(
        output={
            "lead": Output("c-lead", "children"),
            "lead_key": FRAME.lead_key(Output),
            "cards": FRAME.details,
            "snippet": Output("c-snippet", "children"),
            "menus": {
                name: (Output(f"c-{name}", "options"), Output(f"c-{name}", "value"))
                for name in ("source", "institution", "out", "economy")
            },
        },
        inputs={
            "ids": Input("c-ids", "data"),
            "chosen": each(Input, "c", _CONTROLS),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
        },
        state={
            "narrow": State("narrow", "data"),
            "uploaded": State("c-upload", "data"),
            "before": FRAME.lead_key(State),
        },
        prevent_initial_call=False,
    )
    def show(
        ids: list[str],
        chosen: Values,
        tab: str,
        typed: Values,
        narrow: bool,
        uploaded: list[str] | None,
        before: Values | None,
    ) -> Values:
        just_uploaded = (uploaded or []) if "c-ids.data" in ctx.triggered_prop_ids else []
        view = view_of(workspace, ids, chosen, Captions.typed(typed), just_uploaded)
        view = replace(view, narrow=narrow, home=app.get_relative_path("/"))
        lead_key = {"ids": ids, "typed": typed, **{name: view.chosen[name] for name in _OF_THE_LEAD}}
        return {
            "lead": no_update if lead_key == before else place(leads(view)),
            "lead_key": lead_key,
            "cards": [place(about_own_results(view.comparison.notices)), *FRAME.cards(tab, view)],
            "snippet": snippet(view),
            "menus": {name: (options(choices), view.chosen[name]) for name, choices in view.menus.items()},
        }

    @app.callback(
        output={name: Output(f"c-{name}", "value", allow_duplicate=True) for name in _SET_BY_CLICKS}
        | {"tab": Output("c-tab", "data")},
        inputs={"_": Input({"click": ALL}, "clickData")},
        state={"out": State("c-out", "value")},
    )
    def click(_: list[Any], out: list[str] | None) -> dict[str, Any]:
        # Charts that have just been drawn report all at once; a visitor clicks one.
        if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        clicked = ctx.triggered[0]["value"]["points"][0].get("customdata")
        if clicked is None:
            raise PreventUpdate
        values: dict[str, Any] = dict.fromkeys((*_SET_BY_CLICKS, "tab"), no_update)
        if ctx.triggered_id == {"click": "enlarge"}:
            values["measure"] = clicked[0]
            values["institution"] = clicked[1]
        elif ctx.triggered_id == {"click": "leave"}:
            # A click leaves a country out, or takes it back in.
            values["out"] = sorted(set(out or []).symmetric_difference([clicked]))
        elif clicked in study_years():
            values["country"] = clicked
            values["tab"] = "country"
        return values

    @app.callback(
        Output("c-query", "data"),
        inputs={"chosen": each(Input, "c", DEFAULTS), "positions": each(Input, "c", SLIDERS)},
        prevent_initial_call=False,
    )
    def remember(chosen: Values, positions: Values) -> str:
        written = {name: "|".join(value or []) if name in LISTS else value for name, value in chosen.items()}
        changed = {name: value or "off" for name, value in written.items() if value != DEFAULTS[name]}
        return write_query(changed | moved_sliders(SLIDERS, positions, USUAL_RATES))
