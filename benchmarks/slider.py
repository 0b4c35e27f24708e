"""From a slider's move to the redrawn chart in Chromium, against the same callback returning precomputed output."""

import logging
import statistics
import tempfile
import threading
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from waitress.server import create_server

from tests.driving import CHROMIUM_FLAGS, PATIENCE, chromium_path
from wagerigidity.components.application import create_app
from wagerigidity.components.distributions import callbacks

MOVES = 25
MOVE = """async ([slider, key]) => {
  const chart = document.querySelector("#d-chart .js-plotly-plot");
  const drawn = new Promise(resolve => chart.once("plotly_afterplot", resolve));
  const start = performance.now();
  document.querySelector(`#${slider} [role=slider]`).dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  await drawn;
  return performance.now() - start;
}"""


class Replay:
    """Stands in for the redraw: computes and records, or returns what it recorded."""

    def __init__(self):
        self.compute = callbacks.redrawn
        self.recorded = {}
        self.live = True

    def __call__(self, view, screen):
        key = view.query(screen.held)
        if self.live:
            self.recorded[key] = self.compute(view, screen)
        return self.recorded[key]


def sweep(page, slider):
    page.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(800)
    times = []
    for _ in range(MOVES):
        times.append(page.evaluate(MOVE, [slider, "ArrowRight"]))
        page.wait_for_timeout(120)
    return statistics.median(times)


def main():
    logging.disable(logging.WARNING)
    replay = callbacks.redrawn = Replay()
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        app = create_app(Path(home))
        server = create_server(app.server, host="127.0.0.1", port=0)
        threading.Thread(target=server.run, daemon=True).start()
        page = playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS).new_page()
        page.goto(f"http://127.0.0.1:{server.effective_port}/?data=psid")
        page.get_by_text("Measurement error", exact=True).first.click()
        page.wait_for_selector("#d-chart .trace", state="attached")
        expect(page.locator("#d-headline h1")).not_to_contain_text("not yet checked", timeout=PATIENCE)
        for slider in ("d-nominal", "d-error_probability"):
            medians = {True: [], False: []}
            for replay.live in (True, False, True, False, True, False):
                medians[replay.live].append(sweep(page, slider))
            live = statistics.median(medians[True])
            stored = statistics.median(medians[False])
            print(f"{slider[2:]}: {live:.0f} ms against {stored:.0f} ms precomputed, ratio {live / stored:.2f}")
        app.server.extensions["workspace"].close()


if __name__ == "__main__":
    main()
