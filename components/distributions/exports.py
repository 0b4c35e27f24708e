"""Results to take away: tables, a report, and the Python that reproduces the screen."""

from collections.abc import Mapping
from dataclasses import fields

import pandas as pd
from dash import html

from wagerigidity.components.distributions import distribution_figures, lead
from wagerigidity.components.distributions.checks import wages_card
from wagerigidity.components.distributions.details import RESULT_HEADER, RESULT_NOTE, details, result_rows
from wagerigidity.components.distributions.state import View, settings_of
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, card, cautions, chart_footer, graph
from wagerigidity.components.ui.take_away import Results, Variable, call
from wagerigidity.data.wages.inflation import format_inflation
from wagerigidity.estimation.wages.sample.panel import LEDGER
from wagerigidity.estimation.wages.settings import Settings


def results(view: View) -> Results:
    fit = view.fit
    sheets = {
        "Estimates": _estimates(view),
        "Distributions": fit.evaluate(view.year, **view.changes or {}).table(),
        "Sub-periods": fit.periods(),
        "Other estimators": fit.alternatives().astype({"year": float}),
        "Ledger": pd.DataFrame([(LEDGER[name], count) for name, count in fit.ledger.items()], columns=["fate", "rows"]),
    }
    printed = [RESULT_HEADER, *(cells for _, cells in result_rows(view))]
    notes = [RESULT_NOTE, lead.method(view)]
    return Results(
        lead.data_name(view), sheets, printed, _settings(view), notes, fit.warnings, snippet(view), lambda: _cards(view)
    )


def snippet(view: View) -> str:
    settings, usual = settings_of(view.request), Settings()
    given = {f.name: value for f in fields(Settings) if (value := getattr(settings, f.name)) != getattr(usual, f.name)}
    if view.upload:
        data = call("wr.read", view.upload.name, **(view.upload.use or {}).get("options", {}))
    else:
        data = call("wr.load_example", view.request["data"])
    lines = [
        "import wagerigidity as wr\n",
        f"data = {data}" + (f".groups[{view.group!r}]" if view.group is not None else ""),
        "result = " + call("wr.fit", Variable("data"), **given),
        "shown = " + call("result.evaluate", *[view.year] if view.year else [], **view.changes or {}),
        "print(result.summary())",
        "print(shown.table())",
    ]
    return "\n".join(lines)


def _estimates(view: View) -> pd.DataFrame:
    """Every group's estimates: each year alone, then each year within the pooled fit."""
    frames = []
    for label, fit in [(None, view.whole_fit), *view.groups.items()]:
        for pooled in (False, True):
            frame = fit.table(pooled).join(fit.simple().add_prefix("simple_")).reset_index()
            frame["cautions"] = [
                "; ".join(dict.fromkeys(n.brief for n in fit.notes if n.concerns(None if pooled else year)))
                for year in fit.years
            ]
            frame["year"] = frame["year"].where(frame["year"] > 0)
            about = {"data": lead.data_name(view.choose(None, None))} | (
                {"group": label or "(everyone)"} if view.groups else {}
            )
            frames.append(pd.DataFrame(about | {"fit": "pooled" if pooled else "yearly"}, frame.index).join(frame))
    return pd.concat(frames, ignore_index=True)


def _settings(view: View) -> dict[str, str]:
    settings = view.fit.settings
    rates = settings.inflation
    inflation = (
        "not given" if rates is None else format_inflation(rates) if isinstance(rates, Mapping) else f"{100 * rates:g}"
    )
    return {
        "Data": lead.data_name(view),
        "Source": view.dataset.source,
        "Reading": view.dataset.reading,
        "Method": settings.method,
        "Inflation (%)": inflation.removeprefix("0: "),
        "Band round inflation (points)": f"{100 * settings.inflation_band:g}",
        "Cap on its spread (points)": f"{100 * settings.max_inflation_spread:g}",
        "Month weights": ", ".join(f"{weight:.3g}" for weight in settings.month_weights or ()),
        "Breaks": view.request["breaks"],
        "Locked": format_locks(settings.locks).replace(",", ", "),
        "Sliders moved": format_locks(view.changes or {}).replace(",", ", "),
    }


def _cards(view: View) -> list[Block]:
    estimate, shown = view.fit.evaluate(view.year), view.fit.evaluate(view.year, **view.changes or {})
    chart = graph(distribution_figures.distributions(shown, estimate), height=460)
    residuals = graph(distribution_figures.residuals(shown, estimate), height=300)
    return [
        html.Section(
            [lead.headline(view, shown), chart, chart_footer(lead.method(view), "distributions")], className="card wide"
        ),
        wages_card(view, shown, estimate),
        cautions(view.fit.warnings),
        card("Where the model misses", residuals, chart_footer(lead.short_source(view), "residuals")),
        *details(view),
    ]
