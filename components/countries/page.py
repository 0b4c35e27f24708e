"""The page's controls, and what they do."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.countries import figures, results
from wagerigidity.components.countries.costs import cost_cards
from wagerigidity.components.distributions.state import resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version, write_query
from wagerigidity.components.ui.blocks import Block, card, chart_card, warning_list
from wagerigidity.components.ui.controls import field, menu, options, tick, upload_status
from wagerigidity.components.ui.files import file_list, keep_files
from wagerigidity.components.ui.theme import MEASURES
from wagerigidity.components.ui.work import keep_in_address
from wagerigidity.data.countries.comparison import US_EXAMPLES, compare, consequences_of, dataset_years
from wagerigidity.data.countries.published import bundled, study_years
from wagerigidity.data.countries.tables import CountryTable, read_country_table
from wagerigidity.estimation.common import Progress

_DEFAULTS = {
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
_LISTS = ("out", "own", "examples", "groups")
_SOURCES = {"study": "In the study's years", "latest": "Latest available"}
_GROUPS = {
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
    chosen: dict[str, Any] = _DEFAULTS | dict(query)
    chosen |= {name: [part for part in chosen[name].split("|") if part not in ("", "off")] for name in _LISTS}
    measures = {name: label for name, (label, _, _) in MEASURES.items()}

    def choice(label: str, name: str, choices: Mapping[str, str]) -> Block:
        return field(label, menu(f"c-{name}", choices, chosen[name] if chosen[name] in choices else _DEFAULTS[name]))

    def pending(label: str, name: str, **props: Any) -> Block:
        """A menu whose choices depend on the visitor's tables, and are filled in by `show`."""
        values = chosen[name] if name in _LISTS else [chosen[name]]
        return field(label, menu(f"c-{name}", {value: value for value in values}, chosen[name], **props))

    parts = [
        [
            choice(
                "Kind of measure",
                "kind",
                {"simple": "Simple (16 countries)", "corrected": "Error-corrected (4 values)"},
            ),
            choice("Rank by", "rank", measures),
            choice("Country", "country", {name: name for name in study_years()}),
        ],
        [
            choice("Rigidity", "measure", measures),
            pending("Institution", "institution"),
            pending("Institutions measured", "source"),
            pending("Leave out", "out", multi=True, placeholder="Nobody"),
        ],
        [
            *file_list(
                "c",
                "Your tables",
                "By country or country-year: your results, institutions, or inflation, unemployment and productivity.",
            ),
            tick("c-own", "Count my results in correlations", bool(chosen["own"])),
            tick("c-examples", "Use the US examples for costs", bool(chosen["examples"])),
            html.P(className="hint"),
        ],
    ]
    rail = html.Div(
        [html.Div(part, className="rail-part" + " rail-model" * bool(i)) for i, part in enumerate(parts)],
        className="rail",
    )
    groups = field(
        "Groups in the chart below (up to four)",
        menu("c-groups", _GROUPS, [g for g in chosen["groups"] if g in _GROUPS], multi=True),
    )
    below = [
        html.Div(id="c-cards", className="through"),
        html.Div(id="c-costs", className="through"),
        card(
            "The recent US record",
            html.Div(groups, className="narrow"),
            html.Div(id="c-freezes", className="inset"),
            wide=True,
        ),
    ]
    content = [
        html.Div(upload_status("c-upload"), className="notices"),
        html.Div(id="c-lead", className="through"),
        html.Div(below, className="cards"),
    ]
    return html.Div(
        [rail, html.Div(content, className="results"), dcc.Store(id="c-query")],
        className="with-rail",
    )


