import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import wagerigidity as wr
from tests import spell_economy
from tests.driving import choose, download, open_tab, upload


def expect_size(page, model, name):
    row = model.size.loc[name]
    expect(page.locator("#card-size")).to_contain_text(
        f"{row.estimate:.3f} ({row.standard_error:.3f})".replace("-", "−")
    )


def test_from_the_example_to_an_upload_and_its_coefficients(visit, write, monkeypatch, tmp_path):
    page = visit("spells")
    expect(page.locator(".lead .badge")).to_have_text("Simulated")
    expect(page.locator("#stat-frequency strong")).to_have_text(f"{wr.describe_spells().frequency.estimate:.0%}")
    choose(page, "Describe by", "sector")
    expect(page.locator("#card-frequency")).to_contain_text("Construction, unweighted")
    open_tab(page, "Model")
    expect_size(page, wr.fit_spells(), "cumulated_inflation")

    panel = write(
        spell_economy.simulate(500, seed=2).rename(columns={"worker": "job"}).to_csv(index=False), "panel.csv"
    )
    upload(page, panel, button="Upload files")
    expect(page.locator("#s-read-problem")).to_contain_text("No column was recognised as worker")
    expect(page.locator(".lead")).to_be_hidden()
    page.get_by_text("Columns, weights and exclusions").click()
    choose(page, "Worker or job id", "job")
    columns = {"worker": "job"}
    expect_size(page, wr.fit_spells(panel, columns=columns), "intercept")

    prices = pd.DataFrame({"date": pd.period_range("2000Q1", periods=12, freq="Q"), "CPI": 100 + np.arange(12) ** 1.5})
    macro = write(prices.to_csv(index=False), "prices.csv")
    page.get_by_text("Macro series").click()
    upload(page.get_by_role("group").filter(has_text="Your series"), macro, button="Upload files")
    expect(page.locator("#t-files")).to_contain_text("prices.csv")
    for name in ("x1", "cumulated inflation"):
        choose(page, "Regressors", name)
        page.keyboard.press("Escape")
    page.get_by_role("button", name="Estimate").click()
    model = wr.fit_spells(
        panel,
        columns=columns,
        regressors=["season", "x1", "cumulated_inflation"],
        selection_only=["duration"],
        macro=macro,
    )
    expect_size(page, model, "x1")

    monkeypatch.chdir(tmp_path)
    names = {}
    exec(page.locator("#s-snippet").text_content(), names)
    pd.testing.assert_frame_equal(names["model"].size, model.size)
    open_tab(page, "Export")
    saved = download(page, page.get_by_role("button", name="Table as Excel"))
    assert saved.suggested_filename == "wage-spells-your-panel.xlsx"
    open_tab(page, "Model")
    expect(page).to_have_url(re.compile("tab=model"))
    expect(page).to_have_url(re.compile("x1"))
    page.reload()
    expect_size(page, model, "x1")
