"""The first chart of a visit and a change of page, in Chromium, against a release. It needs git."""

import statistics
import tempfile
import time
from contextlib import ExitStack

import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks import RELEASE, ROOT, checkout, print_table
from tests.driving import CHROMIUM_FLAGS, add_latency, chromium_path, running_server

REPEATS = 3
LEAD_CHARTS = {"/countries": "#card-ranking", "/dynamics": "#m-chart", "/spells": "#card-hazard", "/": "#d-chart"}
NETWORKS = {"same computer": (0, -1), "50 Mbit/s, 20 ms": (20, 50e6 / 8)}


def until_drawn(page, path, action):
    start = time.perf_counter()
    action()
    page.wait_for_function("chart => document.querySelector(`${chart} .trace`)", arg=LEAD_CHARTS[path], timeout=0)
    seconds = time.perf_counter() - start
    # The rest of the page must not run into the next measurement.
    page.wait_for_timeout(2000)
    return seconds


def visit(browser, address, network):
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    add_latency(page, *network)
    found = {"first chart, empty cache": until_drawn(page, "/", lambda: page.goto(address, wait_until="commit"))}
    sizes = page.evaluate("performance.getEntriesByType('resource').map(each => each.transferSize)")
    found["MB loaded"] = sum(sizes) / 1e6
    page.goto("about:blank")
    found["first chart, warm"] = until_drawn(page, "/", lambda: page.goto(address, wait_until="commit"))
    changes = [until_drawn(page, path, page.locator(f"nav a[href='{path}']").click) for path in LEAD_CHARTS]
    found["change of page"] = statistics.mean(changes)
    page.context.close()
    return found


def main():
    with ExitStack() as stack:
        folders = {"release": stack.enter_context(checkout(RELEASE)), "now": ROOT}
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)
        addresses = {}
        for side, folder in folders.items():
            home = stack.enter_context(tempfile.TemporaryDirectory())
            addresses[side] = stack.enter_context(running_server(home, cwd=folder))
            first = visit(browser, addresses[side], NETWORKS["same computer"])["first chart, empty cache"]
            print(f"{side}: first chart {first:.1f} s after the server's first start, with nothing fitted yet")
            time.sleep(30)  # The other examples are being fitted.
        runs = [
            {"network": name, "side": side, **visit(browser, address, network)}
            for name, network in NETWORKS.items()
            for _ in range(REPEATS)
            for side, address in addresses.items()
        ]
    medians = pd.DataFrame(runs).groupby(["network", "side"], sort=False).median()
    medians["empty over warm"] = medians["first chart, empty cache"] / medians["first chart, warm"]
    changes = medians["change of page"]
    medians["change over release's"] = changes.div(changes.xs("release", level="side"), level="network")
    print_table(medians.round(2).reset_index())


if __name__ == "__main__":
    main()
