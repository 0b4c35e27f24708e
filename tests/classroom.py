"""Visitors who send a server the requests that a browser would, for the classroom test and benchmark."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from http.client import HTTPConnection
from urllib.parse import urlsplit

import wagerigidity as wr
from wagerigidity.components.distributions.canvas import Canvas
from wagerigidity.components.distributions.state import request_in

DATA = ("psid", "nls-women", "sim-nominal", "sim-real", "sim-noisy")
ESTIMATING = 6


class Visitor:
    def __init__(self, address):
        parts = urlsplit(address)
        self.connection, self.path = HTTPConnection(parts.netloc, timeout=120), parts.path
        self.callbacks = self.send("GET", "_dash-dependencies")

    def send(self, method, route, body=None):
        self.connection.request(method, self.path + route, body, {"Content-Type": "application/json"})
        response = self.connection.getresponse()
        content = response.read()
        assert response.status == 200, content
        return json.loads(content)

    def call(self, output, values):
        """Run the callback that has this output, with `values` by "id.property" and None for the rest."""
        callback = next(each for each in self.callbacks if output in each["output"])
        outputs = [
            dict(zip(("id", "property"), name.split("."))) for name in callback["output"].strip(".").split("...")
        ]
        body = {"output": callback["output"], "outputs": outputs, "changedPropIds": list(values)}
        for kind in ("inputs", "state"):
            body[kind] = [each | {"value": values.get(f"{each['id']}.{each['property']}")} for each in callback[kind]]
        answer = self.send("POST", "_dash-update-component", json.dumps(body))
        assert not answer.get("sideUpdate"), answer["sideUpdate"]
        return answer["response"]

    def estimate(self, request):
        while "d-fit-ready" not in (answer := self.call("d-fit-ready.data", {"d-fit-wanted.data": request})):
            assert not answer["d-fit-problem"]["children"]
            time.sleep(0.2)

    def slide(self, request, nominal):
        """The fitted curve, and how long it took to arrive."""
        start = time.perf_counter()
        answer = self.call("d-chart.figure", {"d-view.data": request, "d-nominal.value": nominal})
        curve = next(each["y"] for each in answer["d-chart"]["figure"]["data"] if each["name"] == "Fitted model")
        return curve, time.perf_counter() - start


def hold_class(address, visitors, moves, pause, estimating=ESTIMATING):
    """Everyone moves a slider, about `pause` seconds apart. Some first press Estimate, in pairs with the same lock.

    Returns every move's latency, after checking its curve against the library's for that visitor's own choices.
    """

    def attend(number):
        visitor, rng = Visitor(address), random.Random(number)
        data, real = ("sim-noisy", 0.1 * (1 + number // 2)) if number < estimating else (DATA[number % len(DATA)], None)
        request = request_in({"data": data, "lock": real and f"real:{real}"})
        visitor.estimate(request)
        seen = []
        for _ in range(moves):
            time.sleep(pause * rng.uniform(0, 2))
            nominal = rng.randrange(100) + 0.25
            seen.append((data, real, nominal, *visitor.slide(request, nominal)))
        visitor.connection.close()
        return seen

    with ThreadPoolExecutor(visitors) as pool:
        seen = [move for moves in pool.map(attend, range(visitors)) for move in moves]
    for data, real, nominal, curve, _ in seen:
        fit = library_fit(data, real)
        expected = Canvas(fit.evaluate()).heights(fit.evaluate(nominal=nominal / 100).fitted)
        assert abs(expected - curve).max() < 2e-3, (data, real, nominal)
    return [move[-1] for move in seen]


@cache
def library_fit(data, real):
    return wr.fit(wr.load_example(data), locks={"real": real} if real else None)
