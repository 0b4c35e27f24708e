"""The layers of the lead chart, which double as its key, and the walk-through that adds them one at a time."""

import json
from collections.abc import Collection
from typing import Any, NamedTuple

from dash import Dash, Input, Output, State, dcc, html

from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.ui.controls import Values
from wagerigidity.estimation.wages.error.model import ERROR_NAMES
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.wages.figures.lead import LAYERS, USUAL_LAYERS

_NONE = "none"


class _Step(NamedTuple):
    layers: list[str]
    text: str


_STEPS = [
    _Step(
        ["observed"],
        "Each bar is the share of workers whose pay changed by that much. The narrow bar at zero is those whose pay "
        "was frozen.",
    ),
    _Step(
        ["observed", "corrected"],
        "People misreport their pay, which hides freezes and makes false cuts. The blue line and bar take that error "
        "out, where the data reveal it.",
    ),
    _Step(
        USUAL_LAYERS,
        "The dashed line is notional: the changes that employers would make if nothing held them back. It is inferred "
        "mostly from the larger raises.",
    ),
    _Step(
        [*USUAL_LAYERS, "missing"],
        "The shaded cuts were due but did not happen. The share of them that became freezes is nominal rigidity, n.",
    ),
    _Step(
        list(LAYERS),
        "Some workers get at least inflation: that is real rigidity, r. The orange line is a model with both, and the "
        "sliders move it.",
    ),
    _Step(
        USUAL_LAYERS,
        "Other models fit about as well. The large numbers are the verdicts over them all: firm, loose if they span "
        "over 20 points, and unknown if over 50.",
    ),
]


def layers_in(query: Values) -> list[str]:
    if "layers" not in query:
        return showing([name for name in SLIDERS if name in query], USUAL_LAYERS)
    return [name for name in LAYERS if name in str(query["layers"]).split(",")]


def layers_query(layers: Collection[str], moved: Collection[str]) -> dict[str, str]:
    ordered = [name for name in LAYERS if name in layers]
    return {} if ordered == showing(moved, USUAL_LAYERS) else {"layers": ",".join(ordered) or _NONE}


def showing(moved: Collection[str], layers: Collection[str]) -> list[str]:
    """These layers, and those that the sliders just `moved` act on."""
    needed = {"corrected" if name in ERROR_NAMES else "fitted" for name in moved}
    if {"real", "expected_inflation", "inflation_spread"} & set(moved):
        needed.add("inflation")
    return [name for name in LAYERS if name in layers or name in needed]


def layer_controls(layers: list[str]) -> Block:
    choices: Any = [
        {"label": html.Span(label, className=f"key-{name}"), "value": name} for name, label in LAYERS.items()
    ]
    walk = [
        html.P(id="d-walk-text", role="status"),
        html.Button("Next", id="d-walk-next", className="primary"),
        html.Button("Close", id="d-walk-end"),
        dcc.Store(id="d-walk-step"),
    ]
    return [
        html.Div(walk, id="d-walk", className="walk", hidden=True),
        dcc.Checklist(choices, layers, id="d-layers", className="tick layers"),
    ]


def walk_button() -> Block:
    return html.Button("Walk me through it", id="d-walk-begin")


def register(app: Dash) -> None:
    app.clientside_callback(
        f"""(begin, next, end, step) => {{
            const steps = {json.dumps([step._asdict() for step in _STEPS])};
            const {{ callback_context, no_update }} = dash_clientside;
            const now = {{ "d-walk-begin": 0, "d-walk-next": step + 1 }}[callback_context.triggered_id];
            if (!steps[now]) return [null, true, null, no_update, no_update];
            if (now === 0 && innerWidth < 700) setTimeout(() => document.getElementById("d-walk").scrollIntoView(), 50);
            const button = now + 1 < steps.length ? "Next" : "Done";
            return [now, false, `${{now + 1}} of ${{steps.length}}. ${{steps[now].text}}`, button, steps[now].layers];
        }}""",
        Output("d-walk-step", "data"),
        Output("d-walk", "hidden"),
        Output("d-walk-text", "children"),
        Output("d-walk-next", "children"),
        Output("d-layers", "value", allow_duplicate=True),
        [Input(f"d-walk-{button}", "n_clicks") for button in ("begin", "next", "end")],
        State("d-walk-step", "data"),
    )
