"""The years that a fit can use."""

from dataclasses import replace
from typing import NamedTuple

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, list_years
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.ledger import where_rows_went
from wagerigidity.estimation.wages.sample.moments import Moments

FEWEST_CHANGES = 30
_COPIED = 0.98
"""The share of exact freezes beyond which a year is a copy. Even a general pay freeze leaves more promotions."""


class Usable(NamedTuple):
    data: Moments | Histograms
    notices: tuple[Notice, ...]


def usable_years(data: Moments | Histograms) -> Usable:
    large_enough = _large_enough(data)
    original = _without_copies(large_enough.data)
    return Usable(original.data, notices=(*large_enough.notices, *original.notices))


def without_round_wages(data: Moments | Histograms) -> Usable:
    if not isinstance(data, Moments):
        raise InputError("A histogram does not show which wages were round. Use the panel, or keep them.")
    others = _large_enough(data.without_round_wages())
    dropped = data.counts.sum() - others.data.counts.sum()
    return Usable(others.data, notices=(warnings.ROUND_DROPPED.notice(count=dropped), *others.notices))


def _without_copies(data: Moments | Histograms) -> Usable:
    """A year whose wages repeat the year before's spoils the change into it and the change out of it."""
    observed = data.histograms() if isinstance(data, Moments) else data
    copies = [year for year, frozen in zip(data.years, observed.zero_shares(observed.shares)) if frozen >= _COPIED]
    after_copies = [year for year in data.years if year - data.span in copies and year not in copies]
    rows = [row for row, year in enumerate(data.years) if year not in (*copies, *after_copies)]
    if not copies:
        return Usable(data, notices=())
    if not rows:
        return Usable(data, notices=(warnings.ALL_COPIED.notice(),))
    and_after = f"; and {list_years(after_copies)}, whose changes begin at those copies" if after_copies else ""
    notice = replace(warnings.COPIED.notice(years=list_years(copies), and_after=and_after), years=())
    return Usable(data.select(rows), notices=(notice,))


def too_few_changes(data: Moments | Histograms) -> str:
    return f"No year has the {FEWEST_CHANGES} wage changes a fit needs; there are {data.counts.sum():,.0f} in all."


def _large_enough(data: Moments | Histograms) -> Usable:
    rows = [row for row, count in enumerate(data.counts) if count >= FEWEST_CHANGES]
    if not rows:
        remedy = where_rows_went(data.ledger, data.span) if data.ledger else "Give counts, or the sample size."
        raise InputError(f"{too_few_changes(data)} {remedy}")
    if len(rows) == len(data.years):
        return Usable(data, notices=())
    left_out = list_years(year for row, year in enumerate(data.years) if row not in rows)
    notice = warnings.FEW_CHANGES.notice(fewest=FEWEST_CHANGES, years=left_out)
    return Usable(data.select(rows), notices=(notice,))
