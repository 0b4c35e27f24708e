"""Verdicts on economies that break the paper's model, whose truth is known."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from benchmarks.economies import ECONOMIES, INFLATION, PAPER
from tests.conftest import SURVEY_ERROR
from tests.estimation.test_fit import codes, panel_of
from wagerigidity.cli import main
from wagerigidity.estimation.common import no_progress
from wagerigidity.estimation.wages.error import adjustments
from wagerigidity.estimation.wages.error.fit import estimate_error
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, paper_table
from wagerigidity.estimation.wages.sample.moments import FINE_EDGES
from wagerigidity.estimation.wages.simulation import draw_changes
from wagerigidity.estimation.wages.verdicts.procedure import reach_verdicts
from wagerigidity.reporting.wages.country_table import dataset_years

pytestmark = pytest.mark.slow


@cache
def fit_of(name, years=4):
    return wr.fit((ECONOMIES | PAPER)[name].panel(20_000, years, seed=1), inflation=INFLATION)


def covers(verdict, truth):
    return verdict.low <= truth <= verdict.high


@pytest.mark.parametrize(
    ("name", "misled", "warnings"),
    [
        ("Right skew", "real", ""),
        ("12% promoted", "real", ""),
        ("20% not reviewed", "nominal", ""),
        ("30% get one settlement", "real", "heaps"),
        ("60% of nearby raises heap", "real", "heaps"),
        ("Half round, n = 0.5", None, "rounding heaps"),
        ("40% of errors are repeated", "nominal", "persistent_errors"),
    ],
)
def test_the_verdict_is_near_the_truth_where_the_papers_model_is_not(name, misled, warnings):
    economy = ECONOMIES[name]
    result = fit_of(name)
    verdicts = reach_verdicts(result, by_year=False)
    truth = {"nominal": economy.nominal, "real": economy.real}
    truth["cuts_prevented"] = 1 - (1 - economy.nominal) * (1 - economy.real)
    for measure, verdict in verdicts.items():
        assert covers(verdict, truth[measure])
        assert verdict.estimate == pytest.approx(truth[measure], abs=0.08)
    assert misled is None or not covers(getattr(result, misled), truth[misled])
    assert codes(result) & {"heaps", "rounding", "persistent_errors", "like_earnings"} == set(warnings.split())


def test_where_the_papers_model_is_true_the_verdict_is_that_model_and_firm():
    result = fit_of("The model, no error")
    verdicts = result.verdicts
    assert verdicts.nominal.estimate == pytest.approx(result.nominal.estimate, abs=0.002)
    assert [verdict.status for verdict in verdicts.values()] == ["firm"] * 3
    assert verdicts.headline == "About 5 in 10 workers due a pay cut got a freeze instead"
    assert all(covers(year.nominal, 0.5) and covers(year.real, 0.25) for year in verdicts.years.values())
    assert verdicts.models.query("best").model.tolist() == ["Two-sided Weibull"]


def test_json_summary_and_countries_lead_with_the_verdict():
    result = fit_of("Right skew")
    verdicts = result.verdicts
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert found["pooled"]["verdicts"]["real"].keys() == {"estimate", "low", "high", "status", "reason"}
    assert found["pooled"]["verdicts"]["real"]["estimate"] < 0.4 < found["pooled"]["real"]["estimate"]
    assert [year["verdicts"] for year in found["years"]] == [each.to_dict() for each in verdicts.years.values()]

    summary = result.summary()
    assert (
        summary.index(str(verdicts.real)) < summary.index("The paper's model alone") < summary.index(str(result.real))
    )
    assert all(summary.count(text) == 1 for text in result.warnings)

    table = dataset_years(result, "Skewed", "France", verdicts)
    comparison = wr.compare_countries(table, corrected=True)
    assert comparison.points.loc["France: Skewed (simulated)", "real"] == pytest.approx(verdicts.real.estimate)
    assert f"r = {result.real.estimate:.0%}" in " ".join(comparison.warnings)


def test_cuts_prevented_are_those_of_simulated_workers():
    """With inflation near zero, real rigidity stops only some of its workers' cuts."""
    rng = np.random.default_rng(0)
    model = wr.RigidityModel(menu_cost_1=0, menu_cost_2=0, expected_inflation=0.002)
    made, due = (np.mean(draw_changes(rng, each, 10**6) < 0) for each in (model, replace(model, nominal=0, real=0)))
    assert PAPER_MODEL.cuts_prevented(paper_table(model)) == pytest.approx([1 - made / due], abs=0.004)


@pytest.fixture(scope="module")
def pay_freeze():
    """One general raise, then two years drawn from one distribution in which nearly all pay is frozen."""
    rng = np.random.default_rng(1)
    size = (12_000, 3)
    moves = np.where(rng.random(size) < 0.05, -rng.exponential(0.05, size), rng.exponential(0.07, size))
    changes = moves * (rng.random(size) < 0.13)
    changes[:, 0] += 0.03 * (rng.random(size[0]) < 0.97)
    return wr.read(panel_of(changes))


