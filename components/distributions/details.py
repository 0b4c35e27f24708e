"""Everything below the lead chart that depends on the estimates alone."""

from typing import NamedTuple

from dash import html

from wagerigidity.components.distributions import charts
from wagerigidity.components.distributions.checks import alternatives_card, six_moments_card
from wagerigidity.components.distributions.sample_tables import counts_table, ledger_table, linking_table
from wagerigidity.components.distributions.state import View
from wagerigidity.components.distributions.verdict_cards import models_card, verdict_card, verdict_table
from wagerigidity.components.distributions.wording import with_interval
from wagerigidity.components.ui.blocks import Block, card, card_of, table
from wagerigidity.components.ui.words import number, percent, span, without_flags
from wagerigidity.estimation.wages.error.model import ERROR_PROBABILITY, ERROR_SHAPE, SHARE_ERROR_FREE
from wagerigidity.estimation.wages.saved.disclosure import FEW_AT_ZERO
from wagerigidity.results.wages import Fit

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
        return [_groups(view)] if view.whole.groups else []
    if tab == "fit":
        return [six_moments_card(view)] if view.earnings else _simple_and_shape(view)
    if tab == "checks":
        return [models_card(view), alternatives_card(view)]
    if tab == "data":
        return [_error(view), _ledger(view), _linking(view), _released_cells(view)]
    return []


def _years(view: View, columns: int) -> list[Block]:
    tables = [verdict_table(view), _results(view)]
    if len(view.fit.years) == 1:
        return tables
    over_years = charts.over_years(view.fit, view.source)
    every_year = charts.every_year(view.fit, view.source, columns)
    return [card_of(over_years), *tables, card_of(every_year)]


def _groups(view: View) -> Block:
    return card_of(charts.groups(view.whole, view.choose(group=None, year=None).source))


def _simple_and_shape(view: View) -> list[Block]:
    if not charts.has_simple(view.fit):
        return []
    simple = charts.simple(view.fit, view.source)
    if not charts.has_shape(view.fit):
        return [card_of(simple)]
    return [card_of(simple, wide=False), card_of(charts.shape(view.fit, view.source, view.year), wide=False)]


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
        with_interval(fit.interval("nominal", year)),
        with_interval(fit.interval("real", year)),
        percent(shown.nominal_impact, 2),
        percent(shown.real_impact, 2),
        percent(shown.notional_sd, 1),
    ]
    return ResultRow(year, cells)


def _results(view: View) -> Block:
    rows = [[*row.cells, _row_cautions(view.fit, row.year)] for row in result_rows(view)]
    shown = table([*RESULT_HEADER, "Cautions"], rows, "Estimates by year", text_columns=(0, len(RESULT_HEADER)))
    note = f"{result_note(view)} Fit of the pooled model: {view.fit.test(None)}. {view.source}"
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


def _released_cells(view: View) -> Block:
    """What a disclosure officer has to check."""
    if view.fit.min_cell is None:
        return None
    text = (
        f"Every count behind these charts and tables. Each cell has at least {view.fit.min_cell} workers. With "
        "weights, a count is the cell's share times the year's changes."
    )
    if FEW_AT_ZERO in view.fit.notes:
        text += f" {FEW_AT_ZERO.text}"
    shown = [counts_table(view.fit.observed, "Counts by cell")]
    for label, group in view.fit.fitted_groups.items():
        shown += [html.H3(label), counts_table(group.observed, f"Counts by cell: {label}")]
    return card("The cells released", html.P(text, className="lede"), *shown, wide=True, id="card-cells")
