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

_COMPARED = [name for name in DEFAULTS if name not in ("examples", "groups")]
"""The controls that the comparison depends on."""
_SET_BY_CLICKS = ("country", "out", "measure", "institution")


def register(app: Dash, workspace: Workspace) -> None:
    keep_in_address(app, "c-query")

    def table_in(upload: Upload) -> CountryTable:
        return workspace.result(Job(f"countries {upload.folder}", _read, (upload.path, upload.name)), [upload])

    def tables(ids: list[str]) -> list[CountryTable]:
        return wait_for(lambda: [table_in(workspace.upload(one)) for one in ids])

    def example_table(name: str) -> CountryTable:
        view = wait_for(lambda: resolve(workspace, {"data": name}))
        return read_country_table(dataset_years(view.fit, view.dataset.name, "US"))

    def names_of(ids: list[str]) -> list[str]:
        return [workspace.upload(one).name for one in ids]

    def to_take_away(ids: list[str], chosen: Mapping[str, Any]) -> Results:
        comparison = compare(
            tables(ids),
            corrected=chosen["kind"] == "corrected",
            source=chosen["source"],
            leave_out=chosen["out"],
            use_own=bool(chosen["own"]),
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
        own = tables(ids)
        corrected = chosen["kind"] == "corrected"

        # Each menu offers what these tables allow, and keeps its value if that is still on offer.
        with_institutions = {upload_id for upload_id, table in zip(ids, own) if table.institutions}
        sources = dict(SOURCES)
        if with_institutions:
            sources["own"] = "As in your table"
        source = chosen["source"] if chosen["source"] in sources else "study"
        if ctx.triggered_id == "c-ids" and with_institutions.intersection(uploaded or []):
            source = "own"
        everyone = compare(own, corrected=corrected, source=source, leave_out=(), use_own=False)
        names = {name: name for name in everyone.points.index}
        left_out = [name for name in chosen["out"] or [] if name in names]
        comparison = compare(own, corrected=corrected, source=source, leave_out=left_out, use_own=bool(chosen["own"]))
        institution = chosen["institution"]
        if institution not in comparison.labels:
            institution = next(iter(comparison.labels))

        cards = [
            results.country_card(chosen["country"], home=app.get_relative_path("/")),
            card("About your tables", warning_list(comparison.warnings), wide=True) if comparison.warnings else None,
            *results.institution_cards(
                comparison, source=source, measure=chosen["measure"], institution=institution, narrow=narrow
            ),
            results.agreement(),
            results.against_each_other(comparison, narrow),
        ]
        return {
            "lead": results.ranking(comparison, measure=chosen["rank"], country=chosen["country"]),
            "cards": cards,
            "snippet": exports.snippet(names_of(ids), {**chosen, "source": source, "out": left_out}),
            "menus": {
                "source": (options(sources), source),
                "institution": (options(comparison.labels), institution),
                "out": (options(names), left_out),
            },
        }

    @app.callback(
        output={name: Output(f"c-{name}", "value", allow_duplicate=True) for name in _SET_BY_CLICKS},
        inputs={"_": Input({"c-click": ALL}, "clickData")},
        state={"out": State("c-out", "value")},
        prevent_initial_call=True,
    )
    def click(_: list[Any], out: list[str] | None) -> dict[str, Any]:
        # Charts that have just been drawn report all at once; a visitor clicks one.
        if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        clicked = ctx.triggered[0]["value"]["points"][0].get("customdata")
        if clicked is None:
            raise PreventUpdate
        values: dict[str, Any] = dict.fromkeys(_SET_BY_CLICKS, no_update)
        if ctx.triggered_id == results.clickable("enlarge"):
            values["measure"] = clicked[0]
            values["institution"] = clicked[1]
        elif ctx.triggered_id == results.clickable("leave"):
            # A click leaves a country out, or takes it back in.
            values["out"] = sorted(set(out or []).symmetric_difference([clicked]))
        elif clicked in study_years():
            values["country"] = clicked
        return values

    @app.callback(Output("c-costs", "children"), Input("c-ids", "data"), Input("c-examples", "value"))
    def show_costs(ids: list[str] | None, examples: list[str]) -> Block:
        if ids is None:
            raise PreventUpdate
        names = US_EXAMPLES if examples else ()
        found = [*map(example_table, names), *tables(ids)]
        if not any(table.results["year"].notna().any() for table in found):
            return card("What does it cost?", html.P("Add results by year, or use the US examples."), wide=True)
        return cost_cards(consequences_of(found))

    @app.callback(Output("c-freezes", "children"), Input("c-groups", "value"))
    def show_freezes(groups: list[str] | None) -> Block:
        table = bundled("us-freezes")
        known = table.dropna(subset="all_workers")
        first = known.iloc[0]
        peak = known.iloc[int(known["all_workers"].argmax())]
        return chart_card(
            title=f"Freezes rose from {first['all_workers']:.0f}% of job stayers in {first['month'][:4]} "
            f"to {peak['all_workers']:.0f}% in {peak['month'][:4]}",
            explanation="The share of US workers in the same job whose wage did not change over a year. It is not "
            "corrected for error.",
            figure=figures.freezes(table, groups or [], GROUPS),
            source="Federal Reserve Bank of San Francisco (CC BY 4.0); gaps are missing months. Inflation: Bureau of "
            "Labor Statistics.",
            name="us-freezes",
            height=340,
        )

    @app.callback(Output("c-query", "data"), inputs={"chosen": each(Input, "c", DEFAULTS)})
    def remember(chosen: Mapping[str, Any]) -> str:
        written = {name: "|".join(value or []) if name in LISTS else value for name, value in chosen.items()}
        return write_query({name: value or "off" for name, value in written.items() if value != DEFAULTS[name]})


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)
