"""Placing point labels so that they do not cover each other."""

from collections.abc import Sequence

import numpy as np

from wagerigidity.estimation.common import Floats

_PLACES = {
    f"{vertical} {horizontal}": (dx, dy)
    for vertical, dy in (("middle", 0), ("top", 1), ("bottom", -1))
    for horizontal, dx in (("right", 1), ("center", 0), ("left", -1))
    if dx or dy
}
_LETTER, _LINE = 6.6, 13.0


def label_positions(x: Floats, y: Floats, names: Sequence[str], width: float) -> list[str]:
    """A Plotly text position for each point, given in pixels. Each label in turn takes its least crowded place."""
    steps = np.array(list(_PLACES.values()), float)
    points = np.nan_to_num(np.column_stack([x, y]), nan=-1e6)
    half = np.array([[_LETTER * len(name) / 2, _LINE / 2] for name in names])
    centres = points[:, None] + steps * (half[:, None] + np.where(steps[:, 1:] == 0, 8, 5))
    chosen, rows = np.zeros(len(names), int), np.arange(len(names))
    for row in np.tile(rows, 4):
        others = rows != row
        boxes = np.vstack([centres[rows, chosen][others], points[others]])
        sizes = np.vstack([half[others], np.full((others.sum(), 2), 7.0)])
        overlap = np.maximum(sizes + half[row] - np.abs(centres[row, :, None] - boxes), 0).prod(2).sum(1)
        outside = np.maximum(np.abs(centres[row, :, 0] - width / 2) + half[row, 0] - width / 2, 0)
        chosen[row] = np.argmin(overlap + _LINE * outside)
    return [list(_PLACES)[place] for place in chosen]
