import os
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR
from tests.driving import (
    Answers,
    add_latency,
    address,
    choose,
    download,
    drag,
    expect_estimates,
    expect_trace,
    open_tab,
    save_chart,
    type_into,
    upload,
)
from tests.job_examples import is_alive, wait_until
from tests.release import example_fit

PSID = "?data=psid"


def files_holding(text, home):
    found = []
    for folder, _, names in os.walk(home):
        for name in names:
            path = Path(folder, name)
            # The server is running, and may rename a draft between its being listed and read.
            with suppress(FileNotFoundError):
                if text in path.read_bytes():
                    found.append(path)
    return found


def test_pick_drag_lock_estimate_and_share(visit, psid):
    page = visit(PSID)
    expect_estimates(page, psid)
    expect_trace(page, "d-chart", "Freezes, corrected", [100 * psid.evaluate().corrected[25]])
    assert page.locator("#d-chart .js-plotly-plot").evaluate("chart => chart._context.showSendToCloud") is False

    data = wr.load_example("nls-women")
    result = example_fit("nls-women")
    choose(page, "Data", "US young women")
    expect_estimates(page, result)
    choose(page, "Year", "1983")
    expect_estimates(page, result, 1983)

    # The chart follows while the button is still held down.
    value = drag(page, "d-nominal", 0.9, release=False) / 100
    link = address(page, f"year=1983&nominal={value}$")
    page.mouse.up()
    expect(page.locator("#d-meter")).to_contain_text("worse")
    fitted = 100 * result.evaluate(1983, nominal=value).fitted[25]
    assert value > 0.8
    expect_trace(page, "d-chart", "Freezes, fitted", [fitted])

    shared = visit(link)
    expect(shared.locator("#d-meter")).to_have_text(page.locator("#d-meter").text_content())
    expect_trace(shared, "d-chart", "Freezes, fitted", [fitted])

    page.get_by_role("button", name="Estimate").click()
    expect_estimates(page, result, 1983)
    type_into(page, "Nominal rigidity n (%)", 85)
    page.get_by_role("checkbox", name="Lock Nominal rigidity n").check()
    page.get_by_role("button", name="Estimate").click()
    expect(page.locator("#stat-nominal .stat-value")).to_have_text("85%locked")
    expect(page.locator("#d-headline h1")).to_contain_text("With n locked at 85%")
    locked = wr.fit(data, locks={"nominal": 0.85})
    expect_trace(page, "d-chart", "Freezes, fitted", [100 * locked.evaluate(1983).fitted[25]])
    page.get_by_role("button", name="Reset").click()
    expect_estimates(page, result, 1983)
    expect(page.get_by_role("checkbox", name="Lock Nominal rigidity n")).not_to_be_checked()


@pytest.mark.usefixtures("judge")
def test_the_model_comes_first_and_the_verdict_follows_then_another_model_is_chosen(visit, hold, tmp_path):
    panel = wr.simulate(workers=20_000, years=3, family="two-piece-weibull", values={"lower_scale": 0.6})
    data = wr.read(panel.assign(inflation=2.5))
    wr.save_moments(data, tmp_path / "skewed.json")
    result = wr.fit(data)
    hold.write_text("Trying other models")
    page = visit(PSID)
    upload(page, tmp_path / "skewed.json")
    page.get_by_role("button", name="Use this data").click()
    expect(page.locator("#d-verdict-working")).to_contain_text("Trying other models")
    expect(page.locator("#d-headline h1")).to_contain_text("not yet checked")
    expect_estimates(page, result)

    hold.unlink()
    real = result.verdicts.real
    expect(page.locator("#d-headline h1")).to_have_text(result.verdicts.headline)
    expect(page.locator("#stat-real .stat-value")).to_have_text(
        f"{real.estimate:.0%}{real.low:.0%} to {real.high:.0%}, {real.status}"
    )
    expect_estimates(page, result)
    expect(page.locator("#cautions")).to_contain_text(real.reason)
    open_tab(page, "Checks")
    expect(page.locator("#card-models")).to_contain_text("★ Skewed Weibull")

    # A family's own parameter has a slider, a place in the address and a lock.
    page.get_by_text("Notional distribution", exact=True).first.click()
    choose(page, "Family", "Skewed Weibull")
    page.get_by_role("button", name="Estimate").click()
    skewed = wr.fit(data, family="two-piece-weibull")
    expect_estimates(page, skewed)
    type_into(page, "Scale below the centre", 0.9)
    expect(page).to_have_url(re.compile("family=two-piece-weibull.*lower_scale=0.9"))
    fitted = 100 * skewed.evaluate(lower_scale=0.9).fitted[25]
    expect_trace(page, "d-chart", "Freezes, fitted", [fitted])
    page.get_by_role("checkbox", name="Lock Scale below the centre").check()
    page.get_by_role("button", name="Estimate").click()
    expect_estimates(page, wr.fit(data, family="two-piece-weibull", locks={"lower_scale": 0.9}))


