"""What the analysis pages share: the first screen, the address, and ways to take results away."""

import re
import struct
from html import unescape

import pandas as pd
import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.driving import (
    Answers,
    address,
    choose,
    download,
    drag,
    expect_drawn,
    open_tab,
    save_chart,
    type_into,
    upload,
)
from tests.release import example_fit

PSID = "?data=psid"
LAYERS = "chart => chart.data.filter(trace => trace.visible).map(trace => trace.name.split(':')[0])"
NOTE_THE_YEARS = """menu => {
  window.years = [];
  const note = () => years.at(-1) === menu.textContent || years.push(menu.textContent);
  new MutationObserver(note).observe(menu, { subtree: true, childList: true, characterData: true });
}"""


def test_the_first_load_is_small_and_pages_are_short_and_change_without_reloading(visit):
    page = visit("glossary")
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.goto(page.url.removesuffix("glossary"))
    expect(page.locator(".question")).to_contain_text("wage rigidity")
    expect(page.locator("#d-headline")).to_contain_text("US young women")
    layers = expect_drawn(page, "d-chart", LAYERS, any)
    assert {name for name in layers if "Freezes" not in name} == {
        "Observed",
        "Corrected for error",
        "Notional (no rigidity)",
    }
    sizes = page.evaluate("performance.getEntriesByType('resource').map(each => each.transferSize)")
    assert 1e6 < sum(sizes) < 3e6

    page.evaluate("window.stayed = true")
    last_to_load = {
        "Countries": "#card-institution .trace",
        "Dynamics": "#card-table-1",
        "Wage spells": "#card-frequency",
        "Distributions": "#cautions",
    }
    for title, part in last_to_load.items():
        page.locator("nav").get_by_role("link", name=title).click()
        expect(page.locator(part).first).to_be_attached()
        expect(page.locator(".lead .trace").first).to_be_attached()
        assert page.evaluate("document.documentElement.scrollHeight") <= 2000, title
    assert page.evaluate("window.stayed")


def test_the_menu_keeps_the_analysis_and_back_undoes_one_change_at_a_time(visit):
    page = visit(PSID)
    expect(page.locator(".status-word").first).to_be_visible()
    choose(page, "Year", "1980")
    expect(page).to_have_url(re.compile("year=1980"))
    type_into(page, "Nominal rigidity n (%)", 20)
    expect(page).to_have_url(re.compile("nominal=0.2"))
    page.locator("nav").get_by_role("link", name="Glossary").click()
    expect(page.locator(".glossary")).to_be_visible()
    page.locator("nav").get_by_role("link", name="Distributions").click()
    expect(page.locator("#stat-nominal")).to_contain_text("20%set by you")

    page.go_back()
    expect(page.locator(".glossary")).to_be_visible()
    page.go_back()
    expect(page.locator("#stat-nominal")).to_contain_text("20%set by you")
    page.go_back()
    expect(page.locator("#stat-nominal")).to_contain_text("model alone")
    expect(page.locator("#d-headline")).to_contain_text("changes in 1980")
    page.go_back()
    expect(page.locator("#d-headline")).to_contain_text("changes in 1977–1982")


def test_the_walk_through_the_trace_of_the_estimate_and_the_years_on_a_projector(visit, psid):
    page = visit(PSID, width=1280, height=720)
    expect(page.locator(".status-word").first).to_be_visible()
    page.get_by_role("button", name="Walk me through it").click()
    expect(page).to_have_url(re.compile("layers=observed$"))
    expect_drawn(page, "d-chart", LAYERS, lambda layers: set(layers) == {"Observed", "Freezes, observed"})
    page.get_by_role("button", name="Next").click()
    expect(page).to_have_url(re.compile("layers=observed,corrected$"))
    page.get_by_role("button", name="Close").click()

    nominal = drag(page, "d-nominal", 0.2) / 100
    before, after = (each.fitted[25] for each in (psid.evaluate(), psid.evaluate(nominal=nominal)))
    expect(page.locator("#d-headline")).to_contain_text(f"freezes go from {before:.1%} to {after:.1%}")
    expect_drawn(page, "d-chart", LAYERS, lambda layers: {"Fitted model", "Estimate, fitted"} <= set(layers))
    for part in ("#d-nominal", "#d-chart"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)

    # Inflation differed by year, so one line at its mean would stand where nobody's expectation was.
    page.get_by_role("checkbox", name="Inflation", exact=True).check()
    expect(page.locator("#d-chart")).to_contain_text("by year")
    lines = page.locator("#d-chart .js-plotly-plot").evaluate("chart => chart.layout.shapes.map(shape => shape.x0)")
    assert lines == pytest.approx(sorted(100 * psid.table(pooled=True).expected_inflation), abs=0.01)

    height = page.locator("#d-chart").bounding_box()["height"]
    page.get_by_role("button", name="Full screen").click()
    expect(page.locator(".question")).to_be_hidden()
    assert page.locator("#d-chart").bounding_box()["height"] > height
    page.get_by_role("button", name="Year before").click()
    expect(page.locator("#d-headline")).to_contain_text("changes in 1982")

    # A year is on screen too briefly to be looked for, so the page notes each as it passes.
    page.locator("#d-year").evaluate(NOTE_THE_YEARS)
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("years.length > 1 && years.at(-1) === '1982'")
    assert page.evaluate("years") == [str(year) for year in psid.years]
    expect(page.locator("#d-play")).to_have_text("Play")
    expect(page.locator("#d-headline")).to_contain_text("changes in 1982")


