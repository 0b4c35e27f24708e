"""What both steps of the selection model need: clustered intervals, sums by group and a check for collinearity."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import stdtrit

from wagerigidity.estimation.common import Floats, InputError, Integers


def with_intervals(estimates: "pd.Series[float]", influence: Floats, cluster: Integers) -> pd.DataFrame:
    """`influence` has a row for each unit: its contribution to the error in each estimate."""
    by_cluster = sum_by(influence, cluster)
    df = max(len(by_cluster) - 1, 1)
    error = np.linalg.norm(by_cluster, axis=0) * np.sqrt(len(by_cluster) / df)
    margin = stdtrit(df, 0.975) * error
    return pd.DataFrame(
        {"estimate": estimates, "standard_error": error, "low": estimates - margin, "high": estimates + margin}
    )


def sum_by(values: Floats, group: Integers) -> Floats:
    """The sum of the rows in each group."""
    return summing_matrix(group) @ values


def summing_matrix(group: Integers) -> sparse.csr_array:
    """The matrix that sums rows within groups, which are numbered from 0."""
    return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))


def check_rank(design: pd.DataFrame, where: str = "") -> None:
    values = design.to_numpy(float)
    if len(values) <= values.shape[1] + 1:
        raise InputError(
            f"There are only {len(values)} rows{where}, too few for {values.shape[1]} coefficients. Use fewer "
            "regressors."
        )
    # The diagonal of R is how much of each column those before it leave unexplained.
    scaled = values / np.maximum(np.linalg.norm(values, axis=0), 1e-300)
    unexplained = np.abs(np.diag(np.linalg.qr(scaled, mode="r")))
    collinear = design.columns[unexplained < 1e-7]
    if len(collinear):
        raise InputError(
            f"The regressor {collinear[0]!r} is collinear{where}: it is constant, or follows from those "
            "before it. Leave it out."
        )
