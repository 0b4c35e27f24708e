"""The terms that pages use, the links to them, and the page that explains them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block


class Term(NamedTuple):
    title: str
    meaning: str


TERMS = {
    "calvo": Term(
        "Calvo duration",
        "The average time between changes of a wage or price, if its chance of changing is the same in every period. "
        "A chance of one in four each quarter gives 12 months.",
    ),
    "corrected": Term("Corrected distribution", "The observed wage changes with measurement error taken out."),
    "earnings": Term(
        "Annual earnings",
        "What a worker was paid over a year. Unless wages change on its first day, it mixes two wage rates.",
    ),
    "expected-inflation": Term(
        "Expected inflation",
        "The rise in prices that workers and employers foresee when they set pay. It differs from person to person.",
    ),
    "fitted": Term("Fitted distribution", "The notional changes after the estimated rigidity has acted on them."),
    "freeze": Term("Freeze", "A wage that is exactly the same a year later. Freezes form the spike at zero."),
    "grease": Term(
        "Grease and sand",
        "Two effects of inflation. As grease it lets real wages fall without a cut in money wages. As sand it makes "
        "employers misjudge the going rate, which scatters wage changes.",
    ),
    "hazard": Term("Hazard", "Among wages that have lasted a given time, the share that change in the next period."),
    "interval": Term(
        "95% interval",
        "A range built to hold the true value in 19 samples out of 20, if the model is right. It does not allow for "
        "a wrong model.",
    ),
    "log-change": Term(
        "Log change",
        "The logarithm of the new wage less that of the old. Times 100 it is close to the percentage change, and it "
        "treats a rise and the fall that undoes it alike.",
    ),
    "error": Term(
        "Measurement error",
        "The gap between a reported wage and the true one. It turns freezes into changes and makes false cuts.",
    ),
    "menu-cost": Term(
        "Menu cost",
        "The trouble of changing a wage at all. It stops small rises as well as small cuts.",
    ),
    "nominal": Term(
        "Nominal rigidity, n",
        "Resistance to cuts in money wages: the share of workers due a cut who get a freeze instead. Those whom "
        "real rigidity protects get a raise, and are not counted.",
    ),
    "notional": Term(
        "Notional distribution",
        "The wage changes that employers would make if nothing held them back. It is inferred, never seen.",
    ),
    "observed": Term("Observed distribution", "The wage changes as they are in the data, errors included."),
    "real": Term(
        "Real rigidity, r",
        "Resistance to a fall in purchasing power: the share of workers due less than the inflation they expect "
        "who get it anyway.",
    ),
    "selection": Term(
        "Selection bias",
        "The error from studying only wages that changed, which did so because the wanted change was unusually large.",
    ),
    "simple": Term(
        "Simple measures",
        "n and r read straight from a histogram, with no model and no correction. The simple n is freezes as a share "
        "of freezes and cuts.",
    ),
    "spell": Term("Spell", "The time from one change in a wage to the next."),
    "stayer": Term("Stayer", "A worker in the same job in both years. Rigidity is measured on stayers only."),
    "sweep-up": Term(
        "Sweep-up", "How much rigidity adds to average wage growth, by lifting changes that would be lower."
    ),
    "var": Term(
        "VAR",
        "A vector autoregression: a forecast of several series from their own recent past, with no theory imposed.",
    ),
    "verdict": Term(
        "Verdict",
        "The best-supported estimate, with a range that covers sampling error and every model and reading of the data "
        "that fits. It is firm if the range spans at most 20 points and nothing went unchecked, unknown if it spans "
        "more than 50, and loose in between.",
    ),
    "cuts_prevented": Term(
        "Cuts prevented",
        "The share of the pay cuts due that either rigidity stops. It can be clear when n and r are not.",
    ),
    "heap": Term("Heap", "Many workers with just the same raise, from a settlement, a round number or indexation."),
    "weibull": Term(
        "Two-sided Weibull",
        "A symmetric distribution with a centre, a scale and a shape. With a shape near 1 it has a sharper peak and "
        "fatter tails than the normal.",
    ),
}


def term(name: str, text: str) -> Block:
    """`text`, linked to its entry. The address is relative, so it holds behind a path prefix."""
    return html.A(text, href=f"glossary#{name}", title=TERMS[name].meaning, className="term")


def linked(text: str) -> list[Block]:
    """Our own text, in which `[words](name)` links to an entry. Users' text never goes through here."""
    # After the opening text, the pieces come in threes: a link's words, its entry, and the text after it.
    pieces = re.split(r"\[(.+?)\]\((.+?)\)", text)
    blocks: list[Block] = [pieces[0]]
    for words, name, after in zip(pieces[1::3], pieces[2::3], pieces[3::3]):
        blocks += [term(name, words), after]
    return blocks


def with_terms(text: str, entries: Mapping[str, str]) -> list[Block]:
    """Our own text, in which the last use of each of these words links to its entry."""
    for words, name in entries.items():
        text = f"[{words}]({name})".join(text.rsplit(words, 1))
    return linked(text)
