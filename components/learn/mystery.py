"""The exercise: guess a simulated economy's n and r from its histogram, then see the estimate and the truth."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.distributions.state import resolve
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import write_query
from wagerigidity.components.ui.blocks import graph, place
from wagerigidity.components.ui.controls import Values, each, positions_in
from wagerigidity.components.ui.work import follow_work, keep_in_address, viewer, work_status
from wagerigidity.data.wages.examples import MYSTERY, find_example
from wagerigidity.reporting.blocks import Block, badge, chart_footer
from wagerigidity.reporting.glossary import linked
from wagerigidity.reporting.lessons.mystery import answer, predict
from wagerigidity.reporting.theme import MEASURES

NAME = "mystery"
GUESSES = {name: SLIDERS[name] for name in MEASURES}


def content(query: Mapping[str, str]) -> list[Block]:
    seed = query.get("seed", "1")
    find_example(MYSTERY + seed)  # Refuses a seed that is not a whole number.
    guessed = positions_in(GUESSES, query)
    text = (
        "The bars are wage changes from a survey with some [measurement error](error). The line is what your guesses "
        "of [nominal](nominal) and [real](real) rigidity predict; everything else in it is right. The same address "
        "always gives the same economy, so a class can share one."
    )
    sliders = [slider.build("x", guessed.get(name, 0) / 100) for name, slider in GUESSES.items()]
    next_seed = (int(seed) + 1) % 10**9
    buttons = [
        html.Button("Reveal the estimate and the truth", id="x-reveal", className="primary"),
        html.A("Another economy", href="?" + write_query({"lesson": NAME, "seed": next_seed}), className="button"),
    ]
    return [
        html.H1(f"Mystery economy {int(seed)}: how rigid are its wages?"),
        html.P(linked(text), className="lesson-text"),
        html.Div(sliders, className="lesson-sliders"),
        html.P([badge(), html.Span(id="x-says")], className="says", role="status"),
        graph(id="x-chart", height=360),
        chart_footer("Simulated workers who follow the model of Dickens and Goette (2005).", NAME),
        html.Div(buttons, className="buttons"),
        work_status("x-fit"),
        html.Div(id="x-answer", role="status"),
        dcc.Store(id="x-seed", data=seed),
        dcc.Store(id="x-query"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    keep_in_address(app, "x-query")
    follow_work(app, "x-fit", workspace.jobs, lambda wanted: resolve(workspace, wanted))

    @app.callback(
        [Output("x-says", "children"), Output("x-chart", "figure"), Output("x-query", "data")],
        inputs={"positions": each(Input, "x", GUESSES)},
        state={"seed": State("x-seed", "data")},
        prevent_initial_call=False,
    )
    def redraw(positions: Values, seed: str) -> list[Any]:
        values = _values(positions)
        outcome = predict(MYSTERY + seed, values)
        return [outcome.sentence, outcome.chart, write_query({"lesson": NAME, "seed": seed, **values})]

    @app.callback(
        Output("x-fit-wanted", "data"),
        inputs={"press": Input("x-reveal", "n_clicks")},
        state={"positions": each(State, "x", GUESSES), "seed": State("x-seed", "data")},
    )
    def ask(press: int, positions: Values, seed: str) -> Values:
        return {"data": MYSTERY + seed, "guess": _values(positions), "press": press}

    @app.callback(Output("x-answer", "children"), Input("x-fit-ready", "data"))
    def reveal(ready: Values) -> Block:
        view_of = viewer(workspace, resolve)
        address = "./?" + write_query({"data": ready["data"]})
        return place(answer(ready["data"], ready["guess"], view_of(ready).fit, address))


def _values(positions: Values) -> dict[str, float]:
    return {name: slider.value_at(positions[name]) for name, slider in GUESSES.items()}
