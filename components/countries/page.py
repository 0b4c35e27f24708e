"""The layout of the page."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.blocks import Block, card
from wagerigidity.components.ui.controls import field, menu, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.take_away import take_away
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.data.countries.published import study_years

DEFAULTS = {
    "kind": "simple",
    "measure": "real",
    "rank": "nominal",
    "country": "US",
    "source": "study",
    "institution": "union_density",
    "out": "",
    "own": "",
    "examples": "on",
    "groups": "all_workers|hourly_workers|non_hourly_workers",
}
LISTS = ("out", "own", "examples", "groups")
SOURCES = {"study": "In the study's years", "latest": "Latest available"}
_KINDS = {"simple": "Simple (16 countries)", "corrected": "Error-corrected (4 values)"}
_MEASURES = {name: marker.label for name, marker in MEASURES.items()}
GROUPS = {
    "all_workers": "All stayers",
    "hourly_workers": "Hourly",
    "non_hourly_workers": "Salaried",
    "less_than_high_school": "No high school",
    "high_school": "High school",
    "some_college": "Some college",
    "college": "College",
    "construction": "Construction",
    "finance": "Finance",
    "manufacturing": "Manufacturing",
}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    check_version(query)
    chosen: dict[str, Any] = DEFAULTS | dict(query)
    for name in LISTS:
        chosen[name] = [part for part in chosen[name].split("|") if part not in ("", "off")]
    return html.Div([_rail(chosen), _results(chosen), dcc.Store(id="c-query")], className="with-rail")


def _rail(chosen: Mapping[str, Any]) -> Block:
    def choice(label: str, name: str, choices: Mapping[str, str]) -> Block:
        value = chosen[name] if chosen[name] in choices else DEFAULTS[name]
        return field(label, menu(f"c-{name}", choices, value))

    def pending(label: str, name: str, **props: Any) -> Block:
        """A menu whose choices depend on the visitor's tables, and are filled in by `show`."""
        values = chosen[name] if name in LISTS else [chosen[name]]
        return field(label, menu(f"c-{name}", {value: value for value in values}, chosen[name], **props))

    ranking = [
        choice("Kind of measure", "kind", _KINDS),
        choice("Rank by", "rank", _MEASURES),
        choice("Country", "country", {name: name for name in study_years()}),
    ]
    institutions = [
        choice("Rigidity", "measure", _MEASURES),
        pending("Institution", "institution"),
        pending("Institutions measured", "source"),
        pending("Leave out", "out", multi=True, placeholder="Nobody"),
    ]
    hint = "By country or country-year: your results, institutions, or inflation, unemployment and productivity."
    own_tables = [
        *file_list("c", "Your tables", hint),
        tick("c-own", "Count my results in correlations", on=bool(chosen["own"])),
        tick("c-examples", "Use the US examples for costs", on=bool(chosen["examples"])),
        html.P(className="hint"),
    ]
    parts = [
        html.Div(ranking, className="rail-part"),
        html.Div(institutions, className="rail-part rail-model"),
        html.Div(own_tables, className="rail-part rail-model"),
    ]
    return html.Div(parts, className="rail")


def _results(chosen: Mapping[str, Any]) -> Block:
    """The frames that the callbacks fill."""
    known_groups = [group for group in chosen["groups"] if group in GROUPS]
    groups = field("Groups in the chart below (up to four)", menu("c-groups", GROUPS, known_groups, multi=True))
    below = [
        html.Div(id="c-cards", className="through"),
        html.Div(id="c-costs", className="through"),
        card(
            "The recent US record",
            html.Div(groups, className="narrow"),
            html.Div(id="c-freezes", className="inset"),
            wide=True,
        ),
        take_away("c"),
    ]
    content = [
        html.Div(upload_status("c-upload"), className="notices"),
        html.Div(id="c-lead", className="through"),
        html.Div(below, className="cards"),
    ]
    return html.Div(content, className="results")
