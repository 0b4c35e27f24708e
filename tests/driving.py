"""Running the dashboard and working its controls, for browser tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parent.parent
PATIENCE = 30_000  # milliseconds
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-sync",
    "--disable-quic",
    # This replaces Playwright's list. The address bar's pop-ups are web pages that cost each window a second, and a
    # page that was left should not be kept.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,BackForwardCache,"
    "AimEnabled,HttpsUpgrades,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch",
]


def chromium_path():
    """The headless shell is the same engine without the browser round it, and a fifth quicker."""
    names = (os.environ.get("CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def running_server(home, command=(sys.executable, "app.py"), **settings):
    """The address of a dashboard on a free port."""
    environment = os.environ | {"WAGERIGIDITY_HOME": str(home)} | settings
    arguments = [*command, "--port", "0", "--no-browser"]
    with running(*arguments, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as process:
        yield re.search(r"http://\S+", process.stdout.readline())[0]


def add_latency(page, milliseconds, bytes_a_second=-1):
    """Delay every answer from the server, as a distant network would, until what this returns is detached."""
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    conditions = {
        "offline": False,
        "latency": milliseconds,
        "downloadThroughput": bytes_a_second,
        "uploadThroughput": -1,
    }
    session.send("Network.emulateNetworkConditions", conditions)
    return session


class Answers:
    """Holds back the callbacks whose outputs mention `output`, until released: all of them, or only the first."""

    def __init__(self, page, output="", only_first=False):
        self.page = page
        self.output = output
        self.only_first = only_first
        self.held = []
        self.is_holding = True
        page.route(re.compile("_dash-update-component"), self._meet)

    def _meet(self, route):
        if self.is_holding and self.output in route.request.post_data_json["output"]:
            self.held.append(route)
            self.is_holding = not self.only_first
        else:
            route.fallback()

    def wait_for(self, requests):
        for _ in range(PATIENCE // 50):
            if len(self.held) >= requests:
                return
            self.page.wait_for_timeout(50)
        pytest.fail(f"{len(self.held)} requests asked for {self.output}, not {requests}.")

    def release(self):
        self.is_holding = False
        for route in self.held:
            route.continue_()


def group(page, label):
    """What `get_by_role` would find, without working out the role of everything on the page."""
    return page.locator(f'[role=group][aria-label="{label}"]:visible')


def choose(page, label, option, within=None):
    group(within or page, label).locator("button").first.click()
    options = page.locator(".dash-dropdown-content")
    expect(options.get_by_role("option").first).to_be_visible()
    search = page.locator(".dash-dropdown-search")
    if search.count():
        search.fill(option)
    options.get_by_role("option", name=option).click()


def type_into(page, label, text):
    box = group(page, label).locator("input:not([type=checkbox]):visible")
    box.fill(str(text))
    box.press("Tab")


def drag(page, slider, share, release=True):
    """Drag a slider's handle to a share of its track."""
    handle = page.locator(f"#{slider} [role=slider]")
    handle.hover()
    track = page.locator(f"#{slider} .dash-slider-track").bounding_box()
    start = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], start["y"] + start["height"] / 2, steps=5)
    if release:
        page.mouse.up()
    return float(handle.get_attribute("aria-valuenow"))


def upload(page, *paths, button="Upload files"):
    """`page` may be a part of one."""
    with getattr(page, "page", page).expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).first.click()
    chooser.value.set_files(paths)


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value


def address(page, pattern):
    """The page's address once it matches `pattern`. It is written a moment after the results that it names."""
    expect(page).to_have_url(re.compile(pattern))
    return page.url


def expect_drawn(page, chart, script, is_right):
    """What `script` reads from a chart, once `is_right` accepts it. Plotly draws a moment after the text changes."""
    plot = page.locator(f"#{chart} .js-plotly-plot")
    deadline = time.monotonic() + PATIENCE / 1000
    while True:
        drawn = plot.evaluate(f"chart => chart.data && ({script})(chart)")
        if drawn is not None and is_right(drawn):
            return drawn
        assert time.monotonic() < deadline, f"The chart still shows {drawn}."
        page.wait_for_timeout(50)


def y_values(name):
    """A script that reads the y values of the trace of this name, which a colon and a figure may follow."""
    return f"chart => chart.data.find(trace => trace.name?.split(':')[0] === {name!r})?.y"


def expect_trace(page, chart, name, values, within=1e-3):
    expect_drawn(page, chart, y_values(name), lambda drawn: drawn == pytest.approx(values, abs=within))


def expect_estimates(page, result, year=None):
    """Those of the one model, which lead until the verdict comes and then stand beside it."""
    for name in ("nominal", "real"):
        found = result.interval(name, year)
        shown = f"(?<![0-9]){found.estimate:.0%}(, )?95% interval {found.low:.0%} to {found.high:.0%}"
        expect(page.locator(f"#stat-{name}")).to_contain_text(re.compile(shown))


def save_chart(page, card, choice):
    expect(card.locator(".js-plotly-plot:not(.dash-graph--pending) .main-svg").first).to_be_attached()
    card.get_by_text("Download", exact=True).click()
    return download(page, card.get_by_role("button", name=choice)).path()


def open_tab(page, title):
    page.locator(".tabs").get_by_role("button", name=title, exact=True).click()


def click_point(page, card, name):
    """Click the marker that stands for `name` in a scatter chart."""
    chart = page.locator(f"#{card} .js-plotly-plot")
    expect(chart.locator(".point").first).to_be_visible()
    chart.scroll_into_view_if_needed()
    place = """(chart, name) => {
      const trace = chart.data.at(-1), i = trace.customdata.indexOf(name), { xaxis, yaxis } = chart._fullLayout;
      return { x: xaxis._offset + xaxis.l2p(trace.x[i]), y: yaxis._offset + yaxis.l2p(trace.y[i]) };
    }"""
    position = chart.evaluate(place, name)
    chart.hover(position=position)
    expect(chart.locator(".hovertext")).to_contain_text(name)
    chart.click(position=position)
