"""Cards as one HTML file that needs no server and no network."""

from html import escape

from plotly.offline import get_plotlyjs

from wagerigidity.installation import ASSETS, VERSION
from wagerigidity.reporting import html
from wagerigidity.reporting.html import Block

_DRAW = """document.querySelectorAll("[data-figure]").forEach(element => {
  const figure = JSON.parse(element.dataset.figure);
  Plotly.newPlot(element, figure.data, figure.layout, figure.config);
});"""


def report(title: str, blocks: list[Block]) -> str:
    styles = "".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("*.css")))
    programs = [get_plotlyjs(), (ASSETS / "downloads.js").read_text("utf-8"), _DRAW]
    scripts = "".join(f"<script>{program}</script>" for program in programs)
    version = html.P(f"Made with Wage Rigidity Explorer {VERSION}.", className="source")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{styles}</style></head>"
        f'<body><main class="report cards">{html.as_text([*blocks, version])}</main>{scripts}</body></html>'
    )
