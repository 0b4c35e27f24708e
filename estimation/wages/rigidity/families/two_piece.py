"""What the skewed families share: one curve on both sides of the centre, with another scale below it."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Values
from wagerigidity.estimation.wages.rigidity.parts import Family


class TwoPiece(Family):
    """With k as `lower_scale`, a share k/(1 + k) lies below the centre. Distances are in the scale of their side."""

    @abstractmethod
    def share_beyond(self, distance: Floats, values: Values) -> Floats:
        """Of the changes on one side, the share that lie farther than this from the centre."""

    @abstractmethod
    def draw_distances(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        """How far simulated workers' changes lie from the centre."""

    def cdf(self, change: Floats, values: Values) -> Floats:
        ratio = values["lower_scale"]
        share_below = ratio / (1 + ratio)
        gap = change - values["centre"]
        scale = values["scale"] * np.where(gap < 0, ratio, 1)
        farther = self.share_beyond(np.abs(gap) / scale, values)
        return np.where(gap < 0, share_below * farther, 1 - (1 - share_below) * farther)

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        ratio = values["lower_scale"]
        below = rng.random(size) < ratio / (1 + ratio)
        gap = values["scale"] * self.draw_distances(rng, values, size)
        return values["centre"] + np.where(below, -ratio, 1) * gap
