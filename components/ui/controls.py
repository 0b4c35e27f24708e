"""Things to set: sliders with locks, menus, fields and upload buttons."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dash import Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from wagerigidity.components.ui.address import read_number
from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, aria, data

Values = Mapping[str, Any]
"""What a callback is given or returns: controls' values, or the contents of a store."""
Several = Literal["", "apart", "together"]
"""Whether several files can be chosen at once, and whether they then make one upload."""


@dataclass(frozen=True)
class Slider:
    """A parameter's slider. Its range and step are as shown, which is the value times `per`."""

    name: str
    label: str
    hint: str
    low: float
    high: float
    step: float
    per: float = 100

    def position(self, value: float) -> float:
        """The nearest place on the slider."""
        steps = round(self._within_range(value * self.per) / self.step)
        return round(steps * self.step, 8)

    def moved_to(self, position: object, resting: float) -> float | None:
        """The value at a position; None if the slider is empty, or still rests where that value put it."""
        if not isinstance(position, int | float) or abs(position - self.position(resting)) < self.step / 100:
            return None
        return self.value_at(position)

    def value_at(self, position: object) -> float:
        """While the slider's box is empty there is nothing to redraw, so the callback stops here."""
        if not isinstance(position, int | float):
            raise PreventUpdate
        return round(self._within_range(position) / self.per, 10)

    def _within_range(self, position: float) -> float:
        return min(max(position, self.low), self.high)

    def build(self, page: str, value: float | None = None, locked: bool | None = None, optional: bool = False) -> Block:
        """With `locked` as None it has no lock. An `optional` slider comes and goes, so its ids follow a pattern."""

        def id_as(kind: str) -> Any:
            return {kind: self.name} if optional else f"{kind}-{self.name}"

        label = self.label + (" (%)" if self.per == 100 else "")
        head: list[Block] = [html.Span(label, className="control-label")]
        if locked is not None:
            # Screen readers also hear which parameter the lock belongs to.
            caption = html.Span(["Lock", html.Span(f" {self.label}", className="unseen")])
            lock: Any = [{"label": caption, "value": "on"}]
            head.append(dcc.Checklist(lock, tick_value(locked), id=id_as(f"{page}-lock"), className="lock"))
        slider = dcc.Slider(
            min=self.low,
            max=self.high,
            step=self.step,
            value=self.low if value is None else self.position(value),
            marks=None,
            updatemode="drag",
            id=id_as(page),
        )
        parts = [html.Div(head, className="control-head"), slider, html.P(self.hint, className="hint")]
        return html.Div(parts, className=f"slider slider-{self.name}", role="group", **aria(label=label))


def moved_sliders(sliders: Mapping[str, Slider], positions: Values, resting: Mapping[str, float]) -> dict[str, float]:
    """The values of the sliders that are not where the `resting` values put them."""
    moved = {name: sliders[name].moved_to(position, resting[name]) for name, position in positions.items()}
    return {name: value for name, value in moved.items() if value is not None}


def positions_in(sliders: Mapping[str, Slider], query: Values) -> dict[str, float]:
    """Where a link puts the sliders that it moves."""
    values = {name: read_number(query[name], name) for name in sliders if name in query}
    for name, value in values.items():
        slider = sliders[name]
        low = slider.low / slider.per
        high = slider.high / slider.per
        if not low - 1e-9 <= value <= high + 1e-9:
            raise InputError(
                f"In an address, {name} must lie between {low:g} and {high:g}. Shares are fractions there."
            )
    return {name: sliders[name].position(value) for name, value in values.items()}


def each(dependency: Any, prefix: str, names: Iterable[str], prop: str = "value") -> dict[str, Any]:
    """An Input, State or Output for the same property of each of several controls."""
    return {name: dependency(f"{prefix}-{name}", prop) for name in names}


def ticked(boxes: Values) -> list[str]:
    return [name for name, value in boxes.items() if value]


