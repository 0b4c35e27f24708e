import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import wagerigidity as wr
from wagerigidity.cli import main
from wagerigidity.data.countries.published import published_rigidity
from wagerigidity.data.countries.tables import read_country_table
from wagerigidity.estimation.countries.association import associate, line_with_band

KNOWN = {
    "union_density": (-0.10, 0.73),
    "employment_protection": (0.31, 0.11),
    "corporatism": (-0.18, -0.02),
    "bargaining_coverage": (-0.08, 0.19),
    "indexation": (-0.09, 0.21),
    "minimum_wage": (0.05, -0.37),
}


def test_correlations_equal_the_known_table(capsys):
    assert main(["countries", "--json"]) == 0
    found = {
        (c["institution"], c["measure"]): c["pearson"] for c in json.loads(capsys.readouterr().out)["correlations"]
    }
    for name, known in KNOWN.items():
        # The known values have two decimals, and the inputs three.
        assert (found[name, "nominal"], found[name, "real"]) == pytest.approx(known, abs=0.0055)
    assert (
        round(wr.compare_countries(leave_out=["FI", "sweden"]).association("real", "union_density").pearson, 2) == 0.37
    )


def test_association_equals_scipy_and_statsmodels():
    rng = np.random.default_rng(0)
    x = np.round(rng.normal(size=12))
    y = x + rng.normal(size=12)
    found = associate(np.append(x, np.nan), np.append(y, 9))
    assert (found.pearson, found.pearson_p, found.spearman, found.spearman_p) == pytest.approx(
        (*stats.pearsonr(x, y), *stats.spearmanr(x, y))
    )
    assert found.lowest == pytest.approx(min(stats.pearsonr(np.delete(x, i), np.delete(y, i))[0] for i in range(12)))
    along, middle, margin = line_with_band(x, y)
    oracle = (
        smf.ols("y ~ x", pd.DataFrame({"x": x, "y": y})).fit().get_prediction(pd.DataFrame({"x": along})).conf_int()
    )
    np.testing.assert_allclose(np.column_stack([middle - margin, middle + margin]), oracle)


def test_kinds_never_mix_and_missing_stays_missing(write):
    own = write("iso3;year;n_simple;n\nNAM;2001;20;50\nNAM;2002;30;\nDEU;2001;;40\n")
    simple, corrected = (wr.compare_countries(own, corrected=kind).points for kind in (False, True))
    assert (
        simple.nominal[["Germany", "Namibia: data.csv"]].tolist() == [0.279, 0.25]
        and "Germany: data.csv" not in simple.index
    )
    assert corrected.nominal.dropna().to_dict() == {
        "Germany": 0.09,
        "Portugal": 0.66,
        "Germany: data.csv": 0.4,
        "Namibia: data.csv": 0.5,
    }
    assert wr.compare_countries(corrected=True).correlations.pearson.isna().all()


def test_own_institutions_are_averaged_over_each_countrys_years(write):
    rows = [f"{code},{year},{year}" for code in ("GB", "United States", "NA", "Atlantis") for year in range(1960, 2020)]
    found = wr.compare_countries(
        write("\n".join(["Country,Year,Wedge", *rows])),
        pd.DataFrame({"country": ["Namibia"], "year": [2010], "r_simple": [0.2]}),
    )
    assert found.institutions.Wedge.dropna().to_dict() == {"UK": 1988.5, "US": 1983.5, "Namibia: Your table": 2010}
    assert "'Atlantis'" in found.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,density\n2000,5\n", "needs a column country"),
        ("country,year,density\nUS,2000,5\nUSA,2000,6\n", "US in 2000 has several values"),
        ("country,year,n\nUS,2000,0.5\nUS,2000,0.6\n", "appears twice"),
        ("country,year,n\nUS,2000,4500\n", "not a share"),
        ("country,density\nUS,5\nUK,high\n", "Row 3.*not a number"),
    ],
)
def test_bad_tables_are_explained(write, content, message):
    with pytest.raises(wr.InputError, match=message):
        read_country_table(write(content))


@pytest.fixture(scope="module")
def panel():
    """Two datasets in each of 16 countries, following equation 2 with a = 0.5 and b = 1.2."""
    rng = np.random.default_rng(1)
    frames = []
    shocks = rng.normal(0, 0.3, 40)
    for country in published_rigidity(False).index:
        impact = rng.uniform(0.2, 2, 40)
        density = rng.uniform(20, 60) + np.cumsum(rng.normal(0, 3, 40))
        gap = rng.normal(0, 1, 40)
        inflation = pd.Series(5 + np.cumsum(-0.5 * gap + shocks + rng.normal(0, 0.1, 40)))
        macro = pd.DataFrame(
            {"country": country, "year": range(1970, 2010), "inflation": inflation, "density": density}
        )
        macro = macro.assign(
            unemployment=rng.uniform(3, 8) + 2.4 * impact + gap, productivity=rng.normal(2, 1, 40), impact=impact / 100
        )
        macro = macro.assign(change=inflation.diff(), expected=inflation.rolling(3).mean().shift()).eval(
            "surprise = inflation - expected"
        )
        for dataset in "ab":
            noise = rng.normal(0, 1, (3, 40))
            sd = (rng.uniform(6, 9) + 0.2 * macro.surprise + 0.15 * macro.productivity + 0.1 * noise[0]) / 100
            frames.append(
                macro.assign(
                    dataset=dataset, notional_sd=sd, real=0.2 + 0.004 * density + 0.02 * noise[1] + shocks / 10
                )
            )
    return pd.concat(frames).sample(frac=0.97, random_state=0)


