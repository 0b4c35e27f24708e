"""A fit as a saved analysis, and back. These keys are a stored format, which docs/saving.md describes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.data import limits
from wagerigidity.data.saved import analysis_file
from wagerigidity.data.saved.moments_file import decode_census, encode_census
from wagerigidity.data.saved.notices import decode_notice, encode_notice, without_flags
from wagerigidity.data.saved.stand_ins import Fitted, pay_without_data, with_groups
from wagerigidity.data.saved.values import (
    Json,
    decode_array,
    decode_interval,
    decode_number,
    decode_statistic,
    decode_table,
    decode_test,
    decode_verdict,
    encode_array,
    encode_statistic,
    encode_table,
)
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.common import ByYear, Floats, defined
from wagerigidity.estimation.notices import Notice, bearing_on
from wagerigidity.estimation.wages.earnings.likelihood import EARLIER_GROWTH
from wagerigidity.estimation.wages.error.corrected import Corrected
from wagerigidity.estimation.wages.error.model import ErrorModel, YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Parameters
from wagerigidity.estimation.wages.result import Tables, WageFit
from wagerigidity.estimation.wages.rigidity.fit import RigidityFits
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import FINE_EDGES
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.verdicts.result import MEASURES, Verdict, Verdicts
from wagerigidity.estimation.wages.wage_rates import WageRates


def as_file(fit: WageFit) -> bytes:
    """The fit and its groups must have their verdicts and their other estimates."""
    groups = [
        {"label": label, **({"problem": group} if isinstance(group, str) else _encode(group))}
        for label, group in fit.groups.items()
    ]
    content = {"min_cell": fit.min_cell, "data": _encode_dataset(fit), **_encode(fit), "groups": groups}
    return analysis_file.pack(content)


def from_file(file: File, record: type[Fitted], check: Callable[[Fitted], object]) -> Fitted:
    """`check` uses every part of a fit, so that parts that do not belong together fail now, not at some later use."""
    content = analysis_file.unpack(file)
    try:
        with np.errstate(all="ignore"):
            limits.check(len(content["groups"]), limits.GROUPS, "groups", "")
            min_cell = None if content["min_cell"] is None else int(content["min_cell"])
            whole = _decode(content, record, min_cell)
            groups: dict[str, Fitted | str] = {
                str(group["label"]): without_flags(str(group["problem"]))
                if "problem" in group
                else _decode(group, record, min_cell)
                for group in content["groups"]
            }
            fit = with_groups(whole, groups, about=_decode_dataset(content["data"], whole.observed))
            check(fit)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as problem:
        raise analysis_file.damaged(f"its parts do not fit together ({str(problem)[:100]})") from None
    return fit


def _encode(fit: WageFit) -> dict[str, Any]:
    assert fit.other_estimates is not None
    parameters = _parameters(fit.settings)
    moments = fit.moment_check
    return {
        "settings": _encode_settings(fit.settings),
        "histograms": _encode_histograms(fit),
        "error": _encode_error(fit.error_fit) if fit.error_fit else None,
        "pooled": _encode_fit(fit.rigidity.pooled, parameters),
        "yearly": _encode_fit(fit.rigidity.yearly, parameters),
        "by_period": _encode_fit(fit.rigidity.by_period, parameters),
        "period": fit.rigidity.period.tolist(),
        "verdicts": _encode_verdicts(fit.verdicts),
        "yearly_verdicts": [_encode_verdicts(fit.verdicts.years[year]) for year in fit.years],
        "simple": {name: encode_table(table) for name, table in fit.simple_measures._asdict().items()},
        "alternatives": {name: encode_table(table) for name, table in fit.other_estimates._asdict().items()},
        **{each.name: encode_statistic(each.value) for each in fit.statistics},
        "six_moments": None if moments is None else encode_table(moments.reset_index(names="moment")),
        "robustness": None if fit.robustness is None else encode_table(fit.robustness),
        "notes": [encode_notice(notice) for notice in fit.notices],
    }


def _decode(content: Json, record: type[Fitted], min_cell: int | None) -> Fitted:
    """Anything amiss raises an exception of some kind."""
    settings = _decode_settings(content["settings"])
    histograms = content["histograms"]
    observed = _decode_observed(histograms)
    years = observed.years
    heaps = _decode_heaps(histograms["heaps"], len(years)) if settings.sets_heaps_aside else None
    error_fit = _decode_error(content["error"], len(years)) if content["error"] else None
    corrected = decode_array(histograms["corrected"]).reshape(observed.shares.shape)
    standard_errors = decode_array(histograms["corrected_se"]).reshape(observed.shares.shape)

    notices = tuple(map(decode_notice, content["notes"]))
    yearly_verdicts = {
        year: _decode_verdicts(verdicts, notices, year)
        for year, verdicts in zip(years, content["yearly_verdicts"], strict=True)
    }
    by_year = pd.Index(years, name="year")
    moments = content["six_moments"]
    unmerged = histograms["unmerged_edges"]
    # A file from an earlier release may lack a statistic.
    statistics: dict[str, Any] = {name: decode_statistic(content.get(name)) for name in record.statistic_titles()}
    return record(
        dataset=Dataset(observed),
        pay=pay_without_data(observed, settings, heaps),
        error_fit=error_fit,
        correction=Corrected.without_data(error_fit, corrected, standard_errors),
        rigidity=_decode_rigidity(content, _parameters(settings), len(years)),
        simple_measures=Tables(*(decode_table(content["simple"][name]).set_index(by_year) for name in Tables._fields)),
        moment_check=None if moments is None else decode_table(moments).set_index("moment"),
        notices=notices,
        reached=replace(_decode_verdicts(content["verdicts"], notices, year=None), years=yearly_verdicts),
        other_estimates=Tables(*(decode_table(content["alternatives"][name]) for name in Tables._fields)),
        robustness=None if content["robustness"] is None else decode_table(content["robustness"]),
        is_saved=True,
        min_cell=min_cell,
        unmerged_edges=None if unmerged is None else _decode_edges(unmerged),
        **statistics,
    )


def _encode_dataset(fit: WageFit) -> dict[str, Any]:
    dataset = fit.dataset
    return {
        "name": dataset.name,
        "source": dataset.source,
        "simulated": dataset.simulated,
        "by": dataset.by if fit.groups else None,
        "reading": dataset.reading,
        "file_years": dict(dataset.file_years),
        "skipped": dict(dataset.skipped),
        "census": encode_census(dataset.census),
    }


def _decode_dataset(content: Json, observed: Histograms) -> Dataset:
    return Dataset(
        observed,
        name=str(content["name"]),
        source=str(content["source"]),
        simulated=bool(content["simulated"]),
        by=None if content["by"] is None else str(content["by"]),
        reading=without_flags(str(content["reading"])),
        file_years={name: int(year) for name, year in content["file_years"].items()},
        skipped={reason: int(count) for reason, count in content["skipped"].items()},
        census=decode_census(content["census"]),
    )


def _decode_rigidity(content: Json, parameters: Parameters, years: int) -> RigidityFits:
    return RigidityFits(
        pooled=_decode_fit(content["pooled"], parameters, years),
        yearly=_decode_fit(content["yearly"], parameters, years),
        period=np.array(content["period"], np.int64).reshape(years),
        by_period=_decode_fit(content["by_period"], parameters, years),
    )


def _parameters(settings: Settings) -> Parameters:
    """Those that the distributions depend on, given the errors."""
    return settings.model.parameters + Parameters([EARLIER_GROWTH] if settings.month_weights else [])


def _encode_settings(settings: Settings) -> dict[str, Any]:
    content = {field.name: getattr(settings, field.name) for field in fields(settings)}
    return content | {
        "inflation": None if settings.inflation is None else _encode_by_year(settings.inflation),
        "locks": {name: _encode_by_year(lock) for name, lock in settings.locks.items()},
        "error": asdict(settings.error) if settings.error else None,
    }


def _decode_settings(content: Json) -> Settings:
    breaks = content["breaks"]
    decoded = {
        "inflation": None if content["inflation"] is None else _decode_by_year(content["inflation"]),
        "locks": {name: _decode_by_year(lock) for name, lock in content["locks"].items()},
        "error": ErrorModel(**content["error"]) if content["error"] else None,
        "breaks": breaks if isinstance(breaks, str) else tuple(breaks),
    }
    return Settings(**{**content, **decoded})


def _encode_by_year(value: ByYear) -> object:
    if isinstance(value, Mapping):
        return {str(int(year)): defined(each) for year, each in value.items()}
    return defined(value)


def _decode_by_year(content: Any) -> ByYear:
    if isinstance(content, Mapping):
        return {int(year): decode_number(value) for year, value in content.items()}
    return float(content)


def _encode_histograms(fit: WageFit) -> dict[str, Any]:
    observed = fit.observed
    unmerged = fit.unmerged_edges
    heaps = None
    if isinstance(fit.pay, WageRates) and fit.settings.sets_heaps_aside:
        shares = fit.pay.heaps()
        heaps = {"places": np.flatnonzero(shares).tolist(), "shares": encode_array(shares[shares > 0])}
    return {
        "years": observed.years,
        "span": observed.span,
        "edges": encode_array(observed.edges),
        "unmerged_edges": None if unmerged is None else encode_array(unmerged),
        "counts": encode_array(observed.counts),
        "effective_counts": encode_array(observed.effective),
        "sized": observed.sized,
        "joined": observed.joined,
        "observed": encode_array(observed.shares),
        "corrected": encode_array(fit.corrected),
        "corrected_se": encode_array(fit.corrected_errors),
        "heaps": heaps,
        "ledger": dict(observed.ledger),
    }


def _decode_observed(content: Json) -> Histograms:
    limits.check(len(content["years"]), limits.YEARS, "years", "")
    years = tuple(map(int, content["years"]))
    shares = decode_array(content["observed"])
    if not (np.all(shares >= 0) and np.allclose(shares.sum(1), 1)):
        raise ValueError("a histogram's shares do not sum to 1")
    return Histograms(
        years=years,
        edges=_decode_edges(content["edges"]),
        shares=shares,
        counts=decode_array(content["counts"]).reshape(len(years)),
        effective=decode_array(content["effective_counts"]).reshape(len(years)),
        joined=bool(content["joined"]),
        ledger={name: int(count) for name, count in content["ledger"].items()},
        span=int(content["span"]),
        sized=bool(content["sized"]),
    )


def _decode_edges(content: Sequence[float | None]) -> Floats:
    """An end without a value is open."""
    limits.check(len(content), 2 * limits.CELLS, "edges", "")
    edges = decode_array(content)
    edges[0] = np.nan_to_num(edges[0], nan=-np.inf)
    edges[-1] = np.nan_to_num(edges[-1], nan=np.inf)
    return edges


def _decode_heaps(content: Json, years: int) -> Floats:
    heaps = np.zeros((years, len(FINE_EDGES) - 1))
    heaps.put(content["places"], content["shares"])
    return heaps


def _encode_error(error: ErrorFit) -> dict[str, Any]:
    """The covariance stands in for the deviations, which would show each group of workers' influence."""
    return {
        **{name: encode_array(values) for name, values in asdict(error.errors).items()},
        "covariance": encode_array(error.deviations.T @ error.deviations),
        "test": error.test.to_dict() if error.test else None,
        "at_bound": error.at_bound,
        "converged": bool(error.converged),
        "estimated": error.estimated,
    }


