"""A page's own blocks as one HTML file that needs no server and no network."""

import json
from html import escape
from pathlib import Path

from dash import dcc, html
from plotly.offline import get_plotlyjs

import wagerigidity
from wagerigidity.components.ui.blocks import GRAPH_CONFIG, Block

ASSETS = next(path for root in wagerigidity.__path__ if (path := Path(root, "assets")).is_dir())

_DRAW = """document.querySelectorAll("[data-figure]").forEach(element => {
  const figure = JSON.parse(element.dataset.figure);
  Plotly.newPlot(element, figure.data, figure.layout, figure.config);
});"""


def report(title: str, blocks: list[Block]) -> str:
    styles = "".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("*.css")))
    scripts = "".join(
        f"<script>{code}</script>" for code in (get_plotlyjs(), (ASSETS / "downloads.js").read_text("utf-8"), _DRAW)
    )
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
    props = block.to_plotly_json()["props"]
    attributes = {"class": props.get("className"), "id": props.get("id")}
    attributes |= {name: value for name, value in props.items() if name.startswith(("data-", "aria-"))}
    attributes["style"] = ";".join(f"{name}:{value}" for name, value in (props.get("style") or {}).items())
    tag = type(block).__name__.lower()
    if isinstance(block, dcc.Graph):
        tag, attributes["data-figure"] = "div", json.dumps(props["figure"] | {"config": GRAPH_CONFIG})
    elif props.get("href", "").startswith("#"):
        attributes["href"] = props["href"]
    elif tag == "a":
        tag = "span"
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items() if value)
    return f"<{tag}{written}>{_render(props.get('children'))}</{tag}>"
