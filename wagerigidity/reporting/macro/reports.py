"""The wage and price model as text, JSON, tables and a report."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import records
from wagerigidity.estimation.macro import scenarios
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.notices import briefs_of
from wagerigidity.estimation.overview import Overview
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, chart_footer
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.html import Plot
from wagerigidity.reporting.macro import cards, charts, paper
from wagerigidity.reporting.macro.charts import printed_for
from wagerigidity.reporting.macro.view import Lead, MacroView, Showing, lead
from wagerigidity.reporting.reporter import Reporter, Say, warnings_in_json, with_warnings
from wagerigidity.reporting.words import caution_note, format_locks


def summary(fit: MacroFit, say: Say) -> str:
    as_number = "{:.4f}".format
    durations = [f"Months between changes of {name}: {months}" for name, months in fit.durations().items()]
    paragraphs = [
        f"{fit.sample}, VAR({fit.lags}), {len(fit.draws)} resamples",
        fit.table().to_string(float_format=as_number),
        fit.evaluate().correlations().to_string(float_format=as_number),
        f"Wald test: {fit.wald.test}\nThe paper's Q: {fit.wald.q}",
        "\n".join(durations),
    ]
    return with_warnings(paragraphs, fit.notices, say)


def to_dict(fit: MacroFit) -> dict[str, Any]:
    paths = fit.evaluate()
    return {
        "version": 1,
        "sample": {"start": str(fit.quarters[0]), "end": str(fit.quarters[-1]), "lags": fit.lags},
        "parameters": {name: interval.to_dict() for name, interval in fit.parameters.items()},
        "distance": paths.distance,
        "wald": fit.wald.test.to_dict(),
        "q": fit.wald.q.to_dict(),
        "correlations": paths.correlations().to_dict(),
        "months": {name: months.to_dict() for name, months in fit.durations().items()},
        "responses": records(fit.responses()),
        "forecast": records(fit.forecast()),
        "assumptions": [scenarios.IDENTIFICATION, scenarios.REAL_SIDE],
        **warnings_in_json(fit.notices),
    }


def overview(fit: MacroFit) -> Overview:
    months = [f"{name} {interval}" for name, interval in fit.durations().items()]
    return Overview(
        title=f"Wage and price dynamics, {fit.sample}, VAR({fit.lags})",
        lines=[f"Months between changes: {'; '.join(months).replace('nan', 'undefined')}."],
        table=fit.table()[["estimate", "low", "high"]].reset_index(),
        notices=fit.notices,
    )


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


REPORTER = Reporter(summary, to_dict, overview, charts.of_fit, of_fit)
