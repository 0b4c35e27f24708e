"""Tabs. `assets/page.js` puts the name of the one pressed in a store, and marks it."""

from collections.abc import Mapping

from dash import Dash, Input, Output, dcc, html

from wagerigidity.components.ui.blocks import Block, aria, data


def tab_bar(store: str, titles: Mapping[str, str], current: str) -> Block:
    buttons = [
        html.Button(title, **data(tab=name, store=store), **aria(pressed=str(name == current).lower()))
        for name, title in titles.items()
    ]
    return html.Div([*buttons, dcc.Store(id=store, data=current)], className="tabs", role="group", **aria(label="More"))


def tab_panel(store: str, name: str, current: str, *children: Block) -> Block:
    """For what must stay in the page while another tab is open. Register it with `show_with_tab`."""
    return html.Div(list(children), id=f"{store}-{name}", className="through", hidden=name != current)


def show_with_tab(app: Dash, store: str, name: str) -> None:
    app.clientside_callback(
        f"tab => tab !== '{name}'", Output(f"{store}-{name}", "hidden"), Input(store, "data"), prevent_initial_call=True
    )
