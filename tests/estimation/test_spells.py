import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.duration.survfunc import SurvfuncRight
from statsmodels.miscmodels.ordinal_model import OrderedModel

import wagerigidity as wr
from tests import spell_economy
from tests.spell_economy import BETA
from wagerigidity.cli import main
from wagerigidity.data.spells.macro import read_macro
from wagerigidity.data.spells.reader import read_spells
from wagerigidity.estimation.spells.probit_likelihood import Limits, Posterior, adapt
from wagerigidity.estimation.spells.regressors import build
from wagerigidity.estimation.spells.simulation import INFLATION_EFFECT
from wagerigidity.estimation.spells.synchronisation import binomial_threshold


@pytest.fixture(scope="module")
def panel():
    return spell_economy.simulate(1500, seed=1)


def posterior_at(limits, theta, nodes=25):
    return Posterior(limits, theta, adapt(limits, theta, nodes, np.zeros(limits.units)))


@pytest.mark.parametrize(
    ("lower", "upper", "side", "known"),
    [
        ([0, 0, 0], [0, 0, 0], [1, -1, 1], (-3.855497, 1.130526, 0.956997, -1.141874, 1.315404)),
        ([0, -2, 0], [0, 0, -2], [1, 0, -1], (-4.016137, -0.802779, 1.302549, -0.727651, -1.377677)),
    ],
)
def test_likelihood_and_corrections_equal_the_check_values(lower, upper, side, known):
    index = np.array([-0.5, 0.2, -1])
    limits = Limits((lower - index)[:, None], (upper - index)[:, None], side=np.array(side), unit=np.zeros(3, int))
    found = posterior_at(limits, theta=np.array([1, 0.5]))
    assert (found.log_likelihood, *found.corrections.of_unit, *found.corrections.of_row) == pytest.approx(
        known, abs=1e-6
    )


