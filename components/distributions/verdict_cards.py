"""The verdicts with their reasons and cautions, the models behind them, and their table by year."""

from dash import html

from wagerigidity.components.distributions import charts
from wagerigidity.components.distributions.state import View
from wagerigidity.components.distributions.wording import in_words
from wagerigidity.components.ui.blocks import Block, card, card_of, table, warning_list
from wagerigidity.components.ui.glossary import linked
from wagerigidity.components.ui.words import percent
from wagerigidity.estimation.common import Note
from wagerigidity.estimation.wages.checks.verdicts.result import TITLES, Verdict
from wagerigidity.estimation.wages.checks.verdicts.seriousness import folded_cautions, most_serious_first

VERDICT_NOTE = (
    "A verdict is the best-supported estimate, with a range that covers sampling error and every credible model and "
    "treatment of the data. It is firm, loose or unknown."
)


def verdict_card(view: View) -> Block:
    """Until the verdicts are reached it holds just the warnings."""
    verdicts = view.verdicts
    notes = [note for note in most_serious_first(view.fit.notes) if note.concerns(view.year)]
    if verdicts is None:
        return card("Before you quote these numbers", _listed(notes), wide=True, id="cautions") if notes else None

    folded = folded_cautions(notes, view.year, order=list(verdicts.in_order()))
    parts = [_verdict(name, verdict, folded[name]) for name, verdict in verdicts.in_order().items()]
    others = [note for note in notes if not any(note in under for under in folded.values())]
    if others:
        title = f"About {view.fit.settings.model_name} and the data ({len(others)})"
        parts.append(html.Details([html.Summary(title), _listed(others)], className="folded"))
    about = linked("Each [verdict](verdict) covers sampling error, and every model and reading of the data that fits. ")
    about.append(html.Span(["New to this? ", html.A("Take the short lessons", href="learn"), "."], className="online"))
    return card("How sure is each number?", html.P(about, className="lede"), *parts, wide=True, id="cautions")


def _verdict(name: str, verdict: Verdict, cautions: list[Note]) -> Block:
    status = html.Span(str(verdict.status), className=f"status-word {verdict.status}")
    parts = [html.H3([f"{TITLES[name]}: {in_words(verdict)} ", status]), html.P(verdict.reason)]
    if cautions:
        briefs = ", ".join(dict.fromkeys(note.brief for note in cautions))
        parts.append(html.Details([html.Summary(f"Cautions: {briefs}"), _listed(cautions)], className="folded"))
    return html.Div(parts, className=f"verdict {name}")


def _listed(notes: list[Note]) -> Block:
    return warning_list(note.text for note in notes)


def models_card(view: View) -> Block:
    verdicts = view.verdicts
    if verdicts is None or verdicts.models.empty:
        return None
    return card_of(charts.models(verdicts, view.source))


def verdict_rows(view: View) -> list[list[str]]:
    """A header, a row for each year if there are several, and the pooled one."""
    fit = view.fit
    assert fit.reached is not None
    model = fit.settings.model_name.removeprefix("the ").capitalize()
    rows = [["Year", *TITLES.values(), f"{model}: n", f"{model}: r"]]
    for year in [*fit.years, None] if len(fit.years) > 1 else [None]:
        verdicts = [f"{in_words(verdict)}, {verdict.status}" for verdict in fit.reached.of(year).values()]
        beside = [percent(fit.interval(name, year).estimate) for name in ("nominal", "real")]
        rows.append([view.year_label(year), *verdicts, *beside])
    return rows


def verdict_table(view: View) -> Block:
    if view.verdicts is None:
        return None
    header, *rows = verdict_rows(view)
    shown = table(header, rows, "Verdicts by year", text_columns=range(4))
    note = html.P(f"{VERDICT_NOTE} {view.source}", className="source")
    return card("The verdicts", shown, note, wide=True, id="card-verdicts")
