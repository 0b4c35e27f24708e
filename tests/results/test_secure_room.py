"""Every count that leaves under `--min-cell`, and every difference of counts, against the rows themselves."""

import html
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from tests.results.test_saved_analyses import assert_same, leaves
from wagerigidity.cli import main
from wagerigidity.data.saved.headcount import Headcount
from wagerigidity.data.saved.merged_cells import find_merges
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.wage_rates import WageRates

K = 10


def changes_in(panel):
    panel = panel.sort_values(["worker", "year"])
    is_next_year = panel.groupby("worker").year.diff() == 1
    changes = panel.assign(change=np.log(panel.wage).groupby(panel.worker).diff())[is_next_year]
    return changes[changes.change.between(-0.35, 0.6)]


def counted(changes, edges):
    return np.histogram(changes.change, edges)[0]


def smallest_release(changes, edges_of_whole, edges_of_groups):
    """The fewest workers in any released cell, or in any set that taking groups from the whole leaves."""
    sizes = []
    for _, of_year in changes.groupby("year"):
        sizes += list(counted(of_year, edges_of_whole))
        for label, edges in edges_of_groups.items():
            sizes += list(counted(of_year[of_year.team == label], edges))
        for count in range(1, len(edges_of_groups) + 1):
            for labels in combinations(edges_of_groups, count):
                shared = set(edges_of_whole).intersection(*(edges_of_groups[label] for label in labels))
                left = counted(of_year[~of_year.team.isin(labels)], sorted(shared))
                sizes += list(left[left > 0])
    return min(sizes)


