"""The years that a fit can use."""

from typing import NamedTuple

from wagerigidity.estimation.common import InputError, Note, list_years
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.ledger import where_rows_went
from wagerigidity.estimation.wages.sample.moments import Moments

FEWEST_CHANGES = 30


class Usable(NamedTuple):
    data: Moments | Histograms
    notes: tuple[Note, ...]


def usable_years(data: Moments | Histograms) -> Usable:
    rows = [row for row, count in enumerate(data.counts) if count >= FEWEST_CHANGES]
    if not rows:
        remedy = where_rows_went(data.ledger) if data.ledger else "Give counts, or the sample size."
        raise InputError(
            f"No year has the {FEWEST_CHANGES} wage changes a fit needs; there are {data.counts.sum():,.0f} in all. "
            + remedy
        )
    if len(rows) == len(data.years):
        return Usable(data, notes=())
    left_out = list_years(year for row, year in enumerate(data.years) if row not in rows)
    text = f"Left out for having fewer than {FEWEST_CHANGES} wage changes: {left_out}."
    return Usable(data.select(rows), notes=(Note("few_changes", ("data",), "years left out", text),))
