"""A figure with its words. A page puts it in a card; a notebook gets it as one Plotly figure."""

from dataclasses import dataclass
from textwrap import wrap

from plotly import graph_objects

from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Figure

# Sizes in pixels. The width is that of a downloaded figure for a paper.
_WIDTH = 780
_EDGE = 16
_LEFT = 72
_TITLE = 16
_SUBTITLE = 12
_SOURCE = 10
_LEGEND = 44
_AXIS = 50
_LINE_SPACING = 1.3
_LETTER_WIDTH = 0.56
"""On average, as a share of the type's size, in the widest of the usual system fonts."""


@dataclass(frozen=True, kw_only=True)
class Chart:
    name: str
    title: str
    explanation: str
    figure: Figure
    source: str
    height: int = 300

    @property
    def csv(self) -> str:
        return self.figure["layout"]["meta"]["csv"]


def standing_alone(chart: Chart) -> graph_objects.Figure:
    """Away from its page, a figure carries its own title, caveat and source."""
    layout = chart.figure["layout"]
    title = _lines(chart.title, _TITLE, bold=True)
    subtitle = _lines(chart.explanation, _SUBTITLE)
    source = _lines(chart.source, _SOURCE)

    legend_is_below = layout["legend"].get("yref") == "container"
    source_height = _height(source, _SOURCE) + _EDGE / 2
    words_above = _EDGE + _height(title, _TITLE) + _height(subtitle, _SUBTITLE)
    top = words_above + _EDGE + (layout["margin"]["t"] if legend_is_below else _LEGEND)
    bottom = source_height + _AXIS + (_LEGEND if legend_is_below else 0)
    height = round(top + chart.height - _AXIS + bottom)

    # The right margin is fixed where the left grows with its labels, so the words hang from the right.
    def words(lines: list[str], y: float, shift: float, size: int, colour: str) -> dict[str, object]:
        place = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top", "yshift": shift}
        block = theme.remark(1, y, "<br>".join(lines), colour, align="left", width=_WIDTH - 2 * _EDGE, **place)
        return block | {"font": {"size": size, "color": colour}}

    heading: dict[str, object] = {
        "text": "<br>".join(title),
        "font": {"size": _TITLE, "weight": "bold"},
        "yanchor": "top",
    }
    # Plotly hangs a title of several lines higher than a title of one.
    heading |= {"x": _EDGE / _WIDTH, "y": 1 - (_EDGE + (_TITLE * 0.75 if len(title) > 1 else 0)) / height}
    alone = layout | {
        "template": "none",
        "width": _WIDTH,
        "height": height,
        "margin": {"l": _LEFT, "r": _EDGE, "t": top, "b": bottom},
        "title": heading,
        "showlegend": True,
        "legend": layout["legend"] | ({"y": source_height / height, "yref": "container"} if legend_is_below else {}),
        "annotations": [
            *layout.get("annotations", ()),
            words(subtitle, 1, top - _EDGE - _height(title, _TITLE), _SUBTITLE, theme.MUTED),
            words(source, 0, source_height - bottom, _SOURCE, theme.MUTED),
        ],
        # Otherwise a notebook offers to send the chart's data to an outside server.
        "modebar": {"remove": ["sendChartToCloud"]},
    }
    return graph_objects.Figure(data=chart.figure["data"], layout=alone)


def _lines(text: str, size: int, bold: bool = False) -> list[str]:
    letter_width = size * _LETTER_WIDTH * (1.13 if bold else 1)
    return [theme.safe(line) for line in wrap(text, int((_WIDTH - 2 * _EDGE) / letter_width))]


def _height(lines: list[str], size: int) -> float:
    return _LINE_SPACING * size * len(lines)
