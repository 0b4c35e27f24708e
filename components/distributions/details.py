"""Everything below the lead chart that depends on the estimates alone."""

from collections.abc import Mapping

from dash import html

from wagerigidity.components.distributions import distribution_figures, estimate_figures
from wagerigidity.components.distributions.checks import alternatives_card, six_moments_card
from wagerigidity.components.distributions.lead import flags, short_source
from wagerigidity.components.distributions.state import View
from wagerigidity.components.ui.blocks import Block, card, chart_card, number, percent, span, table
from wagerigidity.estimation.common import Interval, list_years
from wagerigidity.estimation.wages.checks.goodness import fit_upper_tail
from wagerigidity.estimation.wages.parameters import LABELS
from wagerigidity.estimation.wages.sample.histograms import UNDATED
from wagerigidity.estimation.wages.sample.panel import LEDGER

RESULT_HEADER = [
    "Year",
    "Changes",
    "Freezes",
    "Corrected",
    "Nominal n",
    "Real r",
    "Impact of n",
    "Impact of r",
    "Notional s.d.",
]
RESULT_NOTE = (
    "Brackets hold 95% intervals, which include the uncertainty of any estimated error correction. An impact is how "
    "much the rigidity raises average wage growth (the sweep-up)."
)


def details(view: View, columns: int = 3) -> list[Block]:
    """`columns` is how many years stand side by side."""
    several = len(view.fit.years) > 1
    cards = [_over_years(view)] if several else []
    cards += [six_moments_card(view)] if view.earnings else [_simple(view), _shape(view)]
    cards += [_groups(view)] if view.group_fits else []
    cards += [_every_year(view, columns)] if several else []
    return [*cards, _results(view), alternatives_card(view), _error(view), _ledger(view)]


def result_rows(view: View) -> list[tuple[int | None, list[str]]]:
    """The table of estimates as text: a row for each year if there are several, then the pooled one."""
    fit, rows = view.fit, []
    for year in [*(fit.years if len(fit.years) > 1 else ()), None]:
        shown = fit.evaluate(year)
        label = str(year or ("Pooled" if len(fit.years) > 1 else "All" if fit.years == (UNDATED,) else fit.years[0]))
        freezes = [percent(float(fit.observed.zero_shares(s)), 1) for s in (shown.observed, shown.corrected)]
        estimates = [_with_interval(fit.interval(name, year)) for name in ("nominal", "real")]
        sizes = [percent(shown.nominal_impact, 2), percent(shown.real_impact, 2), percent(shown.notional_sd, 1)]
        rows.append((year, [label, f"{shown.cells.counts.sum():,.0f}", *freezes, *estimates, *sizes]))
    return rows


def _with_interval(interval: Interval) -> str:
    return f"{percent(interval.estimate)} [{number(100 * interval.low, 0)}, {number(100 * interval.high, 0)}]"


def _results(view: View) -> Block:
    def remarks(year: int | None) -> str:
        own = [n.brief for n in view.fit.notes if n.years is not None and n.concerns(year) and n.about != ("error",)]
        return "; ".join(dict.fromkeys(own))

    rows = [[*cells, html.Span(remarks(year), className="remark")] for year, cells in result_rows(view)]
    shown = table([*RESULT_HEADER, "Cautions"], rows, "Estimates by year", text_columns=(0, len(RESULT_HEADER)))
    note = f"{RESULT_NOTE} Fit of the pooled model: {view.fit.test(None)}. {short_source(view)}"
    return card("The estimates", shown, html.P(note, className="source"), wide=True, id="card-results")


def _over_years(view: View) -> Block:
    fit, searched = view.fit, view.fit.settings.breaks == "search"
    lines = "The dotted lines are the pooled estimates." + " A search found no break significant at 5%." * searched
    if fit.period.any():
        found = zip(fit.periods().to_numpy(), fit.by_period.nominal, fit.by_period.real)
        periods = [
            f"{list_years(range(int(row[0]), int(row[1]) + 1))}: n {_with_interval(n)}, r {_with_interval(r)}"
            for row, n, r in found
        ]
        lines = f"Bands are the sub-periods{', found by a search at 5%' * searched}. {'; '.join(periods)}."
    return chart_card(
        "Rigidity year by year",
        f"Each year on its own, with 95% intervals. {lines}",
        estimate_figures.over_years(view.fit),
        short_source(view),
        "years",
    )


