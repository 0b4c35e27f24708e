"""The page's charts. Each takes results and returns a figure."""

from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.countries.association import line_with_band
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.reporting import theme
from wagerigidity.reporting.labels import label_positions
from wagerigidity.reporting.theme import MEASURES, Figure, Panel, Trace, axis, bars, dots, figure, line, plain, safe
from wagerigidity.reporting.words import number

_LEFT_OUT = "#8b96a3"
_GROUP_LINES = (
    {"color": theme.NOMINAL, "dash": "solid", "width": 2},
    {"color": theme.CORRECTED, "dash": "dash", "width": 2},
    {"color": theme.NOTIONAL, "dash": "dot", "width": 2},
    {"color": theme.FITTED, "dash": "dashdot", "width": 2},
)


class Pixels(NamedTuple):
    """Roughly the size of a plot."""

    width: int
    height: int


class Pair(NamedTuple):
    """A measure of rigidity, and the institution that it is set against."""

    measure: str
    institution: str


def ranking(comparison: Comparison, by: str, selected: str, narrow: bool = False) -> Figure:
    """Bars of n beside bars of r, sorted by one of them."""
    points = comparison.points.assign(label=_names(comparison)).sort_values(by, ascending=False)
    points = points.dropna(subset=list(MEASURES), how="all")
    titles = ["n (%)", "r (%)"] if narrow else ["Nominal n (%)", "Real r (%)"]
    panels = [Panel(title, [_ranking_bars(points, measure, narrow)]) for title, measure in zip(titles, MEASURES)]
    ticks = [f"<b>▸ {label}</b>" if name == selected else label for name, label in points["label"].items()]
    values = 100 * np.nan_to_num(points[list(MEASURES)].to_numpy(float))
    room_for_text = 1.5 if "nominal_low" in points else 1.2
    x = axis(showticklabels=False, range=[min(0, 1.3 * values.min()), room_for_text * values.max()])
    y = axis(tickvals=list(range(len(points))), ticktext=ticks, range=[len(points) - 0.4, -0.6])
    table = points.drop(columns="label").reset_index(names="name")
    drawn = theme.panel_figure(panels, table, columns=2, x=x, y=y, bargap=0.25)
    # The two panels share the countries' names.
    drawn["layout"]["yaxis2"]["showticklabels"] = False
    drawn["layout"]["grid"]["xgap"] = 0.08
    return drawn


def _ranking_bars(points: pd.DataFrame, measure: str, narrow: bool) -> Trace:
    """The visitor's own results are striped."""
    marker = MEASURES[measure]
    values = 100 * points[measure].to_numpy(float)
    ends = 100 * points.reindex(columns=[f"{measure}_low", f"{measure}_high"]).to_numpy(float)
    texts = [_bar_text(value, *of_value) for value, of_value in zip(values, ends)]
    trace = bars(
        x=np.nan_to_num(values),
        y=np.arange(len(points)),
        name=marker.label,
        colour=marker.colour,
        orientation="h",
        text=[text.partition("(")[0] for text in texts] if narrow else texts,
        textposition="outside",
        customdata=list(points.index),
        hovertext=[f"{safe(name)}: {text}" for name, text in zip(points.index, texts)],
        hoverinfo="text",
        showlegend=False,
        cliponaxis=False,
    )
    trace["marker"]["pattern"] = {"shape": ["/" if own else "" for own in points["own"]]}
    return trace


def _bar_text(value: float, low: float, high: float) -> str:
    """A verdict shows its range, which is all that an unknown one has."""
    estimate = number(value, 0) if np.isfinite(value) else ""
    return f"{estimate} ({number(low, 0)}–{number(high, 0)})".strip() if np.isfinite(low) else estimate


def labelled_scatter(
    comparison: Comparison, x: "pd.Series[float]", x_axis: Mapping[str, object], measure: str, pixels: Pixels
) -> Figure:
    """A measure of rigidity against `x`, with each country named beside its point."""
    across = np.asarray(x, np.float64)
    up = 100 * comparison.points[measure].to_numpy(float)
    known = np.isfinite(across) & np.isfinite(up)
    x_range = _padded(across[known], share=70 / pixels.width)
    y_range = _padded(up[known], share=0.1)

    # Many own results leave no room to say whose each is, which their stars show in any case.
    is_crowded = comparison.points["own"].sum() > 6
    names = [safe(name) for name in comparison.points["country"]] if is_crowded else _names(comparison)
    places = label_positions(
        x=(across - x_range[0]) / np.ptp(x_range) * pixels.width,
        y=(up - y_range[0]) / np.ptp(y_range) * pixels.height,
        names=names,
        width=pixels.width,
    )
    colours = [theme.INK if used else theme.MUTED for used in comparison.points["used"]]
    marks = _country_marks(comparison, across, measure, size=10) | {
        "mode": "markers+text",
        "text": names,
        "textposition": places,
        "textfont": {"size": 11, "color": colours},
        "cliponaxis": False,
    }
    return figure(
        [*_country_line(comparison, across, measure), marks],
        comparison.points.assign(x=x).reset_index(names="name"),
        xaxis=dict(x_axis) | {"range": x_range},
        yaxis=axis(MEASURES[measure].label, grid=True, percent=True, range=y_range),
        hovermode="closest",
    )


