"""Simulated economies that break the paper's model, one way each. None of this uses the library's own simulation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

INFLATION = 0.025
SURVEY = (0.4, 0.6, 0.8, 0.06)
MILD = (0.7, 0.4, 1.0, 0.05)
PSID = (0.12, 0.4, 0.86, 0.07)


def weibull(rng, size, scale=0.042, shape=1.1):
    return scale * rng.weibull(shape, size) * rng.choice([-1, 1], size)


def unchanged(rng, values):
    return values


@dataclass(frozen=True)
class Economy:
    """Each function takes the generator first. Arrays have a row for each worker and a column for each year."""

    nominal: float
    real: float
    notional: Callable = weibull
    """Notional changes less the year's centre."""
    after_rules: Callable = unchanged
    error: tuple | None = None
    errors: Callable = unchanged
    reports: Callable = unchanged
    expectations: Callable = lambda rng, size: rng.normal(np.log1p(INFLATION), 0.006, size)
    menu_costs: tuple = (0.2, 0.1)

    def panel(self, workers, years, seed):
        rng = np.random.default_rng(seed)
        size = (workers, years - 1)
        change = np.linspace(0.03, 0.045, years - 1) + self.notional(rng, size)
        change = np.where(rng.random(size) < self.real, np.maximum(change, self.expectations(rng, size)), change)
        menu_cost = np.select([np.abs(change) < 0.01, np.abs(change) < 0.02], self.menu_costs)
        frozen = ((change < 0) & (rng.random(size) < self.nominal)) | (rng.random(size) < menu_cost)
        change = self.after_rules(rng, np.where(frozen, 0, change))

        logs = np.cumsum(np.column_stack([rng.normal(2.9, 0.35, workers), change]), axis=1)
        if self.error:
            error_free, chance, shape, scale = self.error
            errs = (rng.random((workers, 1)) > error_free) & (rng.random(logs.shape) < chance)
            logs += self.errors(rng, errs * weibull(rng, logs.shape, scale, shape))
        wages = self.reports(rng, np.exp(logs))
        worker, year = np.indices(wages.shape)
        ids = "sim-" + pd.Series(worker.ravel()).astype(str)
        return pd.DataFrame({"worker": ids, "year": 2001 + year.ravel(), "wage": wages.ravel()})


def sectors(rng, size):
    sector = rng.integers(3, size=(size[0], 1))
    return np.array([-0.015, 0.0, 0.03])[sector] + weibull(rng, size, np.array([0.022, 0.04, 0.06])[sector])


def skewed(rng, size):
    return np.where(rng.random(size) < 3 / 8, -0.03, 0.05) * rng.exponential(size=size)


def promoted(rng, size):
    return weibull(rng, size, 0.035) + (rng.random(size) < 0.12) * rng.normal(0.12, 0.04, size)


def compressed(rng, change):
    return np.where(change > 0.04, 0.04 + 0.7 * (change - 0.04), change)


def settlement(rng, change):
    rates = np.log1p(INFLATION + rng.uniform(-0.008, 0.008, change.shape[1]))
    return np.where(rng.random(change.shape) < 0.3, rates, change)


def heaped(points, share, reach):
    def heap(rng, change):
        logs = np.log1p(np.array(points) / 100)
        nearest = logs[np.abs(change[..., None] - logs).argmin(-1)]
        return np.where(
            (change > 0) & (np.abs(change - nearest) < reach) & (rng.random(change.shape) < share), nearest, change
        )

    return heap


def not_reviewed(rng, change):
    return change * (rng.random(change.shape) > 0.2)


def repeated(rng, wages):
    for year in range(1, wages.shape[1]):
        wages[:, year] = np.where(rng.random(len(wages)) < 0.15, wages[:, year - 1], wages[:, year])
    return wages


def half_round(rng, wages):
    step = rng.choice([0.01, 0.25, 0.5, 1], (len(wages), 1), p=[1 / 2, 1 / 6, 1 / 6, 1 / 6])
    return np.rint(wages / step) * step


def autoregressive(rng, errors):
    for year in range(1, errors.shape[1]):
        errors[:, year] += 0.5 * errors[:, year - 1]
    return errors


def kept_errors(rng, errors):
    for year in range(1, errors.shape[1]):
        errors[:, year] = np.where(rng.random(len(errors)) < 0.4, errors[:, year - 1], errors[:, year])
    return errors


def sometimes_round(rng, wages):
    return np.where(rng.random(wages.shape) < 0.35, np.rint(2 * wages) / 2, wages.round(2))


def firms(rng, size):
    firm = np.arange(size[0]) % 200
    return rng.normal(0, 0.025, (200, size[1]))[firm] + weibull(rng, size, 0.03, 0.9)


def pay_steps(rng, size):
    return rng.normal(-0.012, 0.03, size) + 0.04 * rng.poisson(0.4, size)


def demoted(rng, size):
    return rng.logistic(0, 0.022, size) - (rng.random(size) < 0.04) * rng.exponential(0.1, size)


def varying_spread(rng, size):
    return rng.normal(0, 1, size) * rng.lognormal(np.log(0.042), 0.5, (size[0], 1))


