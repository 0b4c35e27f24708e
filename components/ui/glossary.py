"""The terms that pages use, the links to them, and the page that explains them."""

import re
from collections.abc import Mapping

from dash import html

from wagerigidity.components.ui.blocks import Block

TERMS = {
    "calvo": (
        "Calvo duration",
        "The average time between changes of a wage or price, if its chance of changing is the same in every period. "
        "A chance of one in four each quarter gives 12 months.",
    ),
    "corrected": ("Corrected distribution", "The observed wage changes with measurement error taken out."),
    "earnings": (
        "Annual earnings",
        "What a worker was paid over a year. Unless wages change on its first day, it mixes two wage rates.",
    ),
    "expected-inflation": (
        "Expected inflation",
        "The rise in prices that workers and employers foresee when they set pay. It differs from person to person.",
    ),
    "fitted": ("Fitted distribution", "The notional changes after the estimated rigidity has acted on them."),
    "freeze": ("Freeze", "A wage that is exactly the same a year later. Freezes form the spike at zero."),
    "grease": (
        "Grease and sand",
        "Two effects of inflation. As grease it lets real wages fall without a cut in money wages. As sand it makes "
        "employers misjudge the going rate, which scatters wage changes.",
    ),
    "hazard": ("Hazard", "Among wages that have lasted a given time, the share that change in the next period."),
    "interval": (
        "95% interval",
        "A range built to hold the true value in 19 samples out of 20, if the model is right. It does not allow for "
        "a wrong model.",
    ),
    "log-change": (
        "Log change",
        "The logarithm of the new wage less that of the old. Times 100 it is close to the percentage change, and it "
        "treats a rise and the fall that undoes it alike.",
    ),
    "error": (
        "Measurement error",
        "The gap between a reported wage and the true one. It turns freezes into changes and makes false cuts.",
    ),
    "menu-cost": (
        "Menu cost",
        "The trouble of changing a wage at all. It stops small rises as well as small cuts.",
    ),
    "nominal": (
        "Nominal rigidity, n",
        "Resistance to cuts in money wages: the share of workers due a cut who get a freeze instead. Those whom "
        "real rigidity protects get a raise, and are not counted.",
    ),
    "notional": (
        "Notional distribution",
        "The wage changes that employers would make if nothing held them back. It is inferred, never seen.",
    ),
    "observed": ("Observed distribution", "The wage changes as they are in the data, errors included."),
    "real": (
        "Real rigidity, r",
        "Resistance to a fall in purchasing power: the share of workers due less than the inflation they expect "
        "who get it anyway.",
    ),
    "selection": (
        "Selection bias",
        "The error from studying only wages that changed, which did so because the wanted change was unusually large.",
    ),
    "simple": (
        "Simple measures",
        "n and r read straight from a histogram, with no model and no correction. The simple n is freezes as a share "
        "of freezes and cuts.",
    ),
    "spell": ("Spell", "The time from one change in a wage to the next."),
    "stayer": ("Stayer", "A worker in the same job in both years. Rigidity is measured on stayers only."),
    "sweep-up": ("Sweep-up", "How much rigidity adds to average wage growth, by lifting changes that would be lower."),
    "var": (
        "VAR",
        "A vector autoregression: a forecast of several series from their own recent past, with no theory imposed.",
    ),
    "weibull": (
        "Two-sided Weibull",
        "A symmetric distribution with a centre, a scale and a shape. With a shape near 1 it has a sharper peak and "
        "fatter tails than the normal.",
    ),
}


def term(name: str, text: str) -> Block:
    """`text`, linked to its entry. The address is relative, so it holds behind a path prefix."""
    return html.A(text, href=f"glossary#{name}", title=TERMS[name][1], className="term")


def linked(text: str) -> list[Block]:
    """Our own text, in which `[words](name)` links to an entry. Users' text never goes through here."""
    pieces = re.split(r"\[(.+?)\]\((.+?)\)", text)
    blocks: list[Block] = [pieces[0]]
    for words, name, after in zip(pieces[1::3], pieces[2::3], pieces[3::3]):
        blocks += [term(name, words), after]
    return blocks


def layout(_: object, __: Mapping[str, str]) -> Block:
    entries = [
        html.Div([html.Dt(title), html.Dd(meaning)], id=name)
        for name, (title, meaning) in sorted(TERMS.items(), key=lambda entry: entry[1][0].casefold())
    ]
    return html.Div(
        html.Section([html.H1("Glossary"), html.Dl(entries, className="glossary")], className="card"), className="prose"
    )
