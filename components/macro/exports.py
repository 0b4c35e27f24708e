"""What can be taken away from the page."""

from dataclasses import asdict
from typing import Any

import pandas as pd
from dash import html

from wagerigidity.components.macro import cards, figures, paper
from wagerigidity.components.macro.state import View
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import (
    Block,
    chart_footer,
    graph,
)
from wagerigidity.components.ui.take_away import Results, call, caution_note
from wagerigidity.estimation.macro.paths import Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.macro.variables import Construction

_SHORT_NOTE = "* At a bound. Correlations are one step ahead, and recursive in brackets."


def results(view: View, other: MacroFit | str) -> Results:
    """`other` is the view's twin, with or without the funds rate."""
    fit = view.fit
    shown = fit.evaluate(**view.parameters)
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
        sheets={"Estimates": fit.table().reset_index(), "Paths": paths, "Profiles": fit.profiles},
        printed=paper.estimate_rows(fit, paper.printed_for(fit)),
        settings=settings,
        notes=[_SHORT_NOTE, *caution_note(note.brief for note in fit.notes), view.source],
        warnings=fit.warnings,
        snippet=snippet(view),
        cards=lambda: _report_cards(view, shown, other),
    )


def snippet(view: View) -> str:
    """Python that reproduces the screen. It names only the choices that are not the defaults."""
    defaults = asdict(Construction())
    given: dict[str, Any] = {name: value for name, value in asdict(view.fit.choices).items() if value != defaults[name]}
    if "with_bundled" in view.request["ticks"]:
        given["with_bundled"] = True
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
        "print(shown.table())",
    ]
    return "\n".join(lines)


def _report_cards(view: View, shown: Paths, other: MacroFit | str) -> list[Block]:
    lead = [
        cards.headline(view, shown),
        graph(figures.paths(shown), height=560),
        chart_footer(f"{view.source} {cards.PATHS_METHOD}", "paths"),
    ]
    return [
        html.Section(lead, className="card lead"),
        *cards.details(view, "estimates", other, narrow=False),
        cards.cross_card(view, shown),
        *(card for tab in ("fit", "paper", "data") for card in cards.details(view, tab, other, narrow=False)),
    ]
