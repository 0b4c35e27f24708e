"""The two-threshold selection model (Appendix C): who changes their wage, and by how much once that is allowed for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import ndtr, ndtri, stdtrit

from wagerigidity.estimation.common import Floats, InputError, Integers, Mask, Progress, no_progress, records
from wagerigidity.estimation.spells.probit import Limits, Probit, fit_probit
from wagerigidity.estimation.spells.regressors import TIMING, build
from wagerigidity.estimation.spells.spells import Spells

METHODS = ("ordered", "pair")
_FEWEST = 10
_CROSSED = (
    "The thresholds cross: for some season or duration the model leaves no room for an unchanged wage. "
    "Leave out season or duration, or use the pair of probits."
)


@dataclass(frozen=True, eq=False)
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
    warnings: list[str]

    def summary(self) -> str:
        parts = {
            "Size equation": self.size,
            "Naive OLS": self.naive,
            "First step": self.selection,
            "Effects on the chances": self.effects,
        }
        tables = (
            f"{title}\n{table.to_string(float_format='{:.4f}'.format)}" for title, table in parts.items() if len(table)
        )
        about = f"{self.observations:,} observations, {self.changes:,} changes; errors clustered by {self.clustered_by}"
        return "\n\n".join([about, *tables, *(f"Warning: {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        size, naive = (dict(zip(t.index, records(t[["estimate", "low", "high"]]))) for t in (self.size, self.naive))
        first = {name: records(getattr(self, name).reset_index()) for name in ("selection", "effects")}
        return {"size_equation": size, "naive_ols": naive, **first, "warnings": self.warnings}


@dataclass(frozen=True, eq=False)
class _Equation:
    """One probit. `shifts` turn its coefficients into each regressor's push towards a raise (1) or a cut (-1)."""

    names: list[tuple[str, str]]
    probit: Probit
    scale: Floats
    shifts: dict[int, Floats]
    rows: Floats
    """1 for the rows whose size it corrects."""
    labels: tuple[str, str]


def fit_selection(
    spells: Spells,
    regressors: Sequence[str],
    selection_only: Sequence[str] = (),
    method: str = "ordered",
    random_effect: bool = True,
    macro: pd.DataFrame | None = None,
    progress: Progress = no_progress,
) -> SelectionFit:
    """`regressors` enter both steps, except forward ones, which exist only where a wage changed."""
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Use one of: {', '.join(METHODS)}.")
    blocks, ones = (
        build(spells, list(dict.fromkeys([*regressors, *selection_only])), macro),
        pd.DataFrame({"intercept": 1.0}, spells.rows.index),
    )
    first = {name: block for name, block in blocks.items() if not name.startswith("forward_") or name in spells.columns}
    design = pd.concat([ones, *first.values()], axis=1)
    known = design.notna().all(axis=1)
    rows, design = spells.rows[known], design[known]
    regime, unit = rows["regime"].to_numpy(np.int64), pd.factorize(rows["unit"])[0].astype(np.int64)
    if min(np.sum(regime > 0), np.sum(regime == 0)) < _FEWEST:
        raise InputError(
            "The model needs both raises and unchanged wages; with every regressor known there are "
            f"{np.sum(regime > 0):,} and {np.sum(regime == 0):,}. Use fewer regressors, or check that the macro "
            "series cover the panel."
        )
    warnings = [
        f"{(~known).sum():,} rows lack a regressor, such as the duration of a spell whose start was not seen, and "
        "are left out."
    ] * int(not known.all())
    _check_rank(design)
    timing = design.columns.isin(["intercept", *(column for name in TIMING if name in first for column in first[name])])
    if np.sum(regime < 0) < _FEWEST:
        warnings.append(f"There are no cuts to speak of ({np.sum(regime < 0)}), so only raises are modelled.")
        directions: tuple[int, ...] = (1,)
    else:
        directions = (0,) if method == "ordered" else (1, -1)
    tick = partial(progress, 0.4, "Fitting the chance of a change")
    equations = [_first_step(design, timing, regime, unit, direction, random_effect, tick) for direction in directions]
    if random_effect and any(not equation.probit.theta[-1] for equation in equations):
        warnings.append("The random effect's variance is estimated at zero, so it is left out.")
    if method == "pair" and "duration" in first:
        warnings.append(
            "Duration depends on both raises and cuts, so neither probit of the pair is quite right. The ordered "
            "probit is."
        )
    if not selection_only:
        warnings.append("No regressor is in the first step alone, so the correction rests on the normal distribution.")

    progress(0.85, "Fitting the size of changes")
    establishment = spells.role("establishment")
    by_establishment = establishment is not None and establishment.nunique() >= 30 and establishment.notna().all()
    cluster = (
        pd.factorize(establishment[known].groupby(unit).first())[0]
        if establishment is not None and by_establishment
        else np.arange(unit.max() + 1)
    )
    x = pd.concat([ones, *(blocks[name] for name in regressors)], axis=1)[known]
    used = (np.sum([equation.rows for equation in equations], axis=0) > 0) & x.notna().all(axis=1).to_numpy()
    size, naive = (
        _second_step(x, rows["size"].to_numpy(float), used, unit, cluster, steps) for steps in (equations, [])
    )
    selection = pd.concat([_coefficients(equation, cluster) for equation in equations])
    alone = [column for name in selection_only if name in first and name not in regressors for column in first[name]]
    tested = selection[selection.index.get_level_values("regressor").isin(alone)]
    if len(tested) and (tested["estimate"].abs() < -ndtri(0.025 / len(tested)) * tested["standard_error"]).all():
        warnings.append(
            "The regressors in the first step alone have no clear effect, so the correction rests on the normal "
            "distribution. If wages change at random times, whatever the change wanted, OLS is the better estimate."
        )
    effects = _effects(design, {name: list(block) for name, block in first.items()}, equations)
    return SelectionFit(
        size,
        naive,
        selection,
        effects,
        len(rows),
        int(used.sum()),
        "establishment" if by_establishment else "unit",
        [*spells.doubts, *warnings],
    )


