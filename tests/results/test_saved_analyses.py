"""A saved analysis gives back what the fit gave, anywhere, or says why it cannot."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR
from tests.driving import ROOT
from tests.release import example_fit
from wagerigidity.cli import main
from wagerigidity.data.saved import analysis_file

pytestmark = pytest.mark.slow


def leaves(content, place=""):
    if isinstance(content, dict):
        for key, value in content.items():
            yield from leaves(value, f"{place}/{key}")
    elif isinstance(content, list | tuple):
        for index, value in enumerate(content):
            yield from leaves(value, f"{place}/{index}")
    else:
        yield place, content


def assert_same(found, expected):
    nearly = {
        place: pytest.approx(value, rel=1e-9, abs=1e-12) if isinstance(value, float) else value
        for place, value in leaves(expected)
    }
    assert dict(leaves(found)) == nearly


def assert_reopens(fit, path, **moved):
    fit.save(path)
    again = wr.load(path)
    assert_same(again.to_dict(), fit.to_dict())
    assert again.summary() == fit.summary()
    assert again.verdicts.nominal.cautions == fit.verdicts.nominal.cautions
    pd.testing.assert_frame_equal(again.alternatives(), fit.alternatives(), check_dtype=False)
    for year in (None, fit.years[-1]):
        pd.testing.assert_frame_equal(again.evaluate(year, **moved).table(), fit.evaluate(year, **moved).table())
    return again


def test_a_new_process_gives_the_same_numbers_and_its_sliders_work(grouped, tmp_path):
    grouped.save(tmp_path / "analysis.json")
    script = """
