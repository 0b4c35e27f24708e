"""A classroom on the built-in server."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

from tests.classroom import hold_class


def test_thirty_visitors_each_get_their_own_answers(server):
    assert len(hold_class(server, visitors=30, moves=4, pause=0.1, estimating=4)) == 120


def test_the_idle_connections_of_thirty_browsers_lock_nobody_out(server):
    idle = [HTTPConnection(urlsplit(server).netloc, timeout=20) for _ in range(6 * 30)]
    for connection in idle:
        connection.request("GET", "/assets/icon.svg")
        assert connection.getresponse().read().startswith(b"<svg")
    for connection in idle:
        connection.close()
