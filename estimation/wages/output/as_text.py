"""A fit as the text that `summary()` and the command line print."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Note
from wagerigidity.estimation.wages.checks.verdicts.result import TITLES, Verdict, Verdicts
from wagerigidity.estimation.wages.checks.verdicts.seriousness import folded_cautions, most_serious_first
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.output import as_tables
from wagerigidity.estimation.wages.result import Estimates
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.sample.histograms import UNDATED
from wagerigidity.estimation.wages.sample.ledger import ledger_lines


def summary(fit: Estimates, verdicts: Verdicts) -> str:
    folded = folded_cautions(fit.notes, None, order=list(verdicts.in_order()))
    paragraphs = [[_heading(fit), f"{verdicts.headline}."]]
    paragraphs += [_verdict(name, verdict, folded[name]) for name, verdict in verdicts.in_order().items()]
    if len(fit.years) > 1:
        paragraphs.append(_verdicts_by_year(fit, verdicts))
    paragraphs.append(_pooled(fit))
    if fit.error_fit:
        paragraphs.append(_error(fit.error_fit))
    if fit.years != (UNDATED,):
        paragraphs.append(_years(fit))
    if fit.settings.breaks:
        paragraphs.append(_periods(fit))
    if fit.ledger:
        paragraphs.append(ledger_lines(fit.ledger, fit.observed.span))

    shown = [note for notes in folded.values() for note in notes]
    paragraphs += [[f"Warning: {note.text}"] for note in most_serious_first(fit.notes) if note not in shown]
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _heading(fit: Estimates) -> str:
    return f"{fit.observed.size_in_words().capitalize()}; method: {fit.settings.method}"


def _verdict(name: str, verdict: Verdict, cautions: list[Note]) -> list[str]:
    return [f"{TITLES[name]:20}{verdict}", f"  {verdict.reason}", *(f"  Warning: {note.text}" for note in cautions)]


def _verdicts_by_year(fit: Estimates, verdicts: Verdicts) -> list[str]:
    columns = {"n": "nominal", "r": "real", "cuts prevented": "cuts_prevented"}
    rows = {title: [f"{verdicts.years[year][name]!s:25}" for year in fit.years] for title, name in columns.items()}
    return [pd.DataFrame({"year": fit.years, **rows}).to_string(index=False, justify="left")]


def _pooled(fit: Estimates) -> list[str]:
    title = f"{fit.settings.model_name.capitalize()} alone"
    if fit.observed.sized:
        title += ", with 95% intervals that take it to be right"
    if fit.settings.family != PAPER_FAMILY:
        title += f" (notional family: {fit.settings.family})"
    lines = [
        title,
        f"Nominal rigidity n  {fit.nominal}",
        f"Real rigidity r     {fit.real}",
        f"Fit of the model    {fit.test(None)}",
    ]
    rates = fit.settings.log_inflation(fit.observed)
    if rates is not None:
        label = "Inflation given (%)" if fit.observed.span == 1 else f"Inflation over {fit.observed.span} years (%)"
        lines.append(
            f"{label} " + ", ".join("none" if np.isnan(rate) else f"{100 * rate:.2f}" for rate in np.expm1(rates))
        )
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
