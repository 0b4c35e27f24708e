import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

LAST_TO_LOAD = {
    "?data=psid&tab=years": "#d-details .trace",
    "countries": "#card-institution .trace",
    "dynamics?tab=fit": "#m-details .trace",
    "spells?tab=model": "#card-coefficients .trace",
    "learn?lesson=grease": ".trace",
    "learn?lesson=mystery": ".trace",
    "glossary": ".glossary",
}


@pytest.mark.parametrize("address", LAST_TO_LOAD)
def test_no_serious_accessibility_finding_and_no_sideways_scroll(visit, address):
    page = visit(address, width=390)
    expect(page.locator(LAST_TO_LOAD[address]).first).to_be_attached()
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    assert not [(v["id"], v["nodes"][0]["html"][:200]) for v in found if v["impact"] in ("serious", "critical")]


def test_menus_ticks_and_sliders_work_by_keyboard_alone(visit):
    page = visit("?data=psid")
    expect(page.locator("#stat-nominal")).to_be_visible()

    def tab_to(selector):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#d-data")
    page.keyboard.press("Enter")
    expect(page.locator("input[value=psid]")).to_be_focused()
    page.keyboard.press("ArrowDown")
    expect(page.locator("input[value=nls-women]")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#d-headline")).to_contain_text("US young women")
    tab_to("#d-lock-nominal input")
    page.keyboard.press("Space")
    tab_to("#d-nominal [role=slider]")
    page.keyboard.press("Home")
    expect(page).to_have_url(re.compile("nominal=0&hold=nominal"))
