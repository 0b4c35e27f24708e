"""The further regressions of Dickens et al. (2006), and what low inflation costs."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import wagerigidity as wr
from tests.release import example_fit
from wagerigidity.data.countries.published import study_years
from wagerigidity.data.countries.tables import read_country_table
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.countries.low_inflation import Economy, added_unemployment, costs, with_interval
from wagerigidity.reporting.table_files import to_csv
from wagerigidity.reporting.wages.country_table import dataset_years
from wagerigidity.verbs.low_inflation import own_economies

YEARS = np.arange(1970, 1995)


def simulated_country(country, rng):
    """Unemployment is 2 times the nominal impact, 1 times the real one and 0.3 times dispersion, and 1.5 more in 1974.

    The impacts are those of three-year means of n and r. Inflation adds 0.8 points to n, and a survey 10 to simple n.
    """
    inflation = rng.uniform(1, 9, len(YEARS))
    rows = pd.DataFrame({"country": country, "year": YEARS, "inflation": inflation})
    rows["nominal"] = rng.uniform(0.2, 0.5) + 0.008 * inflation + rng.normal(0, 0.02, len(rows))
    rows["real"] = rng.uniform(0.1, 0.5, len(rows))
    rows["notional_sd"] = rng.uniform(0.05, 0.12, len(rows))
    below_zero, below_inflation = rng.uniform(0.005, 0.04, (2, len(rows)))
    rows["nominal_impact"] = rows.nominal * (1 - rows.real) * below_zero
    rows["real_impact"] = rows.real * below_inflation
    smooth = rows[["nominal", "real"]].rolling(3, center=True, min_periods=1).mean()
    rows["S_n"] = 100 * smooth.nominal * (1 - smooth.real) * below_zero
    rows["S_r"] = 100 * smooth.real * below_inflation
    effects = 2 * rows.S_n + rows.S_r + 30 * rows.notional_sd + 1.5 * (rows.year == 1974)
    rows["unemployment"] = rng.uniform(1, 5) + effects + rng.normal(0, 0.1, len(rows))
    rows["change"] = rows.inflation.diff()
    simple = rng.uniform(0.2, 0.4) + rng.normal(0, 0.03, (2, len(rows)))
    return [rows.assign(dataset=f"d{s}", survey=s, census=1 - s, simple_nominal=simple[s] + 0.1 * s) for s in (0, 1)]


@pytest.fixture(scope="module")
def panel():
    rng = np.random.default_rng(2)
    return pd.concat([rows for country in study_years() for rows in simulated_country(country, rng)], ignore_index=True)


@pytest.fixture(scope="module")
def table(panel):
    found = wr.estimate_consequences(panel.drop(columns=["S_n", "S_r", "change"]))
    table = found.table.set_index(["outcome", "term", "year_effects"])
    assert table.index.is_unique
    return table


def oracle(panel, formula, effects="C(country + dataset)"):
    rows = panel.assign(S=panel.S_n + panel.S_r, unit=panel.country + panel.dataset)
    rows[["nominal", "simple_nominal", "notional_sd"]] *= 100
    rows = rows.dropna(subset="change") if formula.startswith("change") else rows
    model = smf.ols(f"{formula} + {effects.replace('country + dataset', 'unit')}", rows)
    return model.fit(cov_type="cluster", cov_kwds={"groups": pd.factorize(rows.country)[0]}, use_t=True)


OIL = " + ".join(f"I(1 * (year == {year}))" for year in (1974, 1979, 1980, 1986, 1990))
CASES = {
    "b/a, smoothed": ("unemployment ~ S", "S", None),
    "b/a, nominal": ("unemployment ~ S_n + S_r", "S_n", 2),
    "b/a, real": ("unemployment ~ S_n + S_r", "S_r", 1),
    "nominal less real": ("unemployment ~ S_n + S_r", "S_n - S_r", 1),
    "dispersion, alone": ("unemployment ~ notional_sd", "notional_sd", 0.3),
    "dispersion, with S": ("unemployment ~ S + notional_sd", "notional_sd", 0.3),
    "b/a, with oil shocks": (f"unemployment ~ S + {OIL}", "S", None),
    "oil_1974": (f"unemployment ~ S + {OIL}", "I(1 * (year == 1974))", 1.5),
    "inflation": ("nominal ~ inflation", "inflation", 0.8),
}


@pytest.mark.parametrize("term", CASES)
def test_a_regression_equals_statsmodels_and_recovers_its_coefficient(panel, table, term):
    formula, contrast, truth = CASES[term]
    for with_years in (False,) if "oil" in term else (False, True):
        model = oracle(panel, formula + " + C(year)" * with_years)
        weights = pd.Series(0.0, model.params.index)
        weights[contrast.split(" - ")] = (1, -1) if " - " in contrast else 1
        expected = model.t_test(weights.to_numpy())
        row = table.loc[formula.split()[0], term, with_years]
        assert (row.estimate, row.standard_error) == pytest.approx((expected.effect.item(), expected.sd.item()))
        assert row.p_value == pytest.approx(expected.pvalue.item(), abs=1e-9)
        assert truth is None or abs(row.estimate - truth) < 3 * row.standard_error < 0.8 * truth


def test_the_phillips_curve_divides_each_impact_by_the_slope(panel, table):
    found = oracle(panel, "change ~ S_n + S_r + unemployment").params
    for term, name in (("b/a, nominal", "S_n"), ("b/a, real", "S_r")):
        assert table.estimate["inflation_change", term, False] == pytest.approx(-found[name] / found.unemployment)


def test_characteristics_that_repeat_each_other_enter_once(panel, table):
    expected = oracle(panel, "simple_nominal ~ census", effects="C(country)")
    row = table.loc["simple_nominal", "census", False]
    assert (row.estimate, row.standard_error) == pytest.approx((expected.params.census, expected.bse.census))
    assert row.estimate == pytest.approx(-10, abs=0.6)
    assert "survey" not in table.index.get_level_values("term")
    assert row.within_r2 == pytest.approx(1 - expected.ssr / oracle(panel, "simple_nominal ~ 1", "C(country)").ssr)


def test_built_in_series_fill_what_a_table_lacks_and_are_never_spliced_to_its_own():
    rows = pd.DataFrame(
        {"country": "Sweden", "year": [1979, 1990, 1991], "impact": 0.01, "inflation": [7.0, None, 9.0]}
    )
    found = wr.estimate_consequences(rows)
    assert found.data.inflation.tolist() == pytest.approx([7, np.nan, 9], nan_ok=True)
    assert found.data.unemployment.isna().tolist() == [True, False, False]
    assert "unemployment (IMF) for 1990–1991" in found.warnings[-1]
    assert "1 lack unemployment" in found.warnings[-1]


def test_residuals_are_averaged_over_every_dataset_year_of_a_saved_table(write):
    fits = [example_fit(name) for name in ("psid", "sim-flexible")]
    saved = [write(to_csv(dataset_years(fit, f"d{n}", "US")), f"{n}.csv") for n, fit in enumerate(fits)]
    found = wr.estimate_consequences(*saved).residuals
    expected = []
    for fit in fits:
        cells = fit.observed
        for shares, median in zip(cells.shares, cells.medians()):
            above = cells.middles > median
            spread = np.sqrt(np.average((cells.middles[above] - median) ** 2, weights=shares[above]))
            normal = np.diff(stats.norm.cdf(cells.edges, median, spread))
            expected.append(shares - normal / normal.sum())
    assert found["count"][0] == 10
    assert found.normal.to_numpy() == pytest.approx(np.mean(expected, 0), abs=0.002)
    assert found.weibull[found.lower > 0.1].abs().sum() < found.normal[found.lower > 0.1].abs().sum() / 2


ECONOMY = Economy(
    nominal=Interval(0.5, 0.4, 0.7), real=Interval(0.2, 0.1, 0.3), real_growth=0.015, notional_sd=0.07, shape=1.0
)


def test_the_cost_of_low_inflation_is_that_of_simulated_workers():
    def simulated(nominal, real, target):
        rng = np.random.default_rng(0)
        notional = rng.laplace(np.log1p(target) + 0.015, 0.07 / np.sqrt(2), 10**6)
        expected = rng.normal(np.log1p(target), wr.RigidityModel().inflation_spread, 10**6)
        actual = np.where(rng.random(10**6) < real, np.maximum(notional, expected), notional)
        actual[(actual < 0) & (rng.random(10**6) < nominal)] = 0
        return np.mean(actual == 0), np.mean(actual - notional)

    effect = with_interval(1.26, 0.35)
    found = costs(ECONOMY, np.array([0, 0.04]), effect)
    for target, row in found.iterrows():
        assert (row.freezes, row.sweep_up) == pytest.approx(simulated(0.5, 0.2, target), rel=0.015)
        assert row.freezes_high == pytest.approx(simulated(0.7, 0.1, target)[0], rel=0.015)
        assert row.unemployment_low == pytest.approx((1.26 - 1.96 * 0.35) * simulated(0.4, 0.1, target)[1], rel=0.015)
    added = added_unemployment(ECONOMY, target=0, instead_of=0.04, effect=effect)
    assert added.estimate == pytest.approx(-found.unemployment.diff().iloc[1])
    assert 0 < added.low < added.estimate


def test_a_country_has_a_cost_and_an_unknown_verdict_only_a_range(psid):
    portugal, ireland = (wr.cost_of_low_inflation(name, [0.0, 0.04]) for name in ("PT", "Ireland"))
    assert portugal.unemployment.diff().iloc[1] < ireland.unemployment.diff().iloc[1] < 0
    unknown = wr.cost_of_low_inflation(psid, [0.02])
    assert unknown.unemployment.isna().all()
    assert (unknown.unemployment_high > unknown.unemployment_low).all()
    with pytest.raises(wr.InputError, match="fractions"):
        wr.cost_of_low_inflation("US", [2])


def test_what_cannot_be_compared_is_kept_out_with_its_reason():
    names = ["Waves (2-year changes)", "Wild", "Fine"]
    rows = pd.DataFrame({"country": "Italy", "dataset": names, "n": 0.4, "r": 0.2, "notional_sd": [0.1, 0.6, 0.1]})
    compared = wr.compare_countries(rows, corrected=True, use_own=True)
    assert compared.points.used[compared.points.own].tolist() == [False, True, True]
    assert "Not comparable" in compared.warnings[-1]
    longer, wild, fine = own_economies(read_country_table(rows).results).values()
    assert "several years" in longer
    assert "not credible" in wild
    assert fine.nominal.estimate == 0.4
