"""The axes and marks that the charts of wage-change distributions share."""

from typing import Any

import numpy as np

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import Trace, axis, bars, dots, line, plain
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.evaluation import Evaluation

HOVER: Trace = {"hovertemplate": "%{y:.2f}%"}


class Canvas:
    """Where cells are drawn, in percent. Heights are shares per point of change, so unequal bins compare fairly.

    Axis ranges come from the `estimates`, and so hold still while sliders move.
    """

    def __init__(self, *estimates: Evaluation) -> None:
        cells = estimates[0].cells
        lower, upper = (100 * bound for bound in cells.bounds)

        # The cell of freezes has no width, and is drawn apart from the rest.
        self._span = cells.span
        self.zero = cells.zero_cell
        self._has_width = upper > lower
        self.x = ((lower + upper) / 2)[self._has_width]
        self.width = (upper - lower)[self._has_width]

        # Show nearly all workers and at least -8% to 12%, but never the two open-ended cells.
        observed = np.mean([estimate.observed for estimate in estimates], axis=0)
        left = min(100 * cells.quantile(observed, 0.015), -8)
        right = max(100 * cells.quantile(observed, 0.98), 12)
        self.x_range = [max(left, lower[1]), min(right, upper[-2])]
        self.top = self._top(estimates)

    def _top(self, estimates: tuple[Evaluation, ...]) -> float:
        """Room for every curve, and for the spike unless that would flatten the curves."""
        curves = []
        for estimate in estimates:
            curves += [estimate.observed, estimate.corrected, estimate.fitted, estimate.notional]
        tallest = max(self.heights(shares).max() for shares in curves)
        spike = 0 if self.zero is None else 100 * max(shares[self.zero] for shares in curves)
        return float(1.16 * np.clip(spike, tallest, 2.2 * tallest))

    @property
    def bar_widths(self) -> list[float]:
        """A little narrower than the cells, to leave a gap between bars."""
        return plain(self.width - 0.1)

    @property
    def spike_width(self) -> float:
        left, right = self.x_range
        return (right - left) / 110

    def heights(self, shares: Floats) -> Floats:
        return 100 * shares[self._has_width] / self.width

    def change_axis(self) -> dict[str, Any]:
        return axis(theme.change_title(self._span), percent=True, range=self.x_range, hoverformat=".1f")

    def share_axis(self) -> dict[str, Any]:
        return axis("Share of workers, per point", grid=True, percent=True, range=[0, self.top])

    def observed_bars(self, shown: Evaluation) -> Trace:
        trace = bars(self.x, self.heights(shown.observed), "Observed", theme.OBSERVED, legendrank=1, **HOVER)
        return trace | {"width": self.bar_widths, "opacity": 0.75}

    def curves(self, shown: Evaluation, thin: float = 1) -> list[Trace]:
        """The corrected, notional and fitted distributions, with the lines' usual widths times `thin`."""

        def curve(shares: Floats, label: str, style: dict[str, Any], rank: int) -> Trace:
            thinned = style | {"width": style["width"] * thin}
            return line(self.x, self.heights(shares), label, thinned, legendrank=rank, **HOVER)

        return [
            curve(shown.corrected, "Corrected for error", theme.LINES["corrected"], rank=2),
            curve(shown.notional, "Notional (no rigidity)", theme.LINES["notional"], rank=3),
            curve(shown.fitted, "Fitted model", theme.LINES["fitted"], rank=4),
        ]

    def spike(self, shown: Evaluation, widen: float = 1) -> list[Trace]:
        """Freezes as bars of their own: observed beside corrected, with the model's share as a mark."""
        if self.zero is None:
            return []
        observed = 100 * shown.observed[self.zero]
        corrected = 100 * shown.corrected[self.zero]
        fitted = 100 * shown.fitted[self.zero]
        width = widen * self.spike_width
        size = int(9 / widen**0.5)
        unlisted = {"showlegend": False} | HOVER
        return [
            bars([-width / 2], [observed], "Freezes, observed", theme.MUTED, width=width, **unlisted),
            bars([width / 2], [corrected], "Freezes, corrected", theme.CORRECTED, width=width, **unlisted),
            dots([width / 2], [fitted], "Freezes, fitted", theme.FITTED, symbol="diamond", size=size, **unlisted),
        ]