@pytest.mark.usefixtures("judge")
def test_from_a_german_windows_file_to_a_report(visit, write, tmp_path):
    panel = wr.simulate(error=SURVEY_ERROR, workers=4000, years=4, seed=9)
    number = panel.worker.str.removeprefix("sim-")
    sectors = np.where(number.astype(int) % 2, "Süßwaren", '=1+1 <a href="x">b</a>')
    panel = panel.assign(worker=number, wage=(200 * panel.wage).round(2), Branche=sectors)
    content = panel.rename(columns={"worker": "Persnr", "year": "Jahr", "wage": "Bezüge"}).to_csv(
        sep=";", decimal=",", index=False
    )
    page = visit(PSID)
    upload(page, write("Löhne 2001–2004\n\n" + content, "Löhne <b>.csv", "cp1252"))

    form = page.locator("#d-upload-panel")
    expect(form).to_contain_text("No column was recognised as wage")
    expect(form.get_by_role("cell", name="Süßwaren").first).to_be_visible()
    choose(page, "Wage", "Bezüge")
    expect(form).to_contain_text("Wage changes used")
    choose(page, "Compare groups by", "Branche")
    expect(form).to_contain_text("Groups: 2")
    type_into(form, "Inflation (%)", "2002: 2")
    page.get_by_role("button", name="Use this data").click()
    expect(form).to_contain_text("Inflation is missing for 2003–2004")
    upload(page, write("Jahr;Inflation\n2002;2,5\n2003;2,5\n2004;2,5\n", "preise.csv"), button="Inflation from a file")
    expect(form.get_by_label("Inflation (%)").last).to_have_value("2002: 2.5, 2003: 2.5, 2004: 2.5")
    page.get_by_role("button", name="Use this data").click()
    expect_estimates(page, wr.fit(panel, inflation=0.025))
    expect(page.locator(".status-word").first).to_be_visible()
    open_tab(page, "Compare")
    expect(page.locator("#card-groups .ytick").nth(1)).to_have_text('=1+1 <a href="x">b</a>')
    choose(page, "Group", "Süßwaren")
    sweets = wr.fit(panel[panel.Branche == "Süßwaren"], inflation=0.025)
    expect_estimates(page, sweets)

    table = pd.read_csv(save_chart(page, page.locator("#card-groups"), "CSV"))
    assert table.group[1].startswith("'=1+1") and table.nominal[2] == pytest.approx(sweets.nominal.estimate, abs=1e-4)
    lead = page.locator(".lead")
    assert "Süßwaren" in save_chart(page, lead, "For a paper, SVG").read_text()

    open_tab(page, "Export")
    saved = download(page, page.get_by_role("button", name="Report as HTML"))
    assert saved.suggested_filename == "your-data-branche-s-waren.html"
    saved.save_as(tmp_path / "report.html")
    report = visit((tmp_path / "report.html").as_uri())
    expect_estimates(report, sweets)
    expect(report.locator(".js-plotly-plot")).to_have_count(9)
    for text in ("Löhne <b>.csv", "Rows read", "Band round inflation", wr.__version__, sweets.warnings[0]):
        expect(report.locator("main")).to_contain_text(text)

    link = address(page, "tab=export.*upload-")
    stranger = visit(link)
    expect(stranger.get_by_role("alert").filter(has_text="This upload is not here")).to_be_visible()
    expect(stranger.locator(".slider:visible, #d-chart:visible")).to_have_count(0)
    page.get_by_role("button", name="Delete it").click()
    expect(page.locator("#d-headline")).to_contain_text("PSID")
    page.goto(link)
    expect(page.get_by_role("alert").filter(has_text="This upload is not here")).to_be_visible()


