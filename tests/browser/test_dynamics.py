import re

import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.driving import Answers, choose, download, drag, expect_trace, open_tab, type_into, upload
from tests.release import example_macro_fit
from wagerigidity.data.macro.series import bundled_series


def expect_paths(page, shown):
    expect(page.locator("#m-meter")).to_contain_text(f"Distance from the VAR: {shown.distance:.1f}.")
    expect(page.locator("#stat-correlation strong")).to_have_text(f"{shown.correlations().one_step['inflation']:.2f}")
    expect_trace(page, "m-chart", "Model, recursive", 400 * shown.recursive.inflation.to_numpy(), within=2e-3)


def test_move_a_slider_change_the_sample_and_estimate(visit):
    page = visit("dynamics")
    result = example_macro_fit()
    expect_paths(page, result.evaluate())
    zeta = drag(page, "m-zeta", 0.5)
    expect(page).to_have_url(re.compile(f"zeta={zeta}"))
    expect_paths(page, result.evaluate(zeta=zeta))
    page.get_by_role("button", name="Use the paper's values").click()
    expect(page.locator("#stat-prices strong")).to_have_text("11.1 months")

    page.get_by_text("Dates, lags and variables").click()
    type_into(page, "From", "1960Q1")
    type_into(page, "To", "2090Q1")
    page.get_by_role("button", name="Estimate", exact=True).click()
    expect(page.locator("#m-fit-problem")).to_contain_text("2022Q2")
    expect(page.locator("#m-chart")).to_be_visible()
    type_into(page, "To", "2020Q2")
    page.get_by_role("button", name="Estimate", exact=True).click()
    expect(page.locator("#m-fit-problem")).to_contain_text("explosive")
    expect(page.locator("#m-kept")).to_contain_text("the last estimate that worked")
    expect(page.locator("#m-headline")).to_contain_text(result.sample)

    type_into(page, "To", "2002Q1")
    page.get_by_role("checkbox", name="Lock Price indexation").check()
    page.get_by_role("button", name="Estimate", exact=True).click()
    locked = wr.fit_macro(start="1960Q1", end="2002Q1", locks={"rho_p": 0.226})
    expect_paths(page, locked.evaluate())
    expect(page.locator("#card-table-1")).to_contain_text(f"{locked.parameters['gamma'].estimate:.4f}")
    names = {}
    exec(page.locator("#m-snippet").text_content(), names)
    assert names["shown"].distance == locked.evaluate().distance
    open_tab(page, "Export")
    assert "1960Q1–2002Q1" in download(page, page.get_by_role("button", name="Report as HTML")).path().read_text()


def test_responses_a_forecast_and_a_counterfactual_and_then_the_euro_area(visit):
    page = visit("dynamics?show=responses&shock=hours")
    result = example_macro_fit()
    expect(page.locator("#m-headline")).to_contain_text("Cholesky")
    expect(page.locator("#m-available")).to_have_text("The data allow 1948Q1 to 2022Q2.")
    type_into(page, "Price flexibility ζ", 0.2)
    expect(page).to_have_url(re.compile("zeta=0.2"))
    responses = result.responses(zeta=0.2).query("shock == 'hours' and series == 'inflation'")
    expect_trace(page, "m-chart", "Model", 400 * responses.model.to_numpy(), within=2e-3)

    page.get_by_role("radio", name="Forecast").check()
    ahead = result.forecast(zeta=0.2).query("quarter == '2003Q1' and series == 'inflation'").iloc[0]
    expect(page.locator("#m-headline h1")).to_contain_text(f"and the model {4 * ahead.model:.1%}".replace("-", "−"))

    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#m-meter")).to_contain_text("At the estimate")
    page.get_by_role("radio", name="What if").check()
    type_into(page, "Months that wages last", 24)
    type_into(page, "Since", "1972Q1")
    peak = result.counterfactual("1972Q1", wage_months=24).query("series == 'inflation'").counterfactual.max()
    expect(page.locator("#m-headline")).to_contain_text(f"24 months, inflation would have peaked at {4 * peak:.1%}")
    expect(page.locator("#m-headline")).to_contain_text("1972Q1–2002Q1")

    choose(page, "Data", "Euro area")
    expect(page.locator("#cautions")).to_contain_text("count workers, not hours")
    choose(page, "Sample", "Since 1985")
    expect(page.locator("#m-unsolved")).to_contain_text("within the sample, 1985Q1–2017Q4")


@pytest.mark.usefixtures("few_resamples")
def test_several_files_at_once_while_the_first_fit_is_arriving(visit, write):
    us = bundled_series().loc["1965Q1":"2015Q4"]
    files = [
        write(us[names].to_csv(index_label="quarter"), f"{names[0]}.csv") for names in (list(us)[:3], list(us)[3:8])
    ]
    page = visit("glossary")
    first_fit = Answers(page, "m-view.data")
    page.goto(page.url.replace("glossary", "dynamics"))
    page.get_by_text("Your own data").click()
    first_fit.wait_for(1)
    asking = Answers(page, "m-fit-wanted.data")
    upload(page, *files, button="Upload files")
    expect(page.get_by_role("button", name="Delete OPHNFB.csv")).to_be_visible()
    first_fit.release()
    expect(page.locator("#m-available")).to_contain_text("The data allow")
    asking.release()
    expect_paths(page, wr.fit_macro(*files).evaluate())
    page.get_by_role("button", name="Delete OPHNFB.csv").click()
    expect(page.locator("#m-fit-problem")).to_contain_text("HOANBS on FRED")


def test_a_fit_is_shown_though_reset_is_pressed_as_it_arrives(visit):
    page = visit("dynamics")
    expect(page.locator("#m-meter")).to_contain_text("At the estimate")
    arriving = Answers(page, "m-view.data")
    choose(page, "Data", "Euro area")
    arriving.wait_for(1)
    page.get_by_role("button", name="Reset").click()
    arriving.wait_for(2)
    arriving.release()
    expect(page.locator("#cautions")).to_contain_text("count workers, not hours")
