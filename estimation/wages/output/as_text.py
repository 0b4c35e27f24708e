"""A fit as the text that `summary()` and the command line print."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.estimates import Estimates
from wagerigidity.estimation.wages.output import as_tables
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.sample.histograms import UNDATED
from wagerigidity.estimation.wages.sample.ledger import ledger_lines


def summary(fit: Estimates) -> str:
    paragraphs = [[_heading(fit)], _pooled(fit)]
    if fit.error_fit:
        paragraphs.append(_error(fit.error_fit))
    if fit.years != (UNDATED,):
        paragraphs.append(_years(fit))
    if fit.settings.breaks:
        paragraphs.append(_periods(fit))
    if fit.ledger:
        paragraphs.append(ledger_lines(fit.ledger))
    paragraphs += [[f"Warning: {text}"] for text in fit.warnings]
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _heading(fit: Estimates) -> str:
    heading = f"{fit.observed.counts.sum():,.0f} wage changes; method: {fit.settings.method}"
    if fit.settings.family != PAPER_FAMILY:
        heading += f"; notional family: {fit.settings.family}"
    return heading


def _pooled(fit: Estimates) -> list[str]:
    lines = [
        f"Nominal rigidity n  {fit.nominal}",
        f"Real rigidity r     {fit.real}",
        f"Fit of the model    {fit.test(None)}",
    ]
    rates = fit.settings.log_inflation(fit.years)
    if rates is not None:
        lines.append("Inflation given (%) " + ", ".join(f"{100 * rate:.2f}" for rate in np.expm1(rates)))
    return lines


def _error(error: ErrorFit) -> list[str]:
    lines = [f"Measurement error ({'estimated' if error.estimated else 'given'})"]
    for name, value in asdict(error.model).items():
        line = f"  {name:18}{value:.3f}"
        if standard_error := error.form_standard_errors.get(name):
            line += f" (s.e. {standard_error:.3f})"
        lines.append(line)
    if error.test:
        lines.append(f"  over-identification {error.test}")
    return lines


def _years(fit: Estimates) -> list[str]:
    table = as_tables.by_year(fit)
    shown = pd.DataFrame(
        {
            "changes": table["count"],
            "observed zero": table["observed_zero_share"],
            "corrected zero": table["corrected_zero_share"],
            "n": [str(interval) for interval in fit.rigidity.yearly.nominal],
            "r": [str(interval) for interval in fit.rigidity.yearly.real],
        }
    )
    return [shown.reset_index().to_string(index=False, float_format="{:.3f}".format, na_rep="-")]


def _periods(fit: Estimates) -> list[str]:
    periods = as_tables.by_period(fit)
    found = fit.rigidity.by_period
    rows = zip(periods["first"], periods["last"], found.nominal, found.real)
    return ["Sub-periods", *(f"  {first}-{last}  n {nominal}  r {real}" for first, last, nominal, real in rows)]
