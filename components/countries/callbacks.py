"""What happens on the page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.countries import exports, figures, results
from wagerigidity.components.countries.costs import cost_cards
from wagerigidity.components.countries.page import DEFAULTS, GROUPS, LISTS, SOURCES
from wagerigidity.components.distributions.state import resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import Block, card, chart_card, warning_list
from wagerigidity.components.ui.controls import each, options
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.take_away import Results, offer_downloads
from wagerigidity.components.ui.work import keep_in_address
from wagerigidity.data.countries.published import bundled, study_years
from wagerigidity.data.countries.tables import CountryTable, read_country_table
from wagerigidity.estimation.common import Progress
from wagerigidity.verbs.countries import US_EXAMPLES, compare, consequences_of, dataset_years

_COMPARED = list(DEFAULTS)[:-2]
"""The controls that the comparison depends on."""


def register(app: Dash, workspace: Workspace) -> None:
    keep_in_address(app, "c-query")

    def table_in(upload: Upload) -> CountryTable:
        return workspace.result(Job(f"countries {upload.folder}", _read, (upload.path, upload.name)), [upload])

    def tables(ids: list[str]) -> list[CountryTable]:
        return wait_for(lambda: [table_in(workspace.upload(one)) for one in ids])

    def names_of(ids: list[str]) -> list[str]:
        return [workspace.upload(one).name for one in ids]

    def to_take_away(ids: list[str], chosen: Mapping[str, Any]) -> Results:
        comparison = compare(
            tables(ids), chosen["kind"] == "corrected", chosen["source"], chosen["out"], bool(chosen["own"])
        )
        return exports.take(comparison, names_of(ids), chosen)

    offer_downloads(app, "c", {"ids": State("c-ids", "data"), "chosen": each(State, "c", _COMPARED)}, to_take_away)
    keep_files(app, workspace, "c", "countries", table_in)

    @app.callback(
        output={
            "lead": Output("c-lead", "children"),
            "cards": Output("c-cards", "children"),
            "snippet": Output("c-snippet", "children"),
            "menus": {
                name: (Output(f"c-{name}", "options"), Output(f"c-{name}", "value"))
                for name in ("source", "institution", "out")
            },
        },
        inputs={
            "ids": Input("c-ids", "data"),
            "chosen": each(Input, "c", _COMPARED),
        },
        state={"narrow": State("narrow", "data"), "uploaded": State("c-upload", "data")},
    )
    def show(
        ids: list[str] | None, chosen: Mapping[str, Any], narrow: bool, uploaded: list[str] | None
    ) -> dict[str, Any]:
        if ids is None:
            raise PreventUpdate
        own, corrected = tables(ids), chosen["kind"] == "corrected"
        sources = SOURCES | ({"own": "As in your table"} if any(table.institutions for table in own) else {})
        source = chosen["source"] if chosen["source"] in sources else "study"
        if ctx.triggered_id == "c-ids" and any(t.institutions for one, t in zip(ids, own) if one in (uploaded or [])):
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
            "snippet": exports.snippet(names_of(ids), {**chosen, "source": source, "out": out}),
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
            figures.freezes(table, groups or [], GROUPS),
            "Federal Reserve Bank of San Francisco (CC BY 4.0); gaps are missing months. Inflation: Bureau of "
            "Labor Statistics.",
            "us-freezes",
            height=340,
        )

    @app.callback(Output("c-query", "data"), inputs={"chosen": each(Input, "c", DEFAULTS)})
    def remember(chosen: Mapping[str, Any]) -> str:
        written = {name: "|".join(value or []) if name in LISTS else value for name, value in chosen.items()}
        return write_query({name: value or "off" for name, value in written.items() if value != DEFAULTS[name]})


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)
