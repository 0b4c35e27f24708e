"""Visitors who send a server the requests that a browser would, for the classroom test and benchmark."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from http.client import HTTPConnection
from urllib.parse import urlsplit

import wagerigidity as wr
from tests.release import example_fit
from wagerigidity.components.distributions.state import request_in
from wagerigidity.reporting.wages.figures.canvas import Canvas

DATA = ("psid", "nls-women", "sim-nominal", "sim-real", "sim-noisy")
ESTIMATING = 6


@dataclass(frozen=True)
class Move:
    """A move of the nominal slider, on an example that was fitted with `real` locked or free, and its answer."""

    data: str
    real: float | None
    nominal: float
    curve: list[float]
    seconds: float


def with_value(dependency, values):
    """An id that is a pattern stands for the sliders of other models, of which these visitors have none."""
    if dependency["id"].startswith("{"):
        return []
    return dependency | {"value": values.get(f"{dependency['id']}.{dependency['property']}")}


class Visitor:
    def __init__(self, address):
        parts = urlsplit(address)
        self.connection = HTTPConnection(parts.netloc, timeout=120)
        self.path = parts.path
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
            body[kind] = [with_value(each, values) for each in callback[kind]]
        answer = self.send("POST", "_dash-update-component", json.dumps(body))
        assert not answer.get("sideUpdate"), answer["sideUpdate"]
        return answer["response"]

    def estimate(self, request):
        asked = {"d-fit-wanted.data": request}
        while "d-fit-ready" not in (answer := self.call("d-fit-ready.data", asked)):
            assert not answer["d-fit-problem"]["children"]
            time.sleep(0.2)

    def slide(self, request, nominal):
        """The fitted curve."""
        answer = self.call("d-chart.figure", {"d-view.data": request, "d-nominal.value": nominal})
        return next(each["y"] for each in answer["d-chart"]["figure"]["data"] if each["name"] == "Fitted model")


def hold_class(address, visitors, moves, pause, estimating=ESTIMATING):
    """Everyone moves a slider, about `pause` seconds apart. Some first press Estimate, in pairs with the same lock.

    Returns every move's latency, after checking its curve against the library's for that visitor's own choices.
    """

    def attend(number):
        visitor = Visitor(address)
        rng = random.Random(number)
        if number < estimating:
            data = "sim-noisy"
            real = 0.1 * (1 + number // 2)
        else:
            data = DATA[number % len(DATA)]
            real = None
        request = request_in({"data": data, "lock": real and f"real:{real}"})
        visitor.estimate(request)
        made = []
        for _ in range(moves):
            time.sleep(pause * rng.uniform(0, 2))
            nominal = rng.randrange(100) + 0.25
            start = time.perf_counter()
            curve = visitor.slide(request, nominal)
            made.append(Move(data=data, real=real, nominal=nominal, curve=curve, seconds=time.perf_counter() - start))
        visitor.connection.close()
        return made

    with ThreadPoolExecutor(visitors) as pool:
        every_move = [move for made in pool.map(attend, range(visitors)) for move in made]
    for move in every_move:
        fit = library_fit(move.data, move.real)
        expected = Canvas(fit.evaluate()).heights(fit.evaluate(nominal=move.nominal / 100).fitted)
        assert abs(expected - move.curve).max() < 2e-3, (move.data, move.real, move.nominal)
    return [move.seconds for move in every_move]


@cache
def library_fit(data, real):
    if real is None:
        return example_fit(data)
    return wr.fit(wr.load_example(data), locks={"real": real})