def test_two_years_are_compared(visit, psid):
    page = visit(f"{PSID}&year=1977&tab=compare&versus=(same)&versus_year=1982")
    first, second = (psid.interval("real", year) for year in (1977, 1982))
    gap = f"{100 * (first.estimate - second.estimate):+.0f}".replace("-", "−")
    cells = [f"{each.estimate:.0%} ({each.low:.0%} to {each.high:.0%})" for each in (first, second)]
    row = page.get_by_role("row", name="One model alone: r").get_by_role("cell")
    expect(row).to_contain_text(["r", *cells, f"{gap} ("])
    # 33 of 489 changes against 25 of 584.
    expect(page.get_by_role("row", name="Observed freezes")).to_contain_text("+2.5 (−0.3 to +5.4)")
    choose(page, "Its year", "1977")
    expect(page.locator("#d-pair")).to_contain_text("Choose other data")


def test_a_figure_takes_its_captions_and_its_caveat_and_never_the_files_name(visit, write):
    cells = pd.DataFrame({"lower": range(-10, 15), "upper": range(-9, 16)})
    cells["count"] = [2 * 10**6 // (3 + abs(middle - 3)) ** 2 for middle in cells.lower]
    cells.loc[len(cells)] = [0, 0, 300_000]
    page = visit(PSID)
    upload(page, write(cells.to_csv(index=False), "draft_v7.csv"))
    expect(page.locator("#d-upload-panel")).to_contain_text("They were read as percent.")
    type_into(page.locator("#d-upload-panel"), "Inflation (%)", 1.3)
    page.get_by_role("button", name="Use this data").click()
    expect(page.locator("#d-headline")).to_contain_text("Your data")

    # So many workers give an interval whose ends round to the same percent.
    found = wr.fit(cells, inflation=0.013).nominal
    assert found.high - found.low < 0.01
    assert not re.search(r"(?<![\d.])([\d.]+%) to \1", page.locator("#d-headline").inner_text())
    open_tab(page, "Export")
    expect(page.locator("#d-snippet")).to_contain_text("inflation=0.013)")

    for label, text in {"Name of the data": "Payroll <b>A</b>", "Title": "Frozen pay", "Source": "Our bank"}.items():
        type_into(page, label, text)
    expect(page.locator("#d-source")).to_contain_text("Source: Our bank.")
    figure = download(page, page.get_by_role("button", name="For a paper, SVG")).path().read_text()
    for text in ("Frozen pay", "Payroll <b>A</b>", "Our bank", "not yet checked"):
        assert text in unescape(figure)
    assert "draft_v7" not in figure and "draft_v7" not in page.locator(".results").inner_text()
    slide = save_chart(page, page.locator(".lead"), "For a slide, PNG").read_bytes()
    assert struct.unpack(">II", slide[16:24]) == (1920, 1080)

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("[data-done]")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == address(page, r"title=Frozen\+pay")
    page.get_by_text("Cite", exact=True).click()
    expect(page.locator("#d-citation")).to_contain_text(f"version {wr.__version__}")


def test_a_tab_says_that_its_cards_are_on_their_way(visit):
    page = visit("dynamics")
    expect(page.locator("#cautions")).to_contain_text("Discount factor β")
    assert not re.search(r"rho_|eta_|zeta|gamma|beta", page.locator("#cautions").inner_text())
    cards = Answers(page, "m-details")
    open_tab(page, "Data")
    page.wait_for_function("getComputedStyle(document.querySelector('#m-details'), '::before').height > '1'")
    cards.release()
    expect(page.locator("#card-cycles")).to_be_visible()


def test_a_released_link_opens_what_it_did(visit):
    page = visit("?v=1&year=1980&real=0.6&hold=real")
    expect(page.locator("#d-headline")).to_contain_text("(PSID): 575 wage changes in 1980")
    estimate = example_fit("psid").interval("real", 1980).estimate
    expect(page.locator("#stat-real")).to_contain_text(f"60%set by you; estimate {estimate:.0%}")
    expect(page.get_by_role("checkbox", name="Lock Real rigidity r")).to_be_checked()
