"""What a fit returns."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import (
    ChiSquare,
    Floats,
    InputError,
    Integers,
    Interval,
    Note,
    defined,
    list_years,
    records,
)
from wagerigidity.estimation.wages.checks.counterfactuals import other_estimates
from wagerigidity.estimation.wages.checks.simple import simple_measures
from wagerigidity.estimation.wages.error.fit import ErrorFit
from wagerigidity.estimation.wages.evaluation import ErrorSide, Evaluation
from wagerigidity.estimation.wages.parameters import (
    COMMON,
    ERROR_NAMES,
    RANGES,
    RIGIDITY_NAMES,
    SCALE,
    SHAPE,
    ErrorModel,
    YearlyErrors,
    check_range,
)
from wagerigidity.estimation.wages.rigidity.fit import RigidityFit
from wagerigidity.estimation.wages.rigidity.likelihood import notional_sd, wage_impacts
from wagerigidity.estimation.wages.sample.histograms import UNDATED, Histograms
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.sample.panel import ledger_lines
from wagerigidity.estimation.wages.settings import Settings


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimates of downward nominal (n) and real (r) wage rigidity, pooled and by year.

    The public parts are `years`, `nominal`, `real`, `error`, `warnings`, `ledger`, `table`, `periods`, `simple`,
    `alternatives`, `evaluate`, `summary` and `to_dict`.
    """

    settings: Settings
    data: Moments | Histograms
    observed: Histograms
    error_fit: ErrorFit | None
    corrected: Floats
    deviations: tuple[Floats, Floats]
    """The sampling noise of the observed and of the corrected shares."""
    pooled: RigidityFit
    yearly: RigidityFit
    period: Integers
    """The number of each year's sub-period."""
    by_period: RigidityFit
    moment_check: pd.DataFrame | None
    """For annual earnings: the six moments, observed and implied."""
    notes: tuple[Note, ...] = ()

    @property
    def years(self) -> tuple[int, ...]:
        return self.observed.years

    @property
    def ledger(self) -> Mapping[str, int]:
        """The rows read, and how many met each fate. Empty for a histogram."""
        return self.observed.ledger

    @property
    def nominal(self) -> Interval:
        """Pooled n: the share of workers due a cut, and not protected by r, who get a freeze instead."""
        return self.pooled.nominal[0]

    @property
    def real(self) -> Interval:
        """Pooled r: the share of workers who are guaranteed the inflation they expect."""
        return self.pooled.real[0]

    @property
    def error(self) -> ErrorModel | None:
        """The error process corrected for, with its scale averaged over the years; None without a correction."""
        return self.error_fit.model if self.error_fit else None

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.notes]

    @property
    def corrected_errors(self) -> Floats:
        return np.linalg.norm(self.deviations[1], axis=0)

    def rows(self, year: int | None) -> list[int]:
        if year is not None and year not in self.years:
            raise InputError(f"There are no changes for {year}. Choose from {list_years(self.years)}.")
        return list(range(len(self.years))) if year is None else [self.years.index(year)]

    def interval(self, name: str, year: int | None) -> Interval:
        """The estimate of "nominal" or "real" in one year, or with None the pooled one."""
        return getattr(self.pooled, name)[0] if year is None else getattr(self.yearly, name)[self.rows(year)[0]]

    def test(self, year: int | None) -> ChiSquare:
        """The goodness of fit of one year's own estimates, or with None of the pooled ones."""
        return self.pooled.tests[0] if year is None else self.yearly.tests[self.rows(year)[0]]

    def values(self, year: int | None) -> dict[str, float]:
        """Every parameter's estimate. Those that vary by year are averaged when `year` is None."""
        rows, errors = self.rows(year), self._errors
        fitted = (self.pooled if year is None else self.yearly).parameters[rows]
        rigidity = np.average(fitted, axis=0, weights=self.observed.counts[rows])
        rigidity[:COMMON] = fitted[0, :COMMON]
        error = (errors.share_error_free, errors.probability, errors.shape, errors.select(rows).typical_scale)
        return dict(zip((*ERROR_NAMES, *RIGIDITY_NAMES), map(float, (*error, *rigidity))))

    def parameters(self, year: int | None, changes: Mapping[str, float]) -> Floats:
        """Every year's parameters, with each changed one moved until its average in the years shown is as given."""
        parameters, values = (self.pooled if year is None else self.yearly).table.copy(), self.values(year)
        for column, name in enumerate(RIGIDITY_NAMES):
            if name in changes:
                old, now, wanted = parameters[:, column], values[name], changes[name]
                moved = old * wanted / now if column in (SCALE, SHAPE) else old - now + wanted
                parameters[:, column] = np.clip(moved, *RANGES[name])
        return parameters

    def evaluate(self, year: int | None = None, **changes: float) -> Evaluation:
        """The distributions in one year or all, at the estimates or with some parameters changed."""
        for name, value in changes.items():
            check_range(name, value)
        side = _error_side(self, year, tuple((name, changes[name]) for name in ERROR_NAMES if name in changes))
        return side.evaluate(self.parameters(year, changes), self.values(year) | changes)

    def table(self, pooled: bool = False) -> pd.DataFrame:
        """A row for each year: its own estimates, or with `pooled` its parameters in the pooled fit."""
        fit, observed = self.pooled if pooled else self.yearly, self.observed
        columns: dict[str, Any] = {
            "count": np.rint(observed.counts).astype(int),
            "observed_zero_share": observed.zero_shares(observed.shares),
            "corrected_zero_share": observed.zero_shares(self.corrected),
            "corrected_zero_share_se": observed.zero_shares(self.corrected_errors),
        }
        repeats = len(self.years) // len(fit.tests)
        for name, values in zip(RIGIDITY_NAMES, fit.parameters.T):
            columns[name] = values
            for end in ("low", "high") if name in ("nominal", "real") else ():
                columns[f"{name}_{end}"] = [getattr(interval, end) for interval in getattr(fit, name)] * repeats
        columns["notional_sd"] = notional_sd(fit.parameters)
        columns["nominal_impact"], columns["real_impact"] = np.array([wage_impacts(row) for row in fit.parameters]).T
        columns["error_scale"] = self._errors.later if self.error_fit else np.nan
        columns["error_scale_se"] = self.error_fit.standard_errors[-len(self.years) :] if self.error_fit else np.nan
        columns["fit_p_value"] = [test.p_value for test in fit.tests] * repeats
        return pd.DataFrame(columns, index=pd.Index(self.years, name="year"))

    def periods(self) -> pd.DataFrame:
        """n and r in each sub-period. Without breaks there is one, the pooled fit."""
        years = pd.Series(self.years).groupby(self.period)
        table = pd.DataFrame({"first": years.min(), "last": years.max()})
        for name in ("nominal", "real"):
            table[[name, f"{name}_low", f"{name}_high"]] = [
                astuple(interval) for interval in getattr(self.by_period, name)
            ]
        return table

    def alternatives(self, corrected: bool = True) -> pd.DataFrame:
        """n and r by symmetry and by Kahn's method, and shape statistics, from the corrected or observed histograms."""
        shares, inflation = (
            self.corrected if corrected else self.observed.shares,
            self.settings.log_inflation(self.years),
        )
        return other_estimates(
            self.observed, shares, self.deviations[corrected], inflation, bool(self.settings.month_weights)
        )

    def simple(self, corrected: bool = False) -> pd.DataFrame:
        """The simple measures by year, from the observed histograms or the corrected ones."""
        inflation = self.settings.log_inflation(self.years)
        rates = np.full(len(self.years), np.nan) if inflation is None else inflation
        shares = self.corrected if corrected else self.observed.shares
        measures = [asdict(simple_measures(self.observed, row, rate)) for row, rate in zip(shares, rates)]
        return pd.DataFrame(measures, index=pd.Index(self.years, name="year"))

    def summary(self) -> str:
        """The main results and every warning, as text."""
        lines = [f"{self.observed.counts.sum():,.0f} wage changes; method: {self.settings.method}", ""]
        lines += [f"Nominal rigidity n  {self.nominal}", f"Real rigidity r     {self.real}"]
        lines.append(f"Fit of the model    {self.test(None)}")
        if (rates := self.settings.log_inflation(self.years)) is not None:
            lines.append(f"Inflation given (%) {', '.join(f'{100 * rate:.2f}' for rate in np.expm1(rates))}")
        if self.error_fit:
            fit, how = self.error_fit, "estimated" if self.error_fit.estimated else "given"
            lines += ["", f"Measurement error ({how})"]
            for (name, value), se in zip(asdict(fit.model).items(), [*fit.standard_errors[:3], 0]):
                lines.append(f"  {name:18}{value:.3f}" + (f" (s.e. {se:.3f})" if se else ""))
            lines += [f"  over-identification {fit.test}"] if fit.test else []
        if self.years != (UNDATED,):
            shown = self.table().iloc[:, :3].set_axis(["changes", "observed zero", "corrected zero"], axis=1)
            shown = shown.assign(n=[str(i) for i in self.yearly.nominal], r=[str(i) for i in self.yearly.real])
            lines += ["", shown.reset_index().to_string(index=False, float_format="{:.3f}".format, na_rep="-")]
        if self.settings.breaks:
            found = zip(self.periods().to_numpy(), self.by_period.nominal, self.by_period.real)
            lines += ["", "Sub-periods", *(f"  {row[0]:.0f}-{row[1]:.0f}  n {n}  r {r}" for row, n, r in found)]
        if self.ledger:
            lines += ["", *ledger_lines(self.ledger)]
        return "\n".join([*lines, *(f"\nWarning: {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `wagerigidity fit --json` prints it. Shares are fractions; what is undefined is None."""
        years = []
        tables = zip(*(frame.to_dict("records") for frame in (self.table(), self.simple(), self.simple(True))))
        for row, (estimates, simple, simple_corrected) in enumerate(tables):
            years.append(
                {"year": None if self.years[row] == UNDATED else self.years[row]}
                | _plain({k: v for k, v in estimates.items() if not str(k).endswith(("_low", "_high"))})
                | {"count": int(estimates["count"])}
                | {name: getattr(self.yearly, name)[row].to_dict() for name in ("nominal", "real")}
                | {"observed": self.observed.shares[row].tolist(), "corrected": self.corrected[row].tolist()}
                | {"corrected_se": [defined(value) for value in self.corrected_errors[row]]}
                | {"simple": _plain(simple), "simple_corrected": _plain(simple_corrected)}
            )
        at_estimate = self.evaluate()
        pooled = {name: at_estimate.values[name] for name in RIGIDITY_NAMES[:COMMON]}
        impacts = {name: getattr(at_estimate, name) for name in ("nominal_impact", "real_impact", "notional_sd")}
        intervals = {"nominal": self.nominal.to_dict(), "real": self.real.to_dict()}
        return {
            "version": 1,
            "method": self.settings.method,
            "error": _error_dict(self.error_fit) if self.error_fit else None,
            "pooled": pooled | intervals | impacts | {"fit": self.test(None).to_dict()},
            "edges": [defined(edge) for edge in self.observed.edges],
            "years": years,
            "periods": records(self.periods()),
            "month_weights": self.settings.month_weights,
            "ledger": dict(self.ledger),
            "warnings": self.warnings,
        }

    @property
    def _errors(self) -> YearlyErrors:
        return self.error_fit.errors if self.error_fit else YearlyErrors.constant(None, len(self.years))


@lru_cache(maxsize=64)
def _error_side(fit: Fit, year: int | None, changed: tuple[tuple[str, float], ...]) -> ErrorSide:
    estimated = fit.values(year)
    p, c, a, b = ((estimated | dict(changed))[name] for name in ERROR_NAMES)
    old, factor = fit._errors, b / estimated["error_scale"]
    errors = replace(
        old, share_error_free=p, probability=c, shape=a, earlier=old.earlier * factor, later=old.later * factor
    )
    objective = fit.error_fit.objective if fit.error_fit else None
    return ErrorSide.build(fit.observed, fit.rows(year), errors, fit.settings, objective)


def _error_dict(fit: ErrorFit) -> dict[str, Any]:
    values = asdict(fit.model)
    return values | {
        "estimated": fit.estimated,
        "standard_errors": dict(zip(values, fit.standard_errors[:3].tolist())),
        "clean_share": fit.clean_share.to_dict(),
        "over_identification": fit.test.to_dict() if fit.test else None,
    }


def _plain(values: Mapping[Any, float]) -> dict[str, Any]:
    return {name: defined(value) for name, value in values.items()}
