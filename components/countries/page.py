"""The layout of the page."""

from collections.abc import Mapping
from typing import Any

from dash import html

from wagerigidity.components.countries.state import DEFAULTS, EFFECTS, KINDS, LISTS, SLIDERS, USUAL_RATES
from wagerigidity.components.countries.tabs import TABS
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.controls import field, menu, positions_in, tick, upload_status
from wagerigidity.components.ui.files import file_list
from wagerigidity.components.ui.frame import Frame
from wagerigidity.data.countries.published import study_years
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.captions import IWFP
from wagerigidity.reporting.countries.charts import GROUPS, MOST_GROUPS
from wagerigidity.reporting.countries.regressions import ANALYSES
from wagerigidity.reporting.theme import MEASURES

FRAME = Frame(
    page="c",
    question="Where are wages most rigid, and does that go with the unions and laws that policy can change?",
    tabs=TABS,
    papers=[IWFP],
)
_TAB_OF = {"country": "country", "groups": "us", "examples": "regressions"}
"""A link that names no tab opens the one that its choices are about."""
_MEASURES = {name: marker.label for name, marker in MEASURES.items()}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    check_version(query)
    chosen: dict[str, Any] = DEFAULTS | dict(query)
    for name in LISTS:
        chosen[name] = [part for part in chosen[name].split("|") if part not in ("", "off")]
    moved = positions_in(SLIDERS, query)
    rates = USUAL_RATES | {name: SLIDERS[name].value_at(position) for name, position in moved.items()}

    def choice(label: str, name: str, choices: Mapping[str, str]) -> Block:
        value = chosen[name] if chosen[name] in choices else DEFAULTS[name]
        return field(label, menu(f"c-{name}", choices, value))

    def pending(label: str, name: str, **props: Any) -> Block:
        """A menu whose choices depend on the visitor's tables, and are filled in by a callback."""
        values = chosen[name] if name in LISTS else [chosen[name]]
        return field(label, menu(f"c-{name}", {value: value for value in values}, chosen[name], **props))

    countries = {name: name for name in study_years()}
    effects = {column: f"{effect:.2f} ({error:.2f}), column {column}" for column, (effect, error) in EFFECTS.items()}
    groups = [group for group in chosen["groups"] if group in GROUPS]
    usual_tab = next((tab for name, tab in _TAB_OF.items() if name in query), None)
    toolbars = {
        "inflation": [
            pending("Economy", "economy"),
            *(slider.build("c", rates[name]) for name, slider in SLIDERS.items()),
            choice("Unemployment effect b/a", "effect", effects),
        ],
        "country pair": [
            choice("Country", "country", countries),
            html.Div(choice("Set against", "other", countries), id="c-other-field"),
        ],
        "regressions": [
            choice("Analysis", "analysis", ANALYSES),
            tick("c-examples", "Add the US examples", on=bool(chosen["examples"])),
            tick("c-anyway", "Run them on few data too", on=bool(chosen["anyway"])),
        ],
        "us": [field(f"Groups (up to {MOST_GROUPS})", menu("c-groups", GROUPS, groups, multi=True))],
    }
    hint = "By country or country-year: the table of a study, other results, institutions or macro series."
    scatter_controls = [
        choice("Scatter of", "measure", _MEASURES),
        pending("Against", "institution"),
        pending("Institutions measured", "source"),
        pending("Leave out", "out", multi=True, placeholder="Nobody"),
        *file_list("c", workspace.confirmed("countries"), "Your tables", hint),
        tick("c-own", "Count my results in correlations", on=bool(chosen["own"])),
    ]
    return FRAME.layout(
        query,
        data_controls=[choice("Kind of measure", "kind", KINDS), choice("Rank by", "rank", _MEASURES)],
        chart_controls=scatter_controls,
        notices=[upload_status("c-upload")],
        lead=html.Div(id="c-lead", className="two-leads"),
        panels={tabs: [html.Div(controls, className="fields toolbar")] for tabs, controls in toolbars.items()},
        usual_tab="regressions" if query.get("part") == "card-costs" else usual_tab,
    )
