"""The card from which results are downloaded, the same on every page that estimates something."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.dcc.express import send_bytes

from wagerigidity.components.ui.controls import Values, each, field, text_box
from wagerigidity.reporting.blocks import Block, aria, card, data, fold, picture_buttons
from wagerigidity.reporting.captions import CAPTIONS, Captions, citation
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.table_files import file_stem

FORMATS = {"csv": "Table as CSV", "xlsx": "Table as Excel", "tex": "Table as LaTeX", "html": "Report as HTML"}


def take_away(page: str, captions: Captions, papers: Sequence[str]) -> Block:
    """The page fills `page-snippet` with its Python."""

    def caption(name: str, label: str, usual: str) -> Block:
        return field(label, text_box(f"{page}-{name}", getattr(captions, name), usual), **data(caption=name))

    def to_copy(title: str, name: str, text: str | None) -> Block:
        shown = html.Pre(text, id=f"{page}-{name}", tabIndex=0, role="region", **aria(label=title))
        return fold(title, shown, html.Button("Copy", className="link", **data(copy=f"{page}-{name}")))

    words = [
        caption("name", "Name of the data", "as shown"),
        caption("title", "Title", "the headline"),
        caption("credit", "Source", "as shown"),
    ]
    files = [html.Button(label, id=f"{page}-export-{kind}") for kind, label in FORMATS.items()]
    return card(
        "Take it away",
        html.Div(words, className="fields"),
        html.H3("The lead chart, with its caveat and source"),
        html.Div(picture_buttons(lead="yes"), className="buttons"),
        html.H3("The results"),
        html.Div(files, className="buttons"),
        to_copy("The same in Python", "snippet", None),
        to_copy("Cite", "citation", citation(papers)),
        dcc.Download(id=f"{page}-download"),
        wide=True,
    )


def offer_downloads(app: Dash, page: str, state: Values, results: Callable[..., Export]) -> None:
    """`results` is called with the values of `state`, and with `captions`."""

    @app.callback(
        Output(f"{page}-download", "data"),
        inputs={"_": [Input(f"{page}-export-{kind}", "n_clicks") for kind in FORMATS]},
        state={**state, "typed": each(State, page, CAPTIONS)},
    )
    def download(_: list[int | None], typed: Values, **values: Any) -> Any:
        kind = str(ctx.triggered_id).removeprefix(f"{page}-export-")
        captions = Captions.typed(typed)
        found = replace(results(**values, captions=captions), title=captions.title)
        return send_bytes(found.content(kind), f"{file_stem(found.name)}.{kind}")


def call(function: str, *values: Any, **named: Any) -> str:
    """Python that calls a function."""
    arguments = [repr(value) for value in values]
    arguments += [f"{name}={value!r}" for name, value in named.items()]
    return f"{function}({', '.join(arguments)})"


class Variable(str):
    """An argument to `call` that is a variable's name, not text."""

    def __repr__(self) -> str:
        return str(self)
