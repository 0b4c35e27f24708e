"""Which cards the page shows for its controls' values, on screen and in its report."""

from dataclasses import replace

from wagerigidity.components.countries.state import View, snippet
from wagerigidity.reporting.blocks import Block, Tab, card_of, cautions
from wagerigidity.reporting.captions import sentence
from wagerigidity.reporting.countries import charts, institutions, profiles, regressions, reports
from wagerigidity.reporting.countries.low_inflation import cost_card
from wagerigidity.reporting.exports import Export


def leads(view: View) -> list[Block]:
    chosen = view.chosen
    return [
        institutions.ranking(view.comparison, chosen["rank"], chosen["country"], view.captions.credit, view.narrow),
        institutions.institution_card(view.comparison, view.pair, view.narrow),
    ]


def _two_countries(view: View) -> list[Block]:
    return profiles.pair_cards(view.comparison, [view.chosen["country"], view.chosen["other"]])


def _regressions(view: View) -> list[Block]:
    found = view.consequences
    if found is None:
        return [regressions.too_few_card(view.dataset_years)]
    return [regressions.analysis_card(found, view.chosen["analysis"], view.narrow), regressions.about_the_data(found)]


TABS = {
    "inflation": Tab("Low inflation", lambda view: [cost_card(view.question, view.narrow)]),
    "country": Tab("One country", lambda view: [profiles.country_card(view.chosen["country"], view.home)]),
    "pair": Tab("Two countries", _two_countries),
    "regressions": Tab("Regressions", _regressions),
    "us": Tab("US freezes", lambda view: [card_of(charts.us_freezes(view.chosen["groups"] or []))]),
    "checks": Tab("Checks", lambda view: institutions.checks(view.comparison, view.pair, view.narrow)),
}


def export(view: View) -> Export:
    compared = reports.of_comparison(view.comparison)
    costs = view.question.table().reset_index().assign(economy=view.question.name)
    chosen = {"Left out": ", ".join(view.chosen["out"]), "Your tables": ", ".join(view.files)}
    on_screen = replace(
        compared,
        sheets={**compared.sheets, "Low inflation": costs},
        settings={**compared.settings, **chosen},
        footnotes=[*compared.footnotes, sentence(view.captions.credit)],
        snippet=snippet(view),
        cards=lambda: [
            leads(view),
            cautions(view.comparison.notices),
            TABS["inflation"].cards(view),
            TABS["checks"].cards(view),
        ],
    )
    return on_screen.joined(reports.of_consequences(view.consequences)) if view.consequences else on_screen
