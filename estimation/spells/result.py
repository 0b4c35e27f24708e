"""What a fit of the selection model returns."""

from dataclasses import dataclass

import pandas as pd

from wagerigidity.estimation.notices import Notice


@dataclass(frozen=True, eq=False, repr=False)
class SelectionFit:
    """`size` is the size equation in 100 × log change, and `naive` the same by OLS on the changes alone.

    `selection` holds the first step's coefficients. `effects` are the regressors' average effects on the chance of a
    raise and of a cut.
    """

    size: pd.DataFrame
    naive: pd.DataFrame
    selection: pd.DataFrame
    effects: pd.DataFrame
    observations: int
    changes: int
    clustered_by: str
    notices: tuple[Notice, ...]
    is_example: bool = False
