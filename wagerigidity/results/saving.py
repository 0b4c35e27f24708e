"""From a `Fit` with its groups to a saved analysis, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.files import File
from wagerigidity.data.wages import analysis_file
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.moments_file import decode_census, encode_census
from wagerigidity.estimation.common import InputError, Note
from wagerigidity.estimation.wages.saved import record
from wagerigidity.estimation.wages.saved.analysis import Analysis
from wagerigidity.estimation.wages.saved.disclosure import check_min_cell, released
from wagerigidity.estimation.wages.saved.merging import find_merges
from wagerigidity.results.base import parts_of
from wagerigidity.results.wages import Fit

_GROUPS_WITHHELD = Note(
    code="groups_withheld",
    about=("data",),
    brief="groups withheld",
    text="Some groups are withheld: each is too small, or would reveal a small one when taken from the whole.",
)


def as_file(fit: Fit) -> bytes:
    dataset = fit.dataset
    about_the_data = {
        "name": dataset.name,
        "source": dataset.source,
        "simulated": dataset.simulated,
        "by": dataset.by if fit.groups else None,
        "reading": dataset.reading,
        "file_years": dict(dataset.file_years),
        "skipped": dict(dataset.skipped),
        "census": encode_census(dataset.census),
    }
    groups = [
        {"label": label, **({"problem": group} if isinstance(group, str) else record.encode(_analysis(group)))}
        for label, group in fit.groups.items()
    ]
    content = {"min_cell": fit.min_cell, "data": about_the_data, **record.encode(_analysis(fit)), "groups": groups}
    return analysis_file.pack(content)


def from_file(file: File) -> Fit:
    content = analysis_file.unpack(file)
    try:
        with np.errstate(all="ignore"):
            fit = _decoded(content)
            # Parts that do not belong together should fail now, not at some later use.
            for each in (fit, *fit.fitted_groups.values()):
                each.to_dict()
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as problem:
        raise analysis_file.damaged(f"its parts do not fit together ({str(problem)[:100]})") from None
    return fit


def with_min_cell(fit: Fit, min_cell: int | None) -> Fit:
    """The fit as it may leave a secure room. Whatever is made from the result may leave too."""
    if min_cell is None:
        return fit
    check_min_cell(min_cell, fit.settings, fit.observed)
    if fit.min_cell is not None:
        if min_cell > fit.min_cell:
            raise InputError(f"These cells are merged for {fit.min_cell} workers already. Start again from the data.")
        return fit

    merges = find_merges(fit.pay, {label: group.pay for label, group in fit.fitted_groups.items()}, min_cell)
    whole = released(_analysis(fit), merges.whole, min_cell)
    groups = {
        label: released(_analysis(group), merges.groups[label], min_cell)
        for label, group in fit.fitted_groups.items()
        if label in merges.groups
    }
    if len(groups) < len(fit.groups):
        whole = replace(whole, notes=(*whole.notes, _GROUPS_WITHHELD))

    # Nothing about the rows goes with it: no ledger, linking report, file or column.
    given = fit.dataset
    dataset = Dataset(whole.observed, given.name, given.source, given.simulated, by=given.by if groups else None)
    return _assembled(dataset, whole, groups, min_cell)


def _analysis(fit: Fit) -> Analysis:
    return Analysis.of(fit, fit.verdicts, fit.robustness)


def _decoded(content: Mapping[str, Any]) -> Fit:
    limits.check(len(content["groups"]), limits.GROUPS, "groups", "")
    whole = _within_limits(content)
    groups = {
        str(group["label"]): str(group["problem"]) if "problem" in group else _within_limits(group)
        for group in content["groups"]
    }
    about = content["data"]
    dataset = Dataset(
        whole.observed,
        name=str(about["name"]),
        source=str(about["source"]),
        simulated=bool(about["simulated"]),
        by=None if about["by"] is None else str(about["by"]),
        reading=str(about["reading"]),
        file_years={name: int(year) for name, year in about["file_years"].items()},
        skipped={reason: int(count) for reason, count in about["skipped"].items()},
        census=decode_census(about["census"]),
    )
    return _assembled(dataset, whole, groups, None if content["min_cell"] is None else int(content["min_cell"]))


def _within_limits(content: Mapping[str, Any]) -> Analysis:
    histograms = content["histograms"]
    limits.check(len(histograms["years"]), limits.YEARS, "years", "")
    for edges in (histograms["edges"], histograms["unmerged_edges"] or ()):
        limits.check(len(edges), 2 * limits.CELLS, "edges", "")
    return record.decode(content)


def _assembled(dataset: Dataset, whole: Analysis, groups: Mapping[str, Analysis | str], min_cell: int | None) -> Fit:
    def as_fit(analysis: Analysis, of: Dataset) -> Fit:
        estimates = parts_of(analysis.estimates())
        return Fit(
            **estimates, dataset=of, reached=analysis.verdicts, robustness=analysis.robustness, min_cell=min_cell
        )

    parts = {label: group.observed for label, group in groups.items() if isinstance(group, Analysis)}
    dataset = replace(dataset, parts=parts)
    datasets = dataset.groups
    fits = {
        label: group if isinstance(group, str) else as_fit(group, datasets[label]) for label, group in groups.items()
    }
    return replace(as_fit(whole, dataset), groups=fits)
