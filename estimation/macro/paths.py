"""The paths that chosen parameter values imply, beside the actual ones (Figures 1 to 3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.model import EXPLAINED, NAMES, solve, unique_solution
from wagerigidity.estimation.macro.var import Var, expected_growth
from wagerigidity.estimation.macro.variables import CONSUMPTION, HOURS, INFLATION, SHARE, VARIABLES
from wagerigidity.estimation.overview import HasOverview, Overview

SERIES = ("inflation", "labour_share", "real_wage")


@dataclass(frozen=True, eq=False, repr=False)
class Paths(HasOverview):
    """Inflation, the labour share and the real wage by quarter, as deviations from trend in logs.

    `one_step` is the model's forecast from the quarter before. `recursive` feeds the model its own past inflation
    and labour share, so errors build up.
    """

    values: dict[str, float]
    actual: pd.DataFrame
    one_step: pd.DataFrame
    recursive: pd.DataFrame
    output_gap: "pd.Series[float]"
    distance: float

    def table(self) -> pd.DataFrame:
        return pd.concat([path.add_prefix(f"{kind}_") for kind, path in self._by_kind().items()], axis=1)

    def correlations(self) -> pd.DataFrame:
        """Of each model path with the actual one."""
        return pd.DataFrame(
            {"one_step": self.actual.corrwith(self.one_step), "recursive": self.actual.corrwith(self.recursive)}
        )

    def cross_correlations(self, most: int = 10) -> pd.DataFrame:
        """Of the output gap with inflation `lead` quarters later."""
        leads = range(-most, most + 1)
        gap = np.asarray(self.output_gap, float)
        columns = {}
        for kind, path in self._by_kind().items():
            inflation = path["inflation"].to_numpy()
            columns[kind] = [_correlation_at_lead(gap, inflation, lead) for lead in leads]
        return pd.DataFrame(columns, index=pd.Index(leads, name="lead"))

    def _overview(self) -> Overview:
        values = ", ".join(f"{name} {value:.3g}" for name, value in self.values.items())
        return Overview(
            title=f"The model's paths, {self.actual.index[0]}–{self.actual.index[-1]}",
            lines=[f"At {values}.", "Their correlations with the actual ones; table() has every quarter."],
            table=self.correlations().reset_index(names="series"),
        )

    def _by_kind(self) -> dict[str, pd.DataFrame]:
        return {"actual": self.actual, "one_step": self.one_step, "recursive": self.recursive}


def cycles(var: Var, quarters: pd.Index) -> pd.DataFrame:
    """Deviations from the common Beveridge-Nelson trend (eq. 47 and 48)."""
    z = var.states[1:]
    productivity = -z @ expected_growth(var.companion)
    output = z[:, HOURS] + productivity
    columns = {
        "productivity": productivity,
        "hours": z[:, HOURS],
        "output": output,
        "consumption": output + z[:, CONSUMPTION],
        "inflation": z[:, INFLATION],
        "labour_share": z[:, SHARE],
        "real_wage": z[:, SHARE] + productivity,
    }
    return pd.DataFrame(columns, quarters)


def after_wage_shock(parameters: Floats, quarters: int) -> pd.DataFrame:
    """Inflation and the real wage, if the latter starts one unit above trend and all else stays on it."""
    no_dynamics = np.zeros((1, len(VARIABLES), len(VARIABLES)))
    lagged = solve(parameters[None], no_dynamics).lagged[0]
    path = [np.linalg.matrix_power(lagged, quarter)[:, 1] for quarter in range(quarters + 1)]
    return pd.DataFrame(path, columns=["inflation", "real_wage"]).rename_axis("quarter")


def implied_paths(var: Var, actual: pd.DataFrame, parameters: Floats) -> Paths:
    """Inflation and the labour share by eq. 35 and 36, without their shocks."""
    companions = var.companion[None]
    solution = unique_solution(parameters, var.companion)

    # The forecast of x[t] is P x[t-1] + D A Z[t-1].
    lagged = solution.lagged[0]
    previous_states = var.states[:-1]
    forcing = previous_states @ (solution.forcing[0] @ var.companion).T
    one_step = previous_states[:, EXPLAINED] @ lagged.T + forcing
    recursive = [previous_states[0, EXPLAINED]]
    for push in forcing:
        recursive.append(lagged @ recursive[-1] + push)

    def with_real_wage(x: Floats) -> pd.DataFrame:
        real_wage = x[:, 1] + actual["productivity"].to_numpy()
        return pd.DataFrame(np.column_stack([x, real_wage]), index=actual.index, columns=SERIES)

    weighted_gaps = solution.gaps(companions).values / var.standard_errors[EXPLAINED]
    return Paths(
        values=dict(zip(NAMES, parameters.tolist())),
        actual=actual[list(SERIES)],
        one_step=with_real_wage(one_step),
        recursive=with_real_wage(np.array(recursive[1:])),
        output_gap=actual["output"],
        distance=float(np.sum(weighted_gaps**2)),
    )


def _correlation_at_lead(x: Floats, y: Floats, lead: int) -> float:
    """Of x[t] with y[t + lead], over the quarters t that have both."""
    first = max(-lead, 0)
    stop = len(x) - max(lead, 0)
    return float(np.corrcoef(x[first:stop], y[first + lead : stop + lead])[0, 1])