@pytest.mark.parametrize("inflation", [None, {2001: 0.016, 2002: 0.013, 2003: 0.021}], ids=["none", "given"])
def test_a_free_fit_is_never_worse_than_a_locked_one(pay_freeze, inflation):
    free = wr.fit(pay_freeze, inflation=inflation)
    locked = wr.fit(pay_freeze, inflation=inflation, locks={"real": 0.91})
    for year in (None, *free.years):
        assert free.evaluate(year).deviance < locked.evaluate(year).deviance + 0.5


def test_two_years_of_one_pay_freeze_get_ranges_that_overlap_and_allow_high_rigidity(pay_freeze):
    years = wr.fit(pay_freeze, inflation={2001: 0.016, 2002: 0.013, 2003: 0.021}).verdicts.years
    for name, verdict in years[2002].items():
        assert max(verdict.low, years[2003][name].low) <= min(verdict.high, years[2003][name].high)
    assert min(years[year].nominal.high for year in (2002, 2003)) > 0.9


def test_when_either_rigidity_would_stop_every_cut_the_verdict_leads_with_cuts_prevented():
    """Menu costs freeze the raises that match so low an inflation, just as nominal rigidity freezes cuts."""
    small_raises_frozen = {"menu_cost_1": 1, "menu_cost_2": 1, "inflation_spread": 0.002}
    truth = wr.RigidityModel(nominal=0.8, real=0.6, expected_inflation=0.015, centre=0.03, **small_raises_frozen)
    panel = wr.simulate(truth, workers=5000, years=2, seed=1)
    verdicts = wr.fit(panel, inflation=0.015, method="uncorrected").verdicts
    assert verdicts.inseparable
    assert verdicts.headline.startswith("Rigidity prevented")
    assert "cannot tell nominal from real" in verdicts.real.reason
    assert covers(verdicts.cuts_prevented, 0.92)


def test_copied_years_are_left_out_with_the_change_that_follows():
    panel = wr.simulate(workers=4000, years=7, seed=2)
    wages = panel.wage.to_numpy().reshape(-1, 7).copy()
    wages[:, [4, 6]] = wages[:, [3, 5]]
    result = wr.fit(panel.assign(wage=wages.ravel()), inflation=0.025)
    assert result.years == (2002, 2003, 2004)
    assert covers(result.nominal, 0.5)
    assert (
        "Left out: 2005, 2007, where nearly every wage looks copied from the year before; and 2006"
        in result.warnings[1]
    )


def rounded_logs(panel):
    logs = np.log(panel.wage) - 0.06 * (panel.year - 2001)
    return panel.drop(columns="wage").assign(lnwage=logs.round(2))


def deflated(panel):
    return panel.assign(wage=panel.wage * 0.96 ** (panel.year - 2001))


def with_hours(panel):
    return panel.assign(wage=panel.wage * np.random.default_rng(0).lognormal(0, 0.05, len(panel)))


def earnings(_):
    panel = wr.simulate(workers=6000, years=4, month_weights=(0, *[1] * 11))
    return panel.rename(columns={"earnings": "wage"})


def copied(panel):
    return panel.assign(wage=panel.groupby("worker").wage.transform("first"))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (rounded_logs, "every zero may be rounding"),
        (deflated, "look deflated"),
        (with_hours, "look like earnings"),
        (earnings, "look like earnings"),
        (copied, "look copied"),
    ],
)
def test_data_that_are_not_nominal_wage_rates_get_no_verdict(spoil, reason):
    result = wr.fit(spoil(wr.simulate(workers=6000, years=4, seed=3)), inflation=0.025)
    for verdicts in (result.verdicts, *result.verdicts.years.values()):
        for verdict in verdicts.to_dict().values():
            assert reason in verdict.pop("reason")
            assert verdict == {"estimate": None, "low": 0, "high": 1, "status": "unknown"}
    assert reason in result.summary()


def test_flexible_wages_and_round_contracts_raise_no_false_alarm():
    flexible = wr.RigidityModel(nominal=0, real=0, menu_cost_1=0, menu_cost_2=0)
    panel = wr.simulate(flexible, SURVEY_ERROR, workers=6000, years=3, family="two-piece-weibull")
    assert "like_earnings" not in codes(wr.fit(panel, inflation=0.025))
    panel = wr.simulate(workers=20_000, years=3)
    salaries = panel.assign(wage=(2500 * panel.wage).round(-2))
    assert not codes(wr.fit(salaries, inflation=0.025)) & {"rounding", "all_round", "heaps"}


def test_a_histogram_allows_for_error_that_it_cannot_reveal():
    noisy = wr.read(wr.simulate(error=SURVEY_ERROR, workers=20_000, years=2, seed=5)).histograms
    result = wr.fit(wr.Dataset(noisy), inflation=0.025)
    verdict = result.verdicts.nominal
    assert result.nominal.high < 0.3
    assert covers(verdict, 0.5)
    assert "measurement error" in verdict.reason


