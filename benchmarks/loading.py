"""The first chart of a visit in Chromium, with an empty cache against a warm one, and a change of page.

python -m benchmarks.loading [--repeats 3]
"""

import argparse
import statistics
import tempfile
import time

import pandas as pd
from playwright.sync_api import expect, sync_playwright

from benchmarks import print_table
from tests.driving import CHROMIUM_FLAGS, PATIENCE, add_latency, chromium_path, running_server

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
    expect(page.locator("#d-headline h1")).not_to_contain_text("not yet checked", timeout=PATIENCE)
    for name, size in (("MB sent", "transferSize"), ("MB unpacked", "decodedBodySize")):
        found[name] = sum(page.evaluate(f"performance.getEntriesByType('resource').map(each => each.{size})")) / 1e6
    page.goto("about:blank")
    found["first chart, warm"] = until_drawn(page, "/", lambda: page.goto(address, wait_until="commit"))
    changes = [until_drawn(page, path, page.locator(f"nav a[href='{path}']").click) for path in LEAD_CHARTS]
    found["change of page"] = statistics.mean(changes)
    page.context.close()
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright, running_server(home) as address:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)
        # This visit waits for every fit that the later ones need.
        first = visit(browser, address, NETWORKS["same computer"])["first chart, empty cache"]
        print(f"First chart {first:.1f} s after the server's first start, with nothing fitted yet")
        runs = [
            {"network": name, **visit(browser, address, network)}
            for name, network in NETWORKS.items()
            for _ in range(args.repeats)
        ]
    medians = pd.DataFrame(runs).groupby("network", sort=False).median()
    medians["empty over warm"] = medians["first chart, empty cache"] / medians["first chart, warm"]
    print_table(medians.round(2).reset_index())


if __name__ == "__main__":
    main()
