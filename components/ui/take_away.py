"""The card from which results are downloaded, the same on every page that estimates something."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
from dash import Dash, Input, Output, ctx, dcc, html
from dash.dcc.express import send_bytes

import wagerigidity
from wagerigidity.components.ui.blocks import Block, aria, card, data, table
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
    warnings: Sequence[str]
    snippet: str
    cards: Callable[[], list[Block]]
    further: Printed | None = None
    """A second table for LaTeX."""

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
        tables = [Printed(self.name, self.printed, [*self.notes, *self.warnings])]
        if self.further:
            tables.append(self.further)
        return "\n".join(to_latex(rows[0], rows[1:], caption, notes) for caption, rows, notes in tables).encode()

    def _report(self) -> bytes:
        settings = table(["Setting", "Value"], self._setting_rows(), "Settings", text_columns=(0, 1))
        closing = [
            card("Settings", settings, wide=True),
            card("The same in Python", html.Pre(self.snippet), wide=True),
        ]
        return report(self.name, [*self.cards(), *closing]).encode()

    def _setting_rows(self) -> list[list[str]]:
        settings = {**self.settings, "Version": wagerigidity.__version__}
        return [[name, value] for name, value in settings.items() if value]


def take_away(page: str) -> Block:
    """The page fills `page-snippet` with its Python."""
    return card(
        "Take it away",
        html.Div(
            [html.Button(label, id=f"{page}-export-{kind}") for kind, label in FORMATS.items()], className="buttons"
        ),
        html.P("This Python reproduces the screen:", className="lede"),
        html.Pre(id=f"{page}-snippet", tabIndex=0, role="region", **aria(label="Python code")),
        html.Button("Copy", className="link", **data(copy=f"{page}-snippet")),
        dcc.Download(id=f"{page}-download"),
        wide=True,
    )


def offer_downloads(app: Dash, page: str, state: Mapping[str, Any], results: Callable[..., Results]) -> None:
    """`results` is called with the values of `state`."""

    @app.callback(
        Output(f"{page}-download", "data"),
        inputs={"_": [Input(f"{page}-export-{kind}", "n_clicks") for kind in FORMATS]},
        state=dict(state),
        prevent_initial_call=True,
    )
    def download(_: list[int | None], **values: Any) -> Any:
        kind = str(ctx.triggered_id).removeprefix(f"{page}-export-")
        found = results(**values)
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
