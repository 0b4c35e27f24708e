"""Results to take away: tables, a report, and the Python that reproduces the screen."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
from dash import html

from wagerigidity.components.distributions import charts, compare, lead, wording
from wagerigidity.components.distributions.checks import following_sliders, robustness_card
from wagerigidity.components.distributions.details import RESULT_HEADER, details, result_note, result_rows
from wagerigidity.components.distributions.error_starts import errors_card
from wagerigidity.components.distributions.lead_figure import USUAL_LAYERS
from wagerigidity.components.distributions.state import BIAS, ROUND_WAGES, View, settings_of
from wagerigidity.components.distributions.verdict_cards import verdict_rows
from wagerigidity.components.ui.address import format_locks
from wagerigidity.components.ui.blocks import Block, chart_footer, graph
from wagerigidity.components.ui.exported import Printed, Results, Variable, call
from wagerigidity.components.ui.theme import Figure
from wagerigidity.components.ui.words import caution_note
from wagerigidity.data.wages.inflation import format_inflation
from wagerigidity.estimation.wages.checks.verdicts.seriousness import is_about_one_model, most_serious_first
from wagerigidity.estimation.wages.output.as_tables import verdicts_by_year
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.estimation.wages.sample.histograms import UNDATED
from wagerigidity.estimation.wages.sample.ledger import labelled
from wagerigidity.estimation.wages.settings import ByYear, Settings
from wagerigidity.results.wages import Fit

_SHORT_VERDICT_NOTE = "Ranges cover sampling error and every credible model."


class Extras(NamedTuple):
    """The layers on screen, and the further checks that were run."""

    layers: Collection[str] = USUAL_LAYERS
    robustness: pd.DataFrame | None = None
    errors: pd.DataFrame | None = None
    compared: compare.Pair | None = None


_NO_EXTRAS = Extras()


def results(view: View, extras: Extras = _NO_EXTRAS) -> Results:
    """The view must have its verdicts."""
    return replace(_without_snippet(view, extras), snippet=snippet(view))


def of_fit(fit: Fit) -> Results:
    return _without_snippet(View(request={}, upload=None, whole=fit), Extras(robustness=fit.robustness))


def _without_snippet(view: View, extras: Extras) -> Results:
    fit = view.fit
    ledger = labelled({**fit.ledger, **view.dataset.skipped}, fit.observed.span)
    sheets = {
        "Estimates": _estimates(view),
        "Verdicts": fit.verdicts.table().astype({"year": float}),
        "Models tried": fit.verdicts.models,
        "Distributions": fit.evaluate(view.year, **view.changes or {}).table(),
        "Sub-periods": fit.periods(),
        "Other estimators": fit.alternatives().astype({"year": float}),
    }
    if ledger:
        sheets["Ledger"] = pd.DataFrame(ledger.items(), columns=["fate", "rows"])
    if view.dataset.links:
        sheets["Linking"] = view.dataset.linking
    for name, checks in (("Robustness", extras.robustness), ("Errors tried", extras.errors)):
        if checks is not None:
            sheets[name] = checks
    one_model = [RESULT_HEADER, *(cells for _, cells in result_rows(view))]
    cautions = [brief for name in ("nominal", "real") for brief in wording.flags(fit, name, year=None)]
    notes = [_SHORT_VERDICT_NOTE, *caution_note(cautions), wording.method(view.fit)]
    own_troubles = [note.brief for note in fit.notes if is_about_one_model(note) and note.concerns(None)]
    about_one_model = [
        result_note(view),
        f"Fit of the pooled model: {fit.test(None)}.",
        *caution_note([*own_troubles, *cautions]),
        wording.method(view.fit),
    ]
    return Results(
        name=view.dataset.label,
        sheets=sheets,
        printed=verdict_rows(view),
        further=Printed(f"{view.dataset.label}: {fit.settings.model_name} alone", one_model, about_one_model),
        settings=_settings(view),
        notes=notes,
        warnings=[note.text for note in most_serious_first(fit.notes)],
        cards=lambda: _cards(view, extras),
    )


def snippet(view: View) -> str:
    year = [view.year] if view.year else []
    lines = [
        "import wagerigidity as wr\n",
        *_fitting(view),
        "shown = " + call("result.evaluate", *year, **view.changes or {}),
        "print(result.summary())",
        "print(shown.table())",
    ]
    return "\n".join(lines)


def _fitting(view: View) -> list[str]:
    group = "" if view.group is None else f".groups[{view.group!r}]"
    if view.upload and view.fit.is_saved:
        return [f"result = {call('wr.load', view.upload.as_argument)}{group}"]

    usual = vars(Settings())
    given = {name: value for name, value in vars(settings_of(view.request)).items() if value != usual[name]}
    if view.request["country"]:
        given["country"] = view.request["country"]
    if view.upload:
        data = call("wr.read", view.upload.as_argument, **view.upload.options)
    else:
        data = call("wr.load_example", view.request["data"])
    return [f"data = {data}{group}", "result = " + call("wr.fit", Variable("data"), **given)]


def _estimates(view: View) -> pd.DataFrame:
    """Every group's estimates: each year alone, then each year within the pooled fit."""
    frames = []
    for label, fit in [(None, view.whole), *view.groups.items()]:
        about = {"data": view.whole.dataset.label}
        if view.groups:
            about["group"] = label or "(everyone)"
        for kind in ("yearly", "pooled"):
            frame = _by_year(fit, pooled=kind == "pooled")
            frames.append(pd.DataFrame(about | {"fit": kind}, frame.index).join(frame))
    return pd.concat(frames, ignore_index=True)