def register(app: Dash, workspace: Workspace) -> None:
    keep_in_address(app, "c-query")

    def table_in(upload: Upload) -> CountryTable:
        return workspace.result(Job(f"countries {upload.folder}", _read, (upload.path, upload.name)), [upload])

    def tables(ids: list[str]) -> list[CountryTable]:
        return wait_for(lambda: [table_in(workspace.upload(each)) for each in ids])

    keep_files(app, workspace, "c", "countries", table_in)

    @app.callback(
        output={
            "lead": Output("c-lead", "children"),
            "cards": Output("c-cards", "children"),
            "menus": {
                name: (Output(f"c-{name}", "options"), Output(f"c-{name}", "value"))
                for name in ("source", "institution", "out")
            },
        },
        inputs={
            "ids": Input("c-ids", "data"),
            "chosen": {name: Input(f"c-{name}", "value") for name in list(_DEFAULTS)[:-2]},
        },
        state={"narrow": State("narrow", "data"), "uploaded": State("c-upload", "data")},
    )
    def show(
        ids: list[str] | None, chosen: Mapping[str, Any], narrow: bool, uploaded: list[str] | None
    ) -> dict[str, Any]:
        if ids is None:
            raise PreventUpdate
        own, corrected = tables(ids), chosen["kind"] == "corrected"
        sources = _SOURCES | ({"own": "As in your table"} if any(table.institutions for table in own) else {})
        source = chosen["source"] if chosen["source"] in sources else "study"
        if ctx.triggered_id == "c-ids" and any(t.institutions for each, t in zip(ids, own) if each in (uploaded or [])):
            source = "own"
        names = list(compare(own, corrected, source, (), False).points.index)
        out = [name for name in chosen["out"] or [] if name in names]
        comparison = compare(own, corrected, source, out, bool(chosen["own"]))
        institution = (
            chosen["institution"] if chosen["institution"] in comparison.labels else next(iter(comparison.labels))
        )
        cards = [
            card("About your tables", warning_list(comparison.warnings), wide=True) if comparison.warnings else None,
            *results.institution_cards(comparison, source, chosen["measure"], institution, narrow),
            results.agreement(),
            results.against_each_other(comparison, narrow),
        ]
        country = results.country_card(chosen["country"], app.get_relative_path("/"))
        menus = {
            "source": (sources, source),
            "institution": (comparison.labels, institution),
            "out": ({name: name for name in names}, out),
        }
        return {
            "lead": results.ranking(comparison, chosen["rank"], chosen["country"]),
            "cards": [country, *cards],
            "menus": {name: (options(choices), value) for name, (choices, value) in menus.items()},
        }

    @app.callback(
        output={
            name: Output(f"c-{name}", "value", allow_duplicate=True)
            for name in ("country", "out", "measure", "institution")
        },
        inputs={"_": Input({"c-click": ALL}, "clickData")},
        state={"out": State("c-out", "value")},
        prevent_initial_call=True,
    )
    def click(_: list[Any], out: list[str] | None) -> dict[str, Any]:
        unchanged = dict.fromkeys(("country", "out", "measure", "institution"), no_update)
        clicked = ctx.triggered[0]["value"] if len(ctx.triggered) == 1 else None
        if not clicked or (name := clicked["points"][0].get("customdata")) is None:
            raise PreventUpdate
        if ctx.triggered_id == results.clickable("enlarge"):
            return unchanged | {"measure": name[0], "institution": name[1]}
        if ctx.triggered_id == results.clickable("leave"):
            return unchanged | {"out": sorted({*(out or [])} ^ {name})}
        return unchanged | ({"country": name} if name in study_years() else {})

    @app.callback(Output("c-costs", "children"), Input("c-ids", "data"), Input("c-examples", "value"))
    def show_costs(ids: list[str] | None, examples: list[str]) -> Block:
        if ids is None:
            raise PreventUpdate
        views = wait_for(lambda: [resolve(workspace, {"data": name}) for name in US_EXAMPLES if examples])
        found = [
            *(read_country_table(dataset_years(view.fit, view.dataset.name, "US")) for view in views),
            *tables(ids),
        ]
        if not any(table.results["year"].notna().any() for table in found):
            return card("What does it cost?", html.P("Add results by year, or use the US examples."), wide=True)
        return cost_cards(consequences_of(found))

    @app.callback(Output("c-freezes", "children"), Input("c-groups", "value"))
    def show_freezes(groups: list[str] | None) -> Block:
        table = bundled("us-freezes")
        known = table.dropna(subset="all_workers")
        first, peak = known.iloc[0], known.iloc[int(known["all_workers"].argmax())]
        return chart_card(
            f"Freezes rose from {first['all_workers']:.0f}% of job stayers in {first['month'][:4]} "
            f"to {peak['all_workers']:.0f}% in {peak['month'][:4]}",
            "The share of US workers in the same job whose wage did not change over a year. It is not corrected "
            "for error.",
            figures.freezes(table, groups or [], _GROUPS),
            "Federal Reserve Bank of San Francisco (CC BY 4.0); gaps are missing months. Inflation: Bureau of "
            "Labor Statistics.",
            "us-freezes",
            height=340,
        )

    @app.callback(
        Output("c-query", "data"), inputs={"chosen": {name: Input(f"c-{name}", "value") for name in _DEFAULTS}}
    )
    def remember(chosen: Mapping[str, Any]) -> str:
        written = {name: "|".join(value or []) if name in _LISTS else value for name, value in chosen.items()}
        return write_query({name: value or "off" for name, value in written.items() if value != _DEFAULTS[name]})


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)
