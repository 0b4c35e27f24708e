"""What the data cannot tell, in plain words."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wagerigidity.estimation.common import Floats, Mask, Note, list_years
from wagerigidity.estimation.wages.parameters import CENTRE, INFLATION, LABELS, REAL, SCALE, SHAPE, SPREAD
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.estimation.wages.sample.histograms import UNDATED, Histograms
from wagerigidity.estimation.wages.sample.moments import Moments

_BOTH = ("nominal", "real")


def uncorrected(reason: str, brief: str) -> Note:
    return Note("uncorrected", ("error", *_BOTH), brief, f"{reason} Any error in the wages makes n and r too low.")


def about_data(data: Moments | Histograms, earnings: bool = False) -> Iterator[Note]:
    """Signs that the wages are not the nominal rates the model is about."""
    observed = data.histograms() if isinstance(data, Moments) else data
    if isinstance(data, Moments) and (share := data.round_wages / data.ledger["kept"]) > 0.3:
        yield Note(
            "heaping",
            ("nominal", "data"),
            "rounded wages",
            f"{share:.0%} of wages are round numbers (two significant digits). If people rounded them, small changes "
            "appear as freezes, which the model counts as menu costs or as nominal rigidity.",
        )
    if earnings:
        text = (
            "These are annual earnings, so n and r rest on the month weights, and on the Weibull shapes of changes and "
            "errors: the moments reveal only the error's variance. Changes in hours count as changes in wages."
        )
        yield Note("functional_form", (*_BOTH, "error"), "rests on months and shapes", text)
        return
    zero = observed.zero_cell
    if zero is None:
        yield Note(
            "no_zero_cell",
            ("nominal", "data"),
            "no zero cell",
            "The histogram has no cell for exact zeros, so n rests on the missing cuts and on the bin round zero.",
        )
        return
    lower, upper = observed.bounds
    spikes = _spikes(observed)
    # Without any freezes, the zero cell still catches its width's worth of ordinary changes.
    beside = np.delete(observed.shares / np.diff(observed.edges), zero, axis=1)[:, max(zero - 1, 0) : zero + 1].max(1)
    expected = beside * np.diff(observed.edges)[zero]
    no_freezes = observed.shares[:, zero] < np.maximum(3 * expected, 0.002) + 2 / observed.effective
    deflated = no_freezes & (spikes & (upper < -0.005)).any(1)
    shifted = (spikes & (np.abs(lower + upper) < 0.011) & (observed.shares > 3 * observed.shares[:, [zero]])).any(1)
    advice = "Use nominal wages, as they were paid."
    yield from _in_years(
        observed,
        deflated,
        ("deflated", (*_BOTH, "data"), "wages look deflated"),
        "The wages look deflated{when}: there is no spike at zero, but there is one among the cuts. " + advice,
    )
    yield from _in_years(
        observed,
        shifted & ~deflated,
        ("spike_beside_zero", ("nominal", "data"), "spike beside zero"),
        "A spike sits just beside zero{when}. If those are freezes blurred by rounding, hours or deflating, n is too "
        "low; use the wage rate as it was set.",
    )
    if no_freezes.all() and not deflated.any():
        text = "There is no spike at zero. Wages that were deflated, converted, or derived from earnings lose it. "
        yield Note("no_spike", ("nominal", "data"), "no spike at zero: deflated?", text + advice)


def _spikes(observed: Histograms) -> Mask:
    """Cells far denser than both their neighbours, leaving the zero cell aside."""
    others = np.delete(np.arange(len(observed.edges) - 1), observed.zero_cell or 0)
    width, shares = np.diff(observed.edges)[others], observed.shares[:, others]
    density = shares / width
    level = np.maximum(density[:, :-2], density[:, 2:]) * np.where(np.isfinite(width), width, 0)[1:-1]
    margin = np.maximum(4 * np.sqrt((level + shares[:, 1:-1]) / observed.effective[:, None]), 0.01)
    spikes = np.zeros(observed.shares.shape, bool)
    spikes[:, others[1:-1]] = shares[:, 1:-1] > np.maximum(1.5 * level, level + margin)
    return spikes


def about_fit(fit: Fit) -> Iterator[Note]:
    yield from _about_error(fit)
    yield from _about_inflation(fit)
    yield from _about_estimates(fit)
    if fit.period.any():
        parts = (
            f"{first:.0f}–{last:.0f}: n {n:.0%}, r {r:.0%}"
            for first, last, n, r in fit.periods()[["first", "last", *_BOTH]].to_numpy(float)
        )
        text = f"The pooled n and r average over sub-periods with breaks between them ({'; '.join(parts)})."
        yield Note("breaks", _BOTH, "pooled across a break", text, years=())


def _about_error(fit: Fit) -> Iterator[Note]:
    error = fit.error_fit
    if error is None:
        return
    if not error.estimated:
        text = "The error parameters were set, not estimated, so the intervals treat them as certain."
        yield Note("error_given", ("error",), "error set by you", text)
    elif error.objective:
        paired = {fit.years[row] for row in error.objective.years.first}
        yield from _in_years(
            fit.observed,
            np.array([not paired & {year - 1, year} for year in fit.years]),
            ("error_borrowed", ("error",), "error size borrowed"),
            "No worker has two consecutive changes{when}, so the size of errors there is borrowed from other years.",
        )
    if error.at_bound:
        names = ", ".join(LABELS[name] for name in error.at_bound)
        text = f"The error model is at a limit of its range ({names}), so its standard errors are only a rough guide."
        yield Note("error_bound", ("error",), "error parameter at a limit", text)
    if (clean := error.clean_share).high - clean.low > 0.3:
        text = (
            f"The data say little about how many changes are free of error ({clean.low:.0%} to {clean.high:.0%}). "
            "The intervals for n and r allow for this."
        )
        yield Note("error_loose", ("error",), "error loosely estimated", text)
    if error.test and error.test.rejected:
        text = (
            f"The data reject the error model ({error.test}). True cuts may be related to the next change, or errors "
            "may not be as modelled; the correction is an approximation that the intervals do not allow for."
        )
        yield Note("error_rejected", ("error", *_BOTH), "error model rejected", text)
    if not error.converged:
        text = "The search for the error parameters did not settle. Lock one of them and estimate again."
        yield Note("error_unsettled", ("error", *_BOTH), "error search unsettled", text)
    if negative := int(np.count_nonzero(fit.corrected < 0)):
        text = f"Plain inversion gave {negative} negative shares. The default method does not allow them."
        yield Note("negative_shares", ("error",), "negative shares", text)


def _about_inflation(fit: Fit) -> Iterator[Note]:
    rates = fit.settings.log_inflation(fit.years)
    if rates is None and "expected_inflation" not in fit.settings.locks:
        text = (
            "No inflation rate was given, so expected inflation was searched for in a wide band, where any bump can "
            "pass for real rigidity. Give the inflation rate before relying on r."
        )
        yield Note("no_inflation", ("real",), "no inflation rate given", text)
    expected = fit.pooled.parameters[:, INFLATION] if rates is None else rates
    yield from _in_years(
        fit.observed,
        expected > fit.observed.medians(),
        ("inflation_above_median", ("real",), "inflation above the median"),
        "Expected inflation is above the median wage change{when}. There r rests on the assumed Weibull shape alone, "
        "and the simple measures of r are undefined.",
    )
    yield from _in_years(
        fit.observed,
        expected < 0.0195,
        ("inflation_near_zero", _BOTH, "inflation near zero"),
        "Expected inflation is under 2%{when}, where real rigidity, nominal rigidity and menu costs look much alike.",
    )


def _about_estimates(fit: Fit) -> Iterator[Note]:
    observed, (low, high) = fit.observed, fit.settings.rigidity_bounds(fit.observed)
    cuts = fit.corrected[:, observed.edges[1:] <= 0].sum(1)
    yield from _in_years(
        observed,
        (cuts < 0.005) | (cuts * observed.counts < 5),
        ("no_cuts", _BOTH, "almost no cuts"),
        "There are no cuts to speak of{when}. Either rigidity prevents them all or none was due; only the assumed "
        "shape of the notional distribution tells these apart.",
    )
    # Each condition is a flag for every year's own fit, then one for the pooled fit.
    views = [*fit.years, None]

    def flagged(flags: Any, code: str, about: tuple[str, ...], brief: str, text: str) -> Iterator[Note]:
        years = tuple(year for year, flag in zip(fit.years, flags) if flag)
        places = ["in the pooled fit"] * bool(flags[-1]) + [f"in {list_years(years)}"] * bool(years)
        if places:
            when = " " + " and ".join(places) if len(fit.years) > 1 else ""
            yield Note(code, about, brief, text.format(when=when), years, bool(flags[-1]))

    def at_limit(*columns: int, upper_only: bool = False) -> Mask:
        def by_year(parameters: Floats) -> Mask:
            touching = (parameters >= high - 1e-9) | ((parameters <= low + 1e-9) & (not upper_only))
            return np.array((touching & (low < high))[:, columns].any(1))

        return np.append(by_year(fit.yearly.parameters), by_year(fit.pooled.parameters).any())

    for column, (name, letter) in enumerate(zip(_BOTH, "nr")):
        intervals = [fit.interval(name, view) for view in views]
        text = f"The data cannot pin down {letter}{{when}}: its interval spans more than half of the range from 0 to 1."
        yield from flagged(
            [i.high - i.low > 0.5 for i in intervals], f"{name}_loose", (name,), f"{letter} not pinned down", text
        )
        text = f"The estimate of {letter} is at a limit (0 or 1){{when}}. Read its interval rather than the estimate."
        yield from flagged(at_limit(column), f"{name}_bound", (name,), f"{letter} at a limit", text)

    some_real = np.append(fit.yearly.parameters[:, REAL], fit.real.estimate) > 0.02
    yield from flagged(
        at_limit(SPREAD, upper_only=True) & some_real,
        "spread_cap",
        ("real",),
        "inflation spread at its cap",
        "The spread of expected inflation is at its cap{when}. A higher cap lets r absorb other misfit; "
        "try one to see how far r moves.",
    )
    yield from flagged(
        at_limit(INFLATION) & some_real,
        "inflation_bound",
        ("real",),
        "inflation at the band's edge",
        "Expected inflation reaches the edge of its band{when}. Check the inflation rate, or widen the band.",
    )
    yield from flagged(
        at_limit(CENTRE, SCALE, SHAPE),
        "notional_bound",
        (*_BOTH, "fit"),
        "notional shape at a limit",
        "The notional distribution is at a limit of its range{when}: the changes are far from a two-sided Weibull.",
    )
    yield from flagged(
        [fit.test(view).rejected for view in views],
        "rejected",
        (*_BOTH, "fit"),
        "model rejected",
        "The data reject the rigidity model{when} (p < 0.001). Large samples reject small flaws, so look at the "
        "residuals; the intervals cover sampling error, not a wrong model.",
    )
    yield from flagged(
        [fit.test(view).df <= 0 for view in views],
        "untestable",
        (*_BOTH, "fit"),
        "too few cells",
        "There are no more well-filled cells than parameters{when}, so the model cannot be tested. Use finer bins or "
        "more data, or lock parameters.",
    )
    yield from flagged(
        [not converged for converged in (*fit.yearly.converged, *fit.pooled.converged)],
        "unsettled",
        (*_BOTH, "fit"),
        "search unsettled",
        "The search for the best fit did not settle{when}. Lock a parameter and estimate again.",
    )


def _in_years(observed: Histograms, flags: Mask, kind: tuple[str, tuple[str, ...], str], text: str) -> Iterator[Note]:
    """A note on the flagged years, which also concerns the pooled estimate that they enter."""
    if years := tuple(year for year, flag in zip(observed.years, flags) if flag):
        yield Note(*kind, text.format(when="" if years == (UNDATED,) else f" in {list_years(years)}"), years)
