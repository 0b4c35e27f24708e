"""Rigidity set against labour-market institutions (Dickens et al. 2006, section VI)."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.association import Association, associate


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """n and r of one kind, simple or error-corrected, against institutions.

    `points` has a row for each published country and each own dataset: `country`, `own`, `used` (in the statistics),
    `nominal` and `real`, and for own verdicts their `_low` and `_high`.
    `institutions` has the same rows.
    """

    points: pd.DataFrame
    institutions: pd.DataFrame
    labels: Mapping[str, str]
    corrected: bool
    warnings: list[str]

    def association(self, measure: str, institution: str) -> Association:
        used = self.points["used"]
        return associate(
            x=self.institutions.loc[used, institution].to_numpy(float),
            y=self.points.loc[used, measure].to_numpy(float),
        )

    @property
    def correlations(self) -> pd.DataFrame:
        """Pearson's and Spearman's with p-values, and Pearson's lowest and highest when one point is left out."""
        rows = [
            {"measure": measure, "institution": institution} | asdict(self.association(measure, institution))
            for institution in self.labels
            for measure in ("nominal", "real")
        ]
        return pd.DataFrame(rows)

    @property
    def kind_in_words(self) -> str:
        if self.corrected:
            return "Error-corrected estimates (Dickens et al. 2006)"
        return "Simple measures (Dickens et al. 2007)"

    def summary(self) -> str:
        points = self.points.sort_values("nominal", ascending=False)[["nominal", "real", "own", "used"]]
        as_number = "{:.3f}".format
        paragraphs = [
            self.kind_in_words,
            points.to_string(float_format=as_number, na_rep="-"),
            self.correlations.to_string(index=False, float_format=as_number, na_rep="-"),
            *(f"Warning: {text}" for text in self.warnings),
        ]
        return "\n\n".join(paragraphs)

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": "corrected" if self.corrected else "simple",
            "correlations": records(self.correlations),
            "countries": records(self.points.reset_index(names="name")),
            "warnings": self.warnings,
        }
