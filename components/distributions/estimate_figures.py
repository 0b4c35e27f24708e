"""Charts of n and r. Each takes results and returns a figure."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import MEASURES, Figure, axis, dots, figure, rule, safe, whiskers
from wagerigidity.estimation.wages.result import Fit

_SHARE = axis(grid=True, percent=True, range=[-4, 104])
_HOVER = {"hovertemplate": "%{y:.1f}%"}


def year_axis(years: tuple[int, ...]) -> dict[str, object]:
    return axis(tickformat="d", dtick=1 + (years[-1] - years[0]) // 8, range=[years[0] - 0.6, years[-1] + 0.6])


def over_years(fit: Fit) -> Figure:
    columns = [f"{name}{end}" for name in MEASURES for end in ("", "_low", "_high")]
    table, traces, pooled = fit.table()[columns], [], []
    for (name, (label, colour, symbol)), shift in zip(MEASURES.items(), (-0.1, 0.1)):
        estimate, low, high = (100 * table[f"{name}{end}"] for end in ("", "_low", "_high"))
        hover = [f"{year}: {e:.0f}% ({a:.0f}% to {b:.0f}%)" for year, e, a, b in zip(fit.years, estimate, low, high)]
        bar = whiskers(estimate, low, high, colour)
        traces.append(
            dots(table.index + shift, estimate, label, colour, symbol, error_y=bar, text=hover, hoverinfo="text")
        )
        for row in fit.periods().to_dict("records"):
            ends = {"xref": "x", "x0": row["first"] - 0.45, "x1": row["last"] + 0.45}
            pooled.append(rule(100 * row[name], across=True, colour=colour) | ends)
            if fit.period.any():
                limits = {"y0": 100 * row[f"{name}_low"], "y1": 100 * row[f"{name}_high"], "line": {"width": 0}}
                pooled.append(ends | limits | {"type": "rect", "fillcolor": colour, "opacity": 0.12, "layer": "below"})
    return figure(traces, table.reset_index(), xaxis=year_axis(fit.years), yaxis=_SHARE, shapes=pooled)


def simple_against_model(fit: Fit) -> Figure:
    """For n and r: the simple measure on the observed and on the corrected histogram, and the model's estimate."""
    observed, corrected, model = fit.simple(), fit.simple(corrected=True), fit.table()
    traces, table = [], {}
    for index, (name, simple) in enumerate((("nominal", "nominal"), ("real", "real_2007"))):
        series = [
            ("Simple, observed", observed[simple], theme.MUTED, "circle-open"),
            ("Simple, corrected", corrected[simple], theme.CORRECTED, "square"),
            ("Model", model[name], theme.FITTED, "diamond"),
        ]
        for (label, values, colour, symbol), shift in zip(series, (-0.14, 0, 0.14)):
            trace = dots(np.add(fit.years, shift), 100 * values, label, colour, symbol, 7, **_HOVER)
            traces.append(theme.in_panel(trace, index))
            table[f"{name}: {label.lower()}"] = values
    table |= {
        f"real: simple 2006, {kind}": f["real_2006"] for kind, f in (("observed", observed), ("corrected", corrected))
    }
    x = year_axis(fit.years) | {"showticklabels": len(fit.years) > 1}
    y = axis(grid=True, percent=True, rangemode="tozero")
    layout = theme.panels(2, 1, x, y, [label for label, _, _ in MEASURES.values()])
    return figure(traces, pd.DataFrame(table).reset_index(), **layout)


def by_group(fits: Mapping[str, Fit]) -> Figure:
    """Pooled n and r of each group, side by side."""
    table = pd.DataFrame({"group": list(fits), "count": [int(fit.observed.counts.sum()) for fit in fits.values()]})
    for name in MEASURES:
        table[[name, f"{name}_low", f"{name}_high"]] = [astuple(fit.interval(name, None)) for fit in fits.values()]
    return side_by_side(table, [safe(label if len(label) < 28 else label[:26] + "…") for label in fits])


def side_by_side(table: pd.DataFrame, names: list[str], **layout: object) -> Figure:
    """A row for each of several estimates of n and r, with their intervals."""
    traces, rows = [], np.arange(len(table))
    for (name, (label, colour, symbol)), shift in zip(MEASURES.items(), (-0.14, 0.14)):
        estimate, low, high = 100 * table[[name, f"{name}_low", f"{name}_high"]].to_numpy(float).T
        bar = whiskers(estimate, low, high, colour)
        traces.append(dots(estimate, rows + shift, label, colour, symbol, error_x=bar, hovertemplate="%{x:.1f}%"))
    y = axis(tickvals=rows.tolist(), ticktext=names, range=[len(table) - 0.5, -0.5])
    return figure(traces, table, xaxis=_SHARE, yaxis=y, **layout)
