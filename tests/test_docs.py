"""The manual's examples run, and its links lead somewhere. Blocks marked `console` start servers, and are not run."""

import re
import shlex
import textwrap

import pytest

from tests.driving import ROOT
from wagerigidity.cli import main

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(python|sh)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
@pytest.mark.usefixtures("few_resamples")
def test_examples_run(page, tmp_path, monkeypatch, capsys, small_panel, request):
    if "verdict" not in "".join(code for _, code in blocks(page)):
        request.getfixturevalue("no_verdicts")
    monkeypatch.chdir(tmp_path)
    for name, rows in small_panel.assign(sector="all").groupby(small_panel.worker.astype(int) % 2):
        rows.to_csv(f"{('north', 'south')[name]}.csv.gz", index=False)
    names = {}
    for language, code in blocks(page):
        if language == "python":
            exec(textwrap.dedent(code), names)
        else:
            assert [main(shlex.split(line)[1:]) for line in code.splitlines()] == [0] * code.count("\n")
    assert capsys.readouterr().out


def test_links_lead_to_files_and_headings():
    links = [
        (page, *link) for page in PAGES for link in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8"))
    ]
    assert links
    for page, path, heading in links:
        target = page.parent / path if path else page
        assert target.exists(), (page.name, path)
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles], (
                page.name,
                heading,
            )
