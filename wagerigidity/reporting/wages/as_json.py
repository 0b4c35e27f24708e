"""A fit as JSON. The keys are a stored format: add to them, and never drop or rename one."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from wagerigidity.data.saved.values import encode_statistic
from wagerigidity.estimation.common import UNDATED, defined, records
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.evaluation import evaluate
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.reporting.reporter import warnings_in_json
from wagerigidity.reporting.wages import tables

VERSION = 1


def to_dict(fit: WageFit) -> dict[str, Any]:
    verdicts = fit.verdicts
    dataset = fit.dataset
    rates = fit.settings.log_inflation(fit.observed)
    content = {
        "version": VERSION,
        "method": fit.settings.method,
        "family": fit.settings.family,
        "error": _error(fit.error_fit) if fit.error_fit else None,
        "unreviewed": fit.settings.unreviewed,
        "heaps": fit.settings.heaps,
        "drop_round_wages": fit.settings.drop_round_wages,
        "bias_correction": fit.settings.bias_correction,
        "pooled": {"verdicts": verdicts.to_dict(), **_pooled(fit)},
        "models": records(verdicts.models),
        "edges": [defined(edge) for edge in fit.observed.edges],
        "years": _years(fit, verdicts),
        "periods": records(tables.by_period(fit)),
        "inflation": None if rates is None else [defined(rate) for rate in np.expm1(rates)],
        "span": fit.observed.span,
        "month_weights": list(fit.settings.month_weights or ()) or None,
        "ledger": dict(fit.ledger),
        **{each.name: encode_statistic(each.value) for each in fit.statistics},
        **warnings_in_json(fit.notices),
        "source": dataset.source,
        "simulated": dataset.simulated,
        "min_cell": fit.min_cell,
        "files": [{"file": name, "year": year} for name, year in dataset.file_years.items()],
        "skipped": dict(dataset.skipped),
        "linking": records(dataset.linking),
        **{name: records(table) for name, table in tables.checks(fit).items()},
    }
    if fit.groups:
        content["by"] = dataset.by
        content["groups"] = {
            label: {"problem": group} if isinstance(group, str) else to_dict(group)
            for label, group in fit.groups.items()
        }
    return content


def _error(error: ErrorFit) -> dict[str, Any]:
    return asdict(error.model) | {
        "estimated": error.estimated,
        "standard_errors": error.form_standard_errors,
        "clean_share": error.clean_share.to_dict(),
        "over_identification": error.test.to_dict() if error.test else None,
    }


def _pooled(fit: WageFit) -> dict[str, Any]:
    shown = evaluate(fit, year=None, changes={})
    common = {
        parameter.name: shown.values[parameter.name] for parameter in fit.model.parameters if not parameter.yearly
    }
    return {
        **common,
        **_intervals(fit, year=None),
        "nominal_impact": shown.nominal_impact,
        "real_impact": shown.real_impact,
        "notional_sd": shown.notional_sd,
        "fit": fit.test(None).to_dict(),
    }


def _years(fit: WageFit, verdicts: Verdicts) -> list[dict[str, Any]]:
    interval_ends = [f"{name}_{end}" for name in fit.rigidity.yearly.intervals for end in ("low", "high")]
    estimates = tables.by_year(fit).drop(columns=interval_ends).to_dict("records")
    simple = fit.simple_measures.observed.to_dict("records")
    simple_corrected = fit.simple_measures.corrected.to_dict("records")
    standard_errors = fit.corrected_errors
    return [
        {
            "year": None if year == UNDATED else year,
            "verdicts": verdicts.years[year].to_dict(),
            **_defined(estimates[row]),
            "count": int(estimates[row]["count"]) if fit.observed.sized else None,
            **_intervals(fit, year),
            "observed": fit.observed.shares[row].tolist(),
            "corrected": fit.corrected[row].tolist(),
            "corrected_se": [defined(value) for value in standard_errors[row]],
            "simple": _defined(simple[row]),
            "simple_corrected": _defined(simple_corrected[row]),
        }
        for row, year in enumerate(fit.years)
    ]


def _intervals(fit: WageFit, year: int | None) -> dict[str, Any]:
    return {name: fit.interval(name, year).to_dict() for name in fit.rigidity.pooled.intervals}


def _defined(values: Mapping[Any, float]) -> dict[str, Any]:
    return {name: defined(value) for name, value in values.items()}
