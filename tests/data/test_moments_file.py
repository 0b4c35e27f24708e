import json

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from tests.driving import ROOT
from wagerigidity.data.saved.moments_file import small_cells


@pytest.fixture
def saved(small_panel, tmp_path):
    wr.save_moments(wr.read(small_panel), tmp_path / "m.json")
    return tmp_path / "m.json"


def test_the_file_gives_the_panels_estimates_and_intervals(small_panel, saved):
    assert wr.fit(saved, inflation=0.025).to_dict() == wr.fit(small_panel, inflation=0.025).to_dict()


def test_its_size_does_not_grow_with_the_workers_and_it_names_none(saved, tmp_path):
    wr.save_moments(wr.read(wr.simulate(workers=60_000, years=4)), tmp_path / "large.json")
    assert (tmp_path / "large.json").stat().st_size < 1.5 * saved.stat().st_size < 300_000
    assert "sim-" not in (tmp_path / "large.json").read_text() and wr.read(tmp_path / "large.json").simulated


def test_grouped_weighted_shards_merge(small_panel, tmp_path):
    number = small_panel.worker.astype(int)
    panel = small_panel.assign(sex=np.where(number % 3, "f", "m"), weight=1 + number % 4, inflation=2.0)
    for shard, rows in panel.groupby(number % 6 == 1):
        wr.save_moments(wr.read(rows, by="sex"), tmp_path / f"{shard}.json")
    merged = wr.read(tmp_path / "True.json", tmp_path / "False.json")
    whole = wr.read(panel, by="sex")
    assert merged.inflation == whole.inflation
    for label in "fm":
        for name, values in whole.groups[label].data.sums.arrays().items():
            assert np.array_equal(merged.groups[label].data.sums.arrays()[name], values)


def test_panels_split_by_year_are_joined_and_a_repeated_shard_is_refused(small_panel, saved):
    early, late = (rows for _, rows in small_panel.groupby(small_panel.year > 2002))
    assert wr.read(early, late).ledger == wr.read(small_panel).ledger
    with pytest.raises(wr.InputError, match="same workers"):
        wr.read(saved, saved)
    with pytest.raises(wr.InputError, match="no rows left"):
        wr.read(saved, by="sex")


def test_small_cells_are_counted():
    one = pd.DataFrame({"worker": 1, "year": [2000, 2001, 2002], "wage": [10, 11, 11]})
    assert small_cells(wr.read(one)) == {
        "histogram cells": 2,
        "table cells": 1,
        "sums of changes": 1,
        "fine cells": 1,
        "cells after round wages": 2,
    }
    many = pd.concat([one.assign(worker=number) for number in range(1500)])
    assert not any(small_cells(wr.read(many)).values())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda c: c.update(version=99), "Upgrade"),
        (lambda c: c.pop("format"), "not a moments file"),
        (lambda c: c["moments"]["cells"].pop(), "damaged"),
        (lambda c: c["moments"]["cells"][0][0].__setitem__(25, 5000), "contradict"),
        (lambda c: c["moments"]["details"]["fine_cells"][0].__setitem__(220, 5000), "contradict"),
        (lambda c: c["moments"]["details"]["after_round"]["cells"].update(places=[10**9], values=[1]), "damaged"),
        (lambda c: c["moments"].update(years=[2002, 2002, 2004]), "contradict"),
    ],
)
def test_a_damaged_file_is_refused(saved, damage, message):
    content = json.loads(saved.read_text())
    damage(content)
    saved.write_text(json.dumps(content))
    with pytest.raises(wr.InputError, match=message):
        wr.read(saved)


def stored_panel():
    """Made up: every third wage is frozen, and the others rise by a percent or a few."""
    worker, year = np.divmod(np.arange(900), 3)
    wage = 100 * (1 + (worker % 3) * (1 + worker % 5) / 100) ** year
    return pd.DataFrame({"worker": [f"sim-{n}" for n in worker], "year": 2000 + year, "wage": wage, "half": worker % 2})


def test_a_file_of_version_1_says_what_it_cannot_support_even_when_merged_and_saved_again(tmp_path):
    wr.save_moments(wr.read(wr.simulate(workers=500, years=3).assign(half=1), by="half"), tmp_path / "new.json")
    wr.save_moments(wr.read(ROOT / "tests/stored/moments-1.json.gz", tmp_path / "new.json"), tmp_path / "both.json")
    result = wr.fit(tmp_path / "both.json", inflation=0.02, method="uncorrected")
    assert any("cannot show heaps, rounded wages" in text for text in result.verdicts.nominal.cautions)
    for option in ({"heaps": "spread"}, {"drop_round_wages": True}):
        with pytest.raises(wr.InputError, match="Make the moments file again"):
            wr.fit(tmp_path / "both.json", method="uncorrected", **option)


def test_a_file_of_version_2_keeps_its_details():
    stored = wr.read(ROOT / "tests/stored/moments-2.json.gz").data.details
    fresh = wr.read(stored_panel()).data.details
    for name in ("fine_cells", "fine_cells_after_round", "whole_points", "two_apart"):
        np.testing.assert_allclose(getattr(stored, name), getattr(fresh, name), atol=1e-9)
    # All begin at 100. A year on, the frozen third are still round, and so are the 40 who got 5% or 10%.
    assert stored.after_round.cells.sum((0, 2)).tolist() == [300, 140]


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_file_opens_whole(version):
    stored = wr.read(ROOT / f"tests/stored/moments-{version}.json.gz")
    fresh = wr.read(stored_panel(), by="half")
    assert stored.histograms.zero_shares(stored.histograms.shares) == pytest.approx([1 / 3, 1 / 3])
    assert stored.ledger == fresh.ledger
    for label, group in fresh.groups.items():
        for name, values in group.data.sums.arrays().items():
            np.testing.assert_allclose(stored.groups[label].data.sums.arrays()[name], values, atol=1e-9)
