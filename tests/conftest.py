import os
import shutil
import sys
import time
from dataclasses import replace

import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from tests.driving import running, running_server
from tests.release import example_fit

SURVEY_ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)

# The tests start dozens of processes, each of which would otherwise compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process starts the dashboard and the browser, and runs every test that needs them. Gunicorn's has its own."""
    for item in items:
        if {"server", "visit"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
            if item.path.name != "test_deployment.py":
                item.add_marker(pytest.mark.xdist_group("dashboard"))


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """The matrices are too small to gain from threads, and the dashboard's workers use one too."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def no_verdicts(monkeypatch):
    """For a test that prints a fit but is not about its verdicts, which take as long as the fit."""

    def blank(fit, progress):
        verdict = wr.Verdict(estimate=0, low=0, high=1, status="unknown", reason="Not reached.")
        verdicts = wr.Verdicts(verdict, verdict, verdict, inseparable=False, models=pd.DataFrame())
        return replace(verdicts, years=dict.fromkeys(fit.years, verdicts))

    monkeypatch.setattr(wr.Fit, "_reach", blank)


@pytest.fixture
def few_resamples(monkeypatch):
    """For a test of the macro model's estimates alone, since its intervals take most of the time."""
    monkeypatch.setattr("wagerigidity.estimation.macro.fit.RESAMPLES", 30)


@pytest.fixture(scope="session")
def psid():
    return example_fit("psid")


@pytest.fixture(scope="session")
def small_panel():
    """Simulated wages in whole cents, large enough to need a thousands mark."""
    panel = wr.simulate(error=SURVEY_ERROR, workers=600, years=4, seed=3)
    return panel.assign(worker=panel.worker.str.removeprefix("sim-"), wage=(150 * panel.wage).round(2))


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture(scope="session")
def server_home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def server(server_home):
    """The address of a real dashboard."""
    with running_server(server_home, command=(sys.executable, "-m", "tests.holding_server")) as address:
        yield address


@pytest.fixture
def redis_url(tmp_path_factory):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install redis-server.")
    path = tmp_path_factory.mktemp("redis") / "socket"
    with running("redis-server", "--port", "0", "--unixsocket", path, "--save", "", cwd=path.parent) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        yield f"unix://{path}"
