"""The axes and marks that the charts of wage-change distributions share."""

from typing import Any, NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.sample.histograms import ZERO, Histograms
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Trace, axis, bars, dots, line, plain

HOVER: Trace = {"hovertemplate": "%{y:.2f}%"}
CURVES = {"corrected": "Corrected for error", "notional": "Notional (no rigidity)", "fitted": "Fitted model"}


class Curve(NamedTuple):
    x: Floats
    heights: Floats
    at_zero: float


class Grid:
    """Where cells are drawn, in percent. Heights are shares per point of change, so unequal bins compare fairly."""

    def __init__(self, cells: Histograms) -> None:
        lower, upper = (100 * bound for bound in cells.bounds)

        # The cell of freezes is drawn apart from the rest, and so is one into which a few cuts were merged.
        self.has_cuts_at_zero = cells.zero_cell is None and cells.edges[1] == ZERO
        self.zero = 0 if self.has_cuts_at_zero else cells.zero_cell
        self._is_apart = np.arange(len(lower)) == self.zero
        self.x = ((lower + upper) / 2)[~self._is_apart]
        self.width = (upper - lower)[~self._is_apart]

    def heights(self, shares: Floats) -> Floats:
        return 100 * shares[~self._is_apart] / self.width

    def at_zero(self, shares: Floats) -> float:
        return 100 * float(shares[self._is_apart].sum())


class Canvas(Grid):
    """The grid of the data, with that of the `model`, which is finer if the data's cells were merged.

    Axis ranges come from the `estimates`, and so hold still while sliders move.
    """

    def __init__(self, *estimates: Evaluation) -> None:
        super().__init__(estimates[0].cells)
        cells = estimates[0].model.cells
        self.model = Grid(cells)
        self._span = cells.span

        # Show nearly all workers and at least -8% to 12%, but never the two open-ended cells.
        shares = np.mean([each.unmerged.fitted if each.unmerged else each.observed for each in estimates], axis=0)
        left = min(100 * cells.quantile(shares, 0.015), -8)
        right = max(100 * cells.quantile(shares, 0.98), 12)
        self.x_range = [max(left, 100 * cells.bounds.lower[1]), min(right, 100 * cells.bounds.upper[-2])]
        self.top = self._top(estimates)

    def _top(self, estimates: tuple[Evaluation, ...]) -> float:
        """Room for every curve, and for the spike unless that would flatten the curves."""
        curves = [self.curve(estimate, name) for estimate in estimates for name in ("observed", *CURVES)]
        tallest = max(curve.heights.max() for curve in curves)
        spike = max(curve.at_zero for curve in curves)
        return float(1.16 * np.clip(spike, tallest, 2.2 * tallest))

    def curve(self, shown: Evaluation, name: str) -> Curve:
        """The observed, corrected, notional or fitted distribution."""
        is_of_model = name in ("notional", "fitted")
        grid = self.model if is_of_model else self
        shares = getattr(shown.model if is_of_model else shown, name)
        if is_of_model or shown.unmerged is None:
            return Curve(grid.x, grid.heights(shares), grid.at_zero(shares))

        # A line from one wide cell's middle to the next would be far off both, so it runs level across each.
        reach = np.maximum(grid.width - 1, 0) / 2
        ends = np.column_stack([grid.x - reach, grid.x + reach]).ravel()
        return Curve(ends, np.repeat(grid.heights(shares), 2), grid.at_zero(shares))

    @property
    def bar_widths(self) -> list[float]:
        """A little narrower than the cells, to leave a gap between bars."""
        return plain(self.width - 0.1)

    @property
    def spike_name(self) -> str:
        return "Freezes and cuts" if self.has_cuts_at_zero else "Freezes"

    @property
    def spike_width(self) -> float:
        left, right = self.x_range
        return (right - left) / 110

    def change_axis(self) -> dict[str, Any]:
        return axis(theme.change_title(self._span), percent=True, range=self.x_range, hoverformat=".1f")

    def share_axis(self) -> dict[str, Any]:
        return axis("Share of workers, per point", grid=True, percent=True, range=[0, self.top])

    def observed_bars(self, shown: Evaluation) -> Trace:
        trace = bars(self.x, self.heights(shown.observed), "Observed", theme.OBSERVED, legendrank=1, **HOVER)
        return trace | {"width": self.bar_widths, "opacity": 0.75}

    def curves(self, shown: Evaluation, thin: float = 1) -> list[Trace]:
        """The corrected, notional and fitted distributions, with the lines' usual widths times `thin`."""
        traces = []
        for rank, (name, label) in enumerate(CURVES.items(), start=2):
            curve = self.curve(shown, name)
            style = theme.LINES[name] | {"width": theme.LINES[name]["width"] * thin}
            traces.append(line(curve.x, curve.heights, label, style, legendrank=rank, **HOVER))
        return traces

    def spike(self, shown: Evaluation, widen: float = 1) -> list[Trace]:
        """Freezes as bars of their own: observed beside corrected, with the model's share as a mark."""
        if self.zero is None:
            return []
        observed = self.at_zero(shown.observed)
        corrected = self.at_zero(shown.corrected)
        fitted = self.curve(shown, "fitted").at_zero
        width = widen * self.spike_width
        size = int(9 / widen**0.5)
        unlisted = {"showlegend": False} | HOVER
        return [
            bars([-width / 2], [observed], f"{self.spike_name}, observed", theme.MUTED, width=width, **unlisted),
            bars([width / 2], [corrected], f"{self.spike_name}, corrected", theme.CORRECTED, width=width, **unlisted),
            dots([width / 2], [fitted], "Freezes, fitted", theme.FITTED, symbol="diamond", size=size, **unlisted),
        ]
