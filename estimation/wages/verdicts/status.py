"""From the models fitted to one year, or to all, to its three verdicts."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.notices import Notice, Seriousness, bearing_on, kinds_of, most_serious_first
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.robustness.simple import between, simple_measures
from wagerigidity.estimation.wages.verdicts.credibility import RatedFit, best_supported, estimates, rate
from wagerigidity.estimation.wages.verdicts.fits import SpecificationFit
from wagerigidity.estimation.wages.verdicts.ranges import FIRM_WIDTH, LOOSE_WIDTH, Range, range_of
from wagerigidity.estimation.wages.verdicts.result import MEASURES, Status, Verdict, Verdicts

_INSEPARABLE = (
    "These wages cannot tell nominal from real rigidity, since either would stop the same cuts; quote the share of "
    "cuts prevented."
)
_OPEN_AT_ANY_SIZE = "These shares would leave it open even if the sample were large."
_NO_SIZE = "Without the sample size there is no range, and the truth may be far from this estimate."
_UNSUPPORTED_REAL = "No model fits closely, and without one these wages show less sign of real rigidity, or none."
_MODEL_COLUMNS = [
    "treatment",
    "model",
    *(f"{name}{end}" for name in MEASURES for end in ("", "_low", "_high")),
    "misfit",
    "credible",
    "best",
]


def fatal_notice(fit: WageFit, year: int | None) -> Notice | None:
    """The reason, if there is one, why these data allow no estimate."""
    fatal = [notice for notice in fit.notices if notice.kind.seriousness is Seriousness.FATAL and notice.concerns(year)]
    return next(iter(most_serious_first(fatal)), None)


def shares_judged(fit: WageFit, year: int | None) -> Floats:
    """The corrected histogram of one year or all, from which a verdict takes its plain counts."""
    rows = fit.rows(year)
    return np.average(np.maximum(fit.corrected[rows], 0), axis=0, weights=fit.observed.counts[rows])


def judge(fit: WageFit, year: int | None, optima: Sequence[SpecificationFit]) -> Verdicts:
    if fatal := fatal_notice(fit, year):
        nominal, real, cuts_prevented = (_refusal(fit, year, name, fatal.kind.reason) for name in MEASURES)
        return Verdicts(nominal, real, cuts_prevented, inseparable=False, models=pd.DataFrame(columns=_MODEL_COLUMNS))

    rated = rate(optima)
    rows = fit.rows(year)
    shares = shares_judged(fit, year)
    share_raised = between(fit.observed, shares, 0, np.inf).share
    best = best_supported(rated, share_raised)
    no_model_fits = best.test.far_off
    verdicts = {}
    open_by_choice = set()
    for name, estimate in zip(MEASURES, estimates(best, rated, share_raised).tolist()):
        found = range_of(name, best, rated)
        found = found.including(estimate, estimate, found.reason)
        if name != "real":
            found = _with_other_readings_of_freezes(found, fit, year)
        if no_model_fits and not fit.settings.month_weights:
            found = _with_plain_count(found, name, fit, rows, shares)
        verdicts[name] = _verdict(fit, year, name, estimate, found, no_model_fits)
        if found.rests_on_a_choice and name not in fit.settings.locks:
            open_by_choice.add(name)

    nominal, real, cuts_prevented = verdicts.values()
    inseparable = _are_inseparable(nominal, real, cuts_prevented)
    if inseparable:
        nominal = replace(nominal, reason=_INSEPARABLE)
        real = replace(real, reason=_INSEPARABLE)
        open_by_choice -= {"nominal", "real"}
    reached = Verdicts(nominal, real, cuts_prevented, inseparable=inseparable, models=_models(rated, best))
    return reached if fit.observed.sized else _without_ranges(reached, open_by_choice)


def _without_ranges(verdicts: Verdicts, open_by_choice: set[str]) -> Verdicts:
    """Ranges at a stand-in sample size mean nothing. What stays unknown even in a large sample is still unknown."""
    bare = {}
    for name, verdict in verdicts.items():
        if verdict.status is Status.UNKNOWN:
            cause = verdict.reason if name in open_by_choice else ""
            bare[name] = replace(verdict, low=nan, high=nan, reason=f"{_OPEN_AT_ANY_SIZE} {cause}".strip())
        else:
            bare[name] = replace(verdict, low=nan, high=nan, reason=_NO_SIZE)
    no_intervals = {f"{name}_{end}": nan for name in MEASURES for end in ("low", "high")}
    nominal, real, cuts_prevented = bare.values()
    models = verdicts.models.assign(**no_intervals, misfit=nan)
    return Verdicts(nominal, real, cuts_prevented, inseparable=verdicts.inseparable, models=models)


def _refusal(fit: WageFit, year: int | None, name: str, reason: str) -> Verdict:
    cautions = tuple(str(notice) for notice in bearing_on(name, fit.notices, year))
    return Verdict(estimate=nan, low=0.0, high=1.0, status=Status.UNKNOWN, reason=reason, cautions=cautions)


def _with_other_readings_of_freezes(found: Range, fit: WageFit, year: int | None) -> Range:
    """Where the models cannot be relied on to say what the freezes are, the range takes in what they might be."""
    kinds = kinds_of(fit.notices, year)
    if warnings.ALL_ROUND in kinds and (fit.error_fit or not fit.pay.can_reveal_error):
        found = found.including(0, 0, "Nearly all wages are round numbers, so the freezes may all come from rounding.")
    if warnings.SPIKE_BESIDE_ZERO in kinds:
        found = found.including(1, 1, "A spike sits just beside zero, and may be freezes that were blurred.")
    return found


def _with_plain_count(found: Range, name: str, fit: WageFit, rows: list[int], shares: Floats) -> Range:
    """Where no model fits, the range takes in the simple measures, which need none."""
    rates = fit.settings.log_inflation(fit.observed)
    simple = simple_measures(fit.observed, shares, nan if rates is None else float(rates[rows].mean()))
    if name == "real":
        counted = float(np.clip(np.nan_to_num(simple.real_2007), 0, 1))
        return found.including(min(counted, found.low), found.high, _UNSUPPORTED_REAL)
    if not simple.nominal > found.high:
        return found
    reason = (
        f"No model fits closely, so the range reaches the plain count of freezes against cuts, {simple.nominal:.0%}."
    )
    return found.including(simple.nominal, simple.nominal, reason)


def _verdict(fit: WageFit, year: int | None, name: str, estimate: float, found: Range, no_model_fits: bool) -> Verdict:
    notices = bearing_on(name, fit.notices, year)
    cautions = tuple(str(notice) for notice in notices)
    verdict = Verdict(
        estimate=estimate, low=found.low, high=found.high, status=Status.UNKNOWN, reason=found.reason, cautions=cautions
    )
    if name in fit.settings.locks:
        return replace(verdict, low=estimate, high=estimate, reason="It was locked, not estimated.")
    if verdict.width > LOOSE_WIDTH:
        return verdict
    if verdict.width > FIRM_WIDTH:
        return replace(verdict, status=Status.LOOSE)
    if unchecked := _what_went_unchecked(fit, notices):
        return replace(verdict, status=Status.LOOSE, reason=unchecked)
    if no_model_fits:
        return replace(
            verdict, status=Status.LOOSE, reason="The range is narrow, but no model fits these wages closely."
        )
    return replace(verdict, status=Status.FIRM)


def _what_went_unchecked(fit: WageFit, notices: Sequence[Notice]) -> str | None:
    """Why a narrow range is not firm."""
    if {"nominal", "real"} & set(fit.settings.locks):
        return "The range is narrow, but rests on the value that was locked."
    if fit.settings.method == "uncorrected":
        return "The range is narrow, but assumes that the wages have no measurement error."
    for notice in notices:
        if notice.kind.seriousness is Seriousness.UNCHECKED:
            return f"The range is narrow, but {notice.kind.reason}."
    if fit.pay.moments is None:
        return "The range is narrow, but a histogram cannot show heaps, rounding or measurement error."
    return None


def _are_inseparable(nominal: Verdict, real: Verdict, cuts_prevented: Verdict) -> bool:
    """Whether both are uncertain, and what they do together is far less so."""
    both_uncertain = min(nominal.width, real.width) > FIRM_WIDTH
    return both_uncertain and cuts_prevented.width < min(0.6 * nominal.width, LOOSE_WIDTH)


def _models(rated: Sequence[RatedFit], best: RatedFit) -> pd.DataFrame:
    """A model's lesser optimum is listed only if it counts."""
    rows = []
    listed = set()
    for each in rated:
        fit = each.fit
        counts = each.credible or each is best
        is_lesser = (fit.specification, fit.model) in listed
        if is_lesser and not counts:
            continue
        listed.add((fit.specification, fit.model))
        label = f"{fit.model.label} (another optimum)" if is_lesser else fit.model.label
        numbers = np.vstack([fit.estimates, each.interval()]).T.ravel()
        rows.append([fit.specification, label, *numbers, fit.test.misfit, counts, each is best])
    return pd.DataFrame(rows, columns=_MODEL_COLUMNS)