def _simple(view: View) -> Block:
    return chart_card(
        "Simple measures beside the model",
        "Simple n is freezes over freezes and cuts. Simple r compares the shares below expected inflation and as far "
        "above the median; it is missing where inflation is unknown or above the median.",
        estimate_figures.simple_against_model(view.fit),
        f"{short_source(view)} Simple measures of Dickens et al. (2007); the CSV adds their 2006 variant of r.",
        "simple",
        height=360,
    )


def _shape(view: View) -> Block:
    year = view.year if view.year is not None or len(view.fit.years) == 1 else view.fit.years[-1]
    shown = view.fit.evaluate(year)
    fits = fit_upper_tail(shown.cells, shown.observed, float(shown.cells.effective.sum()))
    return chart_card(
        "Why a Weibull, not a normal curve" + (f" ({year})" if year else ""),
        f"Both are fitted to the raises above the median, which rigidity leaves alone. Weibull: {fits.weibull_test}. "
        f"Normal: {fits.normal_test}.",
        distribution_figures.upper_tail(shown.cells, shown, fits),
        f"{short_source(view)} After Dickens et al. (2006), Appendix A.",
        "shape",
        height=360,
    )


def _every_year(view: View, columns: int) -> Block:
    years = view.fit.years
    columns = 2 if len(years) == 4 else min(columns, len(years))
    return chart_card(
        "Every year",
        "The distributions at each year's own estimates, on the same axes.",
        distribution_figures.small_multiples(years, [view.fit.evaluate(year) for year in years], columns),
        short_source(view),
        "every-year",
        height=80 + 180 * -(-len(years) // columns),
        wide=True,
    )


def _groups(view: View) -> Block:
    fits = {"Everyone": view.whole_fit} | {
        label + " " * (label == "Everyone"): fit for label, fit in view.groups.items()
    }
    remarks = [f"{label}: {why}" for label, why in view.group_fits.items() if isinstance(why, str)]
    for label in view.groups:
        group = view.choose(label, None)
        if briefs := dict.fromkeys(flags(group, "nominal", None) + flags(group, "real", None)):
            remarks.append(f"{label}: {', '.join(briefs)}.")
    return chart_card(
        f"Rigidity by {view.whole.by}",
        "Pooled estimates with 95% intervals. Each group has its own error correction.",
        estimate_figures.by_group(fits),
        " ".join([short_source(view.choose(None, None)), *remarks]),
        "groups",
        height=90 + 46 * len(fits),
        wide=True,
    )


def _error(view: View) -> Block:
    error = view.fit.error_fit
    if error is None:
        return None
    model, (p, c, a) = error.model, error.standard_errors[:3]
    rows = [
        [LABELS["share_error_free"].capitalize(), percent(model.share_error_free, 1), percent(p, 1) if p else "–"],
        [LABELS["error_probability"].capitalize(), percent(model.probability, 1), percent(c, 1) if c else "–"],
        [LABELS["error_shape"].capitalize(), number(model.shape), number(a) if a else "–"],
        ["Error size, mean of the years", percent(model.scale, 1), "–"],
    ]
    text = "An error raises one year's change and lowers the next, so reversals reveal it."
    if error.test:
        text += f" Changes free of error: {span(error.clean_share)}. Over-identification test: {error.test}."
    shown = table(["Parameter", "Value", "Standard error"], rows, "Error parameters")
    return card("The measurement error", html.P(text, className="lede"), shown, id="card-error")


def ledger_table(ledger: Mapping[str, int]) -> Block:
    rows = [[LEDGER[name], f"{count:,}"] for name, count in ledger.items() if count or name == "kept"]
    return table(["What became of the rows", "Rows"], rows, "Sample ledger")


def _ledger(view: View) -> Block:
    if not view.fit.ledger:
        return None
    return card(
        "The sample", html.P(view.dataset.reading, className="lede"), ledger_table(view.fit.ledger), id="card-ledger"
    )