def institution_grid(comparison: Comparison, columns: int, chosen: Pair | None) -> Figure:
    """A small scatter for each measure against each institution."""
    pairs = [Pair(measure, institution) for institution in comparison.labels for measure in MEASURES]
    panels = []
    for pair in pairs:
        x = comparison.institutions[pair.institution].to_numpy(float)
        marks = _country_marks(comparison, x, pair.measure, size=6)
        # A click on any point names its panel.
        marks["customdata"] = [list(pair) for _ in x]
        title = _grid_title(comparison, pair, pair == chosen, letters=6 * columns)
        panels.append(Panel(title, [*_country_line(comparison, x, pair.measure), marks]))

    values = 100 * comparison.points[list(MEASURES)].stack().dropna().to_numpy(float)
    y = axis(grid=True, percent=True, nticks=4, range=_padded(values, share=0.1))
    drawn = theme.panel_figure(panels, comparison.correlations, columns, axis(nticks=4), y, hovermode="closest")
    drawn["layout"]["grid"]["ygap"] = 0.46
    drawn["layout"]["margin"]["t"] = 58
    return drawn


def _grid_title(comparison: Comparison, pair: Pair, chosen: bool, letters: int) -> str:
    """The institution, without its unit and on at most two lines of `letters`, over the correlation."""
    label = comparison.labels[pair.institution].partition(" (")[0]
    name = "<br>".join(safe(part) for part in wrap(label, letters)[:2])
    pointer = "▸ " if chosen else ""
    pearson = comparison.association(pair.measure, pair.institution).pearson
    # Panel titles are set in bold, which the last line steps out of.
    return f"{pointer}{name}</b><br>with {pair.measure[0]}: {number(pearson)}<b>"


def dispersion(data: pd.DataFrame) -> Figure:
    """Figure 1 of the paper: as measured, and less each dataset's mean."""
    rows = data.dropna(subset=["median", "standard_deviation"])[["dataset", "year", "median", "standard_deviation"]]
    rows["demeaned"] = rows["standard_deviation"] - rows.groupby("dataset")["standard_deviation"].transform("mean")
    hover = [f"{safe(name)}, {year:.0f}" for name, year in zip(rows["dataset"], rows["year"])]
    x = rows["median"].to_numpy(float)
    panels = []
    for column, title in (("standard_deviation", "As measured"), ("demeaned", "Less dataset mean")):
        y = rows[column].to_numpy(float)
        marks = dots(x, y, "Dataset-years", theme.MUTED, size=6, hovertext=hover, hoverinfo="text", showlegend=False)
        panels.append(Panel(title, [*_fitted(x, y, theme.FITTED), marks]))
    x_axis = axis("Median change", percent=True)
    return theme.panel_figure(panels, rows, columns=2, x=x_axis, y=axis(grid=True, percent=True))


def freezes(table: pd.DataFrame, groups: Sequence[str], labels: Mapping[str, str]) -> Figure:
    """The share of US wages frozen in up to four groups, with inflation."""
    months = table["month"]
    hover: Trace = {"hovertemplate": "%{y:.1f}%"}
    traces = [line(months, table[group], labels[group], style, **hover) for group, style in zip(groups, _GROUP_LINES)]
    traces.append(line(months, table["inflation"], "CPI inflation", {"color": theme.REAL, "width": 1.3}, **hover))
    return figure(traces, table, xaxis=axis(type="date"), yaxis=axis(grid=True, percent=True), hovermode="x unified")


def _names(comparison: Comparison) -> list[str]:
    """Short labels. An own dataset is named by its country unless that has several, and in full on hover."""
    points = comparison.points
    own_in = points.loc[points["own"], "country"].value_counts()
    names = []
    for dataset, point in points.iterrows():
        name = point["country"]
        if point["own"]:
            simulated, span = comparison.marks.loc[str(dataset)].to_numpy(float)
            marks = ["simulated" if simulated else "", f"{span:g}-year" if span > 1 else ""]
            if own_in[name] > 1:
                name = str(dataset).partition(" (")[0][:20]
            name += f" ({', '.join(filter(None, marks)) or 'yours'})"
        names.append(safe(name))
    return names


def _country_marks(comparison: Comparison, x: Floats, measure: str, size: int) -> Trace:
    """The visitor's own results are larger stars. Points that are left out are hollow and grey."""
    points = comparison.points
    colour = MEASURES[measure].colour
    marks = dots(
        x=x,
        y=100 * points[measure].to_numpy(float),
        name="Countries",
        colour=colour,
        customdata=list(points.index),
        showlegend=False,
        hovertext=[safe(name) for name in points.index],
        hovertemplate="%{hovertext}: %{y:.0f}% at %{x:.3g}<extra></extra>",
    )
    shapes = ["star" if own else "circle" for own in points["own"]]
    marks["marker"] |= {
        "color": [colour if used else _LEFT_OUT for used in points["used"]],
        "symbol": [shape if used else f"{shape}-open" for shape, used in zip(shapes, points["used"])],
        "size": [size + 4 if own else size for own in points["own"]],
    }
    return marks


def _country_line(comparison: Comparison, x: Floats, measure: str) -> list[Trace]:
    """The fitted line through the points that are not left out."""
    y = 100 * comparison.points[measure].to_numpy(float)
    used = comparison.points["used"].to_numpy(bool)
    return _fitted(x[used], y[used], MEASURES[measure].colour)


def _fitted(x: Floats, y: Floats, colour: str) -> list[Trace]:
    fitted = line_with_band(x, y)
    if fitted is None:
        return []
    along, middle, margin = fitted
    quiet: Trace = {"hoverinfo": "skip", "showlegend": False}
    return [
        theme.band(along, middle - margin, middle + margin, "95% band", colour) | quiet,
        line(along, middle, "Fitted line", {"color": colour, "width": 2}, **quiet),
    ]


def _padded(values: Floats, share: float) -> list[float]:
    if not len(values):
        return [0, 1]
    margin = share * (np.ptp(values) or 1)
    return plain([values.min() - margin, values.max() + margin])
