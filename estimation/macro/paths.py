"""The paths that chosen parameter values imply, beside the actual ones (Figures 1 to 3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.macro.model import EXPLAINED, NAMES, solve
from wagerigidity.estimation.macro.var import Var, expected_growth
from wagerigidity.estimation.macro.variables import CONSUMPTION, HOURS, INFLATION, SHARE, VARIABLES

SERIES = ("inflation", "labour_share", "real_wage")


@dataclass(frozen=True, eq=False)
class Paths:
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
        return pd.concat(
            [getattr(self, kind).add_prefix(f"{kind}_") for kind in ("actual", "one_step", "recursive")], axis=1
        )

    def correlations(self) -> pd.DataFrame:
        """Of each model path with the actual one."""
        return pd.DataFrame({kind: self.actual.corrwith(getattr(self, kind)) for kind in ("one_step", "recursive")})

    def cross_correlations(self, most: int = 10) -> pd.DataFrame:
        """Of the output gap with inflation `lead` quarters later."""
        leads = range(-most, most + 1)
        gap = self.output_gap.to_numpy()

        def at(inflation: Floats, lead: int) -> float:
            return float(
                np.corrcoef(
                    gap[max(-lead, 0) : len(gap) - max(lead, 0)], inflation[max(lead, 0) : len(gap) + min(lead, 0)]
                )[0, 1]
            )

        kinds = {kind: getattr(self, kind)["inflation"].to_numpy() for kind in ("actual", "one_step", "recursive")}
        return pd.DataFrame(
            {kind: [at(values, lead) for lead in leads] for kind, values in kinds.items()}, pd.Index(leads, name="lead")
        )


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
    lagged = solve(parameters[None], np.zeros((1, len(VARIABLES), len(VARIABLES)))).lagged[0]
    path = [np.linalg.matrix_power(lagged, quarter)[:, 1] for quarter in range(quarters + 1)]
    return pd.DataFrame(path, columns=["inflation", "real_wage"]).rename_axis("quarter")


def implied_paths(var: Var, actual: pd.DataFrame, parameters: Floats) -> Paths:
    companions = var.companion[None]
    solution = solve(parameters[None], companions)
    if not solution.determinate[0]:
        what = "many solutions (it is indeterminate)" if solution.unstable[0] < 2 else "no stable solution"
        raise InputError(
            f"At these values the model has {what}: {solution.unstable[0]} of its roots are unstable, not 2. "
            "Keep beta below 1, and zeta and gamma above 0."
        )
    lagged, before = solution.lagged[0], var.states[:-1]
    forcing = before @ (solution.forcing[0] @ var.companion).T
    recursive = [before[0, EXPLAINED]]
    for push in forcing:
        recursive.append(lagged @ recursive[-1] + push)

    def frame(x: Floats) -> pd.DataFrame:
        return pd.DataFrame(np.column_stack([x, x[:, 1] + actual["productivity"].to_numpy()]), actual.index, SERIES)

    distance = float(np.sum((solution.gaps(companions)[0] / var.standard_errors[EXPLAINED]) ** 2))
    one_step = frame(before[:, EXPLAINED] @ lagged.T + forcing)
    values = dict(zip(NAMES, parameters.tolist()))
    return Paths(values, actual[list(SERIES)], one_step, frame(np.array(recursive[1:])), actual["output"], distance)
