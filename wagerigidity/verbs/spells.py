"""Describing wage spells and fitting the selection model, from files or the simulated example."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from wagerigidity.data import limits
from wagerigidity.data.spells.example import SIMULATED, example
from wagerigidity.data.spells.macro import read_macro
from wagerigidity.data.spells.reader import SpellOptions, read_spells
from wagerigidity.data.tables.formats import Source, as_sources
from wagerigidity.data.tables.names import find_column
from wagerigidity.data.tables.options import Choice, Where
from wagerigidity.estimation.common import Progress, no_progress, within_memory
from wagerigidity.estimation.spells.description import describe
from wagerigidity.estimation.spells.regressors import column_count
from wagerigidity.estimation.spells.selection import fit_selection
from wagerigidity.estimation.spells.spells import Spells
from wagerigidity.results.others import SelectionFit, SpellDescription

EXAMPLE_REGRESSORS = ("season", "cumulated_inflation", "cumulated_unemployment", "cumulated_productivity", "sector")
_SAMPLE = "Use a sample of the workers, or fewer regressors."
_MODEL_BYTES_A_ROW = 1750
_MODEL_BYTES_A_CELL = 115

Panel = Source | Sequence[Source] | None


def describe_spells(
    panel: Panel = None,
    *,
    by: str | None = None,
    columns: Mapping[str, Choice] | None = None,
    decimal: str | None = None,
    where: Where = (),
    years: Sequence[int] = (),
    unit: str | None = None,
    drop_codes: bool | Sequence[float] = False,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> SpellDescription:
    """How often wages change, when, together or not, and by how much. Without `panel`, on the simulated example.

    Args:
        panel: a file, folder, zip or data frame, or a list of them.
        by: a column to describe each group of.
        columns: the column for a role (see docs/files.md); None leaves a role empty.
        decimal, where, years, unit, drop_codes, separator, encoding, sheet: as for `read`.
    """
    options = SpellOptions(
        columns=columns or {},
        where=where,
        years=years,
        unit=unit,
        drop_codes=drop_codes,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
    )
    with within_memory(_SAMPLE):
        spells = _read(panel, options, [by] if by else [])
        description = describe(spells, None if by is None else find_column(spells.offered, by))
    if panel is None:
        description = replace(description, notices=(SIMULATED, *description.notices), is_example=True)
    return SpellDescription.of(description)


def fit_spells(
    panel: Panel = None,
    *,
    regressors: Sequence[str] | None = None,
    selection_only: Sequence[str] | None = None,
    macro: Source | None = None,
    method: str = "ordered",
    random_effect: bool = True,
    columns: Mapping[str, Choice] | None = None,
    decimal: str | None = None,
    progress: Progress = no_progress,
    where: Where = (),
    years: Sequence[int] = (),
    unit: str | None = None,
    drop_codes: bool | Sequence[float] = False,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> SelectionFit:
    """The two-threshold selection model of the size of wage changes. Without `panel`, on the simulated example.

    Args:
        regressors: for both steps: columns of the panel, `season`, `duration`, and with `macro` also
            `cumulated_inflation`, `forward_inflation` and their like for `unemployment` and `productivity`.
            The default is `season`, with `duration` in the first step alone.
        selection_only: further regressors for the first step alone.
        macro: a file with a price index, an unemployment rate or a productivity index by date.
        method: "ordered" (one ordered probit) or "pair" (the paper's two probits).
        progress: called with the share done and the current step.

    The other arguments are those of `describe_spells`.
    """
    if panel is None and macro is None:
        macro = example().macro
    if regressors is None:
        regressors = EXAMPLE_REGRESSORS if panel is None else ["season"]
        if selection_only is None:
            selection_only = ["duration"]
    names = [*regressors, *(selection_only or ())]

    progress(0.05, "Reading the panel")
    options = SpellOptions(
        columns=columns or {},
        where=where,
        years=years,
        unit=unit,
        drop_codes=drop_codes,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
    )
    with within_memory(_SAMPLE):
        spells = _read(panel, options, names)
        needed = len(spells.rows) * (_MODEL_BYTES_A_ROW + _MODEL_BYTES_A_CELL * column_count(spells, names))
        limits.check_memory(needed, f"The selection model on {len(spells.rows):,} rows", _SAMPLE)
        fit = fit_selection(
            spells,
            regressors=list(dict.fromkeys(regressors)),
            selection_only=selection_only or (),
            method=method,
            random_effect=random_effect,
            macro=None if macro is None else read_macro(macro, spells.per_year),
            progress=progress,
        )
    if panel is None:
        fit = replace(fit, notices=(SIMULATED, *fit.notices), is_example=True)
    return SelectionFit.of(fit)


def _read(panel: Panel, options: SpellOptions, wanted: Collection[str]) -> Spells:
    return read_spells(as_sources(example().panel if panel is None else panel), options, wanted)
