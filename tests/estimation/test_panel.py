import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import wagerigidity as wr
from wagerigidity.estimation.wages.error.switchers import Pairs
from wagerigidity.estimation.wages.sample import panel as panel_module
from wagerigidity.estimation.wages.sample.moments import CLASS_EDGES
from wagerigidity.estimation.wages.sample.worker_keys import worker_keys


def test_every_row_is_accounted_for(write):
    rows = """worker,year,wage,stayer,weight
        a,2000,100,,1
        a,2001,100,1,1
        a,2002,110,0,1
        a,2004,120,1,1
        a,2005,400,1,1
        a,2006,404,,1
        a,2007,408,1,0
        b,2000,100,,
        b,2001,103,1,2
        b,2001,103,1,2
        c,2000,100,,1
        c,2001,105,1,1
        c,2001,106,1,1
        d,2000,0,,1
        d,2001,,1,1
        d,2002,77,1,1
        ,2001,100,1,1"""
    data = wr.read(write(rows), drop_codes=[77])
    assert data.ledger == {
        "rows": 17, "no_id": 1, "no_wage": 1, "code": 1, "not_positive": 1, "duplicate": 3, "first": 3, "gap": 1,
        "job_change": 1, "job_unknown": 1, "no_weight": 1, "outlier": 1, "kept": 2,
    }  # fmt: skip
    observed = data.data.histograms()
    assert dict(zip(observed.years, observed.counts)) == {2001: 2, 2005: 0}
    assert observed.shares[0, [25, 28]] == pytest.approx([1 / 3, 2 / 3])
    assert observed.effective[0] == pytest.approx(9 / 5)


def test_moments_equal_plain_pandas_on_an_unbalanced_weighted_panel(small_panel, monkeypatch):
    monkeypatch.setattr(panel_module, "_BLOCK", 101)
    rng = np.random.default_rng(0)
    panel = small_panel.assign(weight=rng.uniform(1, 5, len(small_panel))).sample(frac=0.85, random_state=1)
    moments = wr.read(panel).data

    wide = panel.pivot(index="worker", columns="year")
    change = np.log(wide.wage).diff(axis=1)
    change = change.where((change >= -0.35) & (change <= 0.6))
    kept = change[2003].dropna()
    expected = np.histogram(kept, moments.histograms().edges, weights=wide.weight[2003][kept.index])[0]
    np.testing.assert_allclose(moments.histograms().shares[1], expected / expected.sum())

    both = change[[2003, 2004]].dropna()
    weights = wide.weight[2004][both.index]
    pairs = Pairs.observed(moments.sums.total(), np.array([1]))
    table = np.histogram2d(*both.T.to_numpy(), [[-1, *CLASS_EDGES, 1]] * 2, weights=weights)[0]
    np.testing.assert_allclose(pairs.table[0], table / table.sum())
    assert pairs.autocovariance[0] == pytest.approx(np.cov(both.T, aweights=weights)[0, 1], rel=1e-6)


def test_shards_add_to_the_last_bit(small_panel):
    shard = small_panel.worker.astype(int) % 3
    panel = small_panel[(shard != 0) | (small_panel.year < 2004)]
    parts = [wr.read(part).data for _, part in panel.groupby(shard)]
    merged = parts[2] + parts[0] + parts[1]
    whole = wr.read(panel).data
    assert (merged.years, merged.ledger, merged.round_wages) == (whole.years, whole.ledger, whole.round_wages)
    for name, values in whole.sums.arrays().items():
        assert np.array_equal(merged.sums.arrays()[name], values)


def test_worker_keys_are_the_documented_hash():
    def literal(text):
        key = 0xCBF29CE484222325
        for byte in text.encode():
            key = (key ^ byte) * 0x100000001B3 % 2**64
        key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        key = (key ^ key >> 27) * 0x94D049BB133111EB % 2**64
        return key ^ key >> 31

    ids = ["skipped", "7", "007", "Müller", ""]
    assert worker_keys(pa.array(ids)[1:]).tolist() == [literal(text) for text in ids[1:]]


def test_numeric_and_text_ids_fall_in_the_same_groups(small_panel):
    as_numbers = small_panel.assign(worker=pd.to_numeric(small_panel.worker).astype(float))
    assert np.array_equal(wr.read(as_numbers).data.sums.cells, wr.read(small_panel).data.sums.cells)
