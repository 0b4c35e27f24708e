"""How verdicts are reached: every model is fitted under every defensible data specification, and all are judged."""

from dataclasses import replace

from wagerigidity.estimation.common import Progress, no_progress
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.families import FAMILIES, PAPER_FAMILY
from wagerigidity.estimation.wages.verdicts.credibility import best_supported, rate
from wagerigidity.estimation.wages.verdicts.fits import Model, ModelFit, fit_each_year, fit_pooled
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.estimation.wages.verdicts.specifications import RIVAL_READINGS, DataSpecification, data_specifications
from wagerigidity.estimation.wages.verdicts.status import fatal_notice, judge


def reach_verdicts(fit: WageFit, progress: Progress = no_progress, by_year: bool = True) -> Verdicts:
    if all(fatal_notice(fit, year) for year in (None, *fit.years)):
        return replace(judge(fit, None, []), years={year: judge(fit, year, []) for year in fit.years})

    to_try = data_specifications(fit, _saying(progress, 0.05, "Checking for rounding, heaps and lasting errors"))
    fits: list[ModelFit] = []
    for done, specification in enumerate(to_try):
        report = _saying(progress, 0.1 + 0.4 * done / len(to_try), "Trying other models")
        if specification.doubt in RIVAL_READINGS:
            fits += _fit_every_model(specification, report)
        else:
            fits += [fit_pooled(specification, each.model, report, simpler=each) for each in _leading(fits)]
    pooled = judge(fit, None, [optimum for each in fits for optimum in each.optima])
    if not by_year:
        return pooled
    if len(fit.years) == 1:
        return replace(pooled, years={fit.years[0]: pooled})

    yearly = []
    chosen = _worth_fitting_by_year(fits)
    for done, each in enumerate(chosen):
        yearly += fit_each_year(each, _saying(progress, 0.5 + 0.5 * done / len(chosen), "Trying models on each year"))
    years = {year: judge(fit, year, [each for each in yearly if each.year == year]) for year in fit.years}
    return replace(pooled, years=years)


def _fit_every_model(specification: DataSpecification, progress: Progress) -> list[ModelFit]:
    """Every family, with and without unreviewed wages. If none fits, their share may also differ by year."""
    # The measures ignore a family's own rule, so such a family is fitted only when it is chosen.
    plain = [fit_pooled(specification, Model(name), progress) for name, family in FAMILIES.items() if not family.rules]

    def with_unreviewed(how: str) -> list[ModelFit]:
        return [fit_pooled(specification, Model(each.model.family, how), progress, simpler=each) for each in plain]

    fits = plain + with_unreviewed("constant")
    if len(specification.pay.observed.years) > 1 and all(each.best.test.rejected for each in fits):
        fits += with_unreviewed("by-year")
    return fits


def _leading(fits: list[ModelFit]) -> list[ModelFit]:
    """Under the first specification: the paper's model, the best other family, and the best with unreviewed wages."""
    first = [each for each in fits if each.specification is fits[0].specification]
    scores = {each.model: rated.score() for each, rated in zip(first, rate([each.best for each in first]))}
    ranked = sorted(first, key=lambda each: scores[each.model])
    paper = next(each for each in ranked if each.model == Model(PAPER_FAMILY))
    other = next(each for each in ranked if each.model.all_reviewed and each is not paper)
    with_unreviewed = next(each for each in ranked if not each.model.all_reviewed)
    return [paper, other, with_unreviewed]


def _worth_fitting_by_year(fits: list[ModelFit]) -> list[ModelFit]:
    """The credible models. If none fits the years together, any may yet fit one of them."""
    rated = rate([each.best for each in fits])
    any_may_fit_a_year = best_supported(rated).test.far_off and fits[0].problem.likelihood.years_are_separable
    if not any_may_fit_a_year:
        fits = [each for each, weight in zip(fits, rated) if weight.credible]

    # Within one year, a share of unreviewed wages by year is a constant one.
    one_of_each = {(each.specification, each.model.family, each.model.all_reviewed): each for each in fits}
    return list(one_of_each.values())


def _saying(progress: Progress, share: float, step: str) -> Progress:
    """Reports this, whatever the work within would say."""
    return lambda _share, _step: progress(share, step)
