"""What a user can say about how wage data are read."""

from collections.abc import Sequence
from dataclasses import dataclass

from wagerigidity.data.tables.options import TableOptions
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.wages.sample.histograms import TRIM, check_trim
from wagerigidity.estimation.wages.sample.linking import LONGEST_SPAN


@dataclass(frozen=True, kw_only=True)
class ReadOptions(TableOptions):
    """The arguments of `read`, which describes them."""

    unit: str | None = None
    by: str | None = None
    sample_size: float | None = None
    drop_codes: bool | Sequence[float] = False
    trim: tuple[float, float] = TRIM
    span: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "trim", tuple(self.trim))
        check_trim(self.trim)
        if self.span is not None and self.span not in range(1, LONGEST_SPAN + 1):
            raise InputError(f"The span must be a whole number of years, from 1 to {LONGEST_SPAN}.")
