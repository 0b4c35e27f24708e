"""Rigidity set against labour-market institutions (Dickens et al. 2006, section VI)."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Self

import pandas as pd

from wagerigidity.estimation.common import InputError, list_names
from wagerigidity.estimation.countries.association import Association, associate
from wagerigidity.estimation.notices import Notice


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
    source: str
    """Of the institutions: "study", "latest" or "own"."""
    marks: pd.DataFrame
    """For each point, whether it is `simulated`, and the `span` of its changes. Over a year, it is in no statistic."""
    notices: tuple[Notice, ...]

    def counting(self, leave_out: Sequence[str], use_own: bool) -> Self:
        """With other points in the statistics."""
        names = self.points.index
        if unknown := [name for name in leave_out if name not in names]:
            raise InputError(f"Cannot leave out {list_names(unknown)}. The choices are: {', '.join(names)}.")
        used = ~names.isin(leave_out) & (~self.points["own"] | use_own) & (self.marks["span"] == 1)
        return replace(self, points=self.points.assign(used=used))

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
