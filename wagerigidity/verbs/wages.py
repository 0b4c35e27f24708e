"""Fitting a dataset, checking the fit, and reopening one that was saved."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from wagerigidity.data.saved.analysis import from_file
from wagerigidity.data.tables.files import File
from wagerigidity.data.tables.formats import Source
from wagerigidity.data.wages.reader import read
from wagerigidity.estimation.common import UNDATED, ByYear, InputError, Progress, no_progress, part_of
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.fit import fit_wages
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.robustness.refits import robustness_table
from wagerigidity.estimation.wages.sample.dataset import Dataset, check_usable
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.results.wages import Fit
from wagerigidity.verbs.inflation import with_country


def fit(
    data: Dataset | Source | Sequence[Source],
    *,
    inflation: ByYear | None = None,
    method: str = "default",
    error: ErrorModel | None = None,
    locks: Mapping[str, ByYear] | None = None,
    inflation_band: float = 0.01,
    max_inflation_spread: float = 0.01,
    month_weights: Sequence[float] | None = None,
    breaks: Sequence[int] | str = (),
    family: str = PAPER_FAMILY,
    unreviewed: str = "none",
    heaps: str = "keep",
    drop_round_wages: bool = False,
    bias_correction: bool = False,
    country: str | None = None,
    groups: bool = False,
    name: str | None = None,
) -> Fit:
    """Correct for measurement error and estimate nominal and real rigidity, pooled and by year.

    Args:
        data: a `Dataset`, or anything `read` takes without options.
        inflation: the expected rate as a fraction, one for all years or by year. The default is the dataset's own.
        method: "default", "paper" (the printed procedure, for replication) or "uncorrected".
        error: a known error process. A histogram needs one if it is to be corrected.
        locks: parameters to hold, by name, while the rest are estimated.
        inflation_band: expected inflation is searched for this far on each side of `inflation`.
        max_inflation_spread: the cap on the standard deviation of expected inflation.
        month_weights: for annual earnings, the share of wage changes made in each month, January to December.
        breaks: the first years of new sub-periods, within which n and r are constant; or "search".
        family: the notional distribution: the paper's "weibull", or another from docs/verdicts.md.
        unreviewed: a share of wages that are not reviewed at all: "none", "constant" or "by-year".
        heaps: "keep" heaps of identical raises, drop them as "settlements", or "spread" them over nearby raises.
        drop_round_wages: leave out the changes that begin at a round wage.
        bias_correction: correct the error step for its bias in small samples.
        country: a name or ISO code, whose built-in series supplies expected inflation for the years that have none.
        groups: also fit each of the dataset's groups, for `Fit.groups`.
        name: what figures, reports and a saved analysis call the data, in place of the file's name.

    Those from `family` to `bias_correction` choose the one model behind `Fit.nominal` and `Fit.real`.
    `Fit.verdicts` tries them all.
    """
    settings = Settings(
        inflation=inflation,
        method=method,
        error=error,
        locks=locks or {},
        inflation_band=inflation_band,
        max_inflation_spread=max_inflation_spread,
        month_weights=None if month_weights is None else tuple(month_weights),
        breaks=breaks if isinstance(breaks, str) else tuple(breaks),
        family=family,
        unreviewed=unreviewed,
        heaps=heaps,
        drop_round_wages=drop_round_wages,
        bias_correction=bias_correction,
    )
    dataset = data if isinstance(data, Dataset) else read(data)
    if name:
        dataset = replace(dataset, name=name)
    return fit_with(dataset, settings, country, groups)


def load(path: str | os.PathLike[str]) -> Fit:
    """Reopen what `Fit.save`, `wagerigidity fit -o` or the dashboard saved. Nothing is estimated again."""
    return from_file(File(Path(path), name=Path(path).name), record=Fit, check=Fit.to_dict)


def check_robustness(result: Fit, progress: Progress = no_progress) -> pd.DataFrame:
    """n and r with 95% intervals across methods, switchers, trimming limits, the inflation band and month weights.

    `misfit` is chi-square per degree of freedom, near 1 if the model is right. A row that cannot be computed has a
    `problem`.
    """
    if result.robustness is not None:
        return result.robustness.copy()
    if result.is_saved:
        raise InputError("This analysis was saved without the checks, and holds no data to run them on. Fit the data.")
    return robustness_table(result, progress)


def fit_with(
    dataset: Dataset, settings: Settings, country: str | None, groups: bool, progress: Progress = no_progress
) -> Fit:
    """`fit`, for settings that are already checked."""
    if country:
        dataset = with_country(dataset, country, given=settings.inflation)
        settings = replace(settings, inflation=None)
    if settings.inflation is None and dataset.inflation:
        settings = replace(settings, inflation=dataset.inflation.get(UNDATED, dataset.inflation))
    if settings.month_weights is None and dataset.month_weights:
        settings = replace(settings, month_weights=dataset.month_weights)

    parts = dataset.groups if groups else {}

    def fit_one(sample: Dataset, done: int) -> Fit:
        check_usable(sample)
        return Fit.of(fit_wages(sample, settings, part_of(progress, done, 1 + len(parts))))

    whole = fit_one(dataset, done=0)
    fits: dict[str, Fit | str] = {}
    for done, (label, group) in enumerate(parts.items(), start=1):
        try:
            fits[label] = fit_one(group, done)
        except InputError as problem:
            fits[label] = problem.text
    return replace(whole, groups=fits)
