"""What is on view against other data, another year or another group."""

from dataclasses import dataclass
from math import isfinite
from typing import Generic, TypeVar

from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.wages.verdicts.difference import difference, observed_freezes, verdict_difference
from wagerigidity.estimation.wages.verdicts.result import TITLES
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, card_of, data, table
from wagerigidity.reporting.wages import charts
from wagerigidity.reporting.wages.sentences import with_status
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import number, percent, span

Side = TypeVar("Side", bound=FitView, covariant=True)


@dataclass(frozen=True)
class Pair(Generic[Side]):
    first: Side
    second: Side
    of_same_data: bool

    @property
    def sides(self) -> tuple[FitView, FitView]:
        return self.first, self.second

    @property
    def differs(self) -> bool:
        return not self.of_same_data or (self.first.group, self.first.year) != (self.second.group, self.second.year)


def comparison_cards(found: Pair[FitView]) -> list[Block]:
    if not found.differs:
        return [
            html.P("Choose other data, another group or another year to set beside those on view.", className="lede")
        ]
    names = charts.lettered(*found.sides)
    chart = charts.comparison(*found.sides)
    explanation = html.Span(chart.explanation, **data(verdict=charts.both_verdicts(*found.sides)))
    shown = table(["", *names, "A less B, in points"], _difference_rows(found), "Comparison", text_columns=range(4))
    return [
        card_of(chart, lede=explanation),
        card("Side by side", shown, note=_note(found), wide=True, id="card-difference"),
    ]


def _difference_rows(found: Pair[FitView]) -> list[list[str]]:
    def row(title: str, intervals: list[Interval], digits: int = 0) -> list[str]:
        cells = [f"{percent(each.estimate, digits)} ({span(each, digits)})" for each in intervals]
        return [title, *cells, _in_points(difference(*intervals), digits)]

    rows = []
    for name, title in TITLES.items():
        verdicts = [view.fit.verdicts.of(view.year)[name] for view in found.sides]
        gap = _in_points(verdict_difference(*verdicts))
        rows.append([f"Verdict: {title[0].lower()}{title[1:]}", *map(with_status, verdicts), gap])
    for name in ("nominal", "real"):
        locked = any(name in view.fit.settings.locks for view in found.sides)
        title = f"One model alone: {name[0]}" + (" (locked)" if locked else "")
        rows.append(row(title, [view.fit.interval(name, view.year) for view in found.sides]))
    freezes = [observed_freezes(view.fit.observed.select(view.fit.rows(view.year))) for view in found.sides]
    return [*rows, row("Observed freezes", freezes, digits=1)]


def _note(found: Pair[FitView]) -> str:
    text = (
        "For verdicts, the difference's range takes in every pair of values in theirs. The other rows have 95% "
        "intervals, which take the two samples to be independent and the model to be right."
    )
    if found.of_same_data:
        text += " Samples that share workers are not independent, so those intervals are a rough guide."
    if found.first.dataset.span != found.second.dataset.span:
        text += " The two hold changes over different numbers of years, so their rigidities are not comparable."
    return text


def _in_points(gap: Interval, digits: int = 0) -> str:
    def signed(share: float) -> str:
        written = number(100 * share, digits)
        return f"+{written}" if round(100 * share, digits) > 0 else written

    ends = f"{signed(gap.low)} to {signed(gap.high)}" if isfinite(gap.low) else "no interval"
    return f"{signed(gap.estimate)} ({ends})" if isfinite(gap.estimate) else ends
