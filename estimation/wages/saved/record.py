"""An `Analysis` as JSON. These keys are a stored format, which docs/saving.md describes."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wagerigidity.estimation.common import ChiSquare, Floats, Interval, Note, defined
from wagerigidity.estimation.wages.checks.verdicts.result import MEASURES, Status, Verdict, Verdicts
from wagerigidity.estimation.wages.checks.verdicts.seriousness import bearing_on
from wagerigidity.estimation.wages.earnings.likelihood import EARLIER_GROWTH
from wagerigidity.estimation.wages.error.model import ErrorModel, YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Parameters
from wagerigidity.estimation.wages.result import Measured
from wagerigidity.estimation.wages.rigidity.fit import RigidityFits
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import FINE_EDGES
from wagerigidity.estimation.wages.saved.analysis import Analysis
from wagerigidity.estimation.wages.settings import ByYear, Settings

Json = Mapping[str, Any]

_HISTOGRAMS = {False: "observed", True: "corrected"}
_COLUMN_TYPES = {"f": "number", "i": "whole", "b": "yes or no"}
_DTYPES = {"number": "float64", "whole": "Int64", "yes or no": "bool", "text": "str"}


def encode(analysis: Analysis) -> dict[str, Any]:
    parameters = _parameters(analysis.settings)
    rigidity = analysis.rigidity
    measured = analysis.measured
    moments = analysis.moment_check
    return {
        "settings": _encode_settings(analysis.settings),
        "histograms": _encode_histograms(analysis),
        "error": _encode_error(analysis.error_fit) if analysis.error_fit else None,
        "pooled": _encode_fit(rigidity.pooled, parameters),
        "yearly": _encode_fit(rigidity.yearly, parameters),
        "by_period": _encode_fit(rigidity.by_period, parameters),
        "period": rigidity.period.tolist(),
        "verdicts": _encode_verdicts(analysis.verdicts),
        "yearly_verdicts": [_encode_verdicts(analysis.verdicts.years[year]) for year in analysis.observed.years],
        "simple": {key: _encode_table(measured.simple[corrected]) for corrected, key in _HISTOGRAMS.items()},
        "alternatives": {
            key: _encode_table(measured.alternatives[corrected]) for corrected, key in _HISTOGRAMS.items()
        },
        "autocovariance": defined(measured.autocovariance),
        "six_moments": None if moments is None else _encode_table(moments.reset_index(names="moment")),
        "robustness": None if analysis.robustness is None else _encode_table(analysis.robustness),
        "notes": [asdict(note) for note in analysis.notes],
    }


def decode(content: Json) -> Analysis:
    """Anything amiss raises an exception of some kind."""
    settings = _decode_settings(content["settings"])
    parameters = _parameters(settings)
    histograms = content["histograms"]
    observed = _decode_observed(histograms)
    years = observed.years
    notes = tuple(map(_decode_note, content["notes"]))

    rigidity = RigidityFits(
        pooled=_decode_fit(content["pooled"], parameters, len(years)),
        yearly=_decode_fit(content["yearly"], parameters, len(years)),
        period=np.array(content["period"], np.int64).reshape(len(years)),
        by_period=_decode_fit(content["by_period"], parameters, len(years)),
    )
    yearly_verdicts = {
        year: _decode_verdicts(verdicts, notes, year)
        for year, verdicts in zip(years, content["yearly_verdicts"], strict=True)
    }
    unmerged = histograms["unmerged_edges"]
    by_year = pd.Index(years, name="year")
    measured = Measured(
        simple={
            corrected: _decode_table(content["simple"][key]).set_index(by_year)
            for corrected, key in _HISTOGRAMS.items()
        },
        alternatives={corrected: _decode_table(content["alternatives"][key]) for corrected, key in _HISTOGRAMS.items()},
        autocovariance=_number(content["autocovariance"]),
        unmerged_edges=None if unmerged is None else _decode_edges(unmerged),
    )
    moments = content["six_moments"]
    return Analysis(
        settings=settings,
        observed=observed,
        heaps=_decode_heaps(histograms["heaps"], len(years)) if settings.sets_heaps_aside else None,
        error_fit=_decode_error(content["error"], len(years)) if content["error"] else None,
        corrected=_array(histograms["corrected"]).reshape(observed.shares.shape),
        corrected_errors=_array(histograms["corrected_se"]).reshape(observed.shares.shape),
        rigidity=rigidity,
        measured=measured,
        moment_check=None if moments is None else _decode_table(moments).set_index("moment"),
        notes=notes,
        verdicts=replace(_decode_verdicts(content["verdicts"], notes, year=None), years=yearly_verdicts),
        robustness=None if content["robustness"] is None else _decode_table(content["robustness"]),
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
        return {int(year): _number(value) for year, value in content.items()}
    return float(content)


def _encode_histograms(analysis: Analysis) -> dict[str, Any]:
    observed = analysis.observed
    unmerged = analysis.measured.unmerged_edges
    heaps = None
    if analysis.heaps is not None:
        heaps = {"places": np.flatnonzero(analysis.heaps).tolist(), "shares": _list(analysis.heaps[analysis.heaps > 0])}
    return {
        "years": observed.years,
        "span": observed.span,
        "edges": _list(observed.edges),
        "unmerged_edges": None if unmerged is None else _list(unmerged),
        "counts": _list(observed.counts),
        "effective_counts": _list(observed.effective),
        "sized": observed.sized,
        "joined": observed.joined,
        "observed": _list(observed.shares),
        "corrected": _list(analysis.corrected),
        "corrected_se": _list(analysis.corrected_errors),
        "heaps": heaps,
        "ledger": dict(observed.ledger),
    }


def _decode_observed(content: Json) -> Histograms:
    years = tuple(map(int, content["years"]))
    shares = _array(content["observed"])
    if not (np.all(shares >= 0) and np.allclose(shares.sum(1), 1)):
        raise ValueError("a histogram's shares do not sum to 1")
    return Histograms(
        years=years,
        edges=_decode_edges(content["edges"]),
        shares=shares,
        counts=_array(content["counts"]).reshape(len(years)),
        effective=_array(content["effective_counts"]).reshape(len(years)),
        joined=bool(content["joined"]),
        ledger={name: int(count) for name, count in content["ledger"].items()},
        span=int(content["span"]),
        sized=bool(content["sized"]),
    )


def _decode_edges(content: Sequence[float | None]) -> Floats:
    """An end without a value is open."""
    edges = _array(content)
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
        **{name: _list(values) for name, values in asdict(error.errors).items()},
        "covariance": _list(error.deviations.T @ error.deviations),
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
        earlier=_array(content["earlier"]).reshape(years),
        later=_array(content["later"]).reshape(years),
    )
    covariance = _array(content["covariance"])
    variances, directions = np.linalg.eigh(covariance)
    deviations = (directions * np.sqrt(np.maximum(variances, 0))).T
    return ErrorFit(
        errors=errors,
        # What was locked must have no standard error at all, not one of rounding.
        deviations=deviations * (np.diag(covariance) > 0),
        test=_decode_test(content["test"]) if content["test"] else None,
        at_bound=tuple(content["at_bound"]),
        converged=bool(content["converged"]),
        estimated=bool(content["estimated"]),
    )


def _encode_fit(fit: RigidityFit, parameters: Parameters) -> dict[str, Any]:
    return {
        "parameters": {name: _list(fit.by_year(name)) for name in parameters.names},
        "intervals": {name: [interval.to_dict() for interval in found] for name, found in fit.intervals.items()},
        "tests": [test.to_dict() for test in fit.tests],
        "converged": fit.converged,
    }


def _decode_fit(content: Json, parameters: Parameters, years: int) -> RigidityFit:
    by_name = {name: _array(content["parameters"][name]) for name in parameters.names}
    return RigidityFit(
        parameters=parameters,
        table=parameters.table(by_name, years),
        intervals={name: tuple(map(_decode_interval, found)) for name, found in content["intervals"].items()},
        tests=tuple(map(_decode_test, content["tests"])),
        converged=tuple(map(bool, content["converged"])),
        first_year_deviations=np.empty((0, len(parameters))),
    )


def _encode_verdicts(verdicts: Verdicts) -> dict[str, Any]:
    return {**verdicts.to_dict(), "inseparable": bool(verdicts.inseparable), "models": _encode_table(verdicts.models)}


def _decode_verdicts(content: Json, notes: Sequence[Note], year: int | None) -> Verdicts:
    verdicts = {
        name: Verdict(
            **asdict(_decode_interval(content[name])),
            status=Status(content[name]["status"]),
            reason=str(content[name]["reason"]),
            cautions=tuple(note.text for note in bearing_on(name, notes, year)),
        )
        for name in MEASURES
    }
    return Verdicts(
        nominal=verdicts["nominal"],
        real=verdicts["real"],
        cuts_prevented=verdicts["cuts_prevented"],
        inseparable=bool(content["inseparable"]),
        models=_decode_table(content["models"]),
    )


def _decode_note(content: Json) -> Note:
    return Note(
        code=str(content["code"]),
        about=tuple(map(str, content["about"])),
        brief=str(content["brief"]),
        text=str(content["text"]),
        years=None if content["years"] is None else tuple(map(int, content["years"])),
        pooled=bool(content["pooled"]),
    )


def _decode_interval(content: Json) -> Interval:
    return Interval(_number(content["estimate"]), low=_number(content["low"]), high=_number(content["high"]))


def _decode_test(content: Json) -> ChiSquare:
    return ChiSquare(statistic=_number(content["statistic"]), df=_number(content["df"]))


def _encode_table(table: pd.DataFrame) -> dict[str, Any]:
    """Each column under its name, with its type."""
    columns = {}
    for name, column in table.items():
        kind = _COLUMN_TYPES.get(column.dtype.kind, "text")
        values = _list(column) if kind == "number" else column.astype(object).where(column.notna(), None).tolist()
        columns[str(name)] = {"type": kind, "values": values}
    return columns


def _decode_table(content: Json) -> pd.DataFrame:
    columns = {name: pd.array(column["values"], _DTYPES[column["type"]]) for name, column in content.items()}
    return pd.DataFrame(columns)


def _list(values: ArrayLike) -> Any:
    """Nested lists, with None for what is undefined or infinite."""
    array = np.asarray(values, float)
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()


def _array(values: Any) -> Floats:
    return np.array(values, float)


def _number(value: Any) -> float:
    return nan if value is None else float(value)
