"""Everything below the lead chart that depends on the estimates alone."""

from math import ceil, isfinite
from typing import NamedTuple

from dash import html

from wagerigidity.components.distributions import distribution_figures, estimate_figures
from wagerigidity.components.distributions.checks import alternatives_card, six_moments_card
from wagerigidity.components.distributions.lead import flags, short_source
from wagerigidity.components.distributions.sample_tables import ledger_table, linking_table
from wagerigidity.components.distributions.state import View
from wagerigidity.components.distributions.verdict_cards import models_card, verdict_card, verdict_table
from wagerigidity.components.ui.blocks import Block, card, chart_card, number, percent, span, table, without_flags
from wagerigidity.estimation.common import Interval, list_years
from wagerigidity.estimation.wages.checks.goodness import fit_upper_tail
from wagerigidity.estimation.wages.error.model import ERROR_PROBABILITY, ERROR_SHAPE, SHARE_ERROR_FREE
from wagerigidity.estimation.wages.result import Fit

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
_INTERVALS_NOTE = "Brackets hold 95% intervals that take the model to be right, and allow for any estimated error."
_IMPACT_NOTE = "An impact is how much the rigidity raises average wage growth (the sweep-up)."


class ResultRow(NamedTuple):
    """A row of the table of estimates. The pooled one has no year."""

    year: int | None
    cells: list[str]


def result_note(view: View) -> str:
    return f"{_INTERVALS_NOTE} {_IMPACT_NOTE}" if view.fit.observed.sized else _IMPACT_NOTE


def details(view: View, tab: str, columns: int = 3) -> list[Block]:
    """The cards of one tab. `columns` is how many years stand side by side."""
    if tab == "verdict":
        return [verdict_card(view)]
    if tab == "years":
        return _years(view, columns)
    if tab == "compare":
        return [_groups(view)] if view.group_fits else []
    if tab == "fit":
        return [six_moments_card(view)] if view.earnings else [_simple(view), _shape(view)]
    if tab == "checks":
        return [models_card(view), alternatives_card(view)]
    if tab == "data":
        return [_error(view), _ledger(view), _linking(view)]
    return []


def _years(view: View, columns: int) -> list[Block]:
    if len(view.fit.years) > 1:
        return [_over_years(view), verdict_table(view), _results(view), _every_year(view, columns)]
    return [verdict_table(view), _results(view)]


def result_rows(view: View) -> list[ResultRow]:
    """The table of estimates as text: a row for each year if there are several, then the pooled one."""
    fit = view.fit
    years = [*fit.years, None] if len(fit.years) > 1 else [None]
    return [_result_row(view, year) for year in years]


def _result_row(view: View, year: int | None) -> ResultRow:
    fit = view.fit
    shown = fit.evaluate(year)
    cells = [
        view.year_label(year),
        number(shown.cells.known_counts.sum(), 0),
        percent(float(fit.observed.zero_shares(shown.observed)), 1),
        percent(float(fit.observed.zero_shares(shown.corrected)), 1),
        _with_interval(fit.interval("nominal", year)),
        _with_interval(fit.interval("real", year)),
        percent(shown.nominal_impact, 2),
        percent(shown.real_impact, 2),
        percent(shown.notional_sd, 1),
    ]
    return ResultRow(year, cells)


def _with_interval(interval: Interval) -> str:
    if not isfinite(interval.low):
        return percent(interval.estimate)
    digits = int(round(100 * interval.low) == round(100 * interval.high) and interval.low != interval.high)
    ends = f"{number(100 * interval.low, digits)}, {number(100 * interval.high, digits)}"
    return f"{percent(interval.estimate, digits)} [{ends}]"


def _results(view: View) -> Block:
    rows = [[*row.cells, _row_cautions(view.fit, row.year)] for row in result_rows(view)]
    shown = table([*RESULT_HEADER, "Cautions"], rows, "Estimates by year", text_columns=(0, len(RESULT_HEADER)))
    note = f"{result_note(view)} Fit of the pooled model: {view.fit.test(None)}. {short_source(view)}"
    return card(
        f"{view.fit.settings.model_name.capitalize()} alone",
        shown,
        html.P(note, className="source"),
        wide=True,
        id="card-results",
    )


def _row_cautions(fit: Fit, year: int | None) -> Block:
    """The cautions peculiar to one row, apart from those about measurement error alone."""
    dated = [note for note in fit.notes if note.years is not None and note.concerns(year)]
    briefs = dict.fromkeys(note.brief for note in dated if note.about != ("error",))
    return html.Span("; ".join(briefs), className="remark")


def _over_years(view: View) -> Block:
    return chart_card(
        title="Rigidity year by year",
        explanation=f"Each year on its own. {_about_marks(view.fit)} {_about_periods(view.fit)}",
        figure=estimate_figures.over_years(view.fit),
        source=short_source(view),
        name="years",
        wide=True,
    )


def _about_marks(fit: Fit) -> str:
    model = fit.settings.model_name
    if fit.reached is None:
        return f"Marks are {model}, with 95% intervals."
    return f"Bars are the verdicts' ranges, and solid marks their estimates if known. Open marks are {model}."


