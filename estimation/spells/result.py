"""What a fit of the selection model returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import records


@dataclass(frozen=True, eq=False, repr=False)
class SelectionFit:
    """`size` is the size equation in 100 × log change, and `naive` the same by OLS on the changes alone.

    `selection` holds the first step's coefficients. `effects` are the regressors' average effects on the chance of a
    raise and of a cut.
    """

    size: pd.DataFrame
    naive: pd.DataFrame
    selection: pd.DataFrame
    effects: pd.DataFrame
    observations: int
    changes: int
    clustered_by: str
    warnings: list[str]

    def summary(self) -> str:
        tables = {
            "Size equation": self.size,
            "Naive OLS": self.naive,
            "First step": self.selection,
            "Effects on the chances": self.effects,
        }
        paragraphs = [
            f"{self.observations:,} observations, {self.changes:,} changes; errors clustered by {self.clustered_by}"
        ]
        for title, table in tables.items():
            if len(table):
                paragraphs.append(f"{title}\n{table.to_string(float_format='{:.4f}'.format)}")
        paragraphs += [f"Warning: {text}" for text in self.warnings]
        return "\n\n".join(paragraphs)

    def to_dict(self) -> dict[str, Any]:
        return {
            "size_equation": _by_regressor(self.size),
            "naive_ols": _by_regressor(self.naive),
            "selection": records(self.selection.reset_index()),
            "effects": records(self.effects.reset_index()),
            "warnings": self.warnings,
        }


def _by_regressor(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return dict(zip(table.index, records(table[["estimate", "low", "high"]])))
