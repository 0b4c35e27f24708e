import io
import os
import shutil
import subprocess
from dataclasses import replace
from urllib.parse import parse_qsl

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import wagerigidity as wr
from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.distributions.state import View, request_in, settings_of, snippet
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.ui.controls import positions_in
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.wages import exports
from wagerigidity.reporting.wages.exports import Extras
from wagerigidity.verbs.wages import fit_with

pytestmark = pytest.mark.slow

LABEL = '=HYPERLINK("x") 5% _\\ </script>\''


@pytest.fixture(scope="module")
def view(small_panel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upload")
    panel = small_panel.assign(team=[LABEL if int(worker) % 2 else "b" for worker in small_panel.worker])
    panel.rename(columns={"wage": "x"}).to_csv(folder / "it's.csv", index=False)
    options = {"columns": {"wage": "x"}, "by": "team"}
    request = request_in(
        {
            "data": "upload-1",
            "inflation": "2002: 2, 2003: 3, 2004: 2.5",
            "band": "2",
            "lock": "real:0.2,centre@2003:0.04",
        }
    )
    data, settings = wr.read(folder / "it's.csv", **options), settings_of(request)
    upload = Upload(folder, ("it's.csv",), {"options": options})
    whole = View(fit_with(data, settings, None, groups=True).with_verdicts(), request=request, upload=upload)
    return whole.choose(LABEL, 2003).moved({"nominal": 12.5, "error_probability": 30, "scale": None})


def content(view, kind):
    return exports.of_view(view).content(kind)


def test_the_snippet_reproduces_the_screen(view, monkeypatch):
    monkeypatch.chdir(view.upload.folder)
    names = {}
    exec(snippet(view), names)
    assert view.changes == {"nominal": 0.125, "error_probability": 0.3}
    pd.testing.assert_frame_equal(names["shown"].table(), view.fit.evaluate(2003, **view.changes).table())
    assert names["result"].to_dict() == view.fit.to_dict()


def test_the_address_holds_the_whole_screen(view):
    query = dict(parse_qsl(view.query([])))
    again = (
        replace(view, group=None, year=None, changes={})
        .choose(query["group"], query["year"])
        .moved(positions_in(SLIDERS, query))
    )
    assert request_in(query) == view.request and (again.group, again.year, again.changes) == (LABEL, 2003, view.changes)


def test_tables_hold_the_estimates_and_labels_stay_text(view):
    table = pd.read_csv(io.BytesIO(content(view, "csv"))).set_index(["group", "fit", "year"])
    assert table.nominal["'" + LABEL, "pooled", 2003] == pytest.approx(view.fit.nominal.estimate)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content(view, "xlsx")))
    assert [row[1] for row in book.get_sheet_by_name("Estimates").to_python()].count(LABEL) == 6
    assert ["Rows read", 1200] in book.get_sheet_by_name("Ledger").to_python()
    latex = content(view, "tex").decode()
    assert (
        r"5\% \_\textbackslash{}" in latex
        and "Pooled & " in latex
        and rf"{100 * view.fit.nominal.estimate:.0f}\% " in latex
    )
    assert "Fit of the pooled model: chi-square" in latex
    assert "5% _\\ &lt;/script&gt;" in (report := content(view, "html").decode()) and LABEL not in report


def test_latex_compiles_whatever_the_captions_and_can_be_referred_to(view, tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install pdflatex, with booktabs.")
    named = view.captioned(Captions(name="Łódź & 東京 #1", credit="χ² ≤ 5 € ^_^ [a]"))
    table = content(named, "tex").decode()
    label = table.split(r"\label{")[1].split("}")[0]
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "paper.tex").write_text(rf"{preamble}{table}\end{{document}}".replace("%", "\n%", 1), "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0 and b"Overfull" not in run.stdout, run.stdout[-900:]
    assert rf"\newlabel{{{label}}}{{{{1}}" in (tmp_path / "paper.aux").read_text()


def test_the_report_has_the_checks_that_were_run(view):
    ends = {f"{name}{end}": [0.4] for name in ("nominal", "real") for end in ("", "_low", "_high")}
    checks = pd.DataFrame(
        {"topic": ["Error"], "choice": ["A check that was run"], **ends, "misfit": 1.0, "problem": ""}
    )
    assert "A check that was run" in exports.of_view(view, Extras(robustness=checks)).content("html").decode()
