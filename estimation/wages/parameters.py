"""The parameters of the error process and of the rigidity model, with the range each may take."""

from dataclasses import astuple, dataclass, fields
from numbers import Real

import numpy as np

from wagerigidity.estimation.common import Floats, InputError

RANGES: dict[str, tuple[float, float]] = {
    "share_error_free": (0.0, 1.0),
    "error_probability": (0.0, 1.0),
    "error_shape": (0.3, 3.0),
    "error_scale": (0.002, 0.5),
    "nominal": (0.0, 1.0),
    "real": (0.0, 1.0),
    "inflation_spread": (0.001, 0.05),
    "menu_cost_1": (0.0, 1.0),
    "menu_cost_2": (0.0, 1.0),
    "expected_inflation": (-0.1, 0.5),
    "centre": (-0.2, 0.5),
    "scale": (0.002, 0.5),
    "shape": (0.3, 4.0),
}
ERROR_NAMES = ("share_error_free", "error_probability", "error_shape", "error_scale")
LABELS = {
    "share_error_free": "share who never err",
    "error_probability": "chance of an error",
    "error_shape": "error shape",
    "error_scale": "error size",
    "nominal": "nominal rigidity",
    "real": "real rigidity",
    "inflation_spread": "spread of expected inflation",
    "menu_cost_1": "menu cost within 1%",
    "menu_cost_2": "menu cost from 1 to 2%",
    "expected_inflation": "expected inflation",
    "centre": "notional centre",
    "scale": "notional scale",
    "shape": "notional shape",
}


def check_range(name: str, value: float) -> None:
    if name not in RANGES:
        raise InputError(f"There is no parameter called {name!r}. Use one of: {', '.join(RANGES)}.")
    low, high = RANGES[name]
    if not isinstance(value, Real) or not low - 1e-12 <= value <= high + 1e-12:
        unit = "" if name.endswith("shape") else f" (that is, {100 * low:g}% and {100 * high:g}%)"
        raise InputError(f"{name} is {value}, but must lie between {low:g} and {high:g}{unit}.")


@dataclass(frozen=True)
class ErrorModel:
    """How reported log wages differ from true ones (eq. 2).

    A share `share_error_free` (p) of workers never errs. The others err each year with `probability` (c), by a
    two-sided Weibull draw with this `shape` (a) and `scale` (b).
    """

    share_error_free: float
    probability: float
    shape: float
    scale: float

    def __post_init__(self) -> None:
        for name, value in zip(ERROR_NAMES, astuple(self)):
            check_range(name, value)


@dataclass(frozen=True)
class YearlyErrors:
    """An error model whose scale varies: for each year's change, the scale of the earlier and of the later wage."""

    share_error_free: float
    probability: float
    shape: float
    earlier: Floats
    later: Floats

    @classmethod
    def constant(cls, model: ErrorModel | None, years: int) -> "YearlyErrors":
        model = model or ErrorModel(0.0, 0.0, 1.0, 0.05)
        scales = np.full(years, model.scale)
        return cls(model.share_error_free, model.probability, model.shape, scales, scales)

    @classmethod
    def from_vector(cls, vector: Floats) -> "YearlyErrors":
        earlier, later = np.split(vector[3:], 2)
        return cls(float(vector[0]), float(vector[1]), float(vector[2]), earlier, later)

    def to_vector(self) -> Floats:
        return np.concatenate([[self.share_error_free, self.probability, self.shape], self.earlier, self.later])

    def select(self, rows: list[int]) -> "YearlyErrors":
        return YearlyErrors(self.share_error_free, self.probability, self.shape, self.earlier[rows], self.later[rows])

    @property
    def typical_scale(self) -> float:
        """The geometric mean of the scales."""
        return float(np.exp(np.mean(np.log([self.earlier, self.later]))))

    @property
    def error_rate(self) -> float:
        """The share of wages reported with an error."""
        return (1 - self.share_error_free) * self.probability

    @property
    def clean_share(self) -> float:
        """The share of wage changes with no error at either end."""
        return 1 - self.error_rate * (2 - self.probability)


@dataclass(frozen=True)
class RigidityModel:
    """One year's wage setting (eq. 14 and 15), in log points.

    The notional change is two-sided Weibull with this `centre`, `scale` and `shape`. A share `real` (r) of workers
    get at least their own expected inflation, which is normal with mean `expected_inflation` and standard deviation
    `inflation_spread`. A share `nominal` (n) of the remaining cuts become freezes. So do a share `menu_cost_1` (s1)
    of changes within 0.01 of zero, and `menu_cost_2` (s2) of those between 0.01 and 0.02 from it.
    """

    nominal: float = 0.5
    real: float = 0.25
    inflation_spread: float = 0.006
    menu_cost_1: float = 0.2
    menu_cost_2: float = 0.1
    expected_inflation: float = 0.025
    centre: float = 0.04
    scale: float = 0.045
    shape: float = 1.1

    def __post_init__(self) -> None:
        for name in RIGIDITY_NAMES:
            check_range(name, getattr(self, name))

    def to_vector(self) -> Floats:
        return np.array(astuple(self), dtype=float)


RIGIDITY_NAMES = tuple(field.name for field in fields(RigidityModel))
NOMINAL, REAL, SPREAD, MENU_1, MENU_2, INFLATION, CENTRE, SCALE, SHAPE = range(len(RIGIDITY_NAMES))
COMMON = INFLATION
"""How many leading rigidity parameters a pooled fit holds equal across years."""
