"""The list of lessons beside the one that the address names."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from wagerigidity.components.learn import mystery
from wagerigidity.components.learn.lessons import LESSONS, Lesson
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version, write_query
from wagerigidity.components.ui.blocks import graph
from wagerigidity.components.ui.controls import Values, each, positions_in
from wagerigidity.components.ui.work import keep_in_address
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, aria, badge, chart_footer
from wagerigidity.reporting.glossary import linked

_TOPICS = {name: lesson.topic for name, lesson in LESSONS.items()} | {mystery.NAME: "Exercise: a mystery economy"}
_ORDER = list(_TOPICS)


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    check_version(query)
    current = query.get("lesson", _ORDER[0])
    if current not in _TOPICS:
        raise InputError(f"There is no lesson {current[:40]!r}. Choose Learn from the menu above.")
    content = mystery.content(query) if current == mystery.NAME else _lesson(current, query)
    results = html.Div(html.Section(content, className="card lead", id="card-lesson"), className="results")
    return html.Div([html.Div(_contents(current), className="rail"), results], className="with-rail lesson")


def _contents(current: str) -> Block:
    links = []
    for name, topic in _TOPICS.items():
        marked = aria(current="step") if name == current else {}
        links.append(html.Li(html.A(topic, href=_address(name), **marked)))
    return html.Div([html.H2("Lessons"), html.Ol(links, className="contents")], className="rail-part rail-model")


def _address(name: str) -> str:
    return "?" + write_query({"lesson": name})


def _lesson(name: str, query: Mapping[str, str]) -> list[Block]:
    lesson = LESSONS[name]
    prefix = f"l-{name}"
    moved = positions_in(lesson.sliders, query)
    sliders = []
    for slider, start in lesson.starts.items():
        value = slider.value_at(moved[slider.name]) if slider.name in moved else start
        sliders.append(slider.build(prefix, value))

    says = [badge() if lesson.simulated else None, html.Span(id=f"{prefix}-says")]
    source = f"Simulated. {lesson.source}" if lesson.simulated else lesson.source
    following = _ORDER[_ORDER.index(name) + 1]
    onward = [
        html.A(lesson.link.words, href=lesson.link.address, className="button", id="l-real-data"),
        html.A(f"Next: {_TOPICS[following]}", href=_address(following), className="button primary"),
    ]
    return [
        html.H1(lesson.title),
        html.P(linked(lesson.text), className="lesson-text"),
        html.P([html.Strong("Try it. "), lesson.task], className="lesson-text"),
        html.Div(sliders, className="lesson-sliders"),
        html.P(says, className="says", role="status"),
        graph(id=f"{prefix}-chart", className="lesson-chart"),
        chart_footer(source, f"lesson-{name}"),
        html.Div(onward, className="buttons"),
        dcc.Store(id=f"{prefix}-query"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    for name, lesson in LESSONS.items():
        _answer_sliders(app, name, lesson)
    mystery.register(app, workspace)


def _answer_sliders(app: Dash, name: str, lesson: Lesson) -> None:
    prefix = f"l-{name}"
    keep_in_address(app, f"{prefix}-query")

    @app.callback(
        [Output(f"{prefix}-says", "children"), Output(f"{prefix}-chart", "figure"), Output(f"{prefix}-query", "data")],
        inputs={"positions": each(Input, prefix, lesson.sliders)},
        state={"narrow": State("narrow", "data")},
        prevent_initial_call=False,
    )
    def redraw(positions: Values, narrow: bool) -> list[Any]:
        values = {key: slider.value_at(positions[key]) for key, slider in lesson.sliders.items()}
        outcome = lesson.run(**values, narrow=narrow)
        return [outcome.sentence, outcome.chart, write_query({"lesson": name, **values})]
