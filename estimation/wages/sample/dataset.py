"""Wage data ready to fit, with where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import UNDATED, InputError, list_names
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.overview import HasOverview, Overview
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.ledger import where_rows_went
from wagerigidity.estimation.wages.sample.linking import Census, Link
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.sample.usable import FEWEST_CHANGES, too_few_changes

_EXPLAIN_A_LACK_OF_CHANGES = (
    warnings.UNLINKED,
    warnings.NO_ID,
    warnings.OUTLIERS,
    warnings.DUPLICATES,
    warnings.MOVERS,
)


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(HasOverview):
    """What `read` and `load_example` return. It holds sums or histograms, never individual rows.

    The public parts are `name`, `source`, `simulated`, `inflation`, `ledger`, `skipped`, `linking`, `span`,
    `warnings` and `groups`.
    """

    data: Moments | Histograms
    name: str = "Your data"
    source: str = ""
    simulated: bool = False
    inflation: Mapping[int, float] | None = None
    """Rates that came with the data, as fractions by year. `fit` uses them unless it is given others."""
    month_weights: tuple[float, ...] | None = None
    """Set for the examples that hold annual earnings."""
    notices: tuple[Notice, ...] = ()
    by: str | None = None
    parts: Mapping[str, Moments | Histograms] = field(default_factory=dict)
    unit: str | None = None
    """The unit that the file's wages or changes were taken to be in."""
    reading: str = ""
    """Which columns were used, in words."""
    skipped: Mapping[str, int] = field(default_factory=dict)
    """The files' lines that were neither a header nor a row of data, by reason."""
    file_years: Mapping[str, int] = field(default_factory=dict)
    """The year given to each file or sheet whose rows have none of their own."""
    census: Census = field(default_factory=Census)
    better_trim: tuple[float, float] | None = None
    """Trimming limits to offer, where those used drop much of the sample."""

    @property
    def groups(self) -> dict[str, "Dataset"]:
        """The same data split by the column `by`, under each group's label."""
        return {
            label: replace(
                self, data=part, name=f"{self.name}, {self.by}: {label}", by=None, parts={}, skipped={}, census=Census()
            )
            for label, part in self.parts.items()
        }

    @property
    def histograms(self) -> Histograms:
        return self.data.histograms() if isinstance(self.data, Moments) else self.data

    @property
    def ledger(self) -> Mapping[str, int]:
        """The rows read, and how many met each fate. Empty for a histogram."""
        return self.data.ledger

    @property
    def span(self) -> int:
        """The years that a change is over."""
        return self.data.span

    @property
    def links(self) -> tuple[Link, ...]:
        return tuple(self.census.links(self.span))

    @property
    def linking(self) -> pd.DataFrame:
        """For each pair of years in a panel: its workers, how many were matched, and the reason if few were."""
        return pd.DataFrame(self.links, columns=list(Link._fields))

    @property
    def warnings(self) -> list[str]:
        """What should be checked about how the data were read."""
        return [str(notice) for notice in self.notices]

    @property
    def label(self) -> str:
        """The name, with what a reader must know before comparing these data with others."""
        name = self.name
        if self.simulated and "Simulated" not in name:
            name += " (simulated)"
        return name + (f" ({self.span}-year changes)" if self.span > 1 else "")

    def _overview(self) -> Overview:
        cells = self.histograms
        if self.month_weights and isinstance(self.data, Moments):
            cells = self.data.income_histograms()
        shares = np.where(cells.counts[:, None] > 0, cells.shares, np.nan)
        lines = [self.source, self.reading, f"Groups by {self.by}: {list_names(list(self.parts))}." if self.by else ""]
        by_year = {
            "year": [None if year == UNDATED else year for year in cells.years],
            "changes": pd.Series(cells.known_counts.round()).astype("Int64"),
            "cuts": cells.cut_shares(shares),
            "freezes": cells.zero_shares(shares),
        }
        return Overview(
            title=f"{self.label}: {cells.size_in_words()}{cells.when}",
            lines=[line for line in lines if line],
            table=pd.DataFrame(by_year).dropna(axis=1, how="all"),
            notices=self.notices,
        )


def without_changes(dataset: Dataset, opening: str) -> InputError:
    """The error that says where a panel's rows went, and what the reading found that would explain it."""
    causes = [notice for notice in dataset.notices if notice.kind in _EXPLAIN_A_LACK_OF_CHANGES]
    sentences = [opening, where_rows_went(dataset.ledger, dataset.span), *(notice.text for notice in causes)]
    return InputError(" ".join(sentences), *(argument for notice in causes for argument in notice.remedy))


def check_usable(dataset: Dataset) -> None:
    if dataset.ledger and dataset.data.counts.max(initial=0) < FEWEST_CHANGES:
        raise without_changes(dataset, too_few_changes(dataset.data))
