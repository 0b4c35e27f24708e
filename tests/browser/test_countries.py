import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.driving import choose, click_point, download, open_tab, upload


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
    saved = pd.read_csv(download(page, page.get_by_role("button", name="Table as CSV")).path())
    for table in (saved, names["result"].correlations):
        assert round(table.query("measure == 'real' and institution == 'union_density'").pearson.item(), 2) == 0.37
    for kind in ("Table as LaTeX", "Report as HTML"):
        assert "Dickens et al" in download(page, page.get_by_role("button", name=kind)).path().read_text("utf-8")
    expect(visit(page.url).locator("#stat-pearson strong")).to_have_text("0.37")
    click_point(page, "card-institution", "Sweden")
    expect(page.locator("#stat-pearson")).to_contain_text("15 points")
    expect(page.locator("#card-costs")).to_contain_text("14 dataset-years can show very little")


@pytest.mark.usefixtures("judge")
def test_from_a_country_to_its_scenario_and_back_with_own_institutions(visit, write):
    page = visit("countries")
    expect(page.locator("#card-dispersion .trace").first).to_be_attached()
    choose(page, "Country", "Portugal")
    expect(page.locator("#card-country")).to_contain_text("Quadros de Pessoal")
    page.get_by_role("link", name="simulated economy calibrated to Portugal").click()
    expect(page.locator("#d-headline")).to_contain_text("Simulated: calibrated to Portugal")
    # Cards that are still arriving would move the controls below them from under the pointer.
    expect(page.locator("#d-details .trace").first).to_be_attached()
    open_tab(page, "Export")
    expect(page.locator("#d-details .trace")).to_have_count(0)
    choose(page, "Country of these data", "Austria")
    page.get_by_role("button", name="Add to the Countries page").click()
    page.get_by_role("link", name="See it among the countries").click()
    expect(page.locator("#card-ranking")).to_contain_text("Austria (simulated)")
    expect(page.locator("#card-dispersion .trace").first).to_be_attached()

    upload(page, write("year,density\n2000,1\n"), button="Upload files")
    expect(page.locator("#c-upload-problem")).to_contain_text("needs a column country")
    upload(page, write("iso;<b>Tax</b>\nSWE;6,81\nFRA;0,8\nDEU;1,4\nGBR;2,42\n", "tax.csv"), button="Upload files")
    expect(page.locator("#stat-pearson strong")).to_have_text("1.00")
    expect(page.locator("#card-institution h2")).to_contain_text("<b>Tax</b>")
    page.get_by_role("button", name="Delete tax.csv").click()
    expect(page.locator("#stat-pearson strong")).to_have_text("0.73")