def _check_rank(design: pd.DataFrame, where: str = "") -> None:
    values = design.to_numpy(float)
    if len(values) <= values.shape[1] + 1:
        raise InputError(
            f"There are only {len(values)} rows{where}, too few for {values.shape[1]} coefficients. Use fewer "
            "regressors."
        )
    left = np.abs(np.diag(np.linalg.qr(values / np.maximum(np.linalg.norm(values, axis=0), 1e-300), mode="r")))
    if len(repeated := np.flatnonzero(left < 1e-7)):
        raise InputError(
            f"The regressor {design.columns[repeated[0]]!r} is collinear{where}: it is constant, or follows from those "
            "before it. Leave it out."
        )


def _first_step(
    design: pd.DataFrame,
    timing: Mask,
    regime: Integers,
    unit: Integers,
    direction: int,
    random_effect: bool,
    tick: Callable[[], None],
) -> _Equation:
    """The ordered probit if `direction` is 0, and otherwise the probit of raises (1) or of cuts (-1)."""
    x, columns = design.to_numpy(float), [str(name) for name in design]
    sizes, unit_matrix = np.sqrt(np.mean(x**2, axis=0)), np.eye(len(columns))
    if direction:
        names, shifts = [("raise" if direction > 0 else "cut", name) for name in columns], {direction: unit_matrix}
        side, scale = np.where(regime == direction, 1, -1), sizes
        lower = upper = -x / sizes
        start = unit_matrix[0] * ndtri(np.mean(side > 0))
    else:
        own, shared = unit_matrix[:, timing], unit_matrix[:, ~timing]
        kinds = (("raise", timing), ("cut", timing), ("both", ~timing))
        names = [(kind, name) for kind, chosen in kinds for name in np.array(columns)[chosen].tolist()]
        shifts = {1: np.hstack([own, 0 * own, shared]), -1: np.hstack([0 * own, own, -shared])}
        side, scale = regime, sizes @ np.hstack([own, own, shared])
        above, below = -x @ (shifts[1] / scale), x @ (shifts[-1] / scale)
        lower, upper = np.where(side[:, None] > 0, above, below), np.where(side[:, None] < 0, below, above)
        del above, below
        start = sum(shifts[k][0] * ndtri(np.mean(regime == k)) for k in (1, -1))
        # Where wages always change, the likelihood is best with no room between the thresholds, or less than none.
        for name in np.array(columns)[timing][1:]:
            if design[name].any() and regime[design[name] == 1].all():
                raise InputError(f"{_CROSSED} Wages always change in {name}.")
    limits = Limits(lower, upper, side, unit)

    def refuse_separation(probit: Probit) -> None:
        if (
            spread := np.sqrt(np.diag(probit.inverse)[:-1])
            / scale
            * np.ptp(x, axis=0)[[columns.index(n) for _, n in names]]
        ).max() > 200:
            kind, name = names[int(spread.argmax())]
            raise InputError(
                f"Separation: {name!r} predicts {'changes' if kind == 'both' else kind + 's'} or their absence "
                "perfectly, so its coefficient is infinite. Leave it out, or merge its categories."
            )

    probit = fit_probit(limits, start, random_effect, tick, refuse_separation)
    pushes = [x @ (shift @ (probit.theta[:-1] / scale)) for shift in shifts.values()]
    if not direction and (pushes[0] + pushes[1]).max() >= 0:
        raise InputError(_CROSSED)
    labels = ("A3", "A4") if direction < 0 else ("A1", "A2")
    return _Equation(names, probit, scale, shifts, (regime == direction if direction else regime != 0) * 1.0, labels)


