"""Describing wage spells and fitting the selection model, from files or the simulated example."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wagerigidity.data.spells.example import SIMULATED, example
from wagerigidity.data.spells.macro import read_macro
from wagerigidity.data.spells.reading import read_spells
from wagerigidity.data.tables.names import find_column
from wagerigidity.data.tables.opening import Source
from wagerigidity.estimation.common import Progress, no_progress
from wagerigidity.estimation.spells.description import SpellDescription, describe
from wagerigidity.estimation.spells.result import SelectionFit
from wagerigidity.estimation.spells.selection import fit_selection

EXAMPLE_REGRESSORS = ("season", "cumulated_inflation", "cumulated_unemployment", "cumulated_productivity", "sector")


def describe_spells(
    panel: Source | None = None,
    *,
    by: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
) -> SpellDescription:
    """How often wages change, when, together or not, and by how much. Without `panel`, on the simulated example.

    Args:
        by: a column to describe each group of.
        columns: the column for a role (see docs/files.md); None leaves a role empty.
    """
    spells = read_spells(example().panel if panel is None else panel, columns, decimal)
    if by is not None:
        by = find_column(list(spells.columns.columns), by)
    description = describe(spells, by)
    if panel is None:
        return replace(description, warnings=[SIMULATED, *description.warnings])
    return description


def fit_spells(
    panel: Source | None = None,
    *,
    regressors: Sequence[str] | None = None,
    selection_only: Sequence[str] | None = None,
    macro: Source | None = None,
    method: str = "ordered",
    random_effect: bool = True,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    progress: Progress = no_progress,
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
    """
    progress(0.05, "Reading the panel")
    spells = read_spells(example().panel if panel is None else panel, columns, decimal)
    if panel is None and macro is None:
        macro = example().macro
    if regressors is None:
        regressors = EXAMPLE_REGRESSORS if panel is None else ["season"]
        if selection_only is None:
            selection_only = ["duration"]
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
        return replace(fit, warnings=[SIMULATED, *fit.warnings])
    return fit
