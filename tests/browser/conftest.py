"""A real server and a real Chromium. Every test also fails on a console error or a request to another host."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.driving import CHROMIUM_FLAGS, chromium_path, running_server

# On a slow machine the first estimates wait for the examples that the server fits as it starts.
PATIENCE = 90_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("home")) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install Chromium, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)


@pytest.fixture
def visit(browser, server):
    """Opens an address as a new visitor."""
    faults, contexts = [], []

    def visit(path="", width=1440, served_by=server):
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith((served_by, "data:", "blob:", "file:")) or faults.append(r.url))
        page.goto(path if "://" in path else server + path)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not faults
