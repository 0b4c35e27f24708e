import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.driving import Answers, address, choose, click_point, download, open_tab, save_chart, type_into, upload


def test_leaving_out_finland_and_sweden_halves_the_correlation(visit):
    page = visit("countries")
    pearson = page.locator("#stat-pearson strong")
    expect(pearson).to_have_text("0.73")
    click_point(page, "card-institution", "Finland")
    expect(page.locator("#stat-pearson")).to_contain_text("15 points")
    click_point(page, "card-institution", "Sweden")
    expect(pearson).to_have_text("0.37")
    link = address(page, r"out=Finland(\||%7C)Sweden")
    names = {}
    exec(page.locator("#c-snippet").text_content(), names)
    open_tab(page, "Export")
    saved = pd.read_csv(download(page, page.get_by_role("button", name="Table as CSV")).path())
    for table in (saved, names["result"].correlations):
        assert round(table.query("measure == 'real' and institution == 'union_density'").pearson.item(), 2) == 0.37
    for kind in ("Table as LaTeX", "Report as HTML"):
        assert "Dickens et al" in download(page, page.get_by_role("button", name=kind)).path().read_text("utf-8")
    expect(visit(link).locator("#stat-pearson strong")).to_have_text("0.37")
    click_point(page, "card-institution", "Sweden")
    expect(page.locator("#stat-pearson")).to_contain_text("15 points")
    open_tab(page, "Regressions")
    expect(page.locator("#card-costs")).to_contain_text("wagerigidity study")
    page.get_by_role("checkbox", name="Run them on few data too").check()
    expect(page.locator("#about-data")).to_contain_text("14 dataset-years can show very little")


def test_the_cost_of_low_inflation_and_two_countries(visit):
    page = visit("countries?economy=Portugal&effect=2")
    type_into(page, "Inflation target (%)", 0)
    expected = wr.cost_of_low_inflation("Portugal", [0, 0.04], effect=(0.9, 0.32)).unemployment
    added = 100 * (expected[0] - expected[0.04])
    expect(page.locator("#card-low-inflation h2")).to_contain_text(f"0% inflation instead of 4% would add {added:.2f}")
    expect(page).to_have_url(re.compile("economy=Portugal.*target=0"))

    open_tab(page, "Two countries")
    expect(page.get_by_role("row", name="Real rigidity r, simple").get_by_role("cell")).to_contain_text(
        ["r", "7%", "68%"]
    )
    expect(page.locator("#card-calibrated .badge")).to_have_text("Simulated")
    open_tab(page, "One country")
    expect(page.get_by_role("region", name="Later studies", exact=True)).to_contain_text("Grigsby")


def test_enough_dataset_years_bring_the_regressions(visit, write):
    rng = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([["FR", "IT", "SE", "UK", "NO"], range(1985, 1993)], names=["country", "year"])
    columns = ["nominal", "real", "nominal_impact", "real_impact"]
    table = pd.DataFrame(rng.uniform(0.1, 0.6, (len(rows), 4)) * [1, 1, 0.02, 0.02], rows, columns)
    file = write(table.to_csv(), "study.csv")
    page = visit("countries?tab=regressions&analysis=separate")
    upload(page, file)
    test = wr.estimate_consequences(file).table.query("term == 'nominal less real'").iloc[0]
    expect(page.get_by_role("row", name="nominal less real").first).to_contain_text(f"p = {test.p_value:.3f}")
    choose(page, "Analysis", "Smoothed n and r")
    expect(page.locator("#card-smoothed .subplot")).to_have_count(5)


@pytest.mark.usefixtures("judge")
def test_from_a_country_to_its_scenario_and_back_with_own_institutions(visit, write):
    page = visit("countries?tab=country")
    expect(page.locator("#card-country")).to_be_visible()
    choose(page, "Country", "Portugal")
    expect(page.locator("#card-country")).to_contain_text("Quadros de Pessoal")
    page.get_by_role("link", name="simulated economy calibrated to Portugal").click()
    expect(page.locator("#d-headline")).to_contain_text("Simulated: calibrated to Portugal")
    # The verdict's headline would move the controls below it from under the pointer.
    expect(page.locator(".status-word").first).to_be_visible()
    real = page.locator("#stat-real strong").inner_text()
    open_tab(page, "Export")
    choose(page, "Country of these data", "Austria")
    page.get_by_role("button", name="Add to the Countries page").click()
    page.get_by_role("link", name="See it among the countries").click()
    expect(page.locator("#card-ranking")).to_contain_text("Austria (simulated)")
    expect(page.locator("#card-low-inflation")).to_contain_text("Ranges cover the verdicts' ranges")
    # The number is the one that the Distributions page showed.
    choose(page, "Kind of measure", "Error-corrected")
    expect(page.locator("#card-ranking .lede")).to_contain_text("Error-corrected")
    ranked = pd.read_csv(save_chart(page, page.locator("#card-ranking"), "CSV"))
    assert f"{ranked.real[ranked.own].item():.0%}" == real
    choose(page, "Kind of measure", "Simple")

    upload(page, write("year,density\n2000,1\n"), button="Upload files")
    expect(page.locator("#c-upload-problem")).to_contain_text("needs a column country")
    upload(page, write("iso;<b>Tax</b>\nSWE;6,81\nFRA;0,8\nDEU;1,4\nGBR;2,42\n", "tax.csv"), button="Upload files")
    expect(page.locator("#stat-pearson strong")).to_have_text("1.00")
    expect(page.locator("#card-institution h2")).to_contain_text("<b>Tax</b>")
    page.get_by_role("button", name="Delete tax.csv").click()
    expect(page.locator("#stat-pearson strong")).to_have_text("0.73")


def test_a_change_to_the_ranking_is_not_lost_to_a_tab_opened_straight_after(visit):
    page = visit("countries")
    expect(page.locator("#card-low-inflation")).to_be_visible()
    answers = Answers(page, "c-lead.children", only_first=True)
    choose(page, "Kind of measure", "Error-corrected")
    open_tab(page, "One country")
    expect(page.locator("#card-ranking h1")).to_contain_text("9% in Germany")
    assert answers.held
