"""What a fit's data cannot tell, in plain words."""

from collections.abc import Callable, Iterator

import numpy as np

from wagerigidity.estimation.common import Note, list_years
from wagerigidity.estimation.wages.checks.data_cautions import BOTH, Caution
from wagerigidity.estimation.wages.error.model import ERROR_PARAMETERS
from wagerigidity.estimation.wages.error.paired_years import autocorrelation
from wagerigidity.estimation.wages.output import as_tables
from wagerigidity.estimation.wages.result import Estimates

_Condition = Callable[[int | None], bool]
"""Whether something holds of one year's own fit, or with None of the pooled fit."""

_ERROR_BORROWED = Caution(
    code="error_borrowed",
    about=("error",),
    brief="error size borrowed",
    text="No worker has two consecutive changes{when}, so the size of errors there is borrowed from other years.",
)
_BEYOND_THE_GRID = Caution(
    code="beyond_the_grid",
    about=("error", *BOTH),
    brief="raises beyond the grid",
    text="More than a tenth of the changes{when} are raises above 63%, which share one wide cell. The correction for "
    "error is rough there, and can move n and r by 0.2.",
)
_INFLATION_ABOVE_MEDIAN = Caution(
    code="inflation_above_median",
    about=("real",),
    brief="inflation above the median",
    text="Expected inflation is above the median wage change{when}. There r rests on the assumed shape alone, "
    "and the simple measures of r are undefined.",
)
_NO_INFLATION = Caution(
    code="no_inflation",
    about=("real",),
    brief="no inflation rate given",
    text=(
        "No inflation rate was given{when}, so expected inflation was searched for in a wide band, where any bump can "
        "pass for real rigidity. Give the inflation rate before relying on r."
    ),
)
_INFLATION_NEAR_ZERO = Caution(
    code="inflation_near_zero",
    about=BOTH,
    brief="inflation near zero",
    text="Expected inflation is under 2%{when}, where real rigidity, nominal rigidity and menu costs look much alike.",
)
_NO_CUTS = Caution(
    code="no_cuts",
    about=BOTH,
    brief="almost no cuts",
    text="There are no cuts to speak of{when}. Either rigidity prevents them all or none was due; only the assumed "
    "shape of the notional distribution tells these apart.",
)
_SPREAD_CAP = Caution(
    code="spread_cap",
    about=("real", "model"),
    brief="inflation spread at its cap",
    text="The spread of expected inflation is at its cap{when}. A higher cap lets r absorb other misfit; "
    "try one to see how far r moves.",
)
_INFLATION_BOUND = Caution(
    code="inflation_bound",
    about=("real", "model"),
    brief="inflation at the band's edge",
    text="Expected inflation reaches the edge of its band{when}. Check the inflation rate, or widen the band.",
)
_NOTIONAL_BOUND = Caution(
    code="notional_bound",
    about=(*BOTH, "model"),
    brief="notional shape at a limit",
    text="The notional distribution is at a limit of its range{when}: the changes are far from its family.",
)
_REJECTED = Caution(
    code="rejected",
    about=(*BOTH, "model"),
    brief="model rejected",
    text="The data reject this model{when} (p < 0.001), so its own intervals are too narrow.",
)
_UNTESTABLE = Caution(
    code="untestable",
    about=(*BOTH, "model"),
    brief="too few cells",
    text="There are no more well-filled cells than parameters{when}, so the model cannot be tested. Use finer bins or "
    "more data, or lock parameters.",
)
_UNSETTLED = Caution(
    code="unsettled",
    about=(*BOTH, "model"),
    brief="search unsettled",
    text="The search for the best fit did not settle{when}. Lock a parameter and estimate again.",
)


def about_fit(fit: Estimates) -> Iterator[Note]:
    yield from _about_the_sample(fit)
    yield from _about_kind_of_pay(fit)
    yield from _about_error(fit)
    yield from _about_inflation(fit)
    yield from _about_cuts(fit)
    yield from _about_measure(fit, "nominal", letter="n")
    yield from _about_measure(fit, "real", letter="r")
    yield from _about_bounds(fit)
    yield from _where(fit, _REJECTED, lambda year: fit.test(year).rejected)
    yield from _where(fit, _UNTESTABLE, lambda year: fit.observed.sized and fit.test(year).df <= 0)
    yield from _where(fit, _UNSETTLED, lambda year: not fit.converged(year))
    yield from _about_breaks(fit)