@pytest.fixture(scope="module")
def released(grouped, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    grouped.save(folder / "analysis.json", min_cell=K)
    grouped.export(folder / "report.html", min_cell=K)
    return folder


def test_every_cell_and_every_difference_has_enough_workers(released, payroll):
    content = json.loads((released / "analysis.json").read_text())
    changes = changes_in(payroll)
    samples = {None: content, **{group["label"]: group for group in content["groups"]}}
    for label, sample in samples.items():
        cells = sample["histograms"]
        own = changes if label is None else changes[changes.team == label]
        by_year = [counted(own[own.year == year], cells["edges"]) for year in cells["years"]]
        np.testing.assert_allclose(np.multiply(cells["observed"], np.c_[cells["counts"]]), by_year)

    # With the small team, the board of three would be what is left.
    edges = {label: sample["histograms"]["edges"] for label, sample in samples.items()}
    assert list(edges) == [None, "<b>$large$", "middle"]
    assert smallest_release(changes, edges.pop(None), edges) >= K


def test_the_check_fails_without_merging(grouped, payroll):
    edges = grouped.observed.edges.tolist()
    assert smallest_release(changes_in(payroll), edges, {}) < K
    wide = [-0.35, 0.03, 0.6]
    assert smallest_release(changes_in(payroll), wide, dict.fromkeys(["<b>$large$", "middle", "small"], wide)) < K


def test_the_file_holds_nothing_else_about_the_rows(released, grouped):
    """A new key must be weighed against docs/secure-room.md before it is listed here."""
    content = json.loads((released / "analysis.json").read_text())
    estimates = {"settings", "error", "pooled", "yearly", "by_period", "period", "verdicts", "yearly_verdicts"}
    estimates |= {"autocovariance", "robustness"}
    assert content.keys() - estimates == {
        *("format", "version", "checksum", "min_cell", "data", "groups"),
        *("histograms", "simple", "alternatives", "six_moments", "notes"),
    }
    assert dict(leaves(content["data"])) == {
        "/name": "Your data",
        "/source": "",
        "/simulated": True,
        "/by": "team",
        "/reading": "",
    }
    for sample in (content, *content["groups"]):
        cells = sample["histograms"]
        assert cells.keys() == {
            *("years", "span", "edges", "unmerged_edges", "counts", "effective_counts", "sized", "joined"),
            *("observed", "corrected", "corrected_se", "heaps", "ledger"),
        }
        assert (cells["ledger"], cells["heaps"], sample["six_moments"]) == ({}, None, None)
        assert np.shape(cells["corrected"]) == np.shape(cells["observed"])
        direct = [value for _, value in leaves([sample["simple"], sample["alternatives"], cells["corrected_se"]])]
        assert all(value == round(value, 3) for value in direct if isinstance(value, float))

    assert "7654.25" in " ".join(grouped.warnings)
    for name in ("analysis.json", "report.html"):
        assert not re.search(r"7654\.25|BOARD|Rows read|Workers matched", (released / name).read_text("utf-8"))


def test_the_report_has_only_the_released_cells(released):
    report = (released / "report.html").read_text("utf-8")
    fit = wr.load(released / "analysis.json")
    figures = [json.loads(html.unescape(found)) for found in re.findall(r'data-figure="([^"]*)"', report)]
    tables = [pd.read_csv(io.StringIO(figure["layout"]["meta"]["csv"])) for figure in figures]
    by_cell = [table for table in tables if "observed" in table]
    assert len(by_cell) == 3
    for table in by_cell:
        sizes = (
            table.year.map(dict(zip(fit.years, fit.observed.counts))) if "year" in table else sum(fit.observed.counts)
        )
        assert set(table.lower) == set(fit.observed.edges[:-1])
        assert (table.observed * sizes).round().min() >= K

    listed = report.split('id="card-cells"')[1].split("</section>")[0]
    counts = [int(text.replace(",", "")) for text in re.findall(r'<td class="number">([^<]*)', listed)]
    assert len(counts) == sum(each.observed.shares.size + len(each.years) for each in (fit, *fit.groups.values()))
    assert min(counts) >= K


def test_the_estimates_are_those_of_the_full_data(released, grouped):
    again = wr.load(released / "analysis.json")
    for found, full in ((again, grouped), (again.groups["middle"], grouped.groups["middle"])):
        assert_same(found.to_dict()["pooled"], full.to_dict()["pooled"])
        assert found.error == full.error
        pd.testing.assert_frame_equal(found.verdicts.table(), full.verdicts.table())
        pd.testing.assert_frame_equal(found.table(), full.table(), atol=5e-4)
        np.testing.assert_allclose(found.evaluate(nominal=0.2).model.fitted, full.evaluate(nominal=0.2).fitted)


def uneven_panel(seed):
    """Teams of any size, some workers in none of the years, and for odd seeds very unequal weights."""
    rng = np.random.default_rng(seed)
    panel = wr.simulate(workers=int(rng.integers(500, 3000)), years=3, seed=seed)
    worker = pd.factorize(panel.worker)[0]
    teams = rng.choice(list("abcd"), worker.max() + 1, p=rng.dirichlet(np.full(4, 0.7)))
    weights = rng.lognormal(0, 1.5 * (seed % 2), worker.max() + 1)
    return panel.assign(team=teams[worker], weight=weights[worker]).sample(frac=0.9, random_state=seed)


@pytest.mark.parametrize("seed", range(20))
def test_any_teams_and_weights_are_safe(seed):
    panel = uneven_panel(seed)
    data = wr.read(panel, by="team")
    min_cell = (3, 5, 10, 25)[seed // 2 % 4]
    groups = {
        label: WageRates(part, Settings())
        for label, part in data.parts.items()
        if len(part.years) == 2 and part.counts.min() >= 30
    }
    merges = find_merges(WageRates(data.data, Settings()), groups, min_cell)
    edges = data.histograms.edges
    of_groups = {label: edges[kept].tolist() for label, kept in merges.groups.items()}
    assert smallest_release(changes_in(panel), edges[merges.whole].tolist(), of_groups) >= min_cell


@pytest.mark.parametrize("as_column", [False, True], ids=["panel", "column of changes"])
@pytest.mark.parametrize("seed", [0, 1], ids=["unweighted", "weighted"])
def test_the_headcount_is_exact_without_weights_and_never_too_high_with_them(seed, as_column):
    panel = uneven_panel(seed)
    changes = changes_in(panel)
    data = wr.read(changes[["year", "change", "weight"]], unit="log") if as_column else wr.read(panel)
    headcount = Headcount.of(WageRates(data.data, Settings()))
    edges = data.histograms.edges
    places = [0, 10, 25, 26, 27, 30, 40, 76]
    least = np.array([headcount.least((2003,), slice(*pair))[0] for pair in pairwise(places)])
    actual = counted(changes[changes.year == 2003], edges[places])
    assert np.all(least <= actual)
    assert least.sum() > 0 if seed else np.array_equal(least, actual)


def test_a_few_cuts_are_counted_with_the_freezes_and_nothing_gives_their_exact_number(tmp_path, capsys):
    rng = np.random.default_rng(0)
    raises = np.concatenate([rng.uniform(0.08, 0.09, 900), rng.uniform(0.01, 0.02, 900), rng.uniform(0, 0.3, 300)])
    change = np.concatenate([[-0.05, -0.12, -0.2], np.zeros(700), raises])
    pd.DataFrame({"change": change}).to_csv(tmp_path / "changes.csv", index=False)
    arguments = ["fit", str(tmp_path / "changes.csv"), "--unit", "log", "--inflation", "2", "--json"]
    assert main([*arguments, "--min-cell", str(K), "-o", str(tmp_path / "analysis.json")]) == 0
    printed = json.loads(capsys.readouterr().out)
    (year,) = printed["years"]
    assert year["observed"][0] * year["count"] == pytest.approx(703)
    assert year["observed_zero_share"] is None

    plain_count = 700 / 703
    for content in (printed, json.loads((tmp_path / "analysis.json").read_text())):
        assert not [place for place, value in leaves(content) if value == pytest.approx(plain_count, rel=1e-9)]
    assert printed["pooled"]["verdicts"]["nominal"]["high"] == 1
    assert any("imply their number" in text for text in printed["warnings"])
    names = [trace.name for trace in wr.load(tmp_path / "analysis.json").plot().data]
    assert "Freezes and cuts, observed" in names


def test_a_study_withholds_why_a_protected_dataset_failed(write):
    path = write("worker,year,wage\n1,2001,10\n1,2002,Jane Roe 51234\n2,2001,11\n2,2002,12\n")
    manifest = pd.DataFrame({"file": str(path), "country": "Sweden", "min_cell": ["10", ""]})
    with ThreadPoolExecutor(1) as executor:
        protected, plain = wr.fit_many(manifest, executor=executor, progress=False).warnings
    assert "Jane Roe" in plain
    assert "Jane Roe" not in protected


@pytest.mark.usefixtures("no_verdicts")
def test_what_cannot_be_made_safe_is_refused_and_nothing_is_written(grouped, released, tmp_path):
    path = tmp_path / "analysis.json"
    with pytest.raises(wr.InputError, match="too few"):
        grouped.save(path, min_cell=1000)
    with pytest.raises(wr.InputError, match="whole number"):
        grouped.save(path, min_cell=2.5)
    with pytest.raises(wr.InputError, match="merged for 10 workers already"):
        wr.load(released / "analysis.json").save(path, min_cell=20)
    assert not path.exists()
    assert main(["fit", "--example", "japan", "--min-cell", "5"]) == 2
    assert main(["fit", "--example", "psid", "--min-cell", "5", "--heaps", "spread"]) == 2
