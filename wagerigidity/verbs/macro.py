"""Fitting the wage and price model to files."""

from collections.abc import Mapping
from dataclasses import replace

from wagerigidity.data.macro.examples import USUAL_EXAMPLE
from wagerigidity.data.macro.series import FRED_NAMES, MacroSeries, assign_roles, read_series
from wagerigidity.data.tables.formats import Source
from wagerigidity.data.tables.options import AS_FOUND, Choice, TableOptions, Where
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, InputError, Progress, list_names, no_progress
from wagerigidity.estimation.macro.fit import fit_dynamics
from wagerigidity.estimation.macro.variables import LATEST, Construction, missing_series
from wagerigidity.estimation.warnings import doubt
from wagerigidity.results.others import MacroFit


def fit_macro(
    *files: Source,
    start: str | None = None,
    end: str | None = None,
    lags: int | str = 3,
    funds_rate: bool = False,
    hours_per_head: bool = False,
    detrend_ratios: bool = True,
    with_bundled: bool = False,
    locks: Mapping[str, float] | None = None,
    columns: Mapping[str, Choice] | None = None,
    where: Where = (),
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    example: str | None = None,
    progress: Progress = no_progress,
) -> MacroFit:
    """Estimate Sbordone's (2006) model of wage and price dynamics, on `files` or else on bundled series.

    Args:
        start, end: quarters such as "1952Q1", or for the end "latest". With neither, the paper's sample if the data
            cover it, and else all.
        lags: the VAR's order, or "aic".
        funds_rate: add the federal funds rate to the VAR.
        hours_per_head: divide hours by the population.
        detrend_ratios: remove linear trends from the labour share and the consumption ratio, not just their means.
        with_bundled: take series that the files lack from the bundled data.
        locks: parameters to hold, by name.
        columns: the column for a role, such as `{"date": "obs", "prices": "deflator"}`.
        where, decimal, separator, encoding, sheet: as for `read`.
        example: the bundled series: "us", the default, or "euro-area".
        progress: called with the share done and the current step.
    """
    reading = TableOptions(
        columns=columns or {}, where=where, decimal=decimal, separator=separator, encoding=encoding, sheet=sheet
    )
    if not files and reading != AS_FOUND:
        raise InputError("The bundled series are already read, so the reading options do not apply. Give files.")
    if files and example and not with_bundled:
        raise InputError("Give files or an example, but not both.")
    series = assign_roles([read_series(files, reading)] if files else [], with_bundled, example or USUAL_EXAMPLE)
    choices = Construction(
        start=start,
        end=end,
        lags=lags,
        funds_rate=funds_rate,
        hours_per_head=hours_per_head,
        detrend_ratios=detrend_ratios,
    )
    return fit_series(series, choices, locks or {}, progress)


def fit_series(
    series: MacroSeries, choices: Construction, locks: Mapping[str, float], progress: Progress = no_progress
) -> MacroFit:
    if missing := missing_series(series.table, choices):
        if not series.found:
            raise InputError(f"These bundled data have no series of {missing[0]}. Leave out the choice that needs it.")
        named = "; ".join(f"{role} ({FRED_NAMES[role]} on FRED)" for role in missing)
        raise InputError(
            f"Series are missing: {named}. The files hold {list_names(series.found)}. Add the rest under either name, "
            "or fill them in from the bundled US data.",
            Argument("with_bundled", True),
        )
    fit = fit_dynamics(series.table, choices, locks, progress)
    notices = list(series.notices)
    if series.found and choices.end is None and fit.quarters[-1] < series.table.index[-1] - 4:
        last = series.table.index[-1]
        text = f"The sample is {fit.sample}, though the files run to {last}. To use more, set its end."
        notices.append(doubt(text, Argument("end", LATEST)))
    notices += map(warnings.CAVEAT.notice, series.caveats)
    return MacroFit.of(replace(fit, notices=(*notices, *fit.notices), source=series.source))