def _about_the_sample(fit: Estimates) -> Iterator[Note]:
    span = fit.observed.span
    if span > 1:
        text = (
            f"These are changes over {span} years, dated by the last, and inflation is compounded over as many. A "
            "freeze is a wage that stood still throughout, so n and r cannot be compared with estimates from yearly "
            "changes."
        )
        yield Note("span", (*BOTH, "data"), f"{span}-year changes", text)
    if not fit.observed.sized:
        text = (
            "The histogram holds shares and no sample size, so there are no intervals, ranges or tests, and nothing "
            "shows how precise the estimates are. Give the sample size (--sample-size) to get them."
        )
        yield Note("no_size", (*BOTH, "data"), "no sample size", text)


def _about_kind_of_pay(fit: Estimates) -> Iterator[Note]:
    """Earnings are seldom the same two years running. So are flexible wages, but they pass the error step."""
    observed = fit.observed
    freezes = np.average(observed.zero_shares(observed.shares), weights=observed.counts)
    cuts = np.average(observed.shares[:, observed.edges[1:] < 0].sum(1), weights=observed.counts)
    if fit.settings.month_weights or not (freezes < 0.015 and cuts > 0.03):
        return
    if _changes_are_unlike_wage_rates(fit):
        text = (
            f"These look like earnings, not wage rates: only {freezes:.1%} of changes are zero, and {cuts:.0%} are "
            "cuts. Hours, bonuses and part years blur the freezes, and what is left can pass for real rigidity. Use "
            "wage rates, or say that these are annual earnings (--income)."
        )
        yield Note("like_earnings", (*BOTH, "data"), "these look like earnings", text)


def _changes_are_unlike_wage_rates(fit: Estimates) -> bool:
    error = fit.error_fit
    if error and error.test and not fit.settings.as_printed:
        return error.test.rejected or error.clean_share.high < 0.35
    if fit.pay.moments is not None and fit.pay.can_reveal_error and error is None:
        # Earnings mix two years' raises, so one change foretells the next.
        return autocorrelation(fit.pay.moments) > 0.08
    return fit.test(None).misfit > 3


def _about_error(fit: Estimates) -> Iterator[Note]:
    error = fit.error_fit
    if error is None:
        return
    if not error.estimated:
        text = "The error parameters were set, not estimated, so the intervals treat them as certain."
        yield Note("error_given", ("error",), "error set by you", text)
    elif error.distance:
        paired = {fit.years[row] for row in error.distance.years.first}
        borrowed = np.array([not paired & {year - fit.observed.span, year} for year in fit.years])
        yield from _ERROR_BORROWED.in_years(fit.years, borrowed)
    if fit.pay.moments is not None and not fit.settings.month_weights:
        yield from _BEYOND_THE_GRID.in_years(fit.years, fit.observed.shares[:, -1] > 0.1)
    if error.at_bound:
        names = ", ".join(ERROR_PARAMETERS[name].label for name in error.at_bound)
        text = f"The error model is at a limit of its range ({names}), so its standard errors are only a rough guide."
        yield Note("error_bound", ("error",), "error parameter at a limit", text)
    clean = error.clean_share
    if clean.high - clean.low > 0.3:
        text = (
            f"The data say little about how many changes are free of error ({clean.low:.0%} to {clean.high:.0%}). "
            "The intervals for n and r allow for this."
        )
        yield Note("error_loose", ("error",), "error loosely estimated", text)
    if error.test and error.test.rejected:
        text = (
            f"The data reject the error model ({error.test}). True cuts may be related to the next change, or errors "
            "may not be as modelled, so the correction is an approximation."
        )
        yield Note("error_rejected", ("error", *BOTH), "error model rejected", text)
    if not error.converged:
        text = "The search for the error parameters did not settle. Lock one of them and estimate again."
        yield Note("error_unsettled", ("error", *BOTH), "error search unsettled", text)
    if negative := int(np.count_nonzero(fit.corrected < 0)):
        text = f"Plain inversion gave {negative} negative shares. The default method does not allow them."
        yield Note("negative_shares", ("error",), "negative shares", text)


