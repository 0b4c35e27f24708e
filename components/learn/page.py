"""The list of lessons beside the one that the address names."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from wagerigidity.components.learn import mystery
from wagerigidity.components.learn.lessons import LESSONS, Lesson
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version, write_query
from wagerigidity.components.ui.blocks import Block, aria, badge, chart_footer, graph
from wagerigidity.components.ui.controls import each, positions_in
from wagerigidity.components.ui.glossary import linked
from wagerigidity.components.ui.work import keep_in_address
from wagerigidity.estimation.common import InputError

_TOPICS = {name: lesson.topic for name, lesson in LESSONS.items()} | {mystery.NAME: "Exercise: a mystery economy"}


def layout(workspace: Workspace, query: Mapping[str, str]) -> Block:
    check_version(query)
    if (current := query.get("lesson", next(iter(LESSONS)))) not in _TOPICS:
        raise InputError(f"There is no lesson {current[:40]!r}. Choose Learn from the menu above.")
    links = [
        html.Li(html.A(topic, href=_address(name), **(aria(current="step") if name == current else {})))
        for name, topic in _TOPICS.items()
    ]
    contents = html.Div([html.H2("Lessons"), html.Ol(links, className="contents")], className="rail-part rail-model")
    content = mystery.content(query) if current == mystery.NAME else _lesson(current, query)
    results = html.Div(html.Section(content, className="card lead", id="card-lesson"), className="results")
    return html.Div([html.Div(contents, className="rail"), results], className="with-rail lesson")


def _address(name: str) -> str:
    return "?" + write_query({"lesson": name})


def _lesson(name: str, query: Mapping[str, str]) -> list[Block]:
    lesson, prefix = LESSONS[name], f"l-{name}"
    moved = positions_in(lesson.sliders, query)
    sliders = [
        slider.build(prefix, slider.value_at(moved[slider.name]) if slider.name in moved else start)
        for slider, start in lesson.starts.items()
    ]
    following = list(_TOPICS)[list(_TOPICS).index(name) + 1]
    onward = [
        html.A(lesson.link[0], href=lesson.link[1], className="button", id="l-real-data"),
        html.A(f"Next: {_TOPICS[following]}", href=_address(following), className="button primary"),
    ]
    return [
        html.H1(lesson.title),
        html.P(linked(lesson.text), className="lesson-text"),
        html.P([html.Strong("Try it. "), lesson.task], className="lesson-text"),
        html.Div(sliders, className="side-by-side"),
        html.P(
            [badge() if lesson.simulated else None, html.Span(id=f"{prefix}-says")], className="says", role="status"
        ),
        graph(id=f"{prefix}-chart", className="lesson-chart"),
        chart_footer("Simulated. " * lesson.simulated + lesson.source, f"lesson-{name}"),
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
    )
    def redraw(positions: Mapping[str, Any], narrow: bool) -> list[Any]:
        values = {key: slider.value_at(positions[key]) for key, slider in lesson.sliders.items()}
        return [*lesson.run(**values, narrow=narrow), write_query({"lesson": name, **values})]
