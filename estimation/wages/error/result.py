"""What step 1 finds: the error process, with its uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, Interval
from wagerigidity.estimation.wages.error.distance import Distance
from wagerigidity.estimation.wages.error.model import FORM_SIZE, ErrorModel, YearlyErrors
from wagerigidity.estimation.wages.sample.critical_values import CRITICAL
from wagerigidity.estimation.wages.sample.moments import GROUPS

_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class ErrorFit:
    """The error process, estimated or given.

    The outer products of the rows of `deviations` sum to the covariance of `errors.to_vector()`. The first rows are
    the influence of each group of workers; the rest stand for what the data leave open within the parameters' ranges.
    """

    errors: YearlyErrors
    deviations: Floats
    test: ChiSquare | None = None
    at_bound: tuple[str, ...] = ()
    converged: bool = True
    distance: Distance | None = None
    """What was minimised, for wage rates."""
    estimated: bool = False

    @classmethod
    def given(cls, model: ErrorModel, years: int) -> "ErrorFit":
        errors = YearlyErrors.constant(model, years)
        return cls(errors, deviations=np.zeros((GROUPS, len(errors.to_vector()))))

    @property
    def model(self) -> ErrorModel:
        """The process with its scale averaged over the years."""
        errors = self.errors
        return ErrorModel(errors.share_error_free, errors.probability, errors.shape, errors.typical_scale)

    @property
    def standard_errors(self) -> Floats:
        return np.linalg.norm(self.deviations, axis=0)

    @property
    def form_standard_errors(self) -> dict[str, float]:
        """Under the names of the fields of `ErrorModel`. The scale has one for each year instead."""
        spread = YearlyErrors.from_vector(self.standard_errors)
        return {"share_error_free": spread.share_error_free, "probability": spread.probability, "shape": spread.shape}

    @property
    def scale_standard_errors(self) -> Floats:
        """Of the scale in each year's later wage."""
        return YearlyErrors.from_vector(self.standard_errors).later

    @property
    def clean_share(self) -> Interval:
        """The share of changes free of error, which is what scales the zero spike."""
        p = self.errors.share_error_free
        c = self.errors.probability
        slopes = [c * (2 - c), -2 * (1 - p) * (1 - c)]
        margin = CRITICAL * float(np.linalg.norm(self.deviations[:, :2] @ slopes))
        estimate = self.errors.clean_share
        return Interval(estimate, low=max(estimate - margin, 0), high=min(estimate + margin, 1))

    def select(self, rows: list[int]) -> "ErrorFit":
        years = len(self.errors.later)
        earlier = [FORM_SIZE + row for row in rows]
        later = [FORM_SIZE + years + row for row in rows]
        columns = [*range(FORM_SIZE), *earlier, *later]
        return replace(self, errors=self.errors.select(rows), deviations=self.deviations[:, columns])

    def propagate(self, by_year: Callable[[YearlyErrors], Floats]) -> Floats:
        """How a years × cells function of the errors moves with each row of `deviations`."""
        base = by_year(self.errors)
        moved = np.zeros((len(self.deviations), *base.shape))

        # A year's row depends on that year's scales alone, so all years can take their step together.
        first_later = FORM_SIZE + len(self.errors.later)
        form = [slice(column, column + 1) for column in range(FORM_SIZE)]
        for columns in (*form, slice(FORM_SIZE, first_later), slice(first_later, None)):
            if self.deviations[:, columns].any():
                nudged = self.errors.to_vector()
                nudged[columns] += _NUDGE
                slope = (by_year(YearlyErrors.from_vector(nudged)) - base) / _NUDGE
                moved += self.deviations[:, columns, None] * slope
        return moved