BUILT_FOR = {
    "Three sectors": Economy(0.5, 0.3, sectors),
    "Right skew": Economy(0.5, 0.3, skewed),
    "12% promoted": Economy(0.5, 0, promoted),
    "Normal": Economy(0.5, 0, lambda rng, size: rng.normal(0, 0.055, size)),
    "Student t(3)": Economy(0.5, 0, lambda rng, size: 0.032 * rng.standard_t(3, size)),
    "30% get one settlement": Economy(0.5, 0, after_rules=settlement),
    "60% of nearby raises heap": Economy(0.5, 0, after_rules=heaped([2, 2.5, 3, 5], 0.6, 0.01)),
    "20% not reviewed": Economy(0, 0, after_rules=not_reviewed),
    "15% repeat last year's answer": Economy(0, 0, reports=repeated),
    "Half round, n = 0": Economy(0, 0, error=MILD, reports=half_round),
    "Half round, n = 0.5": Economy(0.5, 0, error=MILD, reports=half_round),
    "Errors persist, AR(1)": Economy(0.5, 0.2, error=SURVEY, errors=autoregressive),
    "Raises compressed by 30%": Economy(0.5, 0, after_rules=compressed),
    "The model, with the PSID's error": Economy(0.7, 0.19, error=PSID),
}
"""The departures that the families and treatments were chosen to meet."""

NOT_BUILT_FOR = {
    "Gumbel": Economy(0.4, 0.2, lambda rng, size: rng.gumbel(-0.01, 0.04, size)),
    "Shifted lognormal": Economy(0.6, 0.1, lambda rng, size: rng.lognormal(np.log(0.14), 0.35, size) - 0.14),
    "Triangular": Economy(0.3, 0.3, lambda rng, size: rng.triangular(-0.11, 0, 0.16, size)),
    "Cauchy": Economy(0.7, 0.2, lambda rng, size: 0.022 * rng.standard_cauchy(size).clip(-40, 40)),
    "4% demoted": Economy(0.5, 0.4, demoted),
    "Steps on a pay scale": Economy(0.8, 0.1, pay_steps),
    "200 firms' own shocks": Economy(0.5, 0.2, firms),
    "Each worker's own spread, with error": Economy(0.4, 0.3, varying_spread, error=MILD),
    "Gamma less Laplace, with error": Economy(
        0.6, 0.2, lambda rng, size: rng.gamma(2, 0.025, size) - 0.04 + rng.laplace(0, 0.025, size), error=SURVEY
    ),
    "Skewed expectations": Economy(0.5, 0.4, expectations=lambda rng, size: 0.013 + rng.gamma(3, 0.004, size)),
    "Heaps at every percent, and skew": Economy(0.5, 0.3, skewed, heaped(range(1, 11), 0.35, 0.005)),
    "A third of reports round, by chance": Economy(0.3, 0.2, reports=sometimes_round),
    "40% of errors are repeated": Economy(0.6, 0.1, error=SURVEY, errors=kept_errors),
    "Errors that only lower the wage": Economy(0.5, 0.2, error=MILD, errors=lambda rng, errors: -np.abs(errors)),
}
"""No family or treatment was built for these, though the rules for ranges were settled with them in view."""


def skew_normal(rng, size):
    return 0.07 * np.abs(rng.normal(size=size)) + rng.normal(-0.05, 0.03, size)


def two_peaks(rng, size):
    return rng.laplace(0, 0.025, size) + 0.05 * (rng.random(size) < 0.4) - 0.015


def momentum(rng, size):
    shocks = weibull(rng, size)
    shocks[:, 1:] = 0.95 * shocks[:, 1:] + 0.3 * shocks[:, :-1]
    return shocks


def flat_raise(rng, change):
    """A fixed sum of money, which is a different percentage for everyone."""
    return np.where(rng.random(change.shape) < 0.15, 0.03 * rng.lognormal(0, 0.35, (len(change), 1)), change)


def capped(rng, change):
    return np.minimum(change, np.log(1.12))


def keying_slips(rng, wages):
    return wages * np.where(rng.random(wages.shape) < 0.03, rng.uniform(0.7, 1.4, wages.shape), 1)


HELD_OUT = {
    "Skew normal": Economy(0.6, 0.2, skew_normal),
    "Two peaks": Economy(0.4, 0.1, two_peaks),
    "Log-logistic, with error": Economy(
        0.7, 0.3, lambda rng, size: 0.2 * np.expm1(rng.logistic(0, 0.12, size)), error=MILD
    ),
    "Skewed to the left": Economy(0.3, 0.4, lambda rng, size: -skewed(rng, size)),
    "Raises with momentum": Economy(0.5, 0.3, momentum),
    "15% get a flat sum": Economy(0.6, 0.1, after_rules=flat_raise),
    "Raises capped at 12%": Economy(0.4, 0.2, after_rules=capped),
    "3% of wages are miskeyed": Economy(0.8, 0.2, reports=keying_slips),
}
"""Written after the rules were settled, and never used to change them."""

ECONOMIES = BUILT_FOR | NOT_BUILT_FOR | HELD_OUT
PAPER = {
    "The model, no error": Economy(0.5, 0.25),
    "The model, a survey's error": Economy(0.5, 0.25, error=SURVEY),
    "The model, n = 0": Economy(0, 0.5, error=MILD),
    "The model, r = 0": Economy(0.6, 0, error=MILD),
}
