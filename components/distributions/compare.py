"""The Compare tab: what is on view against other data, another year or another group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, html

from wagerigidity.components.distributions import state
from wagerigidity.components.distributions.state import View
from wagerigidity.components.server.jobs import wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import place
from wagerigidity.components.ui.controls import Values, each, field, menu, options
from wagerigidity.components.ui.work import follow_work, work_status
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.captions import CAPTIONS, Captions
from wagerigidity.reporting.wages.cards.comparison import Pair, comparison_cards

CHOICES = ("versus", "versus_group", "versus_year")
"""The menus, and their names in the address."""
_SAME = "(same)"


def controls(workspace: Workspace, query: Mapping[str, str]) -> Block:
    datasets = _datasets(workspace, query.get("versus", ""))
    group = f"={query['versus_group']}" if "versus_group" in query else state.ALL
    year = query.get("versus_year", state.ALL)
    menus = [
        field(
            "Compare with", menu("d-versus", datasets, query["versus"] if query.get("versus") in datasets else _SAME)
        ),
        field("Its group", menu("d-versus_group", {group: group.removeprefix("=")} | state.EVERYONE, group)),
        field("Its year", menu("d-versus_year", {year: year} | state.ALL_YEARS, year)),
    ]
    parts = [
        html.Div(menus, className="fields wide-first"),
        work_status("d-pair"),
        html.Div(id="d-pair", className="inset"),
    ]
    return html.Section(parts, className="card wide")


def _datasets(workspace: Workspace, current: str) -> dict[str, str]:
    return {_SAME: "The same data", **state.data_choices(workspace, current)}


def query_of(chosen: Values) -> dict[str, str]:
    return {name: str(value).removeprefix("=") for name, value in chosen.items() if value not in (None, state.ALL)}


def pair(workspace: Workspace, query: Values, chosen: Values) -> Pair[View]:
    """The same data keep their settings. Others are fitted as they are when first chosen."""
    first = state.judged(workspace, query)
    is_same = chosen["versus"] in (_SAME, query["data"])
    second = first if is_same else state.judged(workspace, state.first_request(workspace, chosen["versus"]))
    group = None if chosen["versus_group"] == state.ALL else chosen["versus_group"].removeprefix("=")
    return Pair(first, second.choose(group, chosen["versus_year"]), of_same_data=is_same)


def register(app: Dash, workspace: Workspace) -> None:
    follow_work(app, "d-pair", workspace.jobs, lambda wanted: pair(workspace, wanted["view"], wanted))
    app.clientside_callback(
        """(tab, view, versus, versus_group, versus_year) => (
            tab === "compare" && view ? { view, versus, versus_group, versus_year } : dash_clientside.no_update
        )""",
        Output("d-pair-wanted", "data"),
        [Input("d-tab", "data"), Input("d-view", "data"), *each(Input, "d", CHOICES).values()],
        prevent_initial_call=False,
    )
    app.clientside_callback(
        f"() => ['{state.ALL}', '{state.ALL}']",
        [Output("d-versus_group", "value"), Output("d-versus_year", "value")],
        Input("d-versus", "value"),
    )

    @app.callback(
        output={
            "cards": Output("d-pair", "children"),
            "menus": {name: Output(f"d-{name}", "options") for name in CHOICES},
        },
        inputs={"ready": Input("d-pair-ready", "data")},
        state={"typed": each(State, "d", CAPTIONS)},
    )
    def show(ready: Values, typed: Values) -> dict[str, Any]:
        found = captioned(wait_for(lambda: pair(workspace, ready["view"], ready)), Captions.typed(typed))
        second = found.second
        menus = {
            "versus": _datasets(workspace, ready["versus"]),
            "versus_group": second.group_choices,
            "versus_year": second.year_choices,
        }
        return {"cards": place(comparison_cards(found)), "menus": {name: options(menus[name]) for name in CHOICES}}


def captioned(found: Pair[View], captions: Captions) -> Pair[View]:
    of_second = captions
    if not found.of_same_data:
        is_unnamed = found.second.upload and found.second.whole.dataset.name == state.UNNAMED
        of_second = Captions(name="Your other data" if is_unnamed else "")
    return replace(found, first=found.first.captioned(captions), second=found.second.captioned(of_second))