import json, sys
import wagerigidity as wr
import wagerigidity.estimation.optimiser as optimiser
optimiser.Solutions.best = None  # Any search would now fail.
fit = wr.load(sys.argv[1])
moved = fit.groups["middle"].evaluate(2003, nominal=0.1, error_probability=0.3)
print(json.dumps([fit.to_dict(), moved.corrected.tolist(), moved.predicted.tolist(), fit.groups["BOARD"], repr(fit)]))
"""
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "analysis.json"], cwd=ROOT, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    moved = grouped.groups["middle"].evaluate(2003, nominal=0.1, error_probability=0.3)
    expected = [grouped.to_dict(), moved.corrected.tolist(), moved.predicted.tolist(), grouped.groups["BOARD"]]
    assert_same(json.loads(run.stdout), [*expected, repr(grouped)])
    assert "(simulated)" in repr(grouped)


def test_the_file_is_plain_json_with_no_worker_and_saves_again_unchanged(grouped, tmp_path):
    again = assert_reopens(grouped, tmp_path / "first.json", real=0.4, error_scale=0.1)
    again.save(tmp_path / "second.json")
    first, second = (json.loads((tmp_path / name).read_text()) for name in ("first.json", "second.json"))
    assert (first["format"], first["version"]) == ("wagerigidity-analysis", 1)
    assert "sim-" not in json.dumps(first)
    assert_same(second | {"checksum": ""}, first | {"checksum": ""})


def heaped():
    panel = wr.simulate(workers=3000, years=2, values={"settled": 0.3})
    return wr.fit(panel, inflation=0.02, heaps="settlements", family="smooth-skew", locks={"centre": {2002: 0.04}})


def open_ended_shares():
    bins = ["< -5%", "-5 to -2%", "-2 to 0%", "0", "0 to 2%", "2 to 4%", "4 to 7%", "7 to 12%", "> 12%"]
    shares = [0.02, 0.03, 0.04, 0.15, 0.12, 0.25, 0.22, 0.12, 0.05]
    return wr.fit(pd.DataFrame({"bin": bins, "share": shares}), error=SURVEY_ERROR)


def earnings():
    months = [6, *[1] * 11]
    panel = wr.simulate(error=SURVEY_ERROR, workers=3000, years=3, month_weights=months)
    return wr.fit(panel, inflation=0.03, month_weights=months, breaks=[2003])


@pytest.mark.parametrize(
    ("make", "moved"),
    [
        (heaped, {"heap_size": 0.5}),
        (open_ended_shares, {"error_shape": 1.2}),
        (earnings, {"nominal": 0.2}),
        (lambda: example_fit("sim-noisy", "paper"), {"error_probability": 0.2}),
    ],
    ids=["heaps and locks", "open-ended shares", "earnings with a break", "the printed method"],
)
@pytest.mark.usefixtures("no_verdicts")
def test_every_kind_of_fit_reopens(make, moved, tmp_path):
    fit = make()
    fit.save(tmp_path / "analysis.json")
    again = wr.load(tmp_path / "analysis.json")
    assert_same(again.to_dict(), fit.to_dict())
    pd.testing.assert_frame_equal(again.evaluate(**moved).table(), fit.evaluate(**moved).table())

    if fit.observed.sized and not fit.settings.sets_heaps_aside:
        fit.save(tmp_path / "merged.json", min_cell=20)
        merged = wr.load(tmp_path / "merged.json").evaluate(**moved)
        np.testing.assert_allclose(merged.model.fitted, fit.evaluate(**moved).fitted)
        assert merged.corrected.sum() == pytest.approx(1)


@pytest.mark.parametrize("name", ["analysis-1", "analysis-1-min-cell"])
def test_a_stored_file_opens_whole(name, tmp_path):
    path = ROOT / f"tests/stored/{name}.json.gz"
    stored = json.loads(gzip.decompress(path.read_bytes()))
    fit = wr.load(path)
    assert fit.verdicts.to_dict()["real"] == stored["verdicts"]["real"]
    assert fit.groups["odd"].nominal.to_dict() == stored["groups"][1]["pooled"]["intervals"]["nominal"][0]
    assert len(wr.check_robustness(fit)) == len(stored["robustness"]["topic"]["values"])
    assert fit.evaluate(nominal=1).fitted[fit.observed.zero_cell] > fit.evaluate().fitted[fit.observed.zero_cell]
    fit.export(tmp_path / "report.html")
    assert "Across these choices" in (tmp_path / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def saved():
    return gzip.decompress((ROOT / "tests/stored/analysis-1.json.gz").read_bytes()).decode()


def repacked(text, change):
    """Wrong, but with a checksum that is right."""
    content = json.loads(text)
    change(content)
    return analysis_file.pack({key: content[key] for key in content.keys() - {"format", "version", "checksum"}})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged: it is cut short"),
        (lambda text: text.replace('"estimate": 0.', '"estimate": 0.1', 1), "changed since it was saved"),
        (lambda text: text.replace('"version": 1', '"version": 2', 1), "newer release.*Upgrade"),
        (lambda text: text.replace('"version": 1', '"version": "x"', 1), "no version"),
        (lambda text: repacked(text, lambda content: content.pop("pooled")), "do not fit together"),
        (lambda text: repacked(text, lambda content: content["histograms"]["edges"].pop()), "do not fit together"),
        (lambda text: repacked(text, lambda content: content["settings"].update(family="x")), "do not fit together"),
        (lambda text: "worker,year,wage\n", "not a saved analysis"),
        (lambda text: "[]", "not a saved analysis"),
        (lambda text: b"\x80\x04\x95", "not a saved analysis"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(saved, spoil, message, write):
    with pytest.raises(wr.InputError, match=message):
        wr.load(write(spoil(saved), "analysis.json"))


def test_another_layout_or_encoding_is_no_damage(saved, write):
    rewritten = json.dumps(json.loads(saved), indent=1, sort_keys=True).replace(".0,\n", ",\n").replace("\n", "\r\n")
    expected = wr.load(write(saved, "first.json")).nominal
    assert wr.load(write(rewritten, "second.json", encoding="utf-16")).nominal == expected


def test_it_is_not_taken_for_data(saved, write, grouped, tmp_path):
    with pytest.raises(wr.InputError, match=r"saved analysis holds.*wr.load"):
        wr.read(write(saved, "analysis.json"))
    with pytest.raises(wr.InputError, match="Cannot open"):
        wr.load(tmp_path / "missing.json")
    grouped.save(tmp_path / "unchecked.json")
    with pytest.raises(wr.InputError, match="no data to run them on"):
        wr.check_robustness(wr.load(tmp_path / "unchecked.json"))


def test_the_command_saves_and_reopens_and_writes_the_report_and_figures(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wr.simulate(workers=2000, years=2).to_csv("panel.csv", index=False)
    assert main(["fit", "panel.csv", "--inflation", "2", "-o", "a.json", "--name", "Our firm", "--json"]) == 0
    first = capsys.readouterr()
    assert first.err == ""

    assert main(["fit", "a.json", "--json", "--report", "r.html", "--table", "t.csv", "--figures", "figures"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert_same(printed, json.loads(first.out))
    assert "Our firm (simulated)" in (tmp_path / "r.html").read_text("utf-8")
    assert pd.read_csv("t.csv").nominal[0] == pytest.approx(printed["pooled"]["nominal"]["estimate"])
    drawn = pd.read_csv("figures/wage-rigidity-distributions-simulated.csv")
    np.testing.assert_allclose(drawn.observed, printed["years"][0]["observed"], rtol=1e-7)

    for arguments, message in [
        (["a.json", "--inflation", "3"], "holds results and no data"),
        (["panel.csv", "-o", "panel.csv"], "overwrite one of the inputs"),
        (["panel.csv", "-o", "x.html", "--report", "x.html"], "overwrite another output"),
        (["panel.csv", "-o", "nowhere/a.json"], "folder that exists"),
        (["panel.csv", "--table", "t.doc"], ".xlsx"),
        (["panel.csv", "--min-cell", "0"], "from 2 up"),
    ]:
        assert main(["fit", *arguments]) == 2
        assert message in capsys.readouterr().err


@pytest.mark.usefixtures("no_verdicts")
def test_a_terminal_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["fit", "--example", "sim-flexible", "--json"]) == 0
    shown = capsys.readouterr()
    assert "Fitting each year" in shown.err
    assert json.loads(shown.out)["years"]
