"""What happens on the page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from wagerigidity.components.countries import exports, figures, results
from wagerigidity.components.countries.costs import cost_cards
from wagerigidity.components.countries.figures import Pair
from wagerigidity.components.countries.page import DEFAULTS, FRAME, GROUPS, LISTS, MOST_GROUPS, SOURCES
from wagerigidity.components.distributions.state import resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import Block, card, cautions, chart_card
from wagerigidity.components.ui.captions import Captions
from wagerigidity.components.ui.controls import each, options
from wagerigidity.components.ui.files import keep_files
from wagerigidity.components.ui.take_away import Results
from wagerigidity.data.countries.published import bundled, study_years
from wagerigidity.data.countries.tables import CountryTable, read_country_table
from wagerigidity.estimation.common import Progress
from wagerigidity.verbs.countries import US_EXAMPLES, compare, consequences_of, dataset_years

_COMPARED = [name for name in DEFAULTS if name not in ("examples", "groups")]
"""The controls that the comparison depends on."""
_OWN = "your results"
_SET_BY_CLICKS = ("country", "out", "measure", "institution")


def register(app: Dash, workspace: Workspace) -> None:
    def table_in(upload: Upload, name: str = _OWN) -> CountryTable:
        return workspace.result(Job(f"countries {upload.folder} {name}", _read, (upload.path, name)), [upload])

    def tables(ids: list[str], captions: Captions) -> list[CountryTable]:
        """A table without a column of datasets takes the caption as its name, with a number after the first."""
        names = [f"{captions.name or _OWN}{f' {number + 1}' if number else ''}" for number in range(len(ids))]
        return wait_for(lambda: [table_in(workspace.upload(one), name) for one, name in zip(ids, names)])

    def example_table(name: str) -> CountryTable:
        view = wait_for(lambda: resolve(workspace, {"data": name}))
        return read_country_table(dataset_years(view.fit, view.dataset.name, "US"))

    def names_of(ids: list[str]) -> list[str]:
        return [workspace.upload(one).name for one in ids]

    def to_take_away(ids: list[str], chosen: Mapping[str, Any], captions: Captions) -> Results:
        comparison = compare(
            tables(ids, captions),
            corrected=chosen["kind"] == "corrected",
            source=chosen["source"],
            leave_out=chosen["out"],
            use_own=bool(chosen["own"]),
        )
        return exports.take(comparison, names_of(ids), chosen, captions)

    FRAME.register(app, {"ids": State("c-ids", "data"), "chosen": each(State, "c", _COMPARED)}, to_take_away)
    keep_files(app, workspace, "c", "countries", table_in)

    @app.callback(
        output={
            "lead": Output("c-lead", "children"),
            "cards": FRAME.details,
            "snippet": Output("c-snippet", "children"),
            "menus": {
                name: (Output(f"c-{name}", "options"), Output(f"c-{name}", "value"))
                for name in ("source", "institution", "out")
            },
        },
        inputs={
            "ids": Input("c-ids", "data"),
            "chosen": each(Input, "c", DEFAULTS),
            "tab": FRAME.tab,
            "typed": FRAME.captions,
        },
        state={"narrow": State("narrow", "data"), "uploaded": State("c-upload", "data")},
    )
    def show(
        ids: list[str] | None,
        chosen: Mapping[str, Any],
        tab: str,
        typed: Mapping[str, Any],
        narrow: bool,
        uploaded: list[str] | None,
    ) -> dict[str, Any]:
        if ids is None:
            raise PreventUpdate
        captions = Captions.typed(typed)
        own = tables(ids, captions)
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

        cards: list[Block] = []
        pair = Pair(chosen["measure"], institution)
        if tab == "institutions":
            cards = [results.institution_card(comparison, source, pair, narrow)]
        elif tab == "country":
            cards = [results.country_card(chosen["country"], home=app.get_relative_path("/"))]
        elif tab == "costs":
            cards = _costs([*map(example_table, US_EXAMPLES if chosen["examples"] else ()), *own])
        elif tab == "us":
            cards = [_freezes(chosen["groups"] or [])]
        elif tab == "checks":
            cards = results.checks(comparison, pair, narrow)
        about_own = cautions(comparison.warnings) if tab in ("institutions", "costs") else None
        only_the_tab = set(ctx.triggered_prop_ids) == {"c-tab.data"}
        return {
            "lead": no_update
            if only_the_tab
            else results.ranking(comparison, chosen["rank"], chosen["country"], captions.credit),
            "cards": [about_own, *cards],
            "snippet": exports.snippet(names_of(ids), {**chosen, "source": source, "out": left_out}),
            "menus": {
                "source": (options(sources), source),
                "institution": (options(comparison.labels), institution),
                "out": (options(names), left_out),
            },
        }

    @app.callback(
        output={name: Output(f"c-{name}", "value", allow_duplicate=True) for name in _SET_BY_CLICKS}
        | {"tab": Output("c-tab", "data")},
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
        values: dict[str, Any] = dict.fromkeys((*_SET_BY_CLICKS, "tab"), no_update)
        if ctx.triggered_id == results.clickable("enlarge"):
            values["measure"] = clicked[0]
            values["institution"] = clicked[1]
            values["tab"] = "institutions"
        elif ctx.triggered_id == results.clickable("leave"):
            # A click leaves a country out, or takes it back in.
            values["out"] = sorted(set(out or []).symmetric_difference([clicked]))
        elif clicked in study_years():
            values["country"] = clicked
            values["tab"] = "country"
        return values

    @app.callback(Output("c-query", "data"), inputs={"chosen": each(Input, "c", DEFAULTS)})
    def remember(chosen: Mapping[str, Any]) -> str:
        written = {name: "|".join(value or []) if name in LISTS else value for name, value in chosen.items()}
        return write_query({name: value or "off" for name, value in written.items() if value != DEFAULTS[name]})


def _costs(tables: list[CountryTable]) -> list[Block]:
    if not any(table.results["year"].notna().any() for table in tables):
        return [card("What does it cost?", html.P("Add results by year, or use the US examples."), wide=True)]
    return cost_cards(consequences_of(tables))


def _freezes(groups: list[str]) -> Block:
    table = bundled("us-freezes")
    known = table.dropna(subset="all_workers")
    first = known.iloc[0]
    peak = known.iloc[int(known["all_workers"].argmax())]
    return chart_card(
        title=f"Freezes rose from {first['all_workers']:.0f}% of job stayers in {first['month'][:4]} "
        f"to {peak['all_workers']:.0f}% in {peak['month'][:4]}",
        explanation="The share of US workers in the same job whose wage did not change over a year. It is not "
        "corrected for error."
        + (f" Only the first {MOST_GROUPS} groups are drawn." if len(groups) > MOST_GROUPS else ""),
        figure=figures.freezes(table, groups[:MOST_GROUPS], GROUPS),
        source="Federal Reserve Bank of San Francisco (CC BY 4.0); gaps are missing months. Inflation: Bureau of "
        "Labor Statistics.",
        name="us-freezes",
        height=340,
        wide=True,
    )


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)
