"""A study of many datasets: its record, and all that is made from it."""

from dataclasses import astuple, dataclass
from typing import Any

import pandas as pd

from wagerigidity.data.saved.values import decode_interval, decode_verdict
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, list_years
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.overview import Overview
from wagerigidity.estimation.wages.verdicts.result import TITLES, Verdict
from wagerigidity.reporting import blocks
from wagerigidity.reporting.blocks import card, card_of, cautions
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.reporter import Charts, Reporter, Say, warnings_in_json
from wagerigidity.reporting.theme import safe
from wagerigidity.reporting.wages.figures.estimates import side_by_side
from wagerigidity.reporting.wages.sentences import with_status
from wagerigidity.reporting.wages.tables import verdict_columns


@dataclass(frozen=True, eq=False, repr=False)
class StudyRecord:
    """`datasets` has, in the manifest's order, what `Fit.to_dict` gives with `file`, `country` and `dataset`; or those
    three and a `problem`. `table` is what the Countries page and `compare_countries` read.
    """

    datasets: list[dict[str, Any]]
    table: pd.DataFrame
    reused: int
    """How many datasets were done before this run."""

    @property
    def fitted(self) -> list[dict[str, Any]]:
        return [each for each in self.datasets if "problem" not in each]

    @property
    def notices(self) -> list[Notice]:
        """One for each dataset that has no result. A result has its own."""
        return [
            warnings.NO_RESULT.notice(row=row, file=each["file"], problem=each["problem"])
            for row, each in enumerate(self.datasets, start=1)
            if "problem" in each
        ]

    def pooled(self) -> pd.DataFrame:
        """A row for each dataset that has a result."""
        if not self.fitted:
            raise InputError(f"There is no result at all. For {self.notices[0]}")
        briefs = self.table.loc[self.table["fit"] == "pooled", "cautions"]
        return pd.DataFrame(map(_pooled_row, self.fitted)).assign(cautions=briefs.to_numpy())


def summary(study: StudyRecord, say: Say) -> str:
    paragraphs = [_counts(study)]
    if study.fitted:
        paragraphs.append(pd.DataFrame(map(_line, study.fitted)).to_string(index=False))
        lines = [_cautions(each, briefs) for each, briefs in zip(study.fitted, study.pooled()["cautions"])]
        paragraphs.append("\n".join([*filter(None, lines), "The results as JSON have every warning in full."]))
    return "\n\n".join([*paragraphs, *(f"No result for {say(notice)}" for notice in study.notices)])


def to_dict(study: StudyRecord) -> dict[str, Any]:
    return {"version": 1, "datasets": study.datasets, **warnings_in_json(study.notices)}


def overview(study: StudyRecord) -> Overview:
    table = pd.DataFrame(map(_line, study.fitted))
    return Overview(title=f"Study: {_counts(study)}", table=table, notices=study.notices)


def charts(study: StudyRecord) -> Charts:
    return {"datasets": lambda: _chart(study.pooled())} if study.fitted else {}


def export(study: StudyRecord) -> Export:
    pooled = study.pooled()
    header = ["Country", "Dataset", *TITLES.values(), "Cautions"]
    rows = [
        [dataset["country"], dataset["dataset"], *map(with_status, _verdicts(dataset).values()), briefs]
        for dataset, briefs in zip(study.fitted, pooled["cautions"])
    ]
    shown = blocks.table(header, rows, "Verdicts", text_columns=range(len(header)))
    return Export(
        name="A study of wage rigidity",
        sheets={"Dataset-years": study.table, "Verdicts": pooled},
        printed=[row[:-1] for row in (header, *rows)],
        settings={"Datasets": str(len(pooled))},
        footnotes=["Ranges cover sampling error and every credible model. The report has each dataset's cautions."],
        notices=study.notices,
        cards=lambda: [card_of(_chart(pooled)), card("The verdicts", shown, wide=True), cautions(study.notices)],
    )


def _chart(pooled: pd.DataFrame) -> Chart:
    """`pooled` has a row for each dataset of a study."""
    names = [safe(f"{country}: {dataset[:40]}") for country, dataset in zip(pooled["country"], pooled["dataset"])]
    simulated = " Some or all are simulated." if pooled["simulated"].any() else ""
    return Chart(
        name="datasets",
        title="Rigidity in each dataset",
        explanation=(
            "All years pooled. Bars are the verdicts' ranges, and solid marks their estimates if known. Open marks are "
            "one model alone."
        ),
        figure=side_by_side(pooled, names),
        source=f"Data: the study's own.{simulated} Method after Dickens and Goette (2005).",
        height=90 + 40 * len(pooled),
    )


def _counts(study: StudyRecord) -> str:
    counts = f"{len(study.fitted)} of {len(study.datasets)} datasets have results"
    return counts + (f", {study.reused} from an earlier run." if study.reused else ".")


def _verdicts(dataset: dict[str, Any]) -> dict[str, Verdict]:
    return {name: decode_verdict(content) for name, content in dataset["pooled"]["verdicts"].items()}


def _pooled_row(dataset: dict[str, Any]) -> dict[str, Any]:
    """The verdicts, with no estimate where one is unknown, and the one model's intervals."""
    row = {name: dataset[name] for name in ("country", "dataset", "simulated")}
    row |= verdict_columns(_verdicts(dataset))
    for name in ("nominal", "real"):
        row[name], row[f"{name}_low"], row[f"{name}_high"] = astuple(decode_interval(dataset["pooled"][name]))
    return row


def _line(dataset: dict[str, Any]) -> dict[str, Any]:
    line = {"country": dataset["country"], "dataset": dataset["dataset"], "years": len(dataset["years"])}
    return line | {name: str(verdict).strip() for name, verdict in _verdicts(dataset).items()}


def _cautions(dataset: dict[str, Any], briefs: str) -> str:
    rates = dataset["inflation"] or [None] * len(dataset["years"])
    lacking = [year["year"] for year, rate in zip(dataset["years"], rates) if rate is None and year["year"]]
    inflation = f" It lacks inflation for {list_years(lacking)}." if lacking else ""
    return f"Cautions on {dataset['country']}, {dataset['dataset']}: {briefs}.{inflation}" if briefs else ""


REPORTER = Reporter(summary, to_dict, overview, charts, export)