def actions(page: str, *more: Block) -> Block:
    """The foot of a side rail: how well the sliders fit, and the buttons that move them."""
    buttons = [
        html.Button("Estimate", id=f"{page}-estimate", className="primary"),
        html.Button("Reset", id=f"{page}-reset"),
    ]
    parts = [
        html.P("Settings changed: press Estimate", id=f"{page}-unapplied", className="unapplied", hidden=True),
        html.Div(id=f"{page}-meter"),
        html.Div([*buttons, *more], className="buttons"),
    ]
    return html.Div(parts, className="actions")


def point_to_estimate(app: Dash, page: str, defaults: Mapping[str, str]) -> None:
    """Say so while a setting differs from that of the fit on view. An empty one stands for its default."""
    app.clientside_callback(
        f"""(view, ...values) => !view || Object.entries({json.dumps(dict(defaults))}).every(
            ([name, usual], place) => String(values[place] || usual) === view[name]
        )""",
        Output(f"{page}-unapplied", "hidden"),
        [Input(f"{page}-view", "data"), *each(Input, page, defaults).values()],
    )


def refit_on_reset(app: Dash, page: str) -> None:
    """Reset asks for the fit on view without its locks. With none to drop, the page only puts its sliders back."""
    app.clientside_callback(
        "(clicks, view) => (view?.lock ? { ...view, lock: '', press: `reset ${clicks}` } : dash_clientside.no_update)",
        Output(f"{page}-fit-wanted", "data", allow_duplicate=True),
        Input(f"{page}-reset", "n_clicks"),
        State(f"{page}-view", "data"),
    )


def options(choices: Mapping[Any, str]) -> Any:
    return [{"label": label, "value": value} for value, label in choices.items()]


def field(label: str, control: Block, hint: str = "", **props: Any) -> Block:
    parts = [html.Span(label, className="control-label"), control]
    if hint:
        parts.append(html.P(hint, className="hint"))
    return html.Div(parts, className="field", role="group", **aria(label=label), **props)


def menu(id: Any, choices: Mapping[Any, str], value: Any, **props: Any) -> Block:
    return dcc.Dropdown(options(choices), value, id=id, clearable=False, searchable=len(choices) > 20, **props)


def switch(id: str, label: str, choices: Mapping[str, str], value: str) -> Block:
    """A row of choices, all in view."""
    buttons = dcc.RadioItems(options(choices), value, id=id, className="switch", inline=True)
    return html.Div(buttons, role="group", **aria(label=label))


def text_box(id: Any, value: object = "", placeholder: str = "", at_once: bool = False) -> Block:
    """Its value is set when the visitor leaves it, or with `at_once` at every key."""
    text = "" if value is None else str(value)
    return dcc.Input(id=id, type="text", value=text, placeholder=placeholder, debounce=not at_once)


def tick(id: Any, label: str, on: bool) -> Block:
    return dcc.Checklist(options({"on": label}), tick_value(on), id=id, className="tick")


def tick_value(on: bool) -> list[str]:
    """The value of a tick box, which Dash holds as a list of the options that are ticked."""
    return ["on"] if on else []


def upload_button(label: str, store: str, *, several: Several = "", primary: bool = False) -> Block:
    """`assets/uploads.js` sends the chosen files and puts their uploads' ids in the store with the id `store`."""
    about = data(upload=store, several=several, limit=str(limits.UPLOAD_BYTES))
    return html.Button(label, className="primary" if primary else "", **about)


def upload_status(store: str) -> Block:
    """The store for an upload button, with its progress bar and its errors."""
    bar = html.Progress(id=f"{store}-bar", max="1", **aria(label="Upload progress"))
    sending = html.Div(
        [html.Span("Uploading"), bar, html.Button("Cancel", **data(abort="yes"))],
        id=f"{store}-sending",
        hidden=True,
        className="working",
    )
    return html.Div(
        [dcc.Store(id=store), sending, html.Div(id=f"{store}-problem", className="problem", role="alert")],
        className="status",
    )
