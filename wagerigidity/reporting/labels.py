"""Placing point labels so that they do not cover each other."""

from collections.abc import Sequence

import numpy as np

from wagerigidity.estimation.common import Floats

_PLACES = {
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top center": (0, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom center": (0, -1),
    "bottom left": (-1, -1),
}
"""Plotly's text positions, best first, with the direction of each from its point."""
# Sizes in pixels.
_LETTER_WIDTH = 6.6
_LINE_HEIGHT = 13.0
_POINT_RADIUS = 7.0
_ROUNDS = 4
"""How often each label may move, in answer to the others' moves."""


def label_positions(x: Floats, y: Floats, names: Sequence[str], width: float) -> list[str]:
    """A Plotly text position for each point, given in pixels. Each label in turn takes its least crowded place."""
    # Missing points go far off the chart, where they are in nobody's way.
    points = np.nan_to_num(np.column_stack([x, y]), nan=-1e6)
    point_half_sizes = np.full((len(names), 2), _POINT_RADIUS)
    half_sizes = np.array([[_LETTER_WIDTH * len(name) / 2, _LINE_HEIGHT / 2] for name in names])

    # Where each label's centre would be in each place: labels × places × (x, y).
    directions = np.array(list(_PLACES.values()), float)
    gaps = np.where(directions[:, 1:] == 0, 8, 5)
    centres = points[:, None] + directions * (half_sizes[:, None] + gaps)

    labels = np.arange(len(names))
    chosen = np.zeros(len(names), int)
    for label in np.tile(labels, _ROUNDS):
        # The obstacles are the other labels and the other points.
        others = labels != label
        obstacles = np.vstack([centres[labels, chosen][others], points[others]])
        obstacle_half_sizes = np.vstack([half_sizes[others], point_half_sizes[others]])

        # For each place, the area that would cover an obstacle or stick out at a side of the chart.
        distances = np.abs(centres[label, :, None] - obstacles)
        overlaps = np.maximum(obstacle_half_sizes + half_sizes[label] - distances, 0)
        covered = overlaps.prod(axis=2).sum(axis=1)
        from_middle = np.abs(centres[label, :, 0] - width / 2)
        overhang = np.maximum(from_middle + half_sizes[label, 0] - width / 2, 0)
        chosen[label] = np.argmin(covered + _LINE_HEIGHT * overhang)

    places = list(_PLACES)
    return [places[place] for place in chosen]
