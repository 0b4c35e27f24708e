"""The years that a fit can use."""

from typing import NamedTuple

from wagerigidity.estimation.common import InputError, Note, list_years
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.ledger import where_rows_went
from wagerigidity.estimation.wages.sample.moments import Moments

FEWEST_CHANGES = 30
_COPIED = 0.98
"""The share of exact freezes beyond which a year is a copy. Even a general pay freeze leaves more promotions."""


class Usable(NamedTuple):
    data: Moments | Histograms
    notes: tuple[Note, ...]


def usable_years(data: Moments | Histograms) -> Usable:
    large_enough = _large_enough(data)
    original = _without_copies(large_enough.data)
    return Usable(original.data, notes=(*large_enough.notes, *original.notes))


def without_round_wages(data: Moments | Histograms) -> Usable:
    if not isinstance(data, Moments):
        raise InputError("A histogram does not show which wages were round. Use the panel, or keep them.")
    others = _large_enough(data.without_round_wages())
    dropped = data.counts.sum() - others.data.counts.sum()
    text = f"Left out, as asked: the {dropped:,.0f} changes that begin at a round wage."
    note = Note("round_dropped", about=("data",), brief="round wages left out", text=text)
    return Usable(others.data, notes=(note, *others.notes))


def _without_copies(data: Moments | Histograms) -> Usable:
    """A year whose wages repeat the year before's spoils the change into it and the change out of it."""
    observed = data.histograms() if isinstance(data, Moments) else data
    copies = [year for year, frozen in zip(data.years, observed.zero_shares(observed.shares)) if frozen >= _COPIED]
    after_copies = [year for year in data.years if year - data.span in copies and year not in copies]
    rows = [row for row, year in enumerate(data.years) if year not in (*copies, *after_copies)]
    if not copies:
        return Usable(data, notes=())
    if not rows:
        text = "Nearly every wage repeats the year before's, as when a file carries old values forward."
        note = Note("all_copied", about=("nominal", "real", "data"), brief="wages look copied", text=text)
        return Usable(data, notes=(note,))
    text = f"Left out: {list_years(copies)}, where nearly every wage looks copied from the year before"
    if after_copies:
        text += f"; and {list_years(after_copies)}, whose changes begin at those copies"
    note = Note("copied", about=("nominal", "real", "data"), brief="copied years left out", text=text + ".", years=())
    return Usable(data.select(rows), notes=(note,))


def too_few_changes(data: Moments | Histograms, remedy: str) -> InputError:
    total = data.counts.sum()
    return InputError(
        f"No year has the {FEWEST_CHANGES} wage changes a fit needs; there are {total:,.0f} in all. {remedy}"
    )


def _large_enough(data: Moments | Histograms) -> Usable:
    rows = [row for row, count in enumerate(data.counts) if count >= FEWEST_CHANGES]
    if not rows:
        remedy = where_rows_went(data.ledger, data.span) if data.ledger else "Give counts, or the sample size."
        raise too_few_changes(data, remedy)
    if len(rows) == len(data.years):
        return Usable(data, notes=())
    left_out = list_years(year for row, year in enumerate(data.years) if row not in rows)
    text = f"Left out for having fewer than {FEWEST_CHANGES} wage changes: {left_out}."
    note = Note("few_changes", about=("data",), brief="years left out", text=text)
    return Usable(data.select(rows), notes=(note,))
