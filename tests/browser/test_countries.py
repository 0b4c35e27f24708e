import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.driving import choose, click_point, download, open_tab, save_chart, upload


def test_leaving_out_finland_and_sweden_halves_the_correlation(visit):
    page = visit("countries")
    pearson = page.locator("#stat-pearson strong")
    expect(pearson).to_have_text("0.73")
    click_point(page, "card-institution", "Finland")
    expect(page.locator("#stat-pearson")).to_contain_text("15 points")
    click_point(page, "card-institution", "Sweden")
    expect(pearson).to_have_text("0.37")
    expect(page).to_have_url(re.compile(r"out=Finland(\||%7C)Sweden"))
    names = {}
    exec(page.locator("#c-snippet").text_content(), names)
    open_tab(page, "Export")
    saved = pd.read_csv(download(page, page.get_by_role("button", name="Table as CSV")).path())
    for table in (saved, names["result"].correlations):
        assert round(table.query("measure == 'real' and institution == 'union_density'").pearson.item(), 2) == 0.37
    for kind in ("Table as LaTeX", "Report as HTML"):
        assert "Dickens et al" in download(page, page.get_by_role("button", name=kind)).path().read_text("utf-8")
    open_tab(page, "Institutions")
    expect(page).to_have_url(re.compile("tab=institutions"))
    expect(visit(page.url).locator("#stat-pearson strong")).to_have_text("0.37")
    click_point(page, "card-institution", "Sweden")
    expect(page.locator("#stat-pearson")).to_contain_text("15 points")
    open_tab(page, "Costs")
    expect(page.locator("#card-costs")).to_contain_text("14 dataset-years can show very little")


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
