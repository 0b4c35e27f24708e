"""How well a panel's workers are matched from one year to another."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

LONGEST_SPAN = 10
_ENOUGH = 30
_FEW = 0.2
"""Rotating surveys match a third or more of a year's workers."""


class Gap(NamedTuple):
    year: int
    since: int
    """The years since the same worker's last wage."""


class Link(NamedTuple):
    """A row of the linking report."""

    earlier: int
    later: int
    workers_earlier: int
    workers_later: int
    matched: int
    reason: str
    """Why few or none were matched; empty if many were."""


@dataclass(frozen=True)
class Census:
    """Counts by year. Those of disjoint sets of workers add with `+`."""

    rows: Counter[int] = field(default_factory=Counter)
    workers: Counter[int] = field(default_factory=Counter)
    """Those with one usable wage."""
    duplicates: Counter[int] = field(default_factory=Counter)
    gaps: Counter[Gap] = field(default_factory=Counter)

    def __add__(self, other: "Census") -> "Census":
        return Census(**{name: counts + getattr(other, name) for name, counts in vars(self).items()})

    def by_span(self) -> Counter[int]:
        """How many wages follow the worker's last after each number of years."""
        counts: Counter[int] = Counter()
        for gap, count in self.gaps.items():
            counts[gap.since] += count
        return counts

    def natural_span(self) -> int:
        """A year, unless next to no worker is seen in consecutive years, and many are at some longer interval."""
        counts = self.by_span()
        commonest = max(sorted(counts), key=counts.__getitem__, default=1)
        is_clear = counts[1] < _ENOUGH <= counts[commonest] and counts[commonest] > 10 * counts[1]
        return commonest if is_clear else 1

    def matched_share(self, span: int) -> float:
        """Of the rows in the years that have an earlier one to be matched with."""
        could_match = sum(count for _, count in sorted(self.workers.items())[1:])
        return self.by_span()[span] / max(could_match, 1)

    def links(self, span: int) -> list[Link]:
        """Each year with the one `span` before it, or failing that with the last one before it."""
        years = sorted(self.rows)
        pairs = [(later - span if later - span in years else last, later) for last, later in pairwise(years)]
        return [self._link(earlier, later, span) for earlier, later in pairs if later - years[0] >= span]

    def _link(self, earlier: int, later: int, span: int) -> Link:
        matched = self.gaps[Gap(later, later - earlier)] if later - earlier == span else 0
        fewer = min(self.rows[earlier], self.rows[later])
        reason = "" if matched > _FEW * fewer else self._why_few(earlier, later, span, matched)
        return Link(earlier, later, self.workers[earlier], self.workers[later], matched, reason)

    def _why_few(self, earlier: int, later: int, span: int, matched: int) -> str:
        if later - earlier != span:
            return f"They are {_years(later - earlier)} apart, and changes are taken over {_years(span)}."
        for year in (earlier, later):
            if 2 * self.duplicates[year] > self.rows[year]:
                return f"Most rows of {year} share their id with another, so the id does not tell workers apart."
            if 2 * self.workers[year] < self.rows[year]:
                return f"Most rows of {year} have no usable wage."
        how_many = "few ids in common" if matched else "no id in common"
        return f"They have {how_many}: the ids may have been renumbered, or the sample drawn anew."


def _years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"


def link_lines(links: tuple[Link, ...]) -> list[str]:
    return [
        f"{link.earlier} to {link.later}: {link.matched:,} matched, of {link.workers_earlier:,} and "
        f"{link.workers_later:,} workers. {link.reason}".rstrip()
        for link in links
    ]
