"""A study: from a manifest to the table of countries, on any executor."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from distributed import LocalCluster

import wagerigidity as wr
from tests.results.test_notebooks import assert_draws_and_exports
from wagerigidity.cli import main
from wagerigidity.verbs.study.executors import LocalProcesses
from wagerigidity.verbs.study.manifest import read_manifest

MANIFEST = """file,country,inflation,column,trim,drop-codes,survey
a.csv,SWE,,,,,no
broken.csv,France,2.5,,,,
b.csv,Italy,"2,5",wage=x;worker=y,-0.5 0.8,yes,1
missing.csv,France,,,,,
a.csv,,,,,,
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    wr.simulate(workers=3000, years=2).to_csv(folder / "a.csv", index=False)
    other = wr.simulate(workers=3000, years=2, seed=2).rename(columns={"wage": "x", "worker": "y"})
    other.to_csv(folder / "b.csv", index=False)
    (folder / "broken.csv").write_text("no,wages\nhere,either\n")
    (folder / "manifest.csv").write_text(MANIFEST)
    return folder


@pytest.fixture(scope="module")
def study(folder):
    return wr.fit_many(folder / "manifest.csv", workers=1, progress=False)


pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("study")]


def test_each_dataset_is_fitted_as_the_command_would_and_bad_ones_stop_nothing(study, folder, capsys):
    assert main(["fit", str(folder / "a.csv"), "--country", "SWE", "--json"]) == 0
    first, broken, second, missing, unplaced = study.datasets
    alone = json.loads(capsys.readouterr().out)
    assert first == alone | {"file": "a.csv", "country": "Sweden", "dataset": "a"}
    assert second["inflation"] == pytest.approx([0.025]) and second["edges"][0] == -0.5
    assert "No column was recognised" in broken["problem"] and "missing.csv" in missing["problem"]
    assert "no country" in unplaced["problem"] and len(study.warnings) == 3
    assert [notice["code"] for notice in study.to_dict()["notices"]] == ["no_result"] * 3


def test_a_rerun_skips_what_is_done_and_writes_the_table_that_countries_loads(study, folder, capsys):
    table = folder / "table.csv"
    assert main(["study", str(folder / "manifest.csv"), "-o", str(table), "--workers", "1"]) == 0
    assert "2 of 5 datasets have results, 2 from an earlier run" in capsys.readouterr().out
    assert "Cautions on Sweden: a (simulated): " in " ".join(wr.compare_countries(table).warnings)
    assert "<NA>" not in table.read_text("utf-8")
    simple = study.datasets[0]["years"][0]["simple"]["nominal"]
    assert wr.compare_countries(table).points.nominal["Sweden: a (simulated)"] == pytest.approx(simple)
    assert wr.estimate_consequences(table).data.survey.tolist() == [0, 1]

    os.utime(folder / "b.csv", ns=(0, 0))
    with ThreadPoolExecutor(1) as threads:
        again = wr.fit_many(folder / "manifest.csv", executor=threads, progress=False)
    assert again.reused == 1 and again.datasets == study.datasets


def test_a_dask_cluster_gives_the_same_numbers(study, folder, tmp_path, capsys):
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        options = ["--scheduler", cluster.scheduler_address, "--cache", str(tmp_path), "--json"]
        assert main(["study", str(folder / "manifest.csv"), *options]) == 0
    assert json.loads(capsys.readouterr().out)["datasets"] == study.datasets


def test_a_process_that_dies_takes_no_other_work_with_it():
    with LocalProcesses(1) as pool:
        dying = pool.submit(os._exit, 1)
        assert pool.submit(abs, -2).result() == 2 and dying.exception()


def test_a_mistaken_manifest_is_refused_before_any_work(folder, write, capsys):
    with pytest.raises(wr.InputError, match="'inflaton'"):
        read_manifest(pd.DataFrame({"file": ["a.csv"], "country": "US", "inflaton": 2}))
    assert main(["study", str(write("file\na.csv\n"))]) == 2
    assert main(["study", str(folder / "manifest.csv"), "-o", str(folder / "a.csv")]) == 2
    assert "overwrite" in capsys.readouterr().err


def test_a_cell_that_cannot_be_read_stops_only_its_own_dataset(folder):
    cells = {"method": ["best", "", ""], "trim": ["", "0.5", ""], "span": ["", "", "two"]}
    with ThreadPoolExecutor(1) as threads:
        manifest = pd.DataFrame({"file": str(folder / "a.csv"), "country": "US", **cells})
        method, trim, span = wr.fit_many(manifest, executor=threads, progress=False).warnings
    assert "Choose from: default, paper" in method and "takes two values" in trim and "span cannot be 'two'" in span


def test_a_study_shows_draws_and_exports_itself(study, tmp_path):
    assert_draws_and_exports(study, tmp_path)
    assert "2 of 5 datasets" in repr(study)
    assert len(wr.compare_countries(tmp_path / "result.csv").points.query("own")) == 2
    assert_draws_and_exports(wr.estimate_consequences(study.table), tmp_path)
