"""A fit to take away: its tables and its report."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import pandas as pd

from wagerigidity.data.wages.inflation import format_inflation
from wagerigidity.estimation.common import UNDATED, ByYear
from wagerigidity.estimation.notices import briefs_of, most_serious_first
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.estimation.wages.robustness.estimators import other_estimates
from wagerigidity.estimation.wages.sample.ledger import labelled
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, chart_footer
from wagerigidity.reporting.exports import Export, Printed
from wagerigidity.reporting.html import Plot
from wagerigidity.reporting.wages import charts, sentences
from wagerigidity.reporting.wages.cards import lead
from wagerigidity.reporting.wages.cards.checks import errors_card, following_sliders, robustness_card
from wagerigidity.reporting.wages.cards.comparison import Pair, comparison_cards
from wagerigidity.reporting.wages.cards.estimates import RESULT_HEADER, result_note, result_row, verdict_rows
from wagerigidity.reporting.wages.cards.tabs import TABS
from wagerigidity.reporting.wages.figures.lead import USUAL_LAYERS
from wagerigidity.reporting.wages.tables import by_period, by_year, verdicts_by_year
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import caution_note, format_locks

_SHORT_VERDICT_NOTE = "Ranges cover sampling error and every credible model."


class Extras(NamedTuple):
    """The layers on screen, and the further checks that were run."""

    layers: Collection[str] = USUAL_LAYERS
    robustness: pd.DataFrame | None = None
    errors: pd.DataFrame | None = None
    compared: Pair[FitView] | None = None


_NO_EXTRAS = Extras()


def of_fit(fit: WageFit) -> Export:
    return of_view(FitView(fit), Extras(robustness=fit.robustness))


def of_view(view: FitView, extras: Extras = _NO_EXTRAS) -> Export:
    """The view must have its verdicts."""
    fit = view.fit
    ledger = labelled({**fit.ledger, **view.dataset.skipped}, fit.observed.span)
    sheets = {
        "Estimates": _estimates(view),
        "Verdicts": fit.verdicts.table().astype({"year": float}),
        "Models tried": fit.verdicts.models,
        "Distributions": view.shown.table(),
        "Sub-periods": by_period(fit),
        "Other estimators": other_estimates(fit, corrected=True).astype({"year": float}),
    }
    if ledger:
        sheets["Ledger"] = pd.DataFrame(ledger.items(), columns=["fate", "rows"])
    if view.dataset.links:
        sheets["Linking"] = view.dataset.linking
    for name, checks in (("Robustness", extras.robustness), ("Errors tried", extras.errors)):
        if checks is not None:
            sheets[name] = checks
    one_model = [RESULT_HEADER, *(result_row(view, year) for year in view.table_years)]
    cautions = [brief for name in ("nominal", "real") for brief in sentences.flags(fit, name, year=None)]
    footnotes = [_SHORT_VERDICT_NOTE, *caution_note(cautions), sentences.method(view.fit)]
    own_troubles = briefs_of(notice for notice in fit.notices if notice.kind.of_one_model and notice.concerns(None))
    about_one_model = [
        result_note(view),
        f"Fit of the pooled model: {fit.test(None)}.",
        *caution_note([*own_troubles, *cautions]),
        sentences.method(view.fit),
    ]
    return Export(
        name=view.dataset.label,
        sheets=sheets,
        printed=verdict_rows(view),
        further=Printed(f"{view.dataset.label}: {fit.settings.model_name} alone", one_model, about_one_model),
        settings=_settings(view),
        footnotes=footnotes,
        notices=most_serious_first(fit.notices),
        cards=lambda: _cards(view, extras),
    )


def _estimates(view: FitView) -> pd.DataFrame:
    """Every group's estimates: each year alone, then each year within the pooled fit."""
    frames = []
    for label, fit in [(None, view.whole), *view.groups.items()]:
        about = {"data": view.whole.dataset.label}
        if view.groups:
            about["group"] = label or "(everyone)"
        for kind in ("yearly", "pooled"):
            frame = _rows_of(fit, pooled=kind == "pooled")
            frames.append(pd.DataFrame(about | {"fit": kind}, frame.index).join(frame))
    return pd.concat(frames, ignore_index=True)


def _rows_of(fit: WageFit, pooled: bool) -> pd.DataFrame:
    def briefs(year: int | None) -> str:
        return "; ".join(briefs_of(notice for notice in fit.notices if notice.concerns(year)))

    frame = verdicts_by_year(fit.verdicts, pooled).join(by_year(fit, pooled))
    frame = frame.join(fit.simple_measures.observed.add_prefix("simple_")).reset_index()
    frame["cautions"] = [briefs(None if pooled else year) for year in fit.years]
    frame["span"] = fit.observed.span
    frame["simulated"] = int(fit.dataset.simulated)
    frame["year"] = frame["year"].where(frame["year"] != UNDATED)
    return frame


def _settings(view: FitView) -> dict[str, str]:
    settings = view.fit.settings
    return {
        "Data": view.dataset.label,
        "File": view.file_name,
        "Source": view.dataset.source,
        "Reading": view.dataset.reading,
        "Method": settings.method,
        "Notional family": settings.model.family.title,
        "Wages not reviewed": settings.unreviewed,
        "Heaps": HEAPS[settings.heaps],
        "Changes from a round wage": "Left out" if settings.drop_round_wages else "Kept",
        "Small-sample bias": "Corrected" if settings.bias_correction else "Not corrected",
        "Inflation (%)": _inflation(settings.inflation),
        "Band round inflation (points)": f"{100 * settings.inflation_band:g}",
        "Cap on its spread (points)": f"{100 * settings.max_inflation_spread:g}",
        "Month weights": ", ".join(f"{weight:.3g}" for weight in settings.month_weights or ()),
        "Breaks": settings.breaks if isinstance(settings.breaks, str) else ", ".join(map(str, settings.breaks)),
        "Locked": format_locks({**settings.error_locks, **settings.locks}).replace(",", ", "),
        "Fewest workers in a cell": str(view.fit.min_cell or ""),
        "Sliders moved": format_locks(view.changes).replace(",", ", "),
    }


def _inflation(rates: ByYear | None) -> str:
    if rates is None:
        return "not given"
    if isinstance(rates, Mapping):
        return format_inflation(rates).removeprefix(f"{UNDATED}: ")
    return f"{100 * rates:g}"


def _cards(view: FitView, extras: Extras) -> list[Block]:
    figure = charts.lead(view, extras.layers)
    # On the page, the layers' switches are the legend.
    figure["layout"]["showlegend"] = True
    first = [lead.headline(view), Plot(figure, height=460), chart_footer(sentences.method(view.fit), "distributions")]
    return [
        html.Section(first, className="card lead"),
        *TABS["verdict"].cards(view),
        None if extras.errors is None else errors_card(view, extras.errors),
        *TABS["years"].cards(view),
        *TABS["compare"].cards(view),
        *(comparison_cards(extras.compared) if extras.compared and extras.compared.differs else ()),
        *following_sliders(view),
        *TABS["fit"].cards(view),
        None if extras.robustness is None else robustness_card(view, extras.robustness),
        *TABS["checks"].cards(view),
        *TABS["data"].cards(view),
    ]
