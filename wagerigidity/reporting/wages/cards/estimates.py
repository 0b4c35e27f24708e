"""The tables of verdicts and of one model's estimates."""

from wagerigidity.estimation.notices import Notice, briefs_of, folded_cautions, most_serious_first
from wagerigidity.estimation.wages.evaluation import evaluate
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.verdicts.result import TITLES, Verdict
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, card_of, cautions, table, warning_list
from wagerigidity.reporting.glossary import linked
from wagerigidity.reporting.wages import charts
from wagerigidity.reporting.wages.sentences import in_words, with_interval, with_status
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


VERDICT_NOTE = (
    "A verdict is the best-supported estimate, with a range that covers sampling error and every credible model and "
    "treatment of the data. It is firm, loose or unknown."
)


def verdict_card(view: FitView) -> Block:
    """Until the verdicts are reached it holds just the warnings."""
    verdicts = view.verdicts
    notices = [notice for notice in most_serious_first(view.fit.notices) if notice.concerns(view.year)]
    if verdicts is None:
        return cautions(notices)

    folded = folded_cautions(notices, view.year, order=list(verdicts.in_order()))
    parts = [_verdict(name, verdict, folded[name]) for name, verdict in verdicts.in_order().items()]
    others = [notice for notice in notices if not any(notice in under for under in folded.values())]
    if others:
        title = f"About {view.fit.settings.model_name} and the data ({len(others)})"
        parts.append(html.Details([html.Summary(title), warning_list(others)], className="folded"))
    about = linked("Each [verdict](verdict) covers sampling error, and every model and reading of the data that fits. ")
    about.append(html.Span(["New to this? ", html.A("Take the short lessons", href="learn"), "."], className="online"))
    return card("How sure is each number?", *parts, lede=about, wide=True, id="cautions")


def _verdict(name: str, verdict: Verdict, notices: list[Notice]) -> Block:
    status = html.Span(str(verdict.status), className=f"status-word {verdict.status}")
    parts = [html.H3([f"{TITLES[name]}: {in_words(verdict)} ", status]), html.P(verdict.reason)]
    if notices:
        briefs = ", ".join(briefs_of(notices))
        parts.append(html.Details([html.Summary(f"Cautions: {briefs}"), warning_list(notices)], className="folded"))
    return html.Div(parts, className=f"verdict {name}")


def models_card(view: FitView) -> Block:
    verdicts = view.verdicts
    if verdicts is None or verdicts.models.empty:
        return None
    return card_of(charts.models(verdicts, view.source))


def verdict_rows(view: FitView) -> list[list[str]]:
    """A header, a row for each year if there are several, and the pooled one."""
    fit = view.fit
    assert fit.reached is not None
    model = fit.settings.model_name.removeprefix("the ").capitalize()
    rows = [["Year", *TITLES.values(), f"{model}: n", f"{model}: r"]]
    for year in view.table_years:
        verdicts = [with_status(verdict) for verdict in fit.reached.of(year).values()]
        beside = [percent(fit.interval(name, year).estimate) for name in ("nominal", "real")]
        rows.append([view.year_label(year), *verdicts, *beside])
    return rows


def verdict_table(view: FitView) -> Block:
    if view.verdicts is None:
        return None
    header, *rows = verdict_rows(view)
    shown = table(header, rows, "Verdicts by year", text_columns=range(4))
    return card("The verdicts", shown, note=f"{VERDICT_NOTE} {view.source}", wide=True, id="card-verdicts")
