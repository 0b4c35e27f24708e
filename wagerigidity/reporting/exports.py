"""Results as files: tables and the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import NamedTuple

import pandas as pd
from plotly.offline import get_plotlyjs

from wagerigidity.estimation.notices import Notice
from wagerigidity.installation import ASSETS, VERSION
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, table
from wagerigidity.reporting.table_files import file_stem, to_csv, to_excel, to_latex

_DRAW = """document.querySelectorAll("[data-figure]").forEach(element => {
  const figure = JSON.parse(element.dataset.figure);
  Plotly.newPlot(element, figure.data, figure.layout, figure.config);
});"""


class Printed(NamedTuple):
    """A table as text, beginning with its header."""

    caption: str
    rows: Sequence[Sequence[str]]
    footnotes: Sequence[str]


@dataclass(frozen=True)
class Export:
    """What a result has to give. The first of `sheets` is its main table, and `printed` is that table as text."""

    name: str
    sheets: Mapping[str, pd.DataFrame]
    printed: Sequence[Sequence[str]]
    settings: Mapping[str, str]
    footnotes: Sequence[str]
    """Short enough to stand under a printed table."""
    notices: Sequence[Notice]
    cards: Callable[[], list[Block]]
    snippet: str = ""
    """From a page, the Python that repeats it."""
    further: Printed | None = None
    """A second table for LaTeX."""
    title: str = ""
    """Of the report and the first table, in place of the name."""

    def joined(self, *others: "Export") -> "Export":
        """With the others' sheets, warnings and cards after its own."""
        parts = [self, *others]
        return replace(
            self,
            sheets={name: sheet for part in parts for name, sheet in part.sheets.items()},
            notices=list(dict.fromkeys(notice for part in parts for notice in part.notices)),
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
        warnings = pd.DataFrame({"warning": [notice.text for notice in self.notices]})
        return to_excel({**self.sheets, "Settings": settings, "Warnings": warnings})

    def _latex(self) -> bytes:
        label = f"tab:{file_stem(self.name)}"
        tables = {label: Printed(self.title or self.name, self.printed, self.footnotes)}
        if self.further:
            tables[f"{label}-more"] = self.further
        written = [
            to_latex(rows[0], rows[1:], caption, label, footnotes)
            for label, (caption, rows, footnotes) in tables.items()
        ]
        return "\n".join(written).encode()

    def _report(self) -> bytes:
        settings = table(["Setting", "Value"], self._setting_rows(), "Settings", text_columns=(0, 1))
        closing = [
            card("Settings", settings, wide=True),
            card("The same in Python", html.Pre(self.snippet), wide=True) if self.snippet else None,
        ]
        heading = html.H1(self.title, className="wide") if self.title else None
        return _document(self.title or self.name, [heading, *self.cards(), *closing]).encode()

    def _setting_rows(self) -> list[list[str]]:
        settings = {**self.settings, "Version": VERSION}
        return [[name, value] for name, value in settings.items() if value]


def _document(title: str, blocks: list[Block]) -> str:
    """Cards as one HTML file that needs no server and no network."""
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
