"""Wage data ready to fit, with where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from wagerigidity.estimation.common import Note
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments


@dataclass(frozen=True, eq=False)
class Dataset:
    """What `read` and `load_example` return. It holds sums or histograms, never individual rows.

    The public parts are `name`, `source`, `simulated`, `inflation`, `ledger` and `groups`.
    """

    data: Moments | Histograms
    name: str = "Your data"
    source: str = ""
    simulated: bool = False
    inflation: Mapping[int, float] | None = None
    """Rates that came with the data, as fractions by year. `fit` uses them unless it is given others."""
    month_weights: tuple[float, ...] | None = None
    """Set for the examples that hold annual earnings."""
    notes: tuple[Note, ...] = ()
    by: str | None = None
    parts: Mapping[str, Moments | Histograms] = field(default_factory=dict)
    unit: str | None = None
    """The unit that the file's wages or changes were taken to be in."""
    reading: str = ""
    """Which columns were used, in words."""

    @property
    def groups(self) -> dict[str, "Dataset"]:
        """The same data split by the column `by`, under each group's label."""
        return {
            label: replace(self, data=part, name=f"{self.name}, {self.by}: {label}", by=None, parts={})
            for label, part in self.parts.items()
        }

    @property
    def histograms(self) -> Histograms:
        return self.data.histograms() if isinstance(self.data, Moments) else self.data

    @property
    def ledger(self) -> Mapping[str, int]:
        """The rows read, and how many met each fate. Empty for a histogram."""
        return self.data.ledger


def reading_note(code: str, text: str, about: tuple[str, ...] = ("data",), brief: str = "check the reading") -> Note:
    return Note(code, about, brief, text)
