"""A small panel of whole-number wages, and what it must be read as."""

import numpy as np
import pandas as pd

import wagerigidity as wr


def reference(workers=60, years=(2019, 2020, 2021)):
    rng = np.random.default_rng(5)
    growth = np.where(rng.random((workers, len(years))) < 0.25, 0, rng.normal(0.03, 0.03, (workers, len(years))))
    wages = np.rint(rng.uniform(25_000, 70_000, (workers, 1)) * np.exp(growth.cumsum(1))).astype(int)
    index = pd.MultiIndex.from_product([range(101, 101 + workers), years], names=["worker", "year"])
    return pd.DataFrame({"wage": wages.ravel()}, index).reset_index()


def counted_by_hand(panel, span=1):
    """Each year's number of changes and of freezes, by a merge that shares no code with the readers."""
    both = panel.merge(panel.assign(year=panel.year + span), on=["worker", "year"], suffixes=("", "_before"))
    both = both.dropna(subset=["wage", "wage_before"])
    return {year: (len(part), int((part.wage == part.wage_before).sum())) for year, part in both.groupby("year")}


def counted(dataset):
    cells = dataset.histograms
    freezes = np.rint(cells.zero_shares(cells.shares) * cells.counts)
    return {year: (int(count), int(frozen)) for year, count, frozen in zip(cells.years, cells.counts, freezes)}


def assert_reads_as(dataset, panel, span=1):
    assert counted(dataset) == counted_by_hand(panel, span) != {}
    plain = wr.read(panel[["worker", "year", "wage"]], span=span)
    assert np.array_equal(dataset.data.total.cells, plain.data.total.cells)
