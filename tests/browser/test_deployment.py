"""Several gunicorn workers behind a prefix, with a real Redis."""

import json
import os
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from playwright.sync_api import expect

import wagerigidity as wr
from tests.classroom import Visitor, hold_class, library_fit
from tests.driving import ROOT, expect_estimates, running, upload
from wagerigidity.components.distributions.state import request_in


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
            "--config python:tests.gunicorn_settings wagerigidity.wsgi:server"
        )
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/wages/"
        with running(
            sys.executable, *command.split(), cwd=ROOT, env=os.environ | settings, pass_fds=[listener.fileno()]
        ):
            Visitor(address).estimate(request_in({}))
            page = visit(f"{address}?data=psid", served_by=address)
            expect_estimates(page, library_fit("psid", None))
            panel = write(wr.simulate(workers=3000, years=3).to_csv(index=False), "panel.csv")
            upload(page, panel)
            expect(page.get_by_role("cell", name="sim-1", exact=True).first).to_be_visible()
            page.get_by_role("button", name="Use this data").click()
            expect_estimates(page, wr.fit(panel))
            page.locator("#stat-nominal .term").click()
            expect(page.locator(".sought")).to_contain_text("Nominal rigidity")

            store = redis.Redis.from_url(redis_url)
            assert store.keys("wagerigidity:result-*") and not list((tmp_path / "home" / "cache").iterdir())
            assert not [key for key in store.keys("wagerigidity:result-*") if b"sim-1" in store.get(key)]

            with closing(HTTPConnection(urlsplit(address).netloc)) as connection:
                connection.request("POST", "/wages/uploads", iter([b"a,", b"b"]), headers={"X-File-Name": "a.csv"})
                in_chunks = json.load(connection.getresponse())["id"]
            assert [path.read_text() for path in tmp_path.glob(f"home/uploads/*/{in_chunks}/content")] == ["a,b"]
            assert len(hold_class(address, visitors=4, moves=3, pause=0, estimating=2)) == 12
            page.close()
