"""What `fit_many` returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import list_years


@dataclass(frozen=True, eq=False)
class Study:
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
        fitted = [each for each in self.datasets if "problem" not in each]
        counts = f"{len(fitted)} of {len(self.datasets)} datasets have results"
        paragraphs = [counts + (f", {self.reused} from an earlier run." if self.reused else ".")]
        if fitted:
            paragraphs.append(pd.DataFrame(map(_line, fitted)).to_string(index=False))
            pooled = self.table[self.table["fit"] == "pooled"]
            cautions = [_cautions(each, briefs) for each, briefs in zip(fitted, pooled["cautions"])]
            paragraphs.append("\n".join([*filter(None, cautions), "--json gives every warning in full."]))
        return "\n\n".join([*paragraphs, *(f"No result for {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1, "datasets": self.datasets}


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
