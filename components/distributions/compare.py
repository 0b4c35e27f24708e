"""The Compare tab: what is on view against other data, another year or another group."""

from collections.abc import Mapping
from math import isfinite
from typing import Any, NamedTuple

from dash import Dash, Input, Output, State, html

from wagerigidity.components.distributions import charts
from wagerigidity.components.distributions.state import UNNAMED, View, data_choices, first_request, judged
from wagerigidity.components.distributions.wording import in_words
from wagerigidity.components.distributions.year_controls import ALL, ALL_YEARS, EVERYONE
from wagerigidity.components.server.jobs import wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, card, card_of, data, table
from wagerigidity.components.ui.captions import CAPTIONS, Captions
from wagerigidity.components.ui.controls import each, field, menu, options
from wagerigidity.components.ui.words import number, percent, span
from wagerigidity.components.ui.work import follow_work, work_status
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.wages.checks.difference import difference, observed_freezes, verdict_difference
from wagerigidity.estimation.wages.checks.verdicts.result import TITLES

CHOICES = ("versus", "versus_group", "versus_year")
"""The menus, and their names in the address."""
_SAME = "(same)"


class Pair(NamedTuple):
    first: View
    second: View

    @property
    def differs(self) -> bool:
        first, second = self
        return not _of_same_data(self) or (first.group, first.year) != (second.group, second.year)


def controls(workspace: Workspace, query: Mapping[str, str]) -> Block:
    datasets = _datasets(workspace, query.get("versus", ""))
    group = f"={query['versus_group']}" if "versus_group" in query else ALL
    year = query.get("versus_year", ALL)
    menus = [
        field(
            "Compare with", menu("d-versus", datasets, query["versus"] if query.get("versus") in datasets else _SAME)
        ),
        field("Its group", menu("d-versus_group", {group: group.removeprefix("=")} | EVERYONE, group)),
        field("Its year", menu("d-versus_year", {year: year} | ALL_YEARS, year)),
    ]
    parts = [
        html.Div(menus, className="fields wide-first"),
        work_status("d-pair"),
        html.Div(id="d-pair", className="inset"),
    ]
    return html.Section(parts, className="card wide")


def _datasets(workspace: Workspace, current: str) -> dict[str, str]:
    return {_SAME: "The same data", **data_choices(workspace, current)}


def query_of(chosen: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value).removeprefix("=") for name, value in chosen.items() if value not in (None, ALL)}


def pair(workspace: Workspace, query: Mapping[str, Any], chosen: Mapping[str, Any]) -> Pair:
    """The same data keep their settings. Others are fitted as they are when first chosen."""
    first = judged(workspace, query)
    is_same = chosen["versus"] in (_SAME, query["data"])
    second = first if is_same else judged(workspace, first_request(workspace, chosen["versus"]))
    group = None if chosen["versus_group"] == ALL else chosen["versus_group"].removeprefix("=")
    return Pair(first, second.choose(group, chosen["versus_year"]))


def register(app: Dash, workspace: Workspace) -> None:
    follow_work(app, "d-pair", workspace.jobs, lambda wanted: pair(workspace, wanted["view"], wanted))
    app.clientside_callback(
        """(tab, view, versus, versus_group, versus_year) => (
            tab === "compare" && view ? { view, versus, versus_group, versus_year } : dash_clientside.no_update
        )""",
        Output("d-pair-wanted", "data"),
        [Input("d-tab", "data"), Input("d-view", "data"), *each(Input, "d", CHOICES).values()],
    )
    app.clientside_callback(
        f"() => ['{ALL}', '{ALL}']",
        [Output("d-versus_group", "value"), Output("d-versus_year", "value")],
        Input("d-versus", "value"),
        prevent_initial_call=True,
    )

    @app.callback(
        output={
            "cards": Output("d-pair", "children"),
            "menus": {name: Output(f"d-{name}", "options") for name in CHOICES},
        },
        inputs={"ready": Input("d-pair-ready", "data")},
        state={"typed": each(State, "d", CAPTIONS)},
        prevent_initial_call=True,
    )
    def show(ready: Mapping[str, Any], typed: Mapping[str, Any]) -> dict[str, Any]:
        found = captioned(wait_for(lambda: pair(workspace, ready["view"], ready)), Captions.typed(typed))
        second = found.second
        years = second.year_choices if len(second.fit.years) > 1 else {}
        menus = {
            "versus": _datasets(workspace, ready["versus"]),
            "versus_group": EVERYONE | second.group_choices,
            "versus_year": ALL_YEARS | years,
        }
        return {"cards": comparison_cards(found), "menus": {name: options(menus[name]) for name in CHOICES}}


