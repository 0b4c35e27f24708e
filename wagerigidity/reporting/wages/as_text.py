"""A fit as the text that `summary()` and the command line print."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import UNDATED
from wagerigidity.estimation.notices import Notice, folded_cautions, most_serious_first
from wagerigidity.estimation.overview import Overview
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.sample.ledger import ledger_lines
from wagerigidity.estimation.wages.verdicts.result import TITLES, Verdict, Verdicts
from wagerigidity.reporting.reporter import Say
from wagerigidity.reporting.wages import tables
from wagerigidity.reporting.wages.reading_report import reading_report
from wagerigidity.reporting.wages.sentences import statistics_in_words


def summary(fit: WageFit, say: Say) -> str:
    verdicts = fit.verdicts
    folded = folded_cautions(fit.notices, None, order=list(verdicts.in_order()))
    paragraphs = [[_heading(fit), f"{verdicts.headline}."]]
    paragraphs += [_verdict(name, verdict, folded[name], say) for name, verdict in verdicts.in_order().items()]
    if len(fit.years) > 1:
        paragraphs.append(_verdicts_by_year(fit, verdicts))
    paragraphs.append(_pooled(fit))
    if fit.error_fit:
        paragraphs.append(_error(fit.error_fit))
    if fit.years != (UNDATED,):
        paragraphs.append(_years(fit))
    if fit.settings.breaks:
        paragraphs.append(_periods(fit))
    if statistics := statistics_in_words(fit):
        paragraphs.append([f"{title}: {value}" for title, value in statistics])
    if fit.ledger:
        paragraphs.append(ledger_lines(fit.ledger, fit.observed.span))

    shown = [notice for notices in folded.values() for notice in notices]
    paragraphs += [[f"Warning: {say(notice)}"] for notice in most_serious_first(fit.notices) if notice not in shown]
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def full_account(fit: WageFit, say: Say) -> str:
    """The summary, with where the data came from, any checks that were run, and each group's own."""
    dataset = fit.dataset
    opening = [dataset.name, dataset.source, dataset.reading, summary(fit, say)]
    parts = ["\n".join(filter(None, opening)), *reading_report(dataset)]
    for name, table in tables.checks(fit).items():
        written = table.to_string(index=False, float_format="{:.3f}".format, na_rep="")
        parts.append(f"=== {name.capitalize()} ===\n{written}")

    in_brief = [f"=== By {dataset.by} ==="]
    for label, group in fit.groups.items():
        if isinstance(group, str):
            parts.append(f"=== {dataset.by}: {label} ===\n{group}")
            in_brief.append(f"{label:24} no estimate")
        else:
            parts.append(f"=== {dataset.by}: {label} ===\n{summary(group, say)}")
            in_brief.append(f"{label:24} n {group.verdicts.nominal}   r {group.verdicts.real}")
    if fit.groups:
        parts.append("\n".join(in_brief))
    return "\n\n".join(parts)


def overview(fit: WageFit) -> Overview:
    """A debugger may ask for this, so it sets off no long work."""
    one_model = f"{fit.settings.model_name.capitalize()} alone: n {fit.nominal}, r {fit.real}."
    if fit.reached is None:
        lines = [one_model, "That is not yet checked against other models. Quote .verdicts, which takes seconds."]
    else:
        lines = [f"{fit.reached.headline}. {fit.reached[fit.reached.leading].reason}", one_model]
    return Overview(
        title=f"Fit of {fit.dataset.label}: {fit.observed.size_in_words()}{fit.observed.when}",
        lines=lines,
        table=None if fit.reached is None else fit.reached.brief_table(),
        notices=most_serious_first(fit.notices),
    )


def _heading(fit: WageFit) -> str:
    return f"{fit.observed.size_in_words().capitalize()}; method: {fit.settings.method}"


def _verdict(name: str, verdict: Verdict, cautions: list[Notice], say: Say) -> list[str]:
    return [f"{TITLES[name]:20}{verdict}", f"  {verdict.reason}", *(f"  Warning: {say(notice)}" for notice in cautions)]


def _verdicts_by_year(fit: WageFit, verdicts: Verdicts) -> list[str]:
    columns = {"n": "nominal", "r": "real", "cuts prevented": "cuts_prevented"}
    rows = {title: [f"{verdicts.years[year][name]!s:25}" for year in fit.years] for title, name in columns.items()}
    return [pd.DataFrame({"year": fit.years, **rows}).to_string(index=False, justify="left")]


def _pooled(fit: WageFit) -> list[str]:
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


def _years(fit: WageFit) -> list[str]:
    table = tables.by_year(fit)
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


def _periods(fit: WageFit) -> list[str]:
    found = fit.rigidity.by_period
    rows = zip(fit.years_by_period, found.nominal, found.real)
    return ["Sub-periods", *(f"  {years[0]}-{years[-1]}  n {nominal}  r {real}" for years, nominal, real in rows)]