def _about_inflation(fit: Estimates) -> Iterator[Note]:
    rates = fit.settings.log_inflation(fit.observed)
    is_unknown = np.full(len(fit.years), True) if rates is None else np.isnan(rates)
    if "expected_inflation" not in fit.settings.locks:
        yield from _NO_INFLATION.in_years(fit.years, is_unknown)
    estimated = fit.rigidity.pooled.by_year("expected_inflation")
    expected = estimated if rates is None else np.where(is_unknown, estimated, rates)
    yield from _INFLATION_ABOVE_MEDIAN.in_years(fit.years, expected > fit.observed.medians())
    yield from _INFLATION_NEAR_ZERO.in_years(fit.years, expected < 0.0195)


def _about_cuts(fit: Estimates) -> Iterator[Note]:
    cuts = fit.corrected[:, fit.observed.edges[1:] <= 0].sum(1)
    yield from _NO_CUTS.in_years(fit.years, (cuts < 0.005) | (cuts * fit.observed.counts < 5))


def _about_measure(fit: Estimates, name: str, letter: str) -> Iterator[Note]:
    loose = Caution(
        code=f"{name}_loose",
        about=(name, "model"),
        brief=f"{letter} not pinned down",
        text=f"This model cannot pin down {letter}{{when}}: its interval spans more than 50 points.",
    )
    at_limit = Caution(
        code=f"{name}_bound",
        about=(name, "model"),
        brief=f"{letter} at a limit",
        text=f"This model's estimate of {letter} is at a limit (0 or 1){{when}}. Read its interval instead.",
    )
    yield from _where(fit, loose, lambda year: fit.interval(name, year).high - fit.interval(name, year).low > 0.5)
    yield from _where(fit, at_limit, lambda year: _at_bound(fit, year, name))


def _about_bounds(fit: Estimates) -> Iterator[Note]:
    def some_real(year: int | None) -> bool:
        return fit.interval("real", year).estimate > 0.02

    def spread_at_cap(year: int | None) -> bool:
        return some_real(year) and _at_bound(fit, year, "inflation_spread", upper_only=True)

    def inflation_at_edge(year: int | None) -> bool:
        return some_real(year) and _at_bound(fit, year, "expected_inflation")

    def notional_at_limit(year: int | None) -> bool:
        return any(_at_bound(fit, year, parameter.name) for parameter in fit.model.family.parameters)

    yield from _where(fit, _SPREAD_CAP, spread_at_cap)
    yield from _where(fit, _INFLATION_BOUND, inflation_at_edge)
    yield from _where(fit, _NOTIONAL_BOUND, notional_at_limit)


def _about_breaks(fit: Estimates) -> Iterator[Note]:
    if not fit.rigidity.period.any():
        return
    parts = "; ".join(
        f"{row['first']}–{row['last']}: n {row['nominal']:.0%}, r {row['real']:.0%}"
        for row in as_tables.by_period(fit).to_dict("records")
    )
    text = f"The pooled n and r average over sub-periods with breaks between them ({parts})."
    yield Note("breaks", BOTH, "pooled across a break", text, years=())


def _at_bound(fit: Estimates, year: int | None, name: str, upper_only: bool = False) -> bool:
    """Whether a free parameter touches its bound, in any of the years shown."""
    place = (fit.rows(year), fit.model.parameters.column(name))
    value = fit.fit_of(year).table[place]
    low = fit.pay.bounds.low[place]
    high = fit.pay.bounds.high[place]
    touching = value >= high - 1e-9
    if not upper_only:
        touching |= value <= low + 1e-9
    return bool(np.any(touching & (low < high)))


def _where(fit: Estimates, caution: Caution, holds: _Condition) -> Iterator[Note]:
    """A note on the fits of which something holds."""
    years = tuple(year for year in fit.years if holds(year))
    pooled = bool(holds(None))
    places = []
    if pooled:
        places.append("in the pooled fit")
    if years:
        places.append(f"in {list_years(years)}")
    if places:
        when = " " + " and ".join(places) if len(fit.years) > 1 else ""
        yield Note(caution.code, caution.about, caution.brief, caution.text.format(when=when), years, pooled)
