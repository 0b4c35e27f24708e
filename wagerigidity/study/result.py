"""What `fit_many` returns."""

from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any

import pandas as pd

from wagerigidity.estimation.common import InputError, list_years
from wagerigidity.estimation.glance import Glance
from wagerigidity.results.base import Charts, Result

if TYPE_CHECKING:
    from wagerigidity.components.ui.exported import Results


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """`datasets` has, in the manifest's order, what `wagerigidity fit --json` prints with `file`, `country` and
    `dataset`; or those three and a `problem`. `table` is what the Countries page and `compare_countries` read.
    """

    datasets: list[dict[str, Any]]
    table: pd.DataFrame
    reused: int
    """How many datasets were done before this run."""

    @property
    def warnings(self) -> list[str]:
        """One for each dataset that has no result. A result has its own."""
        rows = enumerate(self.datasets, start=1)
        return [f"dataset {row} ({each['file']}): {each['problem']}" for row, each in rows if "problem" in each]

    def summary(self) -> str:
        fitted = self._fitted
        paragraphs = [self._counts]
        if fitted:
            paragraphs.append(pd.DataFrame(map(_line, fitted)).to_string(index=False))
            cautions = [_cautions(each, briefs) for each, briefs in zip(fitted, self._pooled()["cautions"])]
            paragraphs.append("\n".join([*filter(None, cautions), "--json gives every warning in full."]))
        return "\n\n".join([*paragraphs, *(f"No result for {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1, "datasets": self.datasets}

    @property
    def _fitted(self) -> list[dict[str, Any]]:
        return [each for each in self.datasets if "problem" not in each]

    @property
    def _counts(self) -> str:
        counts = f"{len(self._fitted)} of {len(self.datasets)} datasets have results"
        return counts + (f", {self.reused} from an earlier run." if self.reused else ".")

    def _pooled(self) -> pd.DataFrame:
        """A row for each dataset that has a result."""
        if not self._fitted:
            raise InputError(f"There is no result at all. For {self.warnings[0]}")
        cautions = self.table.loc[self.table["fit"] == "pooled", "cautions"]
        return pd.DataFrame(map(_pooled_row, self._fitted)).assign(cautions=cautions.to_numpy())

    def _charts(self) -> Charts:
        from wagerigidity.components.countries.charts import study

        return {"datasets": lambda: study(self._pooled())} if self._fitted else {}

    def _exported(self) -> "Results":
        from wagerigidity.components.countries.exports import of_study

        return of_study(self.table, self._pooled(), self.warnings)

    def _glance(self) -> Glance:
        table = pd.DataFrame(map(_line, self._fitted))
        return Glance(title=f"Study: {self._counts}", table=table, warnings=self.warnings)


def _pooled_row(dataset: dict[str, Any]) -> dict[str, Any]:
    """The verdicts, with no estimate where one is unknown, and the one model's intervals."""

    def columns(name: str, found: dict[str, Any]) -> dict[str, float]:
        keys = {name: "estimate", f"{name}_low": "low", f"{name}_high": "high"}
        return {column: nan if found[key] is None else found[key] for column, key in keys.items()}

    row = {name: dataset[name] for name in ("country", "dataset", "simulated")}
    for name, verdict in dataset["pooled"]["verdicts"].items():
        known = verdict | {"estimate": None} if verdict["status"] == "unknown" else verdict
        row |= columns(f"verdict_{name}", known)
        row[f"verdict_{name}_status"] = verdict["status"]
    for name in ("nominal", "real"):
        row |= columns(name, dataset["pooled"][name])
    return row


def _line(dataset: dict[str, Any]) -> dict[str, Any]:
    line = {"country": dataset["country"], "dataset": dataset["dataset"], "years": len(dataset["years"])}
    for name, verdict in dataset["pooled"]["verdicts"].items():
        estimate = "-" if verdict["estimate"] is None else f"{verdict['estimate']:.2f}"
        ends = "" if verdict["low"] is None else f" [{verdict['low']:.2f}, {verdict['high']:.2f}]"
        line[name] = f"{estimate}{ends} {verdict['status']}"
    return line


def _cautions(dataset: dict[str, Any], briefs: str) -> str:
    rates = dataset["inflation"] or [None] * len(dataset["years"])
    lacking = [year["year"] for year, rate in zip(dataset["years"], rates) if rate is None and year["year"]]
    inflation = f" It lacks inflation for {list_years(lacking)}." if lacking else ""
    return f"Cautions on {dataset['country']}, {dataset['dataset']}: {briefs}.{inflation}" if briefs else ""
