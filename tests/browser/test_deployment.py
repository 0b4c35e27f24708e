"""A classroom on the built-in server, and several gunicorn workers behind a prefix with a real Redis."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests import job_examples
from tests.classroom import Visitor, hold_class, library_fit
from tests.driving import ROOT, expect_estimates, upload
from wagerigidity.components.distributions.state import request_in
from wagerigidity.components.server.cache import open_cache
from wagerigidity.components.server.jobs import Job, Jobs, wait_for


def test_thirty_visitors_each_get_their_own_answers(server):
    assert len(hold_class(server, visitors=30, moves=4, pause=0.1, estimating=4)) == 120


def test_the_idle_connections_of_thirty_browsers_lock_nobody_out(server):
    idle = [HTTPConnection(urlsplit(server).netloc, timeout=20) for _ in range(6 * 30)]
    for connection in idle:
        connection.request("GET", "/assets/icon.svg")
        assert connection.getresponse().read().startswith(b"<svg")
    for connection in idle:
        connection.close()


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.fixture
def redis_url(tmp_path_factory):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install redis-server.")
    path = tmp_path_factory.mktemp("redis") / "socket"
    with running("redis-server", "--port", "0", "--unixsocket", path, "--save", "", cwd=path.parent) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        yield f"unix://{path}"


def test_gunicorn_workers_behind_a_prefix_share_uploads_and_a_redis(redis_url, visit, write, tmp_path):
    import redis

    settings = {
        "WAGERIGIDITY_HOME": str(tmp_path / "home"),
        "WAGERIGIDITY_REDIS_URL": redis_url,
        "WAGERIGIDITY_JOBS": "1",
        "DASH_URL_BASE_PATHNAME": "/wages/",
    }
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = (
            f"-m gunicorn --workers 2 --threads 16 --keep-alive 60 --bind fd://{listener.fileno()} "
            "wagerigidity.wsgi:server"
        )
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/wages/"
        with running(
            sys.executable, *command.split(), cwd=ROOT, env=os.environ | settings, pass_fds=[listener.fileno()]
        ):
            Visitor(address).estimate(request_in({}))
            page = visit(address, served_by=address)
            expect_estimates(page, library_fit("psid", None))
            panel = write(wr.simulate(workers=3000, years=3).to_csv(index=False), "panel.csv")
            upload(page, panel)
            page.get_by_role("button", name="Use this data").click()
            expect_estimates(page, wr.fit(panel))
            page.locator("#stat-nominal .term").click()
            expect(page.locator(".sought")).to_contain_text("Nominal rigidity")

            store = redis.Redis.from_url(redis_url)
            assert store.keys("wagerigidity:result-*") and not list((tmp_path / "home" / "cache").iterdir())
            assert len(hold_class(address, visitors=4, moves=3, pause=0, estimating=2)) == 12
            page.close()


def test_a_corrupt_or_lost_redis_costs_a_recomputation(redis_url, monkeypatch, tmp_path):
    import redis

    monkeypatch.setenv("WAGERIGIDITY_REDIS_URL", redis_url)
    cache, store = open_cache(tmp_path), redis.Redis.from_url(redis_url)

    def runs_after_a_restart():
        with closing(Jobs(cache, 1, "test")) as jobs:
            return wait_for(lambda: jobs.result(Job("a", job_examples.logged, (tmp_path / "log", 0))))

    assert [runs_after_a_restart(), runs_after_a_restart()] == [1, 1]
    store.set(*store.keys("wagerigidity:result-*"), b"!garbage")
    assert runs_after_a_restart() == 2
    store.shutdown(nosave=True)
    assert runs_after_a_restart() == 3


def test_a_redis_that_is_not_there_is_named_at_the_start(monkeypatch, tmp_path):
    monkeypatch.setenv("WAGERIGIDITY_REDIS_URL", f"unix://{tmp_path}/none")
    with pytest.raises(wr.InputError, match="Start it, or unset"):
        open_cache(tmp_path)
