"""The wage and price model to take away: its tables and its report."""

from dataclasses import asdict

import pandas as pd

from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.notices import briefs_of
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import chart_footer
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.html import Block, Plot
from wagerigidity.reporting.macro import cards, paper
from wagerigidity.reporting.macro.charts import printed_for
from wagerigidity.reporting.macro.view import Lead, MacroView, Showing, lead
from wagerigidity.reporting.words import caution_note, format_locks


def of_fit(fit: MacroFit) -> Export:
    view = MacroView(fit)
    ticks = [name for name, value in asdict(fit.choices).items() if value is True]
    return of_view(view, lead(view, Showing()), ",".join(ticks))


def of_view(view: MacroView, found: Lead, choices: str) -> Export:
    fit = view.fit
    quarters = pd.DataFrame({"quarter": fit.quarters.astype(str)})
    paths = quarters.join(view.shown.table().reset_index(drop=True))
    settings = {
        "Data": view.source,
        "Choices": choices,
        "Locked": format_locks(fit.locks),
        "Sliders moved": format_locks(view.changes),
    }
    return Export(
        name=view.captions.name or f"Wage and price dynamics, {fit.sample}",
        sheets={
            "Estimates": fit.table().reset_index(),
            "Paths": paths,
            "Profiles": fit.profiles,
            "Responses": fit.responses(20, **view.parameters),
            "Forecast": fit.forecast(12, **view.parameters),
        },
        printed=paper.estimate_rows(fit, printed_for(fit)),
        settings=settings,
        footnotes=[paper.SHORT_NOTE, *caution_note(briefs_of(fit.notices)), view.source],
        notices=fit.notices,
        cards=lambda: _report_cards(view, found),
    )


def _report_cards(view: MacroView, found: Lead) -> list[Block]:
    chart = found.chart
    first = [cards.headline(view, found), Plot(chart.figure, chart.height), chart_footer(chart.source, "paths")]
    estimates, *others = (tab.cards(view) for tab in cards.TABS.values())
    return [html.Section(first, className="card lead"), estimates, cards.cross_card(view), others]
