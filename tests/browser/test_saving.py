import json
import re

import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.driving import choose, download, expect_estimates, expect_trace, open_tab, type_into, upload


def test_an_analysis_is_saved_and_another_visitor_reopens_it_with_working_sliders(visit, psid, tmp_path):
    page = visit("?data=psid&tab=export&name=Our+survey")
    expect(page.locator("#d-headline h1")).to_have_text(psid.verdicts.headline)
    save = page.get_by_role("button", name="Save", exact=True)
    download(page, save).save_as(tmp_path / "whole.json")
    assert wr.load(tmp_path / "whole.json").nominal.estimate == pytest.approx(psid.nominal.estimate, abs=1e-3)

    type_into(page, "Fewest workers in a cell", 900)
    save.click()
    expect(page.locator("#d-save-problem")).to_contain_text("too few")
    page.locator("#d-min-cell").fill("10")
    merged = download(page, save)
    assert merged.suggested_filename == "our-survey-analysis-min-cell-10.json"
    merged.save_as(tmp_path / "merged.json")
    report = download(page, page.get_by_role("button", name="Report as HTML")).path().read_text("utf-8")
    assert "The cells released" in report
    assert "Rows read" not in report

    other = visit("?data=sim-flexible")
    expect(other.locator("#d-headline")).to_contain_text("flexible wages")
    upload(other, tmp_path / "whole.json")
    expect(other.locator("#d-headline")).to_contain_text("Our survey: 3,303 wage changes")
    expect(other.locator("#d-headline h1")).to_have_text(psid.verdicts.headline)
    expect(other.get_by_role("button", name="Estimate")).to_be_hidden()
    choose(other, "Year", "1980")
    expect_estimates(other, psid, 1980)
    type_into(other, "Nominal rigidity n (%)", 20)
    expect(other).to_have_url(re.compile("year=1980&nominal=0.2$"))
    fitted = 100 * psid.evaluate(1980, nominal=0.2).fitted[25]
    expect_trace(other, "d-chart", "Freezes, fitted", [fitted], within=1e-2)
    for tab, card in {"Years": "verdicts", "Fit": "shape", "Checks": "alternatives", "Data": "ledger"}.items():
        open_tab(other, tab)
        expect(other.locator(f"#card-{card}")).to_be_visible()

    upload(other, tmp_path / "merged.json")
    expect(other.locator("#card-cells")).to_contain_text("at least 10 workers")
    expect(other.locator("#card-ledger")).to_have_count(0)

    newer = json.loads((tmp_path / "whole.json").read_text()) | {"version": 2}
    (tmp_path / "newer.json").write_text(json.dumps(newer))
    upload(other, tmp_path / "newer.json")
    expect(other.locator("#d-upload-problem")).to_contain_text("from a newer release")
    expect(other.locator("#card-cells")).to_be_visible()

    choose(other, "Data", "US household heads")
    expect(other.get_by_role("button", name="Estimate")).to_be_visible()
