"""The card from which results are downloaded, the same on every page that estimates something."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.dcc.express import send_bytes

import wagerigidity
from wagerigidity.components.ui.blocks import Block, aria, card, data, picture_buttons, table
from wagerigidity.components.ui.captions import CAPTIONS, Captions, citation
from wagerigidity.components.ui.controls import each, field, fold, text_box
from wagerigidity.components.ui.report import report
from wagerigidity.data.export import file_stem, to_csv, to_excel, to_latex

FORMATS = {"csv": "Table as CSV", "xlsx": "Table as Excel", "tex": "Table as LaTeX", "html": "Report as HTML"}


class Printed(NamedTuple):
    """A table as text, beginning with its header."""

    caption: str
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]


@dataclass(frozen=True)
class Results:
    """What a page has to give. The first of `sheets` is its main table, and `printed` is that table as text."""

    name: str
    sheets: Mapping[str, pd.DataFrame]
    printed: Sequence[Sequence[str]]
    settings: Mapping[str, str]
    notes: Sequence[str]
    """Short enough to stand under a printed table."""
    warnings: Sequence[str]
    snippet: str
    cards: Callable[[], list[Block]]
    further: Printed | None = None
    """A second table for LaTeX."""
    title: str = ""
    """Of the report and the first table, in place of the name."""

    def content(self, kind: str) -> bytes:
        """The file for one of `FORMATS`."""
        writers = {"csv": self._csv, "xlsx": self._excel, "tex": self._latex, "html": self._report}
        return writers[kind]()

    def _csv(self) -> bytes:
        main_table = next(iter(self.sheets.values()))
        # The byte-order mark makes Excel read accents in labels correctly.
        return to_csv(main_table).encode("utf-8-sig")

    def _excel(self) -> bytes:
        settings = pd.DataFrame(self._setting_rows(), columns=["setting", "value"])
        warnings = pd.DataFrame({"warning": self.warnings})
        return to_excel({**self.sheets, "Settings": settings, "Warnings": warnings})

    def _latex(self) -> bytes:
        label = f"tab:{file_stem(self.name)}"
        tables = {label: Printed(self.title or self.name, self.printed, self.notes)}
        if self.further:
            tables[f"{label}-more"] = self.further
        written = [
            to_latex(rows[0], rows[1:], caption, label, notes) for label, (caption, rows, notes) in tables.items()
        ]
        return "\n".join(written).encode()

    def _report(self) -> bytes:
        settings = table(["Setting", "Value"], self._setting_rows(), "Settings", text_columns=(0, 1))
        closing = [
            card("Settings", settings, wide=True),
            card("The same in Python", html.Pre(self.snippet), wide=True),
        ]
        heading = html.H1(self.title, className="wide") if self.title else None
        return report(self.title or self.name, [heading, *self.cards(), *closing]).encode()

    def _setting_rows(self) -> list[list[str]]:
        settings = {**self.settings, "Version": wagerigidity.__version__}
        return [[name, value] for name, value in settings.items() if value]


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


def offer_downloads(app: Dash, page: str, state: Mapping[str, Any], results: Callable[..., Results]) -> None:
    """`results` is called with the values of `state`, and with `captions`."""

    @app.callback(
        Output(f"{page}-download", "data"),
        inputs={"_": [Input(f"{page}-export-{kind}", "n_clicks") for kind in FORMATS]},
        state={**state, "typed": each(State, page, CAPTIONS)},
        prevent_initial_call=True,
    )
    def download(_: list[int | None], typed: Mapping[str, Any], **values: Any) -> Any:
        kind = str(ctx.triggered_id).removeprefix(f"{page}-export-")
        captions = Captions.typed(typed)
        found = replace(results(**values, captions=captions), title=captions.title)
        return send_bytes(found.content(kind), f"{file_stem(found.name)}.{kind}")


def caution_note(briefs: Iterable[str]) -> list[str]:
    """A table's note that names the cautions, which the report gives in full."""
    named = list(dict.fromkeys(briefs))
    return [f"Cautions: {'; '.join(named)}."] if named else []


def call(function: str, *values: Any, **named: Any) -> str:
    """Python that calls a function."""
    arguments = [repr(value) for value in values]
    arguments += [f"{name}={value!r}" for name, value in named.items()]
    return f"{function}({', '.join(arguments)})"


class Variable(str):
    """An argument to `call` that is a variable's name, not text."""

    def __repr__(self) -> str:
        return str(self)
