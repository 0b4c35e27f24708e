"""The frame that the four analysis pages share: controls beside a lead chart, with tabs below it.

A page keeps its state in the store `page-query`, as a query string. The frame adds the open tab and the captions, and
`assets/navigation.js` shows the whole in the address.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, Output, dcc, html

from wagerigidity.components.ui.blocks import place
from wagerigidity.components.ui.controls import Values, each
from wagerigidity.components.ui.take_away import offer_downloads, take_away
from wagerigidity.reporting.blocks import Block, Tab, aria, data
from wagerigidity.reporting.captions import CAPTIONS, Captions
from wagerigidity.reporting.exports import Export

EXPORT = "export"


@dataclass(frozen=True, kw_only=True)
class Frame:
    page: str
    """The prefix of its ids."""
    question: str
    """What the page asks, and why that matters, in one sentence."""
    tabs: Mapping[str, Tab]
    """Those before Export. The first is open unless the address names another."""
    papers: Sequence[str]
    """To cite with the software."""

    @property
    def tab(self) -> Input:
        return Input(f"{self.page}-tab", "data")

    @property
    def captions(self) -> dict[str, Input]:
        """Read them with `Captions.typed`."""
        return each(Input, self.page, CAPTIONS)

    @property
    def details(self) -> Output:
        """The cards of the open tab. Nothing is built for the others."""
        return Output(f"{self.page}-details", "children")

    def cards(self, tab: str, view: Any) -> Block:
        return place(self.tabs[tab].cards(view)) if tab in self.tabs else []

    def lead_key(self, dependency: Any) -> Any:
        """The Output or State for what the lead was drawn from, so that a change of tab need not redraw it.

        What triggered a callback cannot tell, since Dash forgets that when it is triggered again on its way.
        """
        return dependency(f"{self.page}-lead-key", "data")

    def layout(
        self,
        query: Mapping[str, str],
        *,
        data_controls: Sequence[Block],
        chart_controls: Sequence[Block],
        notices: Sequence[Block],
        lead: Block,
        panels: Mapping[str, Sequence[Block]],
        stores: Sequence[Block] = (),
        usual_tab: str | None = None,
        invitation: Block = None,
    ) -> Block:
        """`panels` hold a tab's own controls, which stay in the page while it is closed. Tabs that share one are
        named with a space between them.

        An `invitation` is a button that follows the question.
        """
        titles = {name: tab.title for name, tab in self.tabs.items()} | {EXPORT: "Export"}
        tab = query["tab"] if query.get("tab") in titles else usual_tab or next(iter(titles))
        panels = {**panels, EXPORT: [take_away(self.page, Captions.typed(query), self.papers), *panels.get(EXPORT, ())]}
        below = [
            self._tab_bar(titles, tab),
            *(
                html.Div(list(cards), className="panel", hidden=tab not in names.split(), **data(panel=names))
                for names, cards in panels.items()
            ),
            html.Div(id=f"{self.page}-details", className="panel details"),
        ]
        shown = [html.Div(lead, className="through"), html.Div(below, className="below")]
        rail = [
            html.Div(list(data_controls), className="rail-part rail-data"),
            html.Div(list(chart_controls), className="rail-part rail-model"),
        ]
        parts = [
            html.P([self.question, " ", invitation], className="question"),
            html.Div(rail, className="rail"),
            html.Div(
                [html.Div(list(notices), className="notices"), html.Div(shown, className="shown")], className="results"
            ),
            dcc.Store(id=f"{self.page}-tab", data=tab),
            dcc.Store(id=f"{self.page}-query"),
            dcc.Store(id=f"{self.page}-lead-key"),
            *stores,
        ]
        return html.Div(parts, id=f"{self.page}-frame", className="with-rail")

    def _tab_bar(self, titles: Mapping[str, str], current: str) -> Block:
        buttons = [
            html.Button(title, **data(tab=name, store=f"{self.page}-tab"), **aria(pressed=str(name == current).lower()))
            for name, title in titles.items()
        ]
        share = html.Button("Copy link", className="link share", **data(copy=""))
        return html.Div([*buttons, share], className="tabs", role="group", **aria(label="More"))

    def register(self, app: Dash, state: Values, results: Callable[..., Export]) -> None:
        """`results` is called with the values of `state`, and with `captions`."""
        app.clientside_callback(
            "(query, tab, name, title, credit) => { wagerigidity.showState(query, { tab, name, title, credit }); }",
            [Input(f"{self.page}-query", "data"), self.tab, *self.captions.values()],
            prevent_initial_call=False,
        )
        offer_downloads(app, self.page, state, results)

    def empty_while(self, app: Dash, condition: str, *values: Any) -> None:
        """Hide the results and sliders while a JavaScript `condition` of the `values` says that they have no basis."""
        app.clientside_callback(
            f"(...values) => ({condition})(...values) ? 'with-rail empty' : 'with-rail'",
            Output(f"{self.page}-frame", "className"),
            *values,
        )
