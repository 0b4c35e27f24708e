"""What can be taken away from the page, and from the library's result."""

from dataclasses import asdict, replace
from typing import Any

import pandas as pd
from dash import html

from wagerigidity.components.macro import cards, paper
from wagerigidity.components.macro.charts import printed_for
from wagerigidity.components.macro.state import TICKS, View, request_in
from wagerigidity.components.macro.views import Lead, Showing, headline, lead
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, chart_footer, graph
from wagerigidity.components.ui.exported import Results, call
from wagerigidity.components.ui.words import caution_note
from wagerigidity.data.macro.examples import USUAL_EXAMPLE
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.variables import Construction
from wagerigidity.results.macro import MacroFit

_SHORT_NOTE = "* At a bound. Correlations are one step ahead, and recursive in brackets."


def results(view: View, showing: Showing, other: MacroFit | str) -> Results:
    """`other` is the view's twin, with or without the funds rate."""
    shown = view.fit.evaluate(**view.parameters)
    found = lead(view, shown, showing)
    return replace(_without_snippet(view, shown, found, other), snippet=snippet(view, found))


def of_fit(fit: MacroFit) -> Results:
    ticks = ",".join(name for name in TICKS if getattr(fit.choices, name, False))
    view = View(request_in({}) | {"ticks": ticks}, uploads=[], fit=fit)
    shown = fit.evaluate()
    return _without_snippet(view, shown, lead(view, shown, Showing()), other=None)


def _without_snippet(view: View, shown: Paths, found: Lead, other: MacroFit | str | None) -> Results:
    fit = view.fit
    quarters = pd.DataFrame({"quarter": fit.quarters.astype(str)})
    paths = quarters.join(shown.table().reset_index(drop=True))
    settings = {
        "Data": view.source,
        "Choices": view.request["ticks"],
        "Locked": format_locks(fit.locks),
        "Sliders moved": format_locks(view.changes),
    }
    return Results(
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
        notes=[_SHORT_NOTE, *caution_note(note.brief for note in fit.notes), view.source],
        warnings=fit.warnings,
        cards=lambda: _report_cards(view, shown, found, other),
    )


def snippet(view: View, found: Lead) -> str:
    """Python that reproduces the screen. It names only the choices that are not the defaults."""
    defaults = asdict(Construction())
    given: dict[str, Any] = {name: value for name, value in asdict(view.fit.choices).items() if value != defaults[name]}
    if "with_bundled" in view.request["ticks"]:
        given["with_bundled"] = True
    if view.request["example"] != USUAL_EXAMPLE and (not view.uploads or "with_bundled" in given):
        given["example"] = view.request["example"]
    if view.fit.locks:
        given["locks"] = dict(view.fit.locks)
    for upload in view.uploads:
        given |= upload.options
    files = [upload.name for upload in view.uploads]
    lines = [
        "import wagerigidity as wr\n",
        "result = " + call("wr.fit_macro", *files, **given),
        "shown = " + call("result.evaluate", **view.parameters),
        "print(result.summary())",
        f"print({call('result.durations', **view.calibration)})",
        f"print({found.code})",
    ]
    return "\n".join(lines)


def _report_cards(view: View, shown: Paths, found: Lead, other: MacroFit | str | None) -> list[Block]:
    first = [
        headline(view, shown, found),
        graph(found.chart.figure, height=found.chart.height),
        chart_footer(found.chart.source, "paths"),
    ]
    return [
        html.Section(first, className="card lead"),
        *cards.details(view, "estimates", other, narrow=False),
        cards.cross_card(view, shown),
        *(card for tab in ("fit", "paper", "data") for card in cards.details(view, tab, other, narrow=False)),
    ]
