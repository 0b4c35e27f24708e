"""The wage and price model as text and as JSON."""

from typing import Any

from wagerigidity.estimation.common import records
from wagerigidity.estimation.macro import scenarios
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.overview import Overview
from wagerigidity.reporting.reporter import Say, warnings_in_json, with_warnings


def summary(fit: MacroFit, say: Say) -> str:
    as_number = "{:.4f}".format
    durations = [f"Months between changes of {name}: {months}" for name, months in fit.durations().items()]
    paragraphs = [
        f"{fit.sample}, VAR({fit.lags}), {len(fit.draws)} resamples",
        fit.table().to_string(float_format=as_number),
        fit.evaluate().correlations().to_string(float_format=as_number),
        f"Wald test: {fit.wald.test}\nThe paper's Q: {fit.wald.q}",
        "\n".join(durations),
    ]
    return with_warnings(paragraphs, fit.notices, say)


def to_dict(fit: MacroFit) -> dict[str, Any]:
    paths = fit.evaluate()
    return {
        "version": 1,
        "sample": {"start": str(fit.quarters[0]), "end": str(fit.quarters[-1]), "lags": fit.lags},
        "parameters": {name: interval.to_dict() for name, interval in fit.parameters.items()},
        "distance": paths.distance,
        "wald": fit.wald.test.to_dict(),
        "q": fit.wald.q.to_dict(),
        "correlations": paths.correlations().to_dict(),
        "months": {name: months.to_dict() for name, months in fit.durations().items()},
        "responses": records(fit.responses()),
        "forecast": records(fit.forecast()),
        "assumptions": [scenarios.IDENTIFICATION, scenarios.REAL_SIDE],
        **warnings_in_json(fit.notices),
    }


def overview(fit: MacroFit) -> Overview:
    months = [f"{name} {interval}" for name, interval in fit.durations().items()]
    return Overview(
        title=f"Wage and price dynamics, {fit.sample}, VAR({fit.lags})",
        lines=[f"Months between changes: {'; '.join(months).replace('nan', 'undefined')}."],
        table=fit.table()[["estimate", "low", "high"]].reset_index(),
        notices=fit.notices,
    )