def test_regressions_equal_statsmodels_and_recover_the_truth(panel):
    found = wr.estimate_consequences(panel.drop(columns=["change", "expected", "surprise"]))
    table = found.table.set_index(["outcome", "term", "year_effects"])
    data = panel.assign(
        unit=panel.country + panel.dataset,
        impact=100 * panel.impact,
        notional_sd=100 * panel.notional_sd,
        real=100 * panel.real,
    )
    known = set(zip(data.country, data.year))

    def oracle(formula, *needs):
        rows = data.dropna(subset=list(needs))
        lags = range(1, 1 + 3 * ("expected" in needs) + ("change" in needs))
        has_lags = [
            all((country, year - lag) in known for lag in lags) for country, year in zip(rows.country, rows.year)
        ]
        rows = rows[has_lags]
        return smf.ols(formula, rows).fit(
            cov_type="cluster", cov_kwds={"groups": pd.factorize(rows.country)[0]}, use_t=True
        )

    def check(key, model, term, truth):
        row = table.loc[key]
        assert (row.estimate, row.standard_error, row.low) == pytest.approx(
            (model.params[term], model.bse[term], model.conf_int()[0][term])
        )
        assert abs(row.estimate - truth) < 3 * row.standard_error < 0.25 * abs(truth) and row.clustered_by == "country"

    for effects in ("", " + C(year)"):
        check(
            ("unemployment", "b/a", bool(effects)), oracle("unemployment ~ impact + C(unit)" + effects), "impact", 2.4
        )
        phillips = oracle("change ~ impact + unemployment + C(unit)" + effects, "change")
        b, minus_a = phillips.params[["impact", "unemployment"]]
        gradient = np.array([-1 / minus_a, b / minus_a**2])
        variance = (
            gradient @ phillips.cov_params().loc[["impact", "unemployment"], ["impact", "unemployment"]] @ gradient
        )
        row = table.loc["inflation_change", "b/a", bool(effects)]
        assert (row.estimate, row.standard_error) == pytest.approx((-b / minus_a, np.sqrt(variance)))
        assert row.estimate == pytest.approx(2.4, rel=0.05)
    squares = " + ".join(f"{name} + I({name}**2)" for name in ("expected", "surprise", "productivity"))
    check(("notional_sd", "surprise", False), oracle(f"notional_sd ~ {squares} + C(unit)", "expected"), "surprise", 0.2)
    check(("real", "density", True), oracle("real ~ density + C(country) + C(year)"), "density", 0.4)
    assert "No dataset-year has a value for nominal" in table.problem["nominal", "density", True] and not found.warnings


def test_the_us_examples_run_and_say_how_little_they_show():
    found = wr.estimate_consequences()
    effects = found.table.query("analysis == 'unemployment'")
    assert effects.estimate.notna().tolist() == [True, False, True, False] and "too few" in effects.problem.iloc[1]
    assert "14 dataset-years can show very little" in found.warnings[0]
    oracle = smf.ols("unemployment ~ impact + C(dataset)", found.data).fit(cov_type="HC1")
    assert effects.standard_error.iloc[0] == pytest.approx(oracle.bse["impact"])


@pytest.mark.parametrize("country", ["Sweden", "Ireland", "Netherlands", "Portugal"])
def test_a_scenario_has_its_countrys_simple_measures(country):
    data = wr.load_example(f"country-{country}")
    simple = wr.fit(data).simple()[["nominal", "real_2007"]].mean()
    assert data.simulated and simple.tolist() == pytest.approx(
        published_rigidity(False).loc[country].tolist(), abs=0.025
    )


@pytest.mark.parametrize("places", [["georgia", "texas", "ohio"], ["CA", "DE", "TX", "OH"]])
def test_a_state_is_not_the_country_of_the_same_name(places):
    table = read_country_table(pd.DataFrame({"country": places, "n_simple": 0.4}))
    assert not {"Georgia", "Canada", "Germany"} & set(table.results.country)
    assert all(place in table.notices[0].text for place in places)


def test_countries_beside_aggregates_stay_countries():
    table = read_country_table(pd.DataFrame({"country": ["Georgia", "France", "OECD", "Euro area"], "n_simple": 0.4}))
    assert table.results.country.tolist()[:2] == ["Georgia", "France"]
