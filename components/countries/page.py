"""The layout of the page."""

from collections.abc import Mapping
from typing import Any

from dash import html

from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.blocks import Block
from wagerigidity.components.ui.captions import IWFP
from wagerigidity.components.ui.controls import field, menu, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.frame import Frame
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.data.countries.published import study_years

FRAME = Frame(
    page="c",
    question="Where are wages most rigid, and does that go with the unions and laws that policy can change?",
    tabs={
        "institutions": "Institutions",
        "country": "One country",
        "costs": "Costs",
        "us": "US freezes",
        "checks": "Checks",
    },
    papers=[IWFP],
)
_TAB_OF = {"institution": "institutions", "out": "institutions", "country": "country", "groups": "us"}
"""A link that names no tab opens the one that its choices are about."""
MOST_GROUPS = 4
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

    def choice(label: str, name: str, choices: Mapping[str, str]) -> Block:
        value = chosen[name] if chosen[name] in choices else DEFAULTS[name]
        return field(label, menu(f"c-{name}", choices, value))

    def pending(label: str, name: str, **props: Any) -> Block:
        """A menu whose choices depend on the visitor's tables, and are filled in by `show`."""
        values = chosen[name] if name in LISTS else [chosen[name]]
        return field(label, menu(f"c-{name}", {value: value for value in values}, chosen[name], **props))

    hint = "By country or country-year: your results, institutions, or inflation, unemployment and productivity."
    institutions = [
        choice("Rigidity", "measure", _MEASURES),
        pending("Institution", "institution"),
        pending("Institutions measured", "source"),
        pending("Leave out", "out", multi=True, placeholder="Nobody"),
    ]
    groups = [group for group in chosen["groups"] if group in GROUPS]
    panels = {
        "institutions": institutions,
        "country": [choice("Country", "country", {name: name for name in study_years()})],
        "costs": [tick("c-examples", "Use the US examples", on=bool(chosen["examples"]))],
        "us": [field(f"Groups (up to {MOST_GROUPS})", menu("c-groups", GROUPS, groups, multi=True))],
    }
    return FRAME.layout(
        query,
        data_controls=[choice("Kind of measure", "kind", _KINDS), choice("Rank by", "rank", _MEASURES)],
        chart_controls=[
            *file_list("c", "Your tables", hint),
            tick("c-own", "Count my results in correlations", on=bool(chosen["own"])),
        ],
        notices=[upload_status("c-upload")],
        lead=html.Div(id="c-lead", className="through"),
        panels={tab: [html.Div(controls, className="fields toolbar")] for tab, controls in panels.items()},
        usual_tab=next((tab for name, tab in _TAB_OF.items() if name in query), None),
    )
