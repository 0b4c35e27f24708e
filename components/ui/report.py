"""A page's own blocks as one HTML file that needs no server and no network."""

import json
from html import escape
from pathlib import Path

from dash import dcc, html
from plotly.offline import get_plotlyjs

import wagerigidity
from wagerigidity.components.ui.blocks import GRAPH_CONFIG, Block

ASSETS = next(Path(root, "assets") for root in wagerigidity.__path__ if Path(root, "assets").is_dir())

_DRAW = """document.querySelectorAll("[data-figure]").forEach(element => {
  const figure = JSON.parse(element.dataset.figure);
  Plotly.newPlot(element, figure.data, figure.layout, figure.config);
});"""


def report(title: str, blocks: list[Block]) -> str:
    styles = "".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("*.css")))
    programs = [get_plotlyjs(), (ASSETS / "downloads.js").read_text("utf-8"), _DRAW]
    scripts = "".join(f"<script>{program}</script>" for program in programs)
    version = html.P(f"Made with Wage Rigidity Explorer {wagerigidity.__version__}.", className="source")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{styles}</style></head>"
        f'<body><main class="report cards">{_render([*blocks, version])}</main>{scripts}</body></html>'
    )


def _render(block: Block) -> str:
    if block is None:
        return ""
    if isinstance(block, list | tuple):
        return "".join(map(_render, block))
    if isinstance(block, str | int | float):
        return escape(str(block))
    return _element(block)


def _element(component: Block) -> str:
    props = component.to_plotly_json()["props"]
    style = props.get("style") or {}
    attributes = {"class": props.get("className"), "id": props.get("id")}
    attributes |= {name: value for name, value in props.items() if name.startswith(("data-", "aria-"))}
    attributes["style"] = ";".join(f"{name}:{value}" for name, value in style.items())

    tag = type(component).__name__.lower()
    if tag == "details":
        # A report may be printed, so nothing in it is folded away.
        attributes["open"] = "open"
    if isinstance(component, dcc.Graph):
        tag = "div"
        attributes["data-figure"] = json.dumps(props["figure"] | {"config": GRAPH_CONFIG})
    elif props.get("className") == "downloads":
        del attributes["open"]
    elif props.get("href", "").startswith("#"):
        attributes["href"] = props["href"]
    elif tag == "a":
        # A link to another page would lead nowhere without the server.
        tag = "span"
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items() if value)
    return f"<{tag}{written}>{_render(props.get('children'))}</{tag}>"
