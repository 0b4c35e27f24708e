"""The card on what low inflation would cost in one economy."""

from dataclasses import dataclass
from math import isfinite

import numpy as np
import pandas as pd

from wagerigidity.data.countries.published import PAPER_2006, PAPER_2007
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.countries.low_inflation import TARGETS, Economy, added_unemployment, costs, with_interval
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, badge, card, card_of
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.countries import policy_figures
from wagerigidity.reporting.words import number, percent, span


@dataclass(frozen=True, kw_only=True)
class Question:
    name: str
    economy: Economy | str
    """Or the reason why there is none."""
    is_own: bool
    target: float
    instead_of: float
    effect: tuple[float, float]
    """b/a and its standard error."""

    def table(self) -> pd.DataFrame:
        if isinstance(self.economy, str):
            return pd.DataFrame(index=pd.Index([], name="target"))
        return costs(self.economy, np.array(TARGETS), with_interval(*self.effect))


def cost_card(question: Question, narrow: bool) -> Block:
    economy = question.economy
    if isinstance(economy, str):
        return card(f"No cost can be given for {question.name}", html.P(f"That is because {economy}."), wide=True)
    rigidity = "your results" if question.is_own else f"a scenario simulated to match {PAPER_2007}"
    estimate, standard_error = question.effect
    covers = "the verdicts' ranges and " if economy.has_range else ""
    leaves_out = "" if economy.has_range else ", but no doubt about n and r"
    chart = Chart(
        title=_finding(question, economy),
        explanation=_assumptions(economy),
        figure=policy_figures.costs(question.table(), (question.target, question.instead_of), 1 if narrow else 3),
        source=(
            f"Rigidity: {rigidity}. A point of sweep-up adds {estimate:.2f} of unemployment (standard error "
            f"{standard_error:.2f}): Table 3 of {PAPER_2006}. Ranges cover {covers}its 95% interval{leaves_out}."
        ),
        name="low-inflation",
        height=560 if narrow else 300,
    )
    return card_of(chart, lede=[None if question.is_own else badge(), chart.explanation])


def _finding(question: Question, economy: Economy) -> str:
    if question.target == question.instead_of:
        return f"What would low inflation cost in {question.name}? Choose two different targets"
    added = added_unemployment(economy, question.target, question.instead_of, with_interval(*question.effect))
    verb = "add"
    if question.target > question.instead_of:
        verb = "take off"
        added = Interval(-added.estimate, low=-added.high, high=-added.low)
    ends = f"{number(100 * added.low)} to {number(100 * added.high)}"
    points = f"{number(100 * added.estimate)} points ({ends})" if isfinite(added.estimate) else f"{ends} points"
    targets = f"{100 * question.target:g}% inflation instead of {100 * question.instead_of:g}%"
    where = question.name if question.is_own else f"{question.name} scenario"
    return f"{where}: {targets} would {verb} {points} of unemployment"


def _assumptions(economy: Economy) -> str:
    nominal, real = (
        span(each) if economy.has_range else percent(each.estimate) for each in (economy.nominal, economy.real)
    )
    doubt = "" if economy.has_estimate else "A verdict is unknown, so these are outer limits. "
    return (
        f"{doubt}This assumes that n ({nominal}) and r ({real}) stay as they are at any target, that notional raises "
        f"are symmetric round inflation plus {percent(economy.real_growth, 1)} with a standard deviation of "
        f"{percent(economy.notional_sd, 1)}, that freezes do not pile up over years, and that the paper's association "
        "is causal."
    )
