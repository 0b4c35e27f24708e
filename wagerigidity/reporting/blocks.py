"""Things to read: cards, charts, tables and cautions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import isfinite, isnan
from typing import Any, NamedTuple

from wagerigidity.estimation.notices import Notice
from wagerigidity.reporting import html
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.html import Plot
from wagerigidity.reporting.remedies import on_page
from wagerigidity.reporting.words import number

Block = Any
"""An element, a plot, text, None for nothing, or a list of them. A page may put its own controls among them."""


class Tab(NamedTuple):
    title: str
    cards: Callable[[Any], list[Block]] = lambda view: []
    """From its page's view. They are made only while the tab is open."""


def card(title: Block, *body: Block, lede: Block = None, note: str = "", wide: bool = False, **props: Any) -> Block:
    """The `lede` stands above the body. The `note`, on source and method, stands below it."""
    parts = [html.H2(title), *body]
    if lede is not None:
        parts.insert(1, html.P(lede, className="lede"))
    if note:
        parts.append(html.P(note, className="source"))
    return html.Section(parts, className="card wide" if wide else "card", **props)


def card_of(chart: Chart, *, wide: bool = True, lede: Block = None, above: Block = None, click: str = "") -> Block:
    """A `lede` stands in for the chart's explanation."""
    plot = Plot(chart.figure, chart.height, click=click)
    footer = chart_footer(chart.source, chart.name)
    return card(chart.title, above, plot, footer, lede=lede or chart.explanation, wide=wide, id=f"card-{chart.name}")


def lead_card(chart: Chart, lede: Block, numbers: Block, plot: Plot) -> Block:
    """A page's first card: a sentence that says what the chart shows."""
    parts = [html.P(lede, className="lede"), numbers, plot, chart_footer(chart.source, chart.name)]
    return html.Section([html.H1(chart.title), *parts], className="card lead", id=f"card-{chart.name}")


def chart_footer(source: Block, name: str) -> Block:
    """Source and method, and the downloads. `assets/downloads.js` finds the chart in the same card."""
    choices = [*picture_buttons(), html.Button("Data, CSV", **data(download="csv"))]
    downloads = html.Details([html.Summary("Download"), html.Div(choices)], className="downloads", **data(name=name))
    enlarge = html.Button("Full screen", className="link enlarge", **data(enlarge="yes"))
    return html.Div([html.P(source, className="source"), enlarge, downloads], className="chart-footer")


def picture_buttons(**more: str) -> list[Block]:
    return [
        html.Button(f"For a {size}, {kind.upper()}", **data(download=f"{kind} {size}", **more))
        for size in ("paper", "slide")
        for kind in ("svg", "png")
    ]


def fold(title: str, *children: Block, open: bool = False, **props: Any) -> Block:
    return html.Details([html.Summary(title), *children], open=open, className="fold", **props)


def table(
    header: Sequence[Block], rows: Iterable[Sequence[Block]], label: str, text_columns: Sequence[int] = (0,)
) -> Block:
    """A table that scrolls sideways on a narrow screen. Cells outside `text_columns` are aligned as numbers."""

    def kind(column: int) -> str:
        return "text" if column in text_columns else "number"

    def body_row(cells: Sequence[Block]) -> Block:
        return html.Tr([html.Td(cell, className=kind(column)) for column, cell in enumerate(cells)])

    titles = [html.Th(cell, className=kind(column), scope="col") for column, cell in enumerate(header)]
    head = html.Thead(html.Tr(titles))
    body = html.Tbody([body_row(row) for row in rows])
    return html.Div(
        html.Table([head, body], className="roomy" if len(header) > 4 else ""),
        className="scroll",
        tabIndex=0,
        role="region",
        **aria(label=label),
    )


def stat(
    label: Block, value: str, detail: str, flags: Iterable[str] = (), kind: str = "", beside: str = "", **props: Any
) -> Block:
    """One headline number, with its uncertainty and any cautions. `beside` is a lesser number to compare it with."""
    chips = [html.A(flag, href="#cautions", className="flag") for flag in dict.fromkeys(flags)]
    parts = [
        html.Div(label, className="stat-label"),
        html.Div([html.Strong(value), html.Span(detail)], className="stat-value"),
    ]
    if beside:
        parts.append(html.Div(beside, className="stat-beside"))
    return html.Div([*parts, html.Div(chips, className="flags")], className=f"stat {kind}", **props)


def stats(*numbers: Block) -> Block:
    return html.Div(list(numbers), className="stats")


def badge() -> Block:
    return html.Span("Simulated", className="badge")


def meter(worse: float | None, detail: str) -> Block:
    """How much worse than the estimate the sliders' values fit, on a chi-square scale. None is at the estimate."""
    reading = _meter_reading(worse)
    words = reading.words
    if worse is not None and isfinite(worse):
        sign = "+" if worse >= 0 else ""
        words += f" (misfit {sign}{number(worse, 0)})"
    return html.Div([html.Strong(words), html.Span(detail)], className=f"meter {reading.css_class}")


class _Reading(NamedTuple):
    words: str
    css_class: str


def _meter_reading(worse: float | None) -> _Reading:
    if worse is None:
        return _Reading("At the estimate", "best")
    if isnan(worse):
        return _Reading("Moved from the estimate", "best")
    if worse <= -4:
        return _Reading("Fits this chart better", "best")
    if worse < 4:
        return _Reading("Fits about as well", "best")
    if worse < 40:
        return _Reading("Fits worse", "worse")
    return _Reading("Fits much worse", "bad")


def bullets(texts: Iterable[str]) -> Block:
    items = [html.Li(text) for text in texts]
    return html.Ul(items, className="cautions") if items else None


def warning_list(notices: Iterable[Notice]) -> Block:
    return bullets(map(on_page, notices))


def cautions(notices: Iterable[Notice]) -> Block:
    listed = warning_list(notices)
    return None if listed is None else card("Before you quote these numbers", listed, wide=True, id="cautions")


def aria(**values: str) -> Mapping[str, Any]:
    return {f"aria-{name}": value for name, value in values.items()}


def data(**values: str) -> Mapping[str, Any]:
    return {f"data-{name}": value for name, value in values.items()}
