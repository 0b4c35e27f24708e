"""Quarterly panels take the same reading options as annual ones."""

import json

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from wagerigidity.cli import main
from wagerigidity.data import limits
from wagerigidity.data.spells.reader import read_spells

QUARTERS = pd.MultiIndex.from_product([range(1, 41), (2019, 2020), range(1, 5)], names=["worker", "year", "quarter"])
RAISES = np.random.default_rng(0).random((40, 8)) < 0.3
PANEL = pd.DataFrame(
    {"wage": (1000 + 7 * np.arange(40)[:, None] + 20 * RAISES.cumsum(1)).ravel()}, QUARTERS
).reset_index()
FREQUENCY = pytest.approx(RAISES[:, 1:].mean())


def test_a_long_comment_in_a_column_that_is_not_needed(write):
    assert (
        wr.describe_spells(write(PANEL.assign(comment="x" * 300).to_csv(index=False))).frequency.estimate == FREQUENCY
    )


@pytest.mark.parametrize("parts", [["year"], ["year", "quarter"]])
def test_a_file_for_each_year_or_quarter(tmp_path, parts):
    for key, part in PANEL.groupby(parts):
        part.drop(columns=parts).to_csv(tmp_path / f"pay-{'q'.join(map(str, key))}.csv", index=False)
    assert wr.describe_spells(tmp_path).frequency.estimate == FREQUENCY


def test_a_file_whose_folder_names_another_year_is_warned_of(tmp_path):
    for year, part in PANEL.groupby("year"):
        folder = tmp_path / str(year + 1)
        folder.mkdir()
        part.drop(columns="year").to_csv(folder / f"pay-{year}.csv", index=False)
    assert "for 2019, though it is within '2020'" in " ".join(map(str, read_spells([tmp_path]).notices))


def test_the_command_takes_the_reading_options(write, capsys):
    saved = PANEL.assign(firm=PANEL.worker // 5, job=PANEL.worker % 5, x=np.log(PANEL.wage), ville="Łódź")
    coded = saved.assign(job=9, x=-9)
    saved = pd.concat([saved, coded[:8], saved.assign(ville="Köln", x=1)]).drop(columns=["worker", "wage"])
    path = write(saved.to_csv(sep="^", index=False), encoding="cp1250")
    flags = "--separator ^ --encoding cp1250 --where ville=Łódź --column worker=firm,job --column wage=x --unit log"
    assert main(["spells", str(path), "--json", "--codes=-9", *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["frequency"]["all"] == FREQUENCY
    assert (found["ledger"]["Left out by the filter"], found["ledger"]["Top code or missing code"]) == (320, 8)


def test_work_that_cannot_fit_in_memory_is_refused_beforehand(write, capsys, monkeypatch):
    monkeypatch.setattr(limits, "memory", lambda: 10_000)
    with pytest.raises(wr.InputError, match=r"selection model on 280 rows would need .* Use a sample"):
        wr.fit_spells(PANEL)
    assert main(["spells", str(write(PANEL.to_csv(index=False)))]) == 0
    assert "The default selection model has no estimate" in capsys.readouterr().out
    with pytest.raises(wr.InputError, match="Split the panel by worker"):
        wr.read(PANEL, where="quarter>0")