def _by_year(fit: Fit, pooled: bool) -> pd.DataFrame:
    def briefs(year: int | None) -> str:
        return "; ".join(dict.fromkeys(note.brief for note in fit.notes if note.concerns(year)))

    frame = verdicts_by_year(fit.verdicts, pooled).join(fit.table(pooled))
    frame = frame.join(fit.simple().add_prefix("simple_")).reset_index()
    frame["cautions"] = [briefs(None if pooled else year) for year in fit.years]
    frame["span"] = fit.observed.span
    frame["year"] = frame["year"].where(frame["year"] != UNDATED)
    return frame


def _settings(view: View) -> dict[str, str]:
    settings = view.fit.settings
    return {
        "Data": view.dataset.label,
        "File": view.upload.name if view.upload else "",
        "Source": view.dataset.source,
        "Reading": view.dataset.reading,
        "Method": settings.method,
        "Notional family": settings.model.family.title,
        "Wages not reviewed": settings.unreviewed,
        "Heaps": HEAPS[settings.heaps],
        "Changes from a round wage": ROUND_WAGES["drop" if settings.drop_round_wages else "keep"],
        "Small-sample bias": BIAS["correct" if settings.bias_correction else "keep"],
        "Inflation (%)": _inflation(settings.inflation),
        "Band round inflation (points)": f"{100 * settings.inflation_band:g}",
        "Cap on its spread (points)": f"{100 * settings.max_inflation_spread:g}",
        "Month weights": ", ".join(f"{weight:.3g}" for weight in settings.month_weights or ()),
        "Breaks": settings.breaks if isinstance(settings.breaks, str) else ", ".join(map(str, settings.breaks)),
        "Locked": format_locks({**settings.error_locks, **settings.locks}).replace(",", ", "),
        "Fewest workers in a cell": str(view.fit.min_cell or ""),
        "Sliders moved": format_locks(view.changes or {}).replace(",", ", "),
    }


def _inflation(rates: ByYear | None) -> str:
    if rates is None:
        return "not given"
    if isinstance(rates, Mapping):
        return format_inflation(rates).removeprefix(f"{UNDATED}: ")
    return f"{100 * rates:g}"


def _with_legend(figure: Figure) -> Figure:
    """On the page, the layers' switches are the legend."""
    return figure | {"layout": figure["layout"] | {"showlegend": True}}


def _cards(view: View, extras: Extras) -> list[Block]:
    estimate = view.fit.evaluate(view.year)
    shown = view.fit.evaluate(view.year, **view.changes or {})
    chart = graph(_with_legend(charts.lead(view.fit, view.year, shown, estimate, extras.layers)), height=460)
    return [
        html.Section(
            [lead.headline(view, shown, estimate), chart, chart_footer(wording.method(view.fit), "distributions")],
            className="card lead",
        ),
        *details(view, "verdict"),
        None if extras.errors is None else errors_card(view, extras.errors, with_buttons=False),
        *details(view, "years"),
        *details(view, "compare"),
        *(compare.comparison_cards(extras.compared) if extras.compared and extras.compared.differs else ()),
        *following_sliders(view, shown, estimate),
        *details(view, "fit"),
        None if extras.robustness is None else robustness_card(view, extras.robustness),
        *details(view, "checks"),
        *details(view, "data"),
    ]
