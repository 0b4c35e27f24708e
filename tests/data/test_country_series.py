"""The built-in series, and the expected inflation that a country supplies."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import wagerigidity as wr
from wagerigidity.cli import main
from wagerigidity.data.countries.published import study_years
from wagerigidity.data.countries.series import SOURCES, all_series, inflation_of
from wagerigidity.estimation.countries.expectations import expected_inflation
from wagerigidity.verbs.inflation import with_country


def panel_from(first_year):
    panel = wr.simulate(workers=1500, years=3)
    return panel.assign(year=panel.year - panel.year.min() + first_year)


def test_every_value_has_one_source_and_the_study_has_every_series():
    series = all_series()
    assert set(series.source) == set(SOURCES) and not series.duplicated(["country", "measure", "year"]).any()
    in_1995 = series.query("year == 1995").groupby("country").size()
    assert set(in_1995[list(study_years())]) == {3}
    # As the Bureau of Labor Statistics prints them.
    assert inflation_of("US").set_index("year").value[[1980, 2009, 2022]].round(1).tolist() == [13.5, -0.4, 8.0]


def test_expected_inflation_uses_only_earlier_years_and_forgets_a_hyperinflation():
    rates = inflation_of("Sweden").set_index("year").value / 100
    line = sm.OLS(rates.loc[1980:2009].to_numpy(), sm.add_constant(rates.loc[1979:2008].to_numpy())).fit().params
    assert expected_inflation(rates.to_dict(), 2010) == pytest.approx(line @ [1, rates[2009]])
    brazil = inflation_of("Brazil").set_index("year").value / 100
    assert brazil.max() > 20 and 0.02 < expected_inflation(brazil.to_dict(), 2010) < 0.07


@pytest.mark.usefixtures("no_verdicts")
def test_a_country_names_its_series_and_the_years_that_it_lacks(write, capsys):
    file = write(panel_from(2021).to_csv(index=False))
    assert main(["fit", str(file), "--country", "CAN", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert 0.01 < found["inflation"][0] < 0.04 and found["inflation"][1] is None
    said = " ".join(found["warnings"])
    assert "(World Bank) for 2021" in said and "no usable rate for 2023" in said and "was given in 2023" in said
    assert abs(found["years"][0]["expected_inflation"] - found["inflation"][0]) < 0.0105

    filled = wr.fit(file, country="Canada", inflation={2023: 0.06})
    assert filled.to_dict()["inflation"] == pytest.approx([found["inflation"][0], 0.06])
    assert "no usable rate" not in " ".join(filled.warnings)
    assert main(["fit", str(file), "--country", "Atlantis"]) == 2


def test_a_deflator_is_named_and_the_datas_own_rates_come_first():
    assert "not a consumer price index" in with_country(wr.read(panel_from(2022)), "Germany").warnings[-1]
    own = wr.read(panel_from(2001).assign(inflation=5.0))
    assert with_country(own, "Japan").inflation == own.inflation
    undated = wr.read(pd.DataFrame({"change": np.linspace(-5, 12, 400)}))
    assert with_country(undated, "Japan").inflation is None


def test_japan_is_labelled_as_firms_averages_and_has_no_sample_size():
    data = wr.load_example("japan")
    cells = data.histograms
    assert cells.zero_shares(cells.shares) == pytest.approx([0.162, 0.126], abs=0.001) and not cells.sized
    assert not data.simulated and len(data.groups) == 4 and "Ministry of Health" in data.source
    assert "firm's average" in wr.fit(data).warnings[0]
