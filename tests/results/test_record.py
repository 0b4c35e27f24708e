"""The one record: what is declared in it is printed, saved and shown, and is withheld unless declared safe."""

import json
from dataclasses import dataclass, fields, replace

import pytest

import wagerigidity as wr
from wagerigidity.cli import main
from wagerigidity.data.saved import disclosure
from wagerigidity.data.saved.analysis import from_file
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.wages.result import statistic

SHARE = wr.Interval(0.123, 0.111, 0.135)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Extended(wr.Fit):
    new_share: wr.Interval = statistic("A new share")  # noqa: RUF009
    forgotten: str = ""


@pytest.fixture(scope="module")
def extended():
    fit = wr.fit(wr.simulate(workers=1500, years=2), inflation=0.02).with_verdicts()
    return replace(Extended.of(fit), new_share=SHARE, forgotten="Jane Roe")


def reopened(path):
    return from_file(File(path), Extended, check=Extended.to_dict)


def test_a_declared_statistic_is_printed_saved_and_shown(extended, tmp_path):
    assert f"A new share: {SHARE}" in extended.summary()
    assert extended.to_dict()["new_share"] == SHARE.to_dict()
    extended.save(tmp_path / "analysis.json")
    assert reopened(tmp_path / "analysis.json").new_share == SHARE
    extended.export(tmp_path / "report.html")
    assert str(SHARE) in (tmp_path / "report.html").read_text("utf-8")


def test_a_file_from_before_it_was_declared_opens_without_it(extended, tmp_path):
    wr.Fit(**{each.name: getattr(extended, each.name) for each in fields(wr.Fit)}).save(tmp_path / "analysis.json")
    assert "A new share" not in reopened(tmp_path / "analysis.json").summary()


def test_a_field_leaves_a_secure_room_only_once_it_is_declared_safe(extended, monkeypatch):
    released = extended.for_release(min_cell=10)
    assert (released.to_dict()["new_share"], released.forgotten) == (None, "")
    monkeypatch.setattr(disclosure, "SAFE_AS_THEY_ARE", (*disclosure.SAFE_AS_THEY_ARE, "new_share"))
    assert extended.for_release(min_cell=10).new_share == SHARE


@pytest.mark.parametrize("options", [{}, {"month_weights": [1] * 12}], ids=["wage rates", "earnings"])
@pytest.mark.usefixtures("no_verdicts")
def test_to_dict_is_what_the_command_prints(options, write, capsys):
    panel = wr.simulate(workers=1000, years=2, **options)
    path = write(panel.assign(team=panel.index < 20).to_csv(index=False) + "Source: a simulation\n")
    flags = ["--income", "--month-weights", ",".join("1" * 12)] if options else []
    assert main(["fit", str(path), "--by", "team", "--json", *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    result = wr.fit(wr.read(path, by="team"), groups=True, **options)
    assert result.to_dict() == printed
    assert [notice["text"] for notice in printed["notices"]] == printed["warnings"] == result.warnings
    assert {"simulated", "no_inflation"} <= {notice["code"] for notice in printed["notices"]}
