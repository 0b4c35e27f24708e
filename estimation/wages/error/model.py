"""The process by which reported wages differ from true ones (eq. 1 and 2)."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.parameters import Parameter, Parameters, Range

SHARE_ERROR_FREE = Parameter(
    name="share_error_free",
    label="share who never err",
    hint="Their wages are always reported exactly.",
    bounds=Range(0.0, 1.0),
    default=0.4,
)
ERROR_PROBABILITY = Parameter(
    name="error_probability",
    label="chance of an error",
    hint="Each year, for a worker who can err.",
    bounds=Range(0.0, 1.0),
    default=0.6,
)
ERROR_SHAPE = Parameter(
    name="error_shape",
    label="error shape",
    hint="Lower gives many small errors and a few large.",
    bounds=Range(0.3, 3.0),
    default=0.8,
    in_percent=False,
    step=0.01,
)
ERROR_SCALE = Parameter(
    name="error_scale",
    label="error size",
    hint="The scale of an error in the wage.",
    bounds=Range(0.002, 0.5),
    default=0.06,
    step=0.001,
)
ERROR_PARAMETERS = Parameters([SHARE_ERROR_FREE, ERROR_PROBABILITY, ERROR_SHAPE, ERROR_SCALE])
ERROR_NAMES = ERROR_PARAMETERS.names

ERROR_FORM = Parameters(
    [
        replace(SHARE_ERROR_FREE, bounds=Range(0.0, 0.99)),
        replace(ERROR_PROBABILITY, bounds=Range(0.01, 0.99)),
        ERROR_SHAPE,
    ]
)
"""The parameters that all years share, with the bounds of a search: it stops short of values that hide the others."""
FORM_SIZE = len(ERROR_FORM)
"""A vector of error parameters begins with so many for the form. The scales follow."""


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
        ERROR_PARAMETERS.check(error_values(self))


def error_values(model: ErrorModel) -> dict[str, float]:
    """Under the names that locks and sliders use."""
    return dict(zip(ERROR_NAMES, astuple(model)))


def draw_errors(rng: np.random.Generator, model: ErrorModel, workers: int, years: int) -> Floats:
    """Errors in log wages, a row for each worker."""
    can_err = rng.random((workers, 1)) >= model.share_error_free
    errs = can_err & (rng.random((workers, years)) < model.probability)
    sizes = weibull.draw(rng, model.scale, model.shape, workers * years)
    return errs * sizes.reshape(workers, years)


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
        """The same scale in every year. Without a model, no error."""
        model = model or ErrorModel(share_error_free=0.0, probability=0.0, shape=1.0, scale=0.05)
        scales = np.full(years, model.scale)
        return cls(model.share_error_free, model.probability, model.shape, earlier=scales, later=scales)

    @classmethod
    def from_vector(cls, vector: Floats) -> "YearlyErrors":
        share_error_free, probability, shape = vector[:FORM_SIZE].tolist()
        earlier, later = np.split(vector[FORM_SIZE:], 2)
        return cls(share_error_free, probability, shape, earlier, later)

    def to_vector(self) -> Floats:
        return np.concatenate([[self.share_error_free, self.probability, self.shape], self.earlier, self.later])

    def select(self, rows: list[int]) -> "YearlyErrors":
        return replace(self, earlier=self.earlier[rows], later=self.later[rows])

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
        """The share of wage changes with no error at either end: the last term of eq. 6."""
        return 1 - self.error_rate * (2 - self.probability)