def _decode_error(content: Json, years: int) -> ErrorFit:
    errors = YearlyErrors(
        share_error_free=float(content["share_error_free"]),
        probability=float(content["probability"]),
        shape=float(content["shape"]),
        earlier=decode_array(content["earlier"]).reshape(years),
        later=decode_array(content["later"]).reshape(years),
    )
    covariance = decode_array(content["covariance"])
    variances, directions = np.linalg.eigh(covariance)
    deviations = (directions * np.sqrt(np.maximum(variances, 0))).T
    return ErrorFit(
        errors=errors,
        # What was locked must have no standard error at all, not one of rounding.
        deviations=deviations * (np.diag(covariance) > 0),
        test=decode_test(content["test"]) if content["test"] else None,
        at_bound=tuple(content["at_bound"]),
        converged=bool(content["converged"]),
        estimated=bool(content["estimated"]),
    )


def _encode_fit(fit: RigidityFit, parameters: Parameters) -> dict[str, Any]:
    return {
        "parameters": {name: encode_array(fit.by_year(name)) for name in parameters.names},
        "intervals": {name: [interval.to_dict() for interval in found] for name, found in fit.intervals.items()},
        "tests": [test.to_dict() for test in fit.tests],
        "converged": fit.converged,
    }


def _decode_fit(content: Json, parameters: Parameters, years: int) -> RigidityFit:
    by_name = {name: decode_array(content["parameters"][name]) for name in parameters.names}
    return RigidityFit(
        parameters=parameters,
        table=parameters.table(by_name, years),
        intervals={name: tuple(map(decode_interval, found)) for name, found in content["intervals"].items()},
        tests=tuple(map(decode_test, content["tests"])),
        converged=tuple(map(bool, content["converged"])),
        first_year_deviations=np.empty((0, len(parameters))),
    )


def _encode_verdicts(verdicts: Verdicts) -> dict[str, Any]:
    return {**verdicts.to_dict(), "inseparable": bool(verdicts.inseparable), "models": encode_table(verdicts.models)}


def _decode_verdicts(content: Json, notices: Sequence[Notice], year: int | None) -> Verdicts:
    def verdict(name: str) -> Verdict:
        return replace(decode_verdict(content[name]), cautions=tuple(map(str, bearing_on(name, notices, year))))

    nominal, real, cuts_prevented = map(verdict, MEASURES)
    return Verdicts(nominal, real, cuts_prevented, bool(content["inseparable"]), decode_table(content["models"]))