def _second_step(
    x: pd.DataFrame, y: Floats, used: Mask, unit: Integers, cluster: Integers, equations: list[_Equation]
) -> pd.DataFrame:
    """Least squares on the changes, with standard errors that allow for the first step's estimates."""
    x = x.copy()
    for equation in equations:
        of_unit, of_row = equation.probit.posterior.corrections
        if equation.probit.theta[-1]:
            x[equation.labels[0]] = of_unit[unit] * equation.rows
        x[equation.labels[1]] = of_row * equation.rows
    _check_rank(x[used], " among the changes")
    w = np.where(used[:, None], x.to_numpy(float), 0)
    inverse = np.linalg.inv(w.T @ w)
    estimates = pd.Series(inverse @ w.T @ y, x.columns)
    influence = _sum_by(w * (y - w @ estimates.to_numpy())[:, None], unit)
    for equation in equations:
        own, posterior = w * equation.rows[:, None], equation.probit.posterior
        # A1 is the sum of a unit's A2, so the fitted correction is a weighted sum of A2 alone.
        multiples = (
            estimates.get(equation.labels[0], 0.0) * _sum_by(own, unit)[unit] + estimates[equation.labels[1]] * own
        )
        influence = influence - posterior.scores @ equation.probit.inverse @ posterior.correction_slopes(multiples).T
    return _with_intervals(estimates.rename_axis("regressor"), influence @ inverse, cluster)


def _coefficients(equation: _Equation, cluster: Integers) -> pd.DataFrame:
    probit, scale = equation.probit, np.append(equation.scale, 1)
    index = pd.MultiIndex.from_tuples(
        [*equation.names, (equation.names[-1][0] if len(equation.shifts) == 1 else "both", "sigma")],
        names=["equation", "regressor"],
    )
    table = _with_intervals(
        pd.Series(probit.theta / scale, index), probit.posterior.scores @ probit.inverse / scale, cluster
    )
    return table if probit.theta[-1] else table.iloc[:-1]


def _with_intervals(estimates: "pd.Series[float]", influence: Floats, cluster: Integers) -> pd.DataFrame:
    sums = _sum_by(influence, cluster)
    error = np.linalg.norm(sums, axis=0) * np.sqrt(len(sums) / max(len(sums) - 1, 1))
    margin = stdtrit(max(len(sums) - 1, 1), 0.975) * error
    return pd.DataFrame(
        {"estimate": estimates, "standard_error": error, "low": estimates - margin, "high": estimates + margin}
    )


def _sum_by(values: Floats, group: Integers) -> Floats:
    return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group))))) @ values


def _effects(design: pd.DataFrame, blocks: dict[str, list[Any]], equations: list[_Equation]) -> pd.DataFrame:
    """Averaged over the rows and the random effect: a slope, or for a dummy the change from its reference category."""
    x = design.to_numpy(float)

    def on(coefficients: Floats) -> Iterator[float]:
        index = x @ coefficients
        for block in blocks.values():
            places = design.columns.get_indexer(pd.Index(block))
            without = index - x[:, places] @ coefficients[places]
            for place in places:
                if np.isin(x[:, place], (0, 1)).all():
                    yield float(np.mean(ndtr(without + coefficients[place]) - ndtr(without)))
                else:
                    yield float(coefficients[place] * np.mean(np.exp(-(index**2) / 2)) / np.sqrt(2 * np.pi))

    columns = {
        "raise" if direction > 0 else "cut": list(
            on(shift @ (e.probit.theta[:-1] / e.scale) / np.hypot(1, e.probit.theta[-1]))
        )
        for e in equations
        for direction, shift in e.shifts.items()
    }
    return pd.DataFrame(columns, pd.Index(design.columns[1:], name="regressor"))
