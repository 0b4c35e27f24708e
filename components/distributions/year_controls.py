"""Choosing a year, stepping to the next, and playing through them all."""

from dash import Dash, Input, Output, State, dcc, html

from wagerigidity.components.distributions.state import ALL, ALL_YEARS
from wagerigidity.components.ui.controls import field, menu
from wagerigidity.reporting.blocks import Block, aria

_SECONDS_A_YEAR = 1.4


def year_field() -> Block:
    controls = [
        menu("d-year", ALL_YEARS, ALL),
        html.Button("‹", id="d-year-before", **aria(label="Year before")),
        html.Button("›", id="d-year-after", **aria(label="Year after")),
        html.Button("Play", id="d-play"),
        dcc.Interval(id="d-player", interval=1000 * _SECONDS_A_YEAR, disabled=True),
    ]
    return field("Year", html.Div(controls, className="stepper"), id="d-year-field")


def register(app: Dash) -> None:
    # The menu's first entry is all the years together, so stepping goes round through it.
    app.clientside_callback(
        """(before, after, year, options) => {
            const step = dash_clientside.callback_context.triggered_id === "d-year-after" ? 1 : -1;
            return options.at((options.findIndex(option => option.value === year) + step) % options.length).value;
        }""",
        Output("d-year", "value", allow_duplicate=True),
        Input("d-year-before", "n_clicks"),
        Input("d-year-after", "n_clicks"),
        State("d-year", "value"),
        State("d-year", "options"),
    )
    app.clientside_callback(
        """(clicks, paused, year, options) => {
            const fromTheStart = paused && [options[0].value, options.at(-1).value].includes(year);
            return [!paused, paused ? "Pause" : "Play", fromTheStart ? options[1].value : dash_clientside.no_update];
        }""",
        Output("d-player", "disabled"),
        Output("d-play", "children"),
        Output("d-year", "value", allow_duplicate=True),
        Input("d-play", "n_clicks"),
        State("d-player", "disabled"),
        State("d-year", "value"),
        State("d-year", "options"),
    )
    app.clientside_callback(
        """(ticks, year, options) => {
            const next = options.findIndex(option => option.value === year) + 1;
            const ends = next >= options.length - 1;
            return [ends, ends ? "Play" : "Pause", options[next]?.value ?? year];
        }""",
        Output("d-player", "disabled", allow_duplicate=True),
        Output("d-play", "children", allow_duplicate=True),
        Output("d-year", "value", allow_duplicate=True),
        Input("d-player", "n_intervals"),
        State("d-year", "value"),
        State("d-year", "options"),
    )
