"""What typing a result's name shows: a few lines of text, or the same as HTML in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from textwrap import shorten

import pandas as pd

_MOST_ROWS = 10
_MOST_CAUTIONS = 3
_LONGEST_CAUTION = 140


@dataclass(frozen=True, kw_only=True)
class Glance:
    title: str
    lines: Sequence[str] = ()
    table: pd.DataFrame | None = None
    warnings: Sequence[str] = ()
    """The most serious first."""

    def text(self) -> str:
        parts = [self.title, *self.lines]
        if self.table is not None and len(self.table):
            parts.append(self.table.to_string(index=False, max_rows=_MOST_ROWS, float_format=_short, na_rep="-"))
        return "\n".join([*parts, *self._cautions()])

    def html(self) -> str:
        parts = [f"<p><strong>{escape(self.title)}</strong></p>", *(f"<p>{escape(line)}</p>" for line in self.lines)]
        if self.table is not None and len(self.table):
            parts.append(self.table.to_html(index=False, max_rows=_MOST_ROWS, float_format=_short, na_rep="–"))
        if self.warnings:
            items = "".join(f"<li>{escape(text)}</li>" for text in self.warnings)
            parts.append(f"<details><summary>Warnings ({len(self.warnings)})</summary><ul>{items}</ul></details>")
        # These classes keep a notebook from reading the dollar signs in a label as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _cautions(self) -> list[str]:
        lines = [f"Warning: {shorten(text, _LONGEST_CAUTION)}" for text in self.warnings[:_MOST_CAUTIONS]]
        if len(self.warnings) > _MOST_CAUTIONS:
            lines.append(f"All {len(self.warnings)} are in .warnings")
        return lines


class AtAGlance(ABC):
    """Gives a class both kinds of `repr`. A dataclass must be declared with `repr=False` to keep them."""

    @abstractmethod
    def _glance(self) -> Glance: ...

    def __repr__(self) -> str:
        return self._glance().text()

    def _repr_html_(self) -> str:
        return self._glance().html()


def _short(value: float) -> str:
    return f"{value:.3f}"
