"""Running the dashboard and working its controls, for browser tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parent.parent
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def chromium_path():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def running_server(home, command=(sys.executable, "app.py"), cwd=ROOT, **settings):
    """The address of a dashboard on a free port."""
    environment = os.environ | {"WAGERIGIDITY_HOME": str(home)} | settings
    arguments = [*command, "--port", "0", "--no-browser"]
    with subprocess.Popen(arguments, cwd=cwd, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def group(page, label):
    return page.get_by_role("group", name=label, exact=True)


def choose(page, label, option, within=None):
    group(within or page, label).locator("button").first.click()
    expect(page.get_by_role("option").first).to_be_visible()
    if (search := page.locator(".dash-dropdown-search")).count():
        search.fill(option)
    page.get_by_role("option", name=option).click()


def type_into(page, label, text):
    box = group(page, label).locator("input:not([type=checkbox]):visible")
    box.fill(str(text))
    box.press("Tab")


def drag(page, slider, share, release=True):
    """Drag a slider's handle to a share of its track."""
    handle = page.locator(f"#{slider} [role=slider]")
    handle.hover()
    track, start = page.locator(f"#{slider} .dash-slider-track").bounding_box(), handle.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], start["y"] + start["height"] / 2, steps=5)
    if release:
        page.mouse.up()
    return float(handle.get_attribute("aria-valuenow"))


def upload(page, *paths, button="Upload a file"):
    """`page` may be a part of one."""
    with getattr(page, "page", page).expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).first.click()
    chooser.value.set_files(paths)


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value


def trace(page, chart, name):
    """The y values drawn for the trace whose name begins so."""
    script = "(chart, name) => chart.data.find(trace => trace.name.startsWith(name)).y"
    return page.locator(f"#{chart} .js-plotly-plot").evaluate(script, name)


def expect_estimates(page, result, year=None):
    for name in ("nominal", "real"):
        found = result.interval(name, year)
        shown = f"{found.estimate:.0%}95% interval {found.low:.0%} to {found.high:.0%}"
        expect(page.locator(f"#stat-{name} .stat-value")).to_have_text(shown)


def click_point(page, card, name):
    """Click the marker that stands for `name` in a scatter chart."""
    chart = page.locator(f"#{card} .js-plotly-plot")
    expect(chart.locator(".point").first).to_be_visible()
    chart.scroll_into_view_if_needed()
    place = """(chart, name) => {
      const trace = chart.data.at(-1), i = trace.customdata.indexOf(name), { xaxis, yaxis } = chart._fullLayout;
      return { x: xaxis._offset + xaxis.l2p(trace.x[i]), y: yaxis._offset + yaxis.l2p(trace.y[i]) };
    }"""
    chart.hover(position=(position := chart.evaluate(place, name)))
    expect(chart.locator(".hovertext")).to_contain_text(name)
    chart.click(position=position)