@pytest.mark.usefixtures("judge")
def test_from_three_yearly_payrolls_to_a_verdict(visit, write, server_home):
    panel = wr.simulate(workers=4000, years=3, seed=4)
    number = panel.worker.str.removeprefix("sim-").astype(int)
    panel = panel.assign(worker="Quennell, A" + number.astype(str), basis=np.where(number % 4, "Hourly", "Salaried"))
    panel = panel.assign(**{"Hire Date": "3/14/" + (1980 + number % 20).astype(str)})
    files = []
    for (year, rows), wage in zip(panel.groupby("year"), ("AnnualSalary", "ANNUAL_RT", "ANNUAL_RT")):
        saved = rows.drop(columns="year").rename(columns={"worker": "Name", "wage": wage})
        files.append(write(saved.to_csv(index=False) + "Source: payroll office\n", f"payroll FY{year}.csv"))

    page = visit(PSID)
    upload(page, *files)
    form = page.locator("#d-upload-panel")
    expect(form.get_by_role("row", name="payroll FY2002.csv").get_by_role("cell").nth(1)).to_have_text("2002")
    expect(form.get_by_role("row", name="Skipped: lines of text alone")).to_contain_text("3")
    type_into(form, "Only rows where", "basis=hourly")
    expect(form.get_by_role("row", name="2002 to 2003")).to_contain_text("3,000")
    choose(page, "Or inflation of a country", "Canada", within=form)
    expect(form).to_contain_text("consumer prices (World Bank) for 2001–2002")
    page.get_by_role("button", name="Use this data").click()
    result = wr.fit(panel[panel.basis == "Hourly"], country="Canada")
    expect(page.locator("#d-headline h1")).to_have_text(result.verdicts.headline)
    expect_estimates(page, result)

    # The rows, and the preview made of them, are nowhere but in the upload's folder.
    upload_id = re.search("upload-([0-9a-f]+)", address(page, "upload-"))[1]
    with_names = files_holding(b"Quennell", server_home)
    assert len(with_names) > 3 and all(upload_id in path.parts for path in with_names)


def test_a_failed_upload_leaves_the_screen_and_a_pasted_histogram_takes_a_set_error(visit, write, psid):
    page = visit(PSID)
    upload(page, write(b"\x00\x01 nonsense"))
    expect(page.locator("#d-upload-panel")).to_contain_text("not a table")
    expect(page.get_by_role("button", name="Use this data")).to_be_disabled()
    page.get_by_role("button", name="Cancel upload").click()
    expect(page.locator("#d-upload-panel")).to_be_hidden()
    expect_estimates(page, psid)

    counts = [40, 35, 50, 60, 330, 170, 290, 420, 400, 310, 380, 260, 150]
    bins = [
        "< -10",
        "-10 to -5",
        "-5 to -2",
        "-2 to 0",
        "0",
        "0 to 2",
        "2 to 3",
        "3 to 4",
        "4 to 5",
        "5 to 7",
        "7 to 10",
        "10 to 15",
        "15+",
    ]
    cells = pd.DataFrame({"Change (%)": bins, "Workers": counts})
    page.get_by_role("button", name="Paste").click()
    page.get_by_label("Pasted cells").fill(cells.to_csv(sep="\t", index=False))
    page.get_by_role("button", name="Read it").click()
    page.get_by_role("button", name="Use this data").click()
    expect_estimates(page, wr.fit(cells))
    expect(page.locator("#stat-real")).to_contain_text("no inflation rate given")

    expect(page.locator("#stat-error .stat-value")).to_have_text("Unknownnot corrected for")

    page.get_by_text("Measurement error", exact=True).first.click()
    type_into(page, "Chance of an error (%)", 10)
    expect(page.locator("#stat-error")).to_contain_text("10%set by you")
    expect(page.locator("#stat-nominal")).to_contain_text("Out of date")
    page.get_by_role("button", name="Estimate").click()
    expect(page.locator("#stat-nominal")).not_to_contain_text("Out of date")
    expect(page.locator("#stat-error")).to_contain_text("10%set by you")
    expect_estimates(page, wr.fit(cells, error=wr.ErrorModel(0, 0.1, 1, 0.05)))

    # n is shown under the surveys' errors and under none, and each is a place to start from.
    as_in_the_psid = wr.fit(cells, error=psid.error)
    tried = pd.read_csv(save_chart(page, page.locator("#card-errors"), "CSV")).set_index("error").nominal
    assert tried["No error"] == pytest.approx(wr.fit(cells).nominal.estimate, abs=1e-3)
    assert tried["PSID's error"] == pytest.approx(as_in_the_psid.nominal.estimate, abs=1e-3)
    page.get_by_role("button", name="Start from PSID's error").click()
    expect(page.locator("#stat-real")).to_contain_text(f"{as_in_the_psid.real.estimate:.0%}")


@pytest.mark.parametrize("moment", ["request", "requestfinished"])
def test_long_work_shows_progress_and_can_be_cancelled_on_a_slow_network(visit, hold, tmp_path, psid, moment):
    """Cancel is pressed while a poll is on its way, or just before the next one leaves."""
    wr.save_moments(wr.read(wr.simulate(error=SURVEY_ERROR, workers=3000, years=4)), tmp_path / "long.json")
    hold.write_text("Estimating the measurement error")
    page = visit(PSID)
    expect_estimates(page, psid)
    upload(page, tmp_path / "long.json")
    page.get_by_role("button", name="Use this data").click()
    working = page.locator("#d-fit-working")
    expect(working).to_contain_text("Estimating the measurement error")

    slow_network = add_latency(page, 300)
    page.wait_for_event(moment)
    working.get_by_role("button", name="Cancel").click()
    expect(working).to_be_hidden()
    expect(page.locator("#d-data")).to_contain_text("PSID")
    expect_estimates(page, psid)
    (process,) = hold.with_name("held").read_text().split()
    wait_until(lambda: not is_alive(int(process)))

    # The same data can be asked for again.
    choose(page, "Data", "long.json")
    expect(working).to_be_visible()
    working.get_by_role("button", name="Cancel").click()
    expect(working).to_be_hidden()
    slow_network.detach()