def _about_periods(fit: Fit) -> str:
    """What the lines or bands behind the yearly estimates stand for."""
    searched = fit.settings.breaks == "search"
    if not fit.rigidity.period.any():
        text = "The dotted lines are that model's pooled estimates."
        if searched:
            text += " A search found no break significant at 5%."
        return text

    periods = []
    found = fit.rigidity.by_period
    for period, nominal, real in zip(fit.periods().to_dict("records"), found.nominal, found.real):
        years = list_years(range(int(period["first"]), int(period["last"]) + 1))
        periods.append(f"{years}: n {_with_interval(nominal)}, r {_with_interval(real)}")
    origin = ", found by a search at 5%" if searched else ""
    return f"Bands are the sub-periods{origin}. {'; '.join(periods)}."


def _simple(view: View) -> Block:
    return chart_card(
        title="Simple measures beside the model",
        explanation=(
            "Simple n is freezes over freezes and cuts. Simple r compares the shares below expected inflation and as "
            "far above the median; it is missing where inflation is unknown or above the median."
        ),
        figure=estimate_figures.simple_against_model(view.fit),
        source=f"{short_source(view)} Simple measures of Dickens et al. (2007); the CSV adds their 2006 variant of r.",
        name="simple",
        height=360,
    )


def _shape(view: View) -> Block:
    # The shapes are fitted to a single year: the last, unless one is chosen.
    year = view.year
    if year is None and len(view.fit.years) > 1:
        year = view.fit.years[-1]
    shown = view.fit.evaluate(year)
    fits = fit_upper_tail(shown.cells, shown.observed, float(shown.cells.effective.sum()))
    tests = f" Weibull: {fits.weibull_test}. Normal: {fits.normal_test}." if shown.cells.sized else ""
    return chart_card(
        title="Why a Weibull, not a normal curve" + (f" ({year})" if year else ""),
        explanation=f"Both are fitted to the raises above the median, which rigidity leaves alone.{tests}",
        figure=distribution_figures.upper_tail(shown.cells, shown, fits),
        source=f"{short_source(view)} After Dickens et al. (2006), Appendix A.",
        name="shape",
        height=360,
    )


def _every_year(view: View, columns: int) -> Block:
    years = view.fit.years
    columns = 2 if len(years) == 4 else min(columns, len(years))
    return chart_card(
        title="Every year",
        explanation="The distributions at each year's own estimates, on the same axes.",
        figure=distribution_figures.small_multiples(years, [view.fit.evaluate(year) for year in years], columns),
        source=short_source(view),
        name="every-year",
        height=80 + 180 * ceil(len(years) / columns),
        wide=True,
    )


def _groups(view: View) -> Block:
    fits = {"Everyone": view.whole_fit}
    for label, fit in view.groups.items():
        # A group that is itself called Everyone must not replace the whole sample.
        fits["Everyone " if label == "Everyone" else label] = fit

    remarks = [f"{label}: {why}" for label, why in view.group_fits.items() if isinstance(why, str)]
    for label in view.groups:
        group = view.choose(label, None)
        briefs = dict.fromkeys(flags(group, "nominal", None) + flags(group, "real", None))
        if briefs:
            remarks.append(f"{label}: {', '.join(briefs)}.")
    return chart_card(
        title=f"Rigidity by {view.whole.by}",
        explanation=f"All years pooled. {_about_marks(view.whole_fit)} Each group has its own error correction.",
        figure=estimate_figures.by_group(fits),
        source=" ".join([short_source(view.choose(None, None)), *remarks]),
        name="groups",
        height=90 + 46 * len(fits),
        wide=True,
    )


def _error(view: View) -> Block:
    error = view.fit.error_fit
    if error is None:
        return None
    model = error.model
    error_free_se, probability_se, shape_se = error.form_standard_errors.values()

    def share_row(label: str, share: float, standard_error: float) -> list[str]:
        return [label, percent(share, 1), percent(standard_error, 1) if standard_error else "–"]

    rows = [
        share_row(SHARE_ERROR_FREE.title, model.share_error_free, error_free_se),
        share_row(ERROR_PROBABILITY.title, model.probability, probability_se),
        [ERROR_SHAPE.title, number(model.shape), number(shape_se) if shape_se else "–"],
        ["Error size, mean of the years", percent(model.scale, 1), "–"],
    ]
    text = "An error raises one year's change and lowers the next, so reversals reveal it."
    if error.test:
        text += f" Changes free of error: {span(error.clean_share)}. Over-identification test: {error.test}."
    shown = table(["Parameter", "Value", "Standard error"], rows, "Error parameters")
    return card("The measurement error", html.P(text, className="lede"), shown, id="card-error")


def _ledger(view: View) -> Block:
    if not view.fit.ledger and not view.dataset.skipped:
        return None
    reading = html.P(without_flags(view.dataset.reading), className="lede")
    return card("The sample", reading, ledger_table(view.fit.ledger, view.dataset), id="card-ledger")


def _linking(view: View) -> Block:
    if not view.dataset.links:
        return None
    return card("Workers matched from year to year", linking_table(view.dataset), wide=True, id="card-linking")
