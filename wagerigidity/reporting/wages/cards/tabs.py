"""The cards below the lead chart, by subject. They depend on the estimates alone, and no slider moves them."""

from wagerigidity.reporting.blocks import Block, Tab, card_of
from wagerigidity.reporting.wages import charts
from wagerigidity.reporting.wages.cards import checks, sample
from wagerigidity.reporting.wages.cards.estimates import models_card, results_card, verdict_card, verdict_table
from wagerigidity.reporting.wages.view import FitView


def _years(view: FitView) -> list[Block]:
    tables = [verdict_table(view), results_card(view)]
    if len(view.fit.years) == 1:
        return tables
    over_years = charts.over_years(view.fit, view.source)
    every_year = charts.every_year(view.fit, view.source, columns=2 if view.narrow else 3)
    return [card_of(over_years), *tables, card_of(every_year)]


def _groups(view: FitView) -> list[Block]:
    everyone = view.choose(group=None, year=None)
    return [card_of(charts.groups(view.whole, everyone.source))] if view.whole.groups else []


def _fit(view: FitView) -> list[Block]:
    if view.earnings:
        return [checks.six_moments_card(view)]
    if not charts.has_simple(view.fit):
        return []
    simple = charts.simple(view.fit, view.source)
    if not charts.has_shape(view.fit):
        return [card_of(simple)]
    return [card_of(simple, wide=False), card_of(charts.shape(view.fit, view.source, view.year), wide=False)]


def _data(view: FitView) -> list[Block]:
    return [
        sample.error_card(view),
        sample.ledger_card(view),
        sample.linking_card(view),
        sample.statistics_card(view),
        sample.released_cells_card(view),
    ]


TABS = {
    "verdict": Tab("Verdict", lambda view: [verdict_card(view)]),
    "years": Tab("Years", _years),
    "compare": Tab("Compare", _groups),
    "fit": Tab("Fit", _fit),
    "checks": Tab("Checks", lambda view: [models_card(view), checks.alternatives_card(view)]),
    "data": Tab("Data", _data),
}
