"""The built-in server: a classroom, and the requests that it refuses."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.classroom import hold_class
from tests.job_examples import wait_until


def test_thirty_visitors_each_get_their_own_answers(server):
    assert len(hold_class(server, visitors=30, moves=4, pause=0.1, estimating=4)) == 120


def test_the_idle_connections_of_thirty_browsers_lock_nobody_out(server):
    idle = [HTTPConnection(urlsplit(server).netloc, timeout=20) for _ in range(6 * 30)]
    for connection in idle:
        connection.request("GET", "/assets/icon.svg")
        assert connection.getresponse().read().startswith(b"<svg")
    for connection in idle:
        connection.close()


def connect(server):
    return closing(HTTPConnection(urlsplit(server).netloc, timeout=20))


@pytest.mark.parametrize(("host", "status"), [("localhost:1", 200), ("[::1]", 200), ("localhost.example.org", 421)])
def test_on_loopback_only_local_names_are_answered(server, host, status):
    with connect(server) as connection:
        connection.request("GET", "/assets/icon.svg", headers={"Host": host})
        assert connection.getresponse().status == status


def test_a_large_body_that_is_no_upload_is_refused_before_it_is_sent(server):
    with connect(server) as connection:
        connection.request("POST", "/_dash-update-component", headers={"Content-Length": "2000000"})
        assert connection.getresponse().status == 413


@pytest.mark.parametrize("chunked", [False, True])
def test_an_upload_is_in_its_own_folder_while_it_arrives_and_goes_if_it_is_cut_off(server, server_home, chunked):
    def arriving():
        return [path for path in server_home.glob("uploads/incoming/*/content") if path.read_bytes().startswith(rows)]

    rows = b"Ann Lee,2019,43610\n" * 100_000
    length = {"Transfer-Encoding": "chunked"} if chunked else {"Content-Length": "9000000"}
    with connect(server) as connection:
        connection.request("POST", "/uploads", headers={"X-File-Name": "a.csv", **length})
        connection.send(b"%x\r\n%s\r\n" % (2 * len(rows), 2 * rows) if chunked else 2 * rows)
        wait_until(arriving)
    wait_until(lambda: not list(server_home.glob("uploads/incoming/*")))

    with connect(server) as connection:
        connection.request("POST", "/uploads", iter([rows]) if chunked else rows, headers={"X-File-Name": "a.csv"})
        upload_id = json.load(connection.getresponse())["id"]
    assert [path.read_bytes() for path in server_home.glob(f"uploads/*/{upload_id}/content")] == [rows]
