"""A real Chromium. Every test also fails on a console error or a request to another host."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.driving import CHROMIUM_FLAGS, PATIENCE, chromium_path

GO_WITHOUT_LOADING = """async address => {
  if (document.fullscreenElement) await document.exitFullscreen();
  document.activeElement.blur();
  history.pushState(null, "", address);
  scrollTo(0, 0);
  dispatchEvent(new PopStateEvent("popstate"));
}"""
expect.set_options(timeout=PATIENCE)


class Tab:
    """A tab with cookies of its own.

    Loading the scripts takes longer than drawing a page, so tests pass tabs on, and open an address as Back would.
    """

    def __init__(self, browser):
        self.page = browser.new_context(reduced_motion="reduce").new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("console", self._note_message)
        self.page.on("pageerror", self._note_error)
        self.page.on("request", self._note_request)
        self.server = None
        self.faults = []

    def _note_message(self, message):
        if message.type == "error":
            self.faults.append(message.text)

    def _note_error(self, error):
        self.faults.append(str(error))

    def _note_request(self, request):
        if not request.url.startswith((self.server, "data:", "blob:", "file:")):
            self.faults.append(request.url)

    def open(self, address, width, height, server):
        is_loaded = self.page.url == f"{server}glossary" and address.startswith(server)
        self.server = server
        self.faults = []
        self.page.set_viewport_size({"width": width, "height": height})
        if is_loaded:
            # The server gives a new visitor a cookie with the first HTML.
            self.page.context.request.get(server)
            self.page.evaluate(GO_WITHOUT_LOADING, address)
        else:
            self.page.goto(address)

    def forget_the_visitor(self):
        self.page.unroute_all()
        self.page.mouse.up()
        self.page.mouse.move(0, 0)
        if self.page.url.startswith(self.server):
            self.page.keyboard.press("Escape")
            self.page.evaluate(GO_WITHOUT_LOADING, f"{self.server}glossary")
            expect(self.page.locator(".glossary")).to_be_visible()
        else:
            self.page.goto("about:blank")
        self.page.context.clear_cookies()


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install Chromium, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def spare_tabs():
    return []


@pytest.fixture
def visit(request, browser, spare_tabs):
    """Opens an address as a new visitor. A test that changes a tab's settings must close it."""
    tabs = []

    def visit(path="", width=1440, height=900, served_by=None):
        served_by = served_by or request.getfixturevalue("server")
        tab = spare_tabs.pop() if spare_tabs else Tab(browser)
        tabs.append(tab)
        tab.open(path if "://" in path else served_by + path, width, height, served_by)
        return tab.page

    yield visit
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in reversed(tabs):
        if tab.page.is_closed():
            tab.page.context.close()
        else:
            tab.forget_the_visitor()
            spare_tabs.append(tab)
    assert not faults


@pytest.fixture
def hold(server_home):
    """While this file exists, jobs on uploads stay at the step that it names. See tests/holding_server.py."""
    yield server_home / "hold"
    for name in ("hold", "held"):
        (server_home / name).unlink(missing_ok=True)


@pytest.fixture
def judge(server_home):
    """Lets the dashboard reach verdicts on any data. See tests/holding_server.py."""
    (server_home / "judge").touch()
    yield
    (server_home / "judge").unlink()
