"""The page's charts. Each takes results and returns a figure."""

from collections.abc import Mapping, Sequence
from textwrap import wrap

import numpy as np
import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.blocks import number
from wagerigidity.components.ui.labels import label_positions
from wagerigidity.components.ui.theme import MEASURES, Figure, Trace, axis, band, bars, dots, figure, line, plain, safe
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.countries.association import line_with_band
from wagerigidity.verbs.countries import Comparison

_LEFT_OUT = "#8b96a3"


def _names(comparison: Comparison) -> list[str]:
    """Short labels. An own dataset is named by its country, and in full on hover."""
    return [
        safe(
            f"{row.country} ({'simulated' if 'simulated' in str(row.Index).lower() else 'yours'})"
            if row.own
            else row.country
        )
        for row in comparison.points.itertuples()
    ]


def ranking(comparison: Comparison, by: str, selected: str) -> Figure:
    points = comparison.points.assign(label=_names(comparison)).sort_values(by, ascending=False)
    rows, traces = np.arange(len(points)), []
    for index, (measure, (label, colour, _)) in enumerate(MEASURES.items()):
        values = 100 * points[measure].to_numpy(float)
        text = [number(value, 0) if np.isfinite(value) else "none" for value in values]
        trace = bars(np.nan_to_num(values), rows, label, colour, orientation="h", text=text, textposition="outside")
        trace["marker"] |= {"pattern": {"shape": ["/" if own else "" for own in points["own"]]}}
        hover = [f"{safe(name)}: {value}" for name, value in zip(points.index, text)]
        more = {
            "customdata": list(points.index),
            "hovertext": hover,
            "hoverinfo": "text",
            "showlegend": False,
            "cliponaxis": False,
        }
        traces.append(theme.in_panel(trace | more, index))
    ticks = [f"<b>▸ {label}</b>" if name == selected else label for name, label in points["label"].items()]
    reach = 100 * np.nan_to_num(points[list(MEASURES)].to_numpy(float))
    x = axis(showticklabels=False, range=[min(0, 1.3 * reach.min()), 1.2 * reach.max()])
    y = axis(tickvals=rows.tolist(), ticktext=ticks, range=[len(points) - 0.4, -0.6])
    layout = theme.panels(2, 2, x, y, ["Nominal n (%)", "Real r (%)"])
    layout["yaxis2"]["showticklabels"], layout["grid"]["xgap"] = False, 0.08
    return figure(traces, points.drop(columns="label").reset_index(names="name"), bargap=0.25, **layout)


def _fitted(x: Floats, y: Floats, colour: str) -> list[Trace]:
    if (fitted := line_with_band(x, y)) is None:
        return []
    along, middle, margin = fitted
    quiet: Trace = {"hoverinfo": "skip", "showlegend": False}
    return [
        band(along, middle - margin, middle + margin, "95% band", colour) | quiet,
        line(along, middle, "Fitted line", {"color": colour, "width": 2}, **quiet),
    ]


def _scatter(comparison: Comparison, x: Floats, measure: str, size: int) -> list[Trace]:
    points, colour = comparison.points, MEASURES[measure][1]
    y, used = 100 * points[measure].to_numpy(float), points["used"].to_numpy(bool)
    marks = dots(x, y, "Countries", colour, size=size, customdata=list(points.index), showlegend=False)
    marks["marker"] |= {
        "color": [colour if counted else _LEFT_OUT for counted in used],
        "symbol": [
            ("star" if own else "circle") + "-open" * (not counted) for own, counted in zip(points["own"], used)
        ],
        "size": [size + 4 * own for own in points["own"]],
    }
    hover = {
        "hovertext": [safe(name) for name in points.index],
        "hovertemplate": "%{hovertext}: %{y:.0f}% at %{x:.3g}<extra></extra>",
    }
    return [*_fitted(x[used], y[used], colour), marks | hover]


