"""The table of one model's estimates, by year."""

from wagerigidity.estimation.notices import briefs_of
from wagerigidity.estimation.wages.evaluation import evaluate
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, table
from wagerigidity.reporting.wages.sentences import with_interval
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import number, percent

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


def result_note(view: FitView) -> str:
    return f"{_INTERVALS_NOTE} {_IMPACT_NOTE}" if view.fit.observed.sized else _IMPACT_NOTE


def result_row(view: FitView, year: int | None) -> list[str]:
    fit = view.fit
    shown = evaluate(fit, year)
    return [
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


def results_card(view: FitView) -> Block:
    rows = [[*result_row(view, year), _row_cautions(view.fit, year)] for year in view.table_years]
    shown = table([*RESULT_HEADER, "Cautions"], rows, "Estimates by year", text_columns=(0, len(RESULT_HEADER)))
    note = f"{result_note(view)} Fit of the pooled model: {view.fit.test(None)}. {view.source}"
    return card(f"{view.fit.settings.model_name.capitalize()} alone", shown, note=note, wide=True, id="card-results")


def _row_cautions(fit: WageFit, year: int | None) -> Block:
    """The cautions peculiar to one row, apart from those about measurement error alone."""
    dated = [notice for notice in fit.notices if notice.years is not None and notice.concerns(year)]
    briefs = briefs_of(notice for notice in dated if notice.kind.affects != ("error",))
    return html.Span("; ".join(briefs), className="remark")
