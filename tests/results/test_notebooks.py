"""Results in a notebook: short to show, drawn without Dash, and exported as the dashboard would."""

import io
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from plotly.graph_objects import Figure
from python_calamine import CalamineWorkbook

import wagerigidity as wr
from tests import spell_economy
from tests.driving import ROOT
from tests.release import example_macro_fit
from wagerigidity.cli import main

pytestmark = pytest.mark.slow

TUTORIAL = ROOT / "docs/tutorial.ipynb"


def assert_short(result):
    assert 20 < len(repr(result)) < 2000
    assert "array(" not in repr(result)
    assert 10 < len(result._repr_html_()) < 10_000


def assert_draws_and_exports(result, folder):
    assert_short(result)
    assert result.plot() == result.plot(result.figures[0])
    for name in result.figures:
        figure = result.plot(name)
        assert isinstance(figure, Figure)
        assert figure.data and figure.layout.title.text and figure.layout.annotations[-1].text
        assert "sendChartToCloud" in figure.layout.modebar.remove
        assert len(pd.read_csv(io.StringIO(figure.layout.meta["csv"])))
    for kind in ("csv", "xlsx", "tex", "html"):
        result.export(folder / f"result.{kind}")
    first_sheet = CalamineWorkbook.from_path(folder / "result.xlsx").get_sheet_by_index(0).to_python()
    assert first_sheet[0] == list(pd.read_csv(folder / "result.csv"))
    assert r"\begin{tabular}" in (folder / "result.tex").read_text("utf-8")
    assert 'data-figure="' in (folder / "result.html").read_text("utf-8")


def test_a_fit_and_its_parts(grouped, tmp_path):
    assert_draws_and_exports(grouped, tmp_path)
    for part in (grouped.dataset, grouped.verdicts, grouped.verdicts.real, grouped.nominal, grouped.evaluate(2003)):
        assert_short(part)
    assert grouped.verdicts.headline in repr(grouped)
    assert "(simulated)" in grouped._repr_html_()
    assert all("imulated" in grouped.plot(name).layout.annotations[-1].text for name in grouped.figures)


def test_the_other_results(tmp_path, few_resamples):
    panel = spell_economy.simulate(300, seed=1)
    macro = example_macro_fit()
    assert_short(macro.evaluate())
    for result in (macro, wr.describe_spells(panel), wr.fit_spells(panel, regressors=["x1"]), wr.compare_countries()):
        assert_draws_and_exports(result, tmp_path)


def test_a_plot_shows_the_values_asked_for(grouped):
    freezes = next(trace for trace in grouped.plot(year=2003, nominal=0.9).data if trace.name == "Freezes, fitted")
    assert freezes.visible
    assert freezes.y[0] == pytest.approx(100 * grouped.evaluate(2003, nominal=0.9).fitted[25], abs=1e-5)
    for choices, message in [
        ({"figure": "pie"}, "Choose from: distributions, years"),
        ({"figure": "years", "year": 2003}, "takes no choices"),
        ({"year": 1999}, "no changes for 1999"),
        ({"versus": "middle"}, "only with another"),
        ({"layers": "observed"}, "list of some of these"),
        ({"nominl": 0.5}, "no parameter called 'nominl'"),
    ]:
        with pytest.raises(wr.InputError, match=message):
            grouped.plot(**choices)


def test_labels_stay_text(grouped):
    large = grouped.groups["<b>$large$"]
    assert "<b>" not in large._repr_html_() + grouped.dataset._repr_html_()
    assert "&lt;b&gt;&#36;large" in large.plot().layout.annotations[-1].text


def test_a_comparison_takes_in_every_pair_of_values(grouped):
    large, middle = grouped.groups["<b>$large$"], grouped.groups["middle"]
    assert large.compare(middle).low["real"] == large.verdicts.real.low - middle.verdicts.real.high
    assert "B: Your data, team: middle" in large.plot(versus=middle).data[2].name


def test_a_repr_sets_off_no_long_work_and_passes_no_model_off_as_a_verdict():
    fit = wr.fit(wr.simulate(workers=500, years=2), inflation=0.02)
    assert "not yet checked" in repr(fit)
    assert fit.reached is None


def test_the_library_loads_without_plotly_and_prints_draws_and_exports_without_dash(tmp_path):
    manifest = pd.DataFrame({"example": ["sim-flexible"], "country": "Sweden"})
    with ThreadPoolExecutor(1) as executor:
        study = wr.fit_many(manifest, executor=executor, progress=False)
    panel = spell_economy.simulate(300, seed=1)
    results = [
        wr.load(ROOT / "tests/stored/analysis-1.json.gz"),
        wr.compare_countries(),
        wr.estimate_consequences(study.table),
        study,
        example_macro_fit(),
        wr.describe_spells(panel),
        wr.fit_spells(panel, regressors=["x1"]),
    ]
    (tmp_path / "results").write_bytes(pickle.dumps(results))
    script = """
import pathlib, pickle, sys
import wagerigidity as wr
assert "plotly" not in sys.modules
folder = pathlib.Path(sys.argv[1])
for result in pickle.loads((folder / "results").read_bytes()):
    print(repr(result), result.summary(), result.to_dict())
    for name in result.figures:
        result.plot(name)
    for kind in ("csv", "xlsx", "tex", "html"):
        result.export(folder / f"result.{kind}")
assert not {"dash", "flask"} & sys.modules.keys()
"""
    run = subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()


def test_a_command_with_two_results_writes_one_report(tmp_path):
    spell_economy.simulate(300, seed=1).to_csv(tmp_path / "panel.csv", index=False)
    written = ["--report", str(tmp_path / "report.html"), "--figures", str(tmp_path / "figures")]
    assert main(["spells", str(tmp_path / "panel.csv"), "--regressors", "x1", *written]) == 0
    report = (tmp_path / "report.html").read_text("utf-8")
    assert 'id="card-hazard"' in report and 'id="card-size"' in report
    assert "x1" in (tmp_path / "figures/wage-rigidity-coefficients.csv").read_text("utf-8")


def test_the_tutorial_is_stored_without_outputs_and_runs(tmp_path, monkeypatch):
    notebook = nbformat.read(TUTORIAL, as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)

    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    # With no kernel folder, this environment's own Python runs it.
    for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    NotebookClient(notebook, kernel_name="python3", resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in code for output in cell.outputs]
    assert not [output for cell in code for output in cell.outputs if output.get("name") == "stderr"]
    assert any("Nominal rigidity n" in data.get("text/html", "") for data in shown)
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) >= 2