def labelled_scatter(
    comparison: Comparison, x: "pd.Series[float]", x_axis: Mapping[str, object], measure: str, pixels: tuple[int, int]
) -> Figure:
    """`pixels` is about the size of the plot, for placing the labels."""
    across, up = np.asarray(x, np.float64), 100 * comparison.points[measure].to_numpy(float)
    traces, names = _scatter(comparison, across, measure, 10), _names(comparison)
    shown = np.isfinite(across + up)
    x_range, y_range = _padded(across[shown], 70 / pixels[0]), _padded(up[shown], 0.1)
    places = label_positions(
        (across - x_range[0]) / np.ptp(x_range) * pixels[0],
        (up - y_range[0]) / np.ptp(y_range) * pixels[1],
        names,
        pixels[0],
    )
    colours = [theme.INK if used else theme.MUTED for used in comparison.points["used"]]
    traces[-1] |= {
        "mode": "markers+text",
        "text": names,
        "textposition": places,
        "textfont": {"size": 11, "color": colours},
        "cliponaxis": False,
    }
    return figure(
        traces,
        comparison.points.assign(x=x).reset_index(names="name"),
        xaxis=dict(x_axis) | {"range": x_range},
        yaxis=axis(MEASURES[measure][0], grid=True, percent=True, range=y_range),
        hovermode="closest",
    )


def _padded(values: Floats, share: float) -> list[float]:
    if not len(values):
        return [0, 1]
    margin = share * (np.ptp(values) or 1)
    return plain([values.min() - margin, values.max() + margin])


def institution_grid(comparison: Comparison, columns: int, chosen: tuple[str, str]) -> Figure:
    pairs = [(measure, institution) for institution in comparison.labels for measure in MEASURES]
    traces, titles = [], []
    for index, (measure, institution) in enumerate(pairs):
        drawn = _scatter(comparison, comparison.institutions[institution].to_numpy(float), measure, 6)
        drawn[-1]["customdata"] = [[measure, institution]] * len(comparison.points)
        traces += [theme.in_panel(trace, index) for trace in drawn]
        name = "<br>".join(map(safe, wrap(comparison.labels[institution].split(" (")[0], 12 * columns // 2)[:2]))
        pearson = number(comparison.association(measure, institution).pearson)
        titles.append(f"{'▸ ' * ((measure, institution) == chosen)}{name}</b><br>with {measure[0]}: {pearson}<b>")
    y = axis(
        grid=True,
        percent=True,
        nticks=4,
        range=_padded(100 * comparison.points[list(MEASURES)].stack().dropna().to_numpy(float), 0.1),
    )
    layout = theme.panels(len(pairs), columns, axis(nticks=4), y, titles)
    layout["grid"]["ygap"], layout["margin"]["t"] = 0.46, 58
    return figure(traces, comparison.correlations, hovermode="closest", **layout)


def dispersion(data: pd.DataFrame) -> Figure:
    """Figure 1 of the paper: as measured, and less each dataset's mean."""
    rows = data.dropna(subset=["median", "standard_deviation"])[["dataset", "year", "median", "standard_deviation"]]
    rows["demeaned"] = rows["standard_deviation"] - rows.groupby("dataset")["standard_deviation"].transform("mean")
    hover = [f"{safe(name)}, {year:.0f}" for name, year in zip(rows["dataset"], rows["year"])]
    traces = []
    for index, column in enumerate(("standard_deviation", "demeaned")):
        x, y = rows["median"].to_numpy(float), rows[column].to_numpy(float)
        marks = dots(x, y, "Dataset-years", theme.MUTED, size=6, hovertext=hover, hoverinfo="text", showlegend=False)
        traces += [theme.in_panel(trace, index) for trace in (*_fitted(x, y, theme.FITTED), marks)]
    layout = theme.panels(
        2, 2, axis("Median change", percent=True), axis(grid=True, percent=True), ["As measured", "Less dataset mean"]
    )
    return figure(traces, rows, **layout)


def freezes(table: pd.DataFrame, groups: Sequence[str], labels: Mapping[str, str]) -> Figure:
    styles = zip((theme.NOMINAL, theme.CORRECTED, theme.NOTIONAL, theme.FITTED), ("solid", "dash", "dot", "dashdot"))
    hover: Trace = {"hovertemplate": "%{y:.1f}%"}
    traces = [
        line(table["month"], table[g], labels[g], {"color": c, "dash": d, "width": 2}, **hover)
        for g, (c, d) in zip(groups, styles)
    ]
    traces.append(
        line(table["month"], table["inflation"], "CPI inflation", {"color": theme.REAL, "width": 1.3}, **hover)
    )
    return figure(traces, table, xaxis=axis(type="date"), yaxis=axis(grid=True, percent=True), hovermode="x unified")
