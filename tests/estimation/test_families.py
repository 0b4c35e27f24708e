"""Every notional family on offer, and what follows from its declarations."""

import json

import numpy as np
import pytest
from scipy.stats import dweibull, kstest, laplace_asymmetric

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR
from wagerigidity.cli import main
from wagerigidity.components.distributions.sliders import NOTIONAL
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.model import TrueCells, every_parameter, wage_setting
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Family

every_family = pytest.mark.parametrize("name", FAMILIES)
SKEWED = "two-piece-weibull"


def table_of(model, **values):
    return model.parameters.table(model.parameters.defaults() | {"centre": 0.0412} | values)


def cdf_of(name, **values):
    model = wage_setting(name)
    return lambda x: model.family.cdf(x, model.parameters.by_name(table_of(model, **values)))[0]


@every_family
def test_draws_follow_the_cdf_and_give_its_spread_and_impacts(name):
    model = wage_setting(name)
    values = dict(zip(model.parameters.names, table_of(model)[0]))
    notional = model.family.draw(np.random.default_rng(0), values, 500_000)
    assert kstest(notional, cdf_of(name)).pvalue > 0.01
    assert model.notional_sd(table_of(model)) == pytest.approx([notional.std()], rel=0.02)

    def mean(**changes):
        others_off = {each: 0 for rule in model.rules for each in rule.switches if each not in ("nominal", "real")}
        return model.draw(np.random.default_rng(1), values | others_off | changes, 500_000).mean()

    impacts = (mean() - mean(nominal=0), mean(nominal=0) - mean(nominal=0, real=0))
    assert np.ravel(model.impacts(table_of(model))) == pytest.approx(impacts, rel=0.03)


@every_family
def test_slopes_equal_differences(name):
    model = wage_setting(name)
    cells = TrueCells(np.array([-np.inf, np.inf]))
    steps = 1e-6 * np.eye(len(model.parameters))
    up, down = (model.changed_shares(table_of(model) + sign * steps, cells)[:, 0] for sign in (1, -1))
    np.testing.assert_allclose(model.changed_shares(table_of(model), cells)[0, 1:], (up - down) / 2e-6, atol=1e-4)


@every_family
def test_declarations_agree_between_families_and_each_has_a_slider(name):
    parameters = FAMILIES[name].parameters
    assert {CENTRE, SCALE} <= set(parameters)
    assert all(every_parameter()[parameter.name] == parameter for parameter in parameters)
    assert {parameter.name for parameter in parameters} <= set(NOTIONAL)


def test_what_a_family_inherits_equals_the_weibulls_closed_forms():
    model = wage_setting()
    values = model.parameters.by_name(table_of(model, shape=0.8))
    levels = np.array([[-0.1, 0, 0.03, 0.2]])
    family = model.family
    np.testing.assert_allclose(Family.shortfall(family, levels, values), family.shortfall(levels, values), rtol=1e-3)
    np.testing.assert_allclose(Family.standard_deviation(family, values), dweibull(0.8, 0, 0.045).std(), rtol=1e-3)


def test_the_two_piece_weibull_contains_the_papers_family_and_the_asymmetric_laplace():
    x = np.linspace(-0.3, 0.4, 71)
    np.testing.assert_allclose(cdf_of(SKEWED, lower_scale=1)(x), dweibull(1.1, 0.0412, 0.045).cdf(x))
    laplace = laplace_asymmetric(np.sqrt(0.03 / 0.05), 0.0412, np.sqrt(0.03 * 0.05))
    np.testing.assert_allclose(cdf_of(SKEWED, lower_scale=0.6, scale=0.05, shape=1)(x), laplace.cdf(x))


def test_skewed_changes_mislead_the_papers_family_but_not_the_two_piece_one():
    truth = wr.RigidityModel(nominal=0.5, real=0.3, scale=0.05, shape=1.0)
    panel = wr.simulate(truth, SURVEY_ERROR, workers=60_000, years=4, family=SKEWED, values={"lower_scale": 0.6})
    data = wr.read(panel)
    result = wr.fit(data, inflation=0.025, family=SKEWED, error=SURVEY_ERROR)
    assert result.nominal.low < 0.5 < result.nominal.high
    assert result.real.low < 0.3 < result.real.high
    assert result.table(pooled=True).lower_scale.tolist() == pytest.approx([0.6] * 3, abs=0.04)
    assert result.evaluate(lower_scale=0.8).deviance > result.evaluate().deviance + 100
    assert wr.fit(data, inflation=0.025, error=SURVEY_ERROR).real.low > 0.5


@pytest.mark.usefixtures("no_verdicts")
def test_a_familys_parameter_has_a_flag_a_lock_and_a_key_for_earnings_too(tmp_path, capsys):
    path = str(tmp_path / "pay.csv")
    model = ["--family", SKEWED, "--month-weights", "1,1,1,1,1,1,1,1,1,1,1,1"]
    assert main(["simulate", "-o", path, "--years", "3", "--workers", "30000", "--lower-scale", "0.5", *model]) == 0
    for lock, expected in (("real=0.25", pytest.approx(0.5, abs=0.07)), ("lower_scale=0.9", 0.9)):
        capsys.readouterr()
        assert main(["fit", path, "--income", "--inflation", "2.5", "--json", "--lock", lock, *model]) == 0
        found = json.loads(capsys.readouterr().out)
        assert (found["family"], found["pooled"]["lower_scale"]) == (SKEWED, expected)


def test_a_parameter_of_another_family_names_that_family(psid):
    for misuse in (
        lambda: wr.fit(wr.load_example("psid"), locks={"lower_scale": 0.5}),
        lambda: wr.simulate(values={"lower_scale": 0.5}),
        lambda: psid.evaluate(lower_scale=0.5),
    ):
        with pytest.raises(wr.InputError, match=f"has no lower_scale. Drop it, or choose {SKEWED}"):
            misuse()
    with pytest.raises(wr.InputError, match="no notional family 'normal'"):
        wr.fit(wr.load_example("psid"), family="normal")