def test_earnings_get_verdicts_that_are_never_firm():
    months = (11,) + (1,) * 11
    result = wr.fit(wr.simulate(workers=30_000, years=3, month_weights=months), inflation=0.025, month_weights=months)
    for verdicts in (result.verdicts, *result.verdicts.years.values()):
        assert covers(verdicts.nominal, 0.5)
        assert covers(verdicts.real, 0.25)
        assert verdicts.real.status == "loose"


def test_a_locked_value_is_not_a_finding():
    verdicts = wr.fit(wr.simulate(workers=5000, years=2), inflation=0.025, locks={"nominal": 0.3}).verdicts
    assert (verdicts.nominal.status, verdicts.nominal.reason) == ("unknown", "It was locked, not estimated.")
    assert verdicts.real.status != "firm"
    assert "3 in 10" not in verdicts.headline


@pytest.mark.parametrize(
    ("simulated", "chosen", "measure", "truth"),
    [
        ("--real 0 --unreviewed 0.2", "--unreviewed constant", "nominal", 0.5),
        ("--real 0 --settled 0.3 --settlement 0.027", "--heaps settlements", "real", 0),
        ("--real 0 --heaped 0.6", "--heaps spread", "real", 0),
        (
            "--nominal 0.2 --real 0 --rounders 0.8 --menu-cost-1 0 --menu-cost-2 0 --centre 0.025",
            "--drop-round-wages",
            "nominal",
            0.2,
        ),
    ],
)
@pytest.mark.usefixtures("no_verdicts")
def test_each_practice_can_be_simulated_and_allowed_for(simulated, chosen, measure, truth, tmp_path, capsys):
    path = str(tmp_path / "panel.csv")
    assert main(["simulate", "-o", path, "--workers", "40000", "--years", "2", *simulated.split()]) == 0
    capsys.readouterr()
    assert main(["fit", path, "--inflation", "2.5", "--method", "uncorrected", "--json", *chosen.split()]) == 0
    allowed_for = json.loads(capsys.readouterr().out)["pooled"][measure]["estimate"]
    ignored = getattr(wr.fit(path, inflation=0.025), measure).estimate
    assert abs(allowed_for - truth) < 0.06
    assert abs(ignored - truth) > 0.08


def test_heaps_that_were_set_aside_are_put_back_in_the_chart_even_through_error():
    panel = wr.simulate(error=SURVEY_ERROR, workers=60_000, years=2, values={"settled": 0.3, "settlement": 0.0355})
    result = wr.fit(panel, inflation=0.025, error=SURVEY_ERROR, heaps="settlements")
    assert covers(result.nominal, 0.5)
    assert covers(result.real, 0.25)
    assert result.evaluate().misplaced < 0.015
    assert result.evaluate(heap_size=0).misplaced > 0.1


def test_the_details_equal_those_of_the_changes():
    panel = wr.simulate(error=SURVEY_ERROR, workers=3000, years=4, values={"rounders": 0.5})
    details = wr.read(panel).data.details
    wages = panel.wage.to_numpy().reshape(-1, 4)
    changes = pd.DataFrame(np.diff(np.log(wages))).where(lambda each: (each >= -0.35) & (each <= 0.6))
    moved = changes[0][changes[0].abs() >= 0.00017]
    np.testing.assert_allclose(details.fine_cells[0], np.histogram(moved, FINE_EDGES)[0])
    whole = changes.dropna()
    np.testing.assert_allclose(details.two_apart.sum(0)[0, [0, 3]], [len(whole), whole[0] @ whole[2]], rtol=1e-6)
    is_quarter = np.isclose(wages[:, 0] * 4, np.rint(wages[:, 0] * 4), rtol=0, atol=1e-6)
    assert details.after_round.sizes[:, 0, 0].sum() == (is_quarter & changes[0].notna()).sum()


def test_simulated_persistence_is_measured():
    for persistence in (0, 0.5):
        panel = wr.simulate(error=SURVEY_ERROR, workers=60_000, years=4, values={"error_persistence": persistence})
        assert adjustments.persistence(wr.read(panel).data) == pytest.approx(persistence, abs=0.1)


def test_the_correction_for_bias_is_the_half_sample_jackknife():
    data = wr.read(wr.simulate(error=SURVEY_ERROR, workers=1500, years=3, seed=3))
    plain, corrected = (wr.fit(data, inflation=0.025, bias_correction=flag).error_fit for flag in (False, True))
    halves = [data.data.of_groups((np.arange(50) < 25) == first) for first in (True, False)]
    in_halves = [estimate_error(half, {}, no_progress).errors.clean_share for half in halves]
    bias = np.mean(in_halves) - plain.errors.clean_share
    assert bias > 0.02
    assert corrected.errors.clean_share == pytest.approx(plain.errors.clean_share - bias, abs=0.012)