def test_the_page_fills_in_when_its_answers_come_out_of_order(visit, psid):
    """Dash discards a request that is triggered again while it is on its way. See assets/scheduler.js."""

    page = visit(PSID)
    expect_estimates(page, psid)
    answers = Answers(page, "d-view.data", only_first=True)
    choose(page, "Year", "1980")
    choose(page, "Year", "1981")
    expect_estimates(page, psid, 1981)
    assert answers.held
    answers.release()


@pytest.mark.usefixtures("judge")
def test_a_fit_gets_its_verdict_though_a_year_is_chosen_as_it_arrives(visit, write, psid):
    page = visit(PSID)
    expect(page.locator("#d-headline h1")).to_have_text(psid.verdicts.headline)
    arriving = Answers(page, "d-view.data")
    upload(page, write(wr.simulate(workers=2000, years=2, first_year=1979).to_csv(index=False)))
    page.get_by_role("button", name="Use this data").click()
    arriving.wait_for(1)
    choose(page, "Year", "1980")
    arriving.wait_for(2)
    arriving.release()
    expect(page.locator("#d-headline")).to_contain_text("Your data")
    expect(page.locator(".status-word").first).to_be_visible()


@pytest.mark.parametrize(
    ("query", "message"), [("data=mars", "no example 'mars'"), ("nominal=lots", "must be a number"), ("v=9", "newer")]
)
def test_a_bad_link_is_explained_and_the_page_still_works(visit, query, message):
    page = visit(f"?{query}")
    expect(page.get_by_role("alert").filter(has_text=message)).to_be_visible()
    choose(page, "Data", "Simulated: strong real rigidity")
    expect(page.locator(".lead .badge")).to_have_text("Simulated")


def test_phone_width_and_keyboard(visit, psid):
    page = visit(PSID, width=390, height=660)
    expect_estimates(page, psid)
    open_tab(page, "Years")
    expect(page.locator("#card-every-year .js-plotly-plot")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.get_by_role("slider", name="Real rigidity r (%)").press("End")
    expect(page.locator("#stat-real")).to_contain_text("100%set by you")
    page.locator("#d-chart").evaluate("chart => chart.scrollIntoView()")
    for part in ("#d-real", "#d-chart"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    page.get_by_role("button", name="Reset").press("Enter")
    expect_estimates(page, psid)


def test_annual_earnings_breaks_and_robustness(visit, tmp_path):
    months = (11,) + (1,) * 11
    panel = wr.simulate(workers=5000, years=4, seed=1, month_weights=months)
    panel.to_parquet(tmp_path / "pay.parquet")
    page = visit(PSID)
    upload(page, tmp_path / "pay.parquet")
    page.get_by_role("button", name="Use this data").click()
    expect(page.locator("#cautions")).to_contain_text("taken as a wage rate")
    page.get_by_role("checkbox", name="These are annual earnings").check()
    page.get_by_role("button", name="Estimate").click()
    expect(page.locator("#d-fit-problem")).to_contain_text("need the months")

    choose(page, "When do wages change?", "Half in January")
    page.get_by_text("Inflation, breaks and method").click()
    type_into(page, "Inflation (%)", 2.5)
    type_into(page, "Breaks", 2004)
    expect(page.get_by_text("Settings changed: press Estimate")).to_be_visible()
    page.get_by_role("button", name="Estimate").click()
    result = wr.fit(panel, inflation=0.025, month_weights=months, breaks=[2004])
    expect_estimates(page, result)
    expect(page.get_by_text("Settings changed: press Estimate")).to_be_hidden()
    open_tab(page, "Years")
    expect(page.locator("#card-years")).to_contain_text(f"2002–2003: n {result.periods().nominal[0]:.0%}")
    type_into(page, "Nominal rigidity n (%)", 90)
    open_tab(page, "Fit")
    expect(page.locator("#card-implied-wages")).to_contain_text(
        f"Freezes: {result.evaluate(nominal=0.9).wages[0, 85]:.1%}"
    )
    open_tab(page, "Checks")
    page.get_by_role("button", name="Run the checks").click()
    expect(page.locator("#card-robustness")).to_contain_text("January 60%")
