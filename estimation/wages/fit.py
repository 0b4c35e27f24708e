"""The whole method of Dickens and Goette (2005): a dataset in, the record of its fit out."""

from dataclasses import replace
from math import nan

from wagerigidity.estimation.common import Progress, no_progress
from wagerigidity.estimation.wages.diagnostics.estimates import about_dataset, about_fit
from wagerigidity.estimation.wages.earnings.steps import AnnualEarnings
from wagerigidity.estimation.wages.error.corrected import corrected_histograms
from wagerigidity.estimation.wages.error.paired_years import autocovariance
from wagerigidity.estimation.wages.result import Tables, WageFit
from wagerigidity.estimation.wages.rigidity.fit import estimate_rigidity
from wagerigidity.estimation.wages.robustness.simple import simple_by_year
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.usable import Usable, usable_years, without_round_wages
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.wage_rates import WageRates


def fit_wages(dataset: Dataset, settings: Settings, progress: Progress = no_progress, by_year: bool = True) -> WageFit:
    """Correct for measurement error, then fit the rigidity model. Without `by_year` only the pooled part is of use."""
    progress(0.0, "Starting")
    usable = usable_years(dataset.data)
    fitted = without_round_wages(usable.data) if settings.drop_round_wages else Usable(usable.data, notices=())
    kind_of_pay = AnnualEarnings if settings.month_weights else WageRates
    pay = kind_of_pay(fitted.data, settings)

    # Step 1: changes that reverse the next year reveal the measurement error (eq. 3 to 13).
    error_step = pay.error_step(progress)

    # Step 2: pass the rigidity model through that error, and fit it to the histograms (eq. 14 to 17).
    problem = pay.problem(error_step.likelihood, progress)
    rigidity = estimate_rigidity(problem, pay.periods, by_year)
    error_step = error_step.completed(rigidity.pooled)

    # Take the error out of the histograms themselves (eq. 10).
    corrected = corrected_histograms(pay.observed, pay.share_deviations, error_step.error, settings.as_printed)
    inflation = settings.log_inflation(pay.observed)
    simple = [simple_by_year(pay.observed, shares, inflation) for shares in (pay.observed.shares, corrected.shares)]
    fit = WageFit(
        dataset=dataset,
        pay=pay,
        error_fit=error_step.error,
        moment_check=error_step.moment_check,
        correction=corrected,
        rigidity=rigidity,
        simple_measures=Tables(*simple),
        autocovariance=autocovariance(pay.moments).estimate if pay.moments and pay.can_reveal_error else nan,
    )
    if not by_year:
        return fit

    # Say what the data cannot tell.
    about_data = (*usable.notices, *fitted.notices, *error_step.notices, *pay.cautions(usable.data))
    return replace(fit, notices=(*about_dataset(dataset, settings), *about_data, *about_fit(fit)))
