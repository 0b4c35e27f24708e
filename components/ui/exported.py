"""Results as files: tables, the report, and the Python that repeats them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd
from dash import html

import wagerigidity
from wagerigidity.components.ui.blocks import Block, card, table
from wagerigidity.components.ui.report import report
from wagerigidity.data.export import file_stem, to_csv, to_excel, to_latex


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
    cards: Callable[[], list[Block]]
    snippet: str = ""
    """From a page, the Python that repeats it."""
    further: Printed | None = None
    """A second table for LaTeX."""
    title: str = ""
    """Of the report and the first table, in place of the name."""

    def joined(self, *others: "Results") -> "Results":
        """With the others' sheets, warnings and cards after its own."""
        parts = [self, *others]
        return replace(
            self,
            sheets={name: sheet for part in parts for name, sheet in part.sheets.items()},
            warnings=list(dict.fromkeys(text for part in parts for text in part.warnings)),
            cards=lambda: [card for part in parts for card in part.cards()],
        )

    def content(self, kind: str) -> bytes:
        """The file of this kind: "csv", "xlsx", "tex" or "html"."""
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
            card("The same in Python", html.Pre(self.snippet), wide=True) if self.snippet else None,
        ]
        heading = html.H1(self.title, className="wide") if self.title else None
        return report(self.title or self.name, [heading, *self.cards(), *closing]).encode()

    def _setting_rows(self) -> list[list[str]]:
        settings = {**self.settings, "Version": wagerigidity.__version__}
        return [[name, value] for name, value in settings.items() if value]


def call(function: str, *values: Any, **named: Any) -> str:
    """Python that calls a function."""
    arguments = [repr(value) for value in values]
    arguments += [f"{name}={value!r}" for name, value in named.items()]
    return f"{function}({', '.join(arguments)})"


class Variable(str):
    """An argument to `call` that is a variable's name, not text."""

    def __repr__(self) -> str:
        return str(self)
