"""What typing a result's name shows: a few lines of text, or the same as HTML in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from textwrap import shorten

import pandas as pd

from wagerigidity.estimation.notices import Notice

_MOST_ROWS = 10
_MOST_CAUTIONS = 3
_LONGEST_CAUTION = 140


@dataclass(frozen=True, kw_only=True)
class Overview:
    title: str
    lines: Sequence[str] = ()
    table: pd.DataFrame | None = None
    notices: Sequence[Notice] = ()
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
        if self.notices:
            items = "".join(f"<li>{escape(str(notice))}</li>" for notice in self.notices)
            parts.append(f"<details><summary>Warnings ({len(self.notices)})</summary><ul>{items}</ul></details>")
        # These classes keep a notebook from reading the dollar signs in a label as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _cautions(self) -> list[str]:
        lines = [f"Warning: {shorten(str(notice), _LONGEST_CAUTION)}" for notice in self.notices[:_MOST_CAUTIONS]]
        if len(self.notices) > _MOST_CAUTIONS:
            lines.append(f"All {len(self.notices)} are in .warnings")
        return lines


class HasOverview(ABC):
    """Gives a class both kinds of `repr`. A dataclass must be declared with `repr=False` to keep them."""

    @abstractmethod
    def _overview(self) -> Overview: ...

    def __repr__(self) -> str:
        return self._overview().text()

    def _repr_html_(self) -> str:
        return self._overview().html()


def _short(value: float) -> str:
    return f"{value:.3f}"