def captioned(found: Pair, captions: Captions) -> Pair:
    first, second = found
    if _of_same_data(found):
        return Pair(first.captioned(captions), second.captioned(captions))
    is_unnamed = second.upload and second.whole.dataset.name == UNNAMED
    return Pair(first.captioned(captions), second.captioned(Captions(name="Your other data" if is_unnamed else "")))


def comparison_cards(found: Pair) -> list[Block]:
    if not found.differs:
        return [
            html.P("Choose other data, another group or another year to set beside those on view.", className="lede")
        ]
    sides = [charts.Side(view.fit, view.year) for view in found]
    names = charts.lettered(*sides)
    chart = charts.comparison(*sides)
    explanation = html.Span(chart.explanation, **data(verdict=charts.both_verdicts(*sides)))
    shown = table(["", *names, "A less B, in points"], difference_rows(found), "Comparison", text_columns=range(4))
    return [
        card_of(chart, explanation=explanation),
        card("Side by side", shown, html.P(_note(found), className="source"), wide=True, id="card-difference"),
    ]


def difference_rows(found: Pair) -> list[list[str]]:
    def row(title: str, first: Interval, second: Interval, digits: int = 0) -> list[str]:
        cells = [f"{percent(each.estimate, digits)} ({span(each, digits)})" for each in (first, second)]
        return [title, *cells, _in_points(difference(first, second), digits)]

    rows = []
    for name, title in TITLES.items():
        first, second = (view.fit.verdicts.of(view.year)[name] for view in found)
        cells = [f"{in_words(verdict)}, {verdict.status}" for verdict in (first, second)]
        rows.append([f"Verdict: {title[0].lower()}{title[1:]}", *cells, _in_points(verdict_difference(first, second))])
    for name in ("nominal", "real"):
        locked = any(name in view.fit.settings.locks for view in found)
        title = f"One model alone: {name[0]}" + (" (locked)" if locked else "")
        rows.append(
            row(
                title,
                found.first.fit.interval(name, found.first.year),
                found.second.fit.interval(name, found.second.year),
            )
        )
    freezes = [observed_freezes(view.fit.observed.select(view.fit.rows(view.year))) for view in found]
    return [*rows, row("Observed freezes", freezes[0], freezes[1], digits=1)]


def _note(found: Pair) -> str:
    text = (
        "For verdicts, the difference's range takes in every pair of values in theirs. The other rows have 95% "
        "intervals, which take the two samples to be independent and the model to be right."
    )
    if _of_same_data(found):
        text += " Samples that share workers are not independent, so those intervals are a rough guide."
    if found.first.dataset.span != found.second.dataset.span:
        text += " The two hold changes over different numbers of years, so their rigidities are not comparable."
    return text


def _in_points(gap: Interval, digits: int = 0) -> str:
    def signed(share: float) -> str:
        written = number(100 * share, digits)
        return f"+{written}" if round(100 * share, digits) > 0 else written

    ends = f"{signed(gap.low)} to {signed(gap.high)}" if isfinite(gap.low) else "no interval"
    return f"{signed(gap.estimate)} ({ends})" if isfinite(gap.estimate) else ends


def _of_same_data(found: Pair) -> bool:
    return found.first.request["data"] == found.second.request["data"]