def test_analytic_derivatives_equal_differences():
    rng = np.random.default_rng(0)
    x, multiples = rng.normal(size=(2, 60, 2))
    limits = Limits(np.c_[x, -np.ones(60)], np.c_[x, np.ones(60)], rng.integers(-1, 2, 60), np.arange(60) // 6)
    theta = np.array([0.3, -0.2, 0.7, 0.6])
    here = posterior_at(limits, theta)
    moved = [(posterior_at(limits, theta + s), posterior_at(limits, theta - s)) for s in 1e-5 * np.eye(4)]

    def slope(value):
        return np.array([(value(up) - value(down)) / 2e-5 for up, down in moved])

    np.testing.assert_allclose(here.scores.sum(0), slope(lambda p: p.log_likelihood), atol=1e-6)
    np.testing.assert_allclose(here.information, -slope(lambda p: p.scores.sum(0)), atol=1e-5)
    np.testing.assert_allclose(
        here.correction_slopes(multiples).T, slope(lambda p: multiples.T @ p.corrections.of_row), atol=1e-5
    )


def test_without_the_random_effect_the_probits_equal_statsmodels(panel):
    spells = read_spells([panel], wanted=["x1", "x2"])
    x = spells.columns[["x1", "x2"]]
    regime = spells.rows.regime
    pair = wr.fit_spells(panel, regressors=["x1", "x2"], method="pair", random_effect=False)
    for name, outcome in (("raise", regime > 0), ("cut", regime < 0)):
        oracle = sm.Probit(outcome, sm.add_constant(x)).fit(
            disp=0, cov_type="cluster", cov_kwds={"groups": spells.rows.unit}
        )
        np.testing.assert_allclose(pair.selection.loc[name].estimate, oracle.params, atol=1e-4)
        np.testing.assert_allclose(pair.selection.loc[name].standard_error, oracle.bse, rtol=1e-3)
        np.testing.assert_allclose(pair.effects[name], oracle.get_margeff().margeff, atol=1e-5)
    ordered = wr.fit_spells(panel, regressors=["x1", "x2"], random_effect=False)
    oracle = OrderedModel(regime, x).fit(method="bfgs", disp=0, gtol=1e-9)
    np.testing.assert_allclose(ordered.selection.loc["both"].estimate, oracle.params[:2], atol=1e-4)
    np.testing.assert_allclose(
        ordered.naive.estimate, sm.OLS(spells.rows["size"][regime != 0], sm.add_constant(x[regime != 0])).fit().params
    )


@pytest.mark.parametrize("method", ["ordered", "pair"])
def test_the_size_equation_comes_back_where_ols_is_biased(panel, write, capsys, method):
    path = write(panel.to_csv(index=False))
    model = ["--regressors", "x1,x2", "--selection-only", "z", "--method", method]
    assert main(["spells", str(path), *model, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    for name, truth in BETA.items():
        assert found["size_equation"][name]["low"] < truth < found["size_equation"][name]["high"]
    assert found["naive_ols"]["intercept"]["low"] > 3
    assert abs(found["naive_ols"]["x2"]["estimate"] - 0.3) > 0.2
    sigma = next(row["estimate"] for row in found["selection"] if row["regressor"] == "sigma")
    assert sigma == pytest.approx(0.5, abs=0.04)
    assert found["frequency"] == pytest.approx({"all": 0.36, "increase": 0.31, "decrease": 0.05}, abs=0.015)


def test_spells_weights_and_cumulated_series_by_hand():
    wages = [10, 10, 11, 11, 11, 12, None, 13, 13, 14]
    one = pd.DataFrame(
        {
            "date": pd.period_range("2000Q1", periods=10, freq="Q").astype(str),
            "wage": wages,
            "exclude": [0, 0, 1] + [0] * 7,
        }
    )
    units = [one.assign(worker=k, sector="a", employees=k + 1, population=300) for k in range(5)]
    units.append(one.assign(worker=9, sector="b", employees=4, population=100, wage=10))
    spells = read_spells([pd.concat(units)])
    first = spells.rows[spells.rows.unit == 0].fillna(0)
    assert (first.regime.tolist(), first.elapsed.tolist()) == ([0, 0, 0, 1, 0, 1], [0, 1, 2, 3, 0, 0])
    assert spells.rows.groupby("unit").weight.first().tolist() == [20, 40, 60, 80, 100, 100]
    table = wr.describe_spells(pd.concat(units)).table
    assert table.frequency_all.tolist() == pytest.approx([0.75 / 3, 5 / 6 / 3])
    macro = read_macro(pd.DataFrame({"date": one.date, "CPI": 100 * np.exp(np.cumsum(np.arange(10)) / 100)}), 4)
    built = build(spells, ["cumulated_inflation", "forward_inflation"], macro)
    assert built["cumulated_inflation"].iloc[1:4, 0].tolist() == pytest.approx([3, 3 + 4, 3 + 4 + 5])
    assert built["forward_inflation"].iloc[2:4, 0].tolist() == pytest.approx([5, np.nan], nan_ok=True)


def test_the_hazard_equals_kaplan_meier(panel):
    spells = []
    for _, wages in panel.groupby("worker").wage:
        changes = np.flatnonzero(np.abs(np.diff(np.log(wages))) >= 0.00017)
        spells += [(length, 1) for length in np.diff(changes)] + [(10 - last, 0) for last in changes[-1:] if last < 10]
    oracle = SurvfuncRight(*np.array(spells).T)
    np.testing.assert_allclose(
        wr.describe_spells(panel).hazard.set_index("duration").survival[oracle.surv_times], oracle.surv_prob
    )


def test_synchronisation_thresholds_and_benchmarks():
    assert binomial_threshold(np.arange(2, 13), 0.35).tolist() == [2, 2, 3, 4, 4, 5, 5, 6, 6, 7, 7]
    assert binomial_threshold(np.array([3]), 0.38).tolist() == [3]
    steps = np.random.default_rng(2).permutation(np.arange(60_000) < 22_800).reshape(6000, 10)
    unit, month = np.indices((6000, 11)).reshape(2, -1)
    wages = 1.02 ** np.cumsum(np.c_[np.zeros(6000), steps], axis=1).ravel()
    panel = pd.DataFrame(
        {"worker": unit, "year": 2000, "month": month + 1, "wage": wages, "firm": unit // 6, "category": unit // 3 % 2}
    )
    found = wr.describe_spells(panel)
    table = found.synchronisation
    assert table.iloc[-1][["benchmark_of_changes", "benchmark_of_periods"]].tolist() == pytest.approx(
        [0.1444, 0.072042], abs=1e-6
    )
    np.testing.assert_allclose(
        table[["share_of_changes", "share_of_periods"]],
        table[["benchmark_of_changes", "benchmark_of_periods"]],
        atol=0.012,
    )
    assert found.calvo_months.estimate == pytest.approx(1 / 0.38)


def test_the_example_has_the_french_frequencies_and_says_it_is_simulated():
    found = wr.describe_spells()
    model = wr.fit_spells()
    unweighted = found.table.iloc[1]
    assert unweighted[["frequency_increase", "frequency_decrease"]].tolist() == pytest.approx([0.31, 0.05], abs=0.003)
    assert unweighted[["size_increase", "size_decrease"]].tolist() == pytest.approx([3.2, -3.7], abs=0.1)
    assert found.hazard.hazard[:8].idxmax() == 3
    assert "simulated" in found.warnings[0]
    assert model.clustered_by == "establishment"
    assert model.size.low["cumulated_inflation"] < INFLATION_EFFECT < model.size.high["cumulated_inflation"]


@pytest.mark.parametrize(
    ("with_regressor", "with_establishment", "expected"),
    [(29, 40, "unit"), (30, 40, "establishment"), (35, 35, "establishment"), (40, 35, "unit")],
    ids=["too few are left", "just enough are left", "only dropped rows lack one", "rows in use lack one"],
)
def test_errors_are_clustered_by_the_establishments_left_once_rows_are_dropped(
    panel, with_regressor, with_establishment, expected
):
    panel = panel[panel.worker < 400]
    establishment = panel.worker // 10
    panel = panel.assign(
        x1=panel.x1.where(establishment < with_regressor),
        establishment=establishment.where(establishment < with_establishment),
    )
    found = wr.fit_spells(panel, regressors=["x1"], random_effect=False)
    assert found.clustered_by == expected

    without_those_rows = wr.fit_spells(panel.dropna(subset="x1"), regressors=["x1"], random_effect=False)
    pd.testing.assert_frame_equal(found.size, without_those_rows.size)


def test_establishments_that_the_size_equation_never_sees_are_not_counted_as_its_clusters(panel):
    panel = panel[panel.worker < 400]
    panel = panel.assign(establishment=panel.worker // 10, wage=panel.wage.where(panel.worker < 200, 20.0))
    assert wr.fit_spells(panel, regressors=["x1"], random_effect=False).clustered_by == "unit"


def test_units_without_an_establishment_count_in_the_interval_of_the_frequency(panel):
    panel = panel[panel.worker < 400]
    alone = panel.assign(establishment=panel.worker)
    half_unknown = panel.assign(establishment=panel.worker.where(panel.worker < 200))
    expected = wr.describe_spells(alone).frequency
    assert wr.describe_spells(half_unknown).frequency.low == pytest.approx(expected.low)


def test_troubles_are_named(panel):
    panel = panel[panel.worker < 400]
    change = np.log(panel.wage).groupby(panel.worker).diff().fillna(0)

    def refused(data, message, **options):
        with pytest.raises(wr.InputError, match=message):
            wr.fit_spells(data, **options)

    def rebuilt(changes):
        return panel.assign(wage=np.exp(changes.groupby(panel.worker).cumsum()))

    refused(panel.assign(twice=2 * panel.x1 + 1), "'twice' is collinear", regressors=["x1", "twice"])
    refused(panel.assign(tell=(change > 0.05) * 1), "Separation: 'tell'", regressors=["x1", "tell"])
    refused(
        rebuilt(change.mask((panel.quarter == 2) & (change < 0), 0)),
        "Separation: 'quarter 2' predicts cuts",
        regressors=["season"],
    )
    refused(rebuilt(change.mask((panel.quarter == 2) & (change == 0), 0.01)), "thresholds cross", regressors=["season"])
    refused(panel.assign(wage=np.nan), "positive wage in 'wage'")
    refused(panel, r"needs a file of macro series", regressors=["cumulated_inflation"])
    refused(rebuilt(change.mask(change == 0, 0.01)), "both raises and unchanged wages", regressors=["x1"])
    assert "no cuts to speak of" in wr.fit_spells(rebuilt(change.clip(lower=0)), regressors=["x1"]).summary()


def test_non_convergence_is_named(panel, monkeypatch):
    monkeypatch.setattr("wagerigidity.estimation.spells.probit.MOST_STEPS", 2)
    with pytest.raises(wr.InputError, match="did not converge"):
        wr.fit_spells(panel, regressors=["x1"])


def test_codes_logs_and_annual_data_are_not_read_in_silence(panel):
    paid = panel.assign(wage=2000 * panel.wage * np.exp(np.random.default_rng(0).normal(0, 0.4, 10**4))[panel.worker])
    assert not wr.describe_spells(paid).warnings
    coded = wr.describe_spells(paid.assign(wage=paid.wage.mask(paid.index % 37 == 0, 9999999))).warnings
    assert "codes: 9999999." in coded[0]
    assert "more than doubles or halves" in coded[1]
    assert "as log wages are" in wr.describe_spells(paid.assign(wage=np.log(paid.wage))).warnings[0]
    annual = paid[paid.quarter == 1]
    for data in (annual, annual.drop(columns="quarter")):
        with pytest.raises(wr.InputError, match="Distributions page"):
            wr.describe_spells(data)


def test_a_correction_with_nothing_to_identify_it_says_so(panel):
    unrelated = np.random.default_rng(0).normal(size=len(panel))

    def doubted(name):
        found = wr.fit_spells(panel.assign(unrelated=unrelated), regressors=["x1"], selection_only=[name])
        return any("no clear effect" in text for text in found.warnings)

    assert doubted("unrelated")
    assert not doubted("z")
