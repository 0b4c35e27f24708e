"""From the blocks that `reporting` makes to Dash's components."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.html import PLOT_CONFIG, Element, Plot

NO_FIGURE = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def place(block: Block) -> Any:
    """Every block must pass through here on its way to the browser. It may hold components, or lie within one."""
    if isinstance(block, Element):
        return getattr(html, block.tag.capitalize())(place(block.children), **block.attributes)
    if isinstance(block, Plot):
        clickable = {"id": {"click": block.click}} if block.click else {}
        return graph(block.figure, height=block.height, className=block.css_class, **clickable)
    if isinstance(block, list | tuple):
        return [place(each) for each in block]
    if isinstance(block, Component) and getattr(block, "children", None) is not None:
        block.children = place(block.children)
    return block


def graph(figure: Any = NO_FIGURE, *, height: int | None = None, **props: Any) -> Any:
    style = {"height": f"{height}px"} if height else {}
    return dcc.Graph(figure=figure, config=PLOT_CONFIG, responsive=True, style=style, **props)


def problem(message: str) -> Any:
    return html.Div(message, className="problem")
