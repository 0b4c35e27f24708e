"""A notional distribution that assumes little: three groups of workers, each with logistic changes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Range, Values
from wagerigidity.estimation.wages.rigidity.parts import CENTRE, SCALE, Curve, Family

_LOGISTIC_SCALE = 0.4
"""The first group's logistic scale over `scale`, which keeps `scale` about the size it has in other families."""


class _Group(NamedTuple):
    share: Parameter
    shift: Parameter
    width: Parameter


def _group(ordinal: str, of_whom: str, share: float, shift: float, width: float) -> _Group:
    title = f"{ordinal.capitalize()} group"
    return _Group(
        share=Parameter(
            name=f"{ordinal}_share",
            label=f"share of the {ordinal} group",
            title=f"{title}: share",
            hint=f"Of {of_whom}.",
            bounds=Range(0.0, 0.8),
            default=share,
        ),
        shift=Parameter(
            name=f"{ordinal}_shift",
            label=f"shift of the {ordinal} group",
            title=f"{title}: shift",
            hint="Its centre less the first group's.",
            bounds=Range(-0.15, 0.25),
            default=shift,
            step=0.001,
        ),
        width=Parameter(
            name=f"{ordinal}_width",
            label=f"width of the {ordinal} group",
            title=f"{title}: width",
            hint="As a multiple of the first group's.",
            bounds=Range(1.0, 12.0),
            default=width,
            in_percent=False,
            step=0.05,
        ),
    )


_GROUPS = (
    _group("second", "the workers outside the third group", share=0.5, shift=0.005, width=1.8),
    _group("third", "all workers", share=0.15, shift=0.02, width=3.2),
)


class Mixture(Family):
    """The first group is the narrowest, and has the `centre` and `scale`."""

    name = "mixture"
    title = "Mixture of three"
    parameters = (CENTRE, SCALE, *(parameter for group in _GROUPS for parameter in group))

    def cdf(self, change: Floats, values: Values) -> Floats:
        return self.cdf_with_slopes(change, values).value

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        scale = _LOGISTIC_SCALE * values["scale"]
        gaps = rng.logistic(0, scale, size)
        for share, shift, width in _GROUPS:
            own = rng.logistic(values[shift.name], scale * values[width.name], size)
            gaps = np.where(rng.random(size) < values[share.name], own, gaps)
        return values["centre"] + gaps

    def cdf_with_slopes(self, change: Floats, values: Values) -> Curve:
        gap = change - values["centre"]
        below, slopes = _logistic(gap, values["scale"], width=1.0)
        for share, shift, width in _GROUPS:
            weight = values[share.name]
            own = _logistic(gap - values[shift.name], values["scale"], values[width.name])
            slopes = {name: (1 - weight) * slope for name, slope in slopes.items()}
            slopes["centre"] += weight * own.slopes["centre"]
            slopes["scale"] += weight * own.slopes["scale"]
            slopes[share.name] = own.value - below
            slopes[shift.name] = weight * own.slopes["centre"]
            slopes[width.name] = weight * own.slopes["scale"] * (values["scale"] / values[width.name])
            below = (1 - weight) * below + weight * own.value
        return Curve(below, slopes)


def _logistic(gap: Floats, scale: Floats, width: float | Floats) -> Curve:
    own_scale = _LOGISTIC_SCALE * scale * width
    below = expit(gap / own_scale)
    density = below * (1 - below) / own_scale
    return Curve(below, slopes={"centre": -density, "scale": -density * gap / scale})
