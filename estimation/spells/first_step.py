"""The selection model's first step (Appendix C, eq. 1): the chance of a raise and of a cut."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from wagerigidity.estimation.common import Floats, InputError, Integers, Mask
from wagerigidity.estimation.spells.inference import with_intervals
from wagerigidity.estimation.spells.probit import Probit, fit_probit
from wagerigidity.estimation.spells.probit_likelihood import Limits

RAISE = 1
CUT = -1
_KINDS = {RAISE: "raise", CUT: "cut"}
_CROSSED = (
    "The thresholds cross: for some season or duration the model leaves no room for an unchanged wage. "
    "Leave out season or duration, or use the pair of probits."
)


class Term(NamedTuple):
    """A coefficient's name: whether it moves the chance of a "raise", a "cut" or "both", and its column."""

    kind: str
    regressor: str


@dataclass(frozen=True, eq=False)
class Equation:
    """One fitted probit."""

    kind: str
    """What it models: "raise", "cut" or "both"."""
    terms: list[Term]
    probit: Probit
    scale: Floats
    """What each term's column was divided by, to fit columns of like size."""
    shifts: dict[int, Floats]
    """For RAISE and CUT, the matrix that turns the coefficients into each column's push in that direction."""
    changed: Mask
    """The rows whose size it corrects."""

    def pushes(self, direction: int) -> Floats:
        return self.shifts[direction] @ (self.probit.coefficients / self.scale)


def fit_ordered_probit(
    design: pd.DataFrame, regime: Integers, unit: Integers, timing: Mask, random_effect: bool, tick: Callable[[], None]
) -> Equation:
    """Cut, no change or raise. Each `timing` column moves the two thresholds separately; the others move both."""
    x = design.to_numpy(float)
    timing_names = [str(name) for name in design.columns[timing]]
    terms = [
        *(Term("raise", name) for name in timing_names),
        *(Term("cut", name) for name in timing_names),
        *(Term("both", str(name)) for name in design.columns[~timing]),
    ]
    identity = np.eye(x.shape[1])
    separate = identity[:, timing]
    shared = identity[:, ~timing]
    absent = np.zeros_like(separate)
    shifts = {RAISE: np.hstack([separate, absent, shared]), CUT: np.hstack([absent, separate, -shared])}
    scale = _root_mean_squares(x) @ np.hstack([separate, separate, shared])

    # Where wages always change, the likelihood is best with no room between the thresholds, or less than none.
    for name in timing_names[1:]:
        if design[name].any() and regime[design[name] == 1].all():
            raise InputError(f"{_CROSSED} Wages always change in {name}.")

    # The search starts from the two intercepts that give the sample's shares of raises and cuts.
    start = shifts[RAISE][0] * ndtri(np.mean(regime == RAISE)) + shifts[CUT][0] * ndtri(np.mean(regime == CUT))
    limits = _ordered_limits(x, shifts, scale, regime, unit)
    inspect = partial(_refuse_separation, design, terms, scale)
    probit = fit_probit(limits, start, random_effect=random_effect, tick=tick, inspect=inspect)
    equation = Equation(kind="both", terms=terms, probit=probit, scale=scale, shifts=shifts, changed=regime != 0)
    if (x @ equation.pushes(RAISE) + x @ equation.pushes(CUT)).max() >= 0:
        raise InputError(_CROSSED)
    return equation


def fit_binary_probit(
    design: pd.DataFrame,
    regime: Integers,
    unit: Integers,
    direction: int,
    random_effect: bool,
    tick: Callable[[], None],
) -> Equation:
    """A change in `direction`, against anything else."""
    x = design.to_numpy(float)
    kind = _KINDS[direction]
    terms = [Term(kind, str(name)) for name in design]
    identity = np.eye(len(terms))
    scale = _root_mean_squares(x)
    changed = regime == direction

    threshold = -x / scale
    limits = Limits(lower=threshold, upper=threshold, side=np.where(changed, 1, -1), unit=unit)
    start = identity[0] * ndtri(np.mean(changed))
    inspect = partial(_refuse_separation, design, terms, scale)
    probit = fit_probit(limits, start, random_effect=random_effect, tick=tick, inspect=inspect)
    return Equation(kind=kind, terms=terms, probit=probit, scale=scale, shifts={direction: identity}, changed=changed)


def coefficient_table(equation: Equation, cluster: Integers) -> pd.DataFrame:
    """The coefficients in the regressors' own units, and σ if there is a random effect."""
    probit = equation.probit
    scale = np.append(equation.scale, 1)
    terms = [*equation.terms, Term(equation.kind, "sigma")]
    estimates = pd.Series(probit.theta / scale, pd.MultiIndex.from_tuples(terms, names=["equation", "regressor"]))
    influence = probit.posterior.scores @ probit.covariance / scale
    table = with_intervals(estimates, influence, cluster)
    return table if probit.sigma else table.iloc[:-1]


def average_effects(design: pd.DataFrame, blocks: Sequence[pd.Index], equations: list[Equation]) -> pd.DataFrame:
    """Averaged over the rows and the random effect: a slope, or for a dummy the change from its reference category.

    `blocks` lists the columns of each regressor.
    """
    x = design.to_numpy(float)
    block_places = [design.columns.get_indexer(block) for block in blocks]
    effects = {}
    for equation in equations:
        # Averaging over the random effect divides a probit's coefficients by √(1 + σ²).
        total_sd = np.hypot(1, equation.probit.sigma)
        for direction in equation.shifts:
            effects[_KINDS[direction]] = list(_effects(x, block_places, equation.pushes(direction) / total_sd))
    return pd.DataFrame(effects, index=pd.Index(design.columns[1:], name="regressor"))


def _effects(x: Floats, block_places: Sequence[Integers], coefficients: Floats) -> Iterator[float]:
    index = x @ coefficients
    for places in block_places:
        at_reference = index - x[:, places] @ coefficients[places]
        for place in places:
            is_dummy = np.isin(x[:, place], (0, 1)).all()
            if is_dummy:
                yield float(np.mean(ndtr(at_reference + coefficients[place]) - ndtr(at_reference)))
            else:
                yield float(coefficients[place] * np.mean(np.exp(-(index**2) / 2)) / np.sqrt(2 * np.pi))


def _ordered_limits(x: Floats, shifts: dict[int, Floats], scale: Floats, regime: Integers, unit: Integers) -> Limits:
    """A raise lies above the upper threshold, a cut below the lower one, and an unchanged wage between them."""
    raise_threshold = -x @ (shifts[RAISE] / scale)
    cut_threshold = x @ (shifts[CUT] / scale)
    return Limits(
        lower=np.where(regime[:, None] == RAISE, raise_threshold, cut_threshold),
        upper=np.where(regime[:, None] == CUT, cut_threshold, raise_threshold),
        side=regime,
        unit=unit,
    )


def _root_mean_squares(x: Floats) -> Floats:
    return np.sqrt(np.mean(x**2, axis=0))


def _refuse_separation(design: pd.DataFrame, terms: list[Term], scale: Floats, probit: Probit) -> None:
    """A perfect predictor shows as a vast standard error for the effect of moving across its range."""
    names = [str(name) for name in design]
    ranges = np.ptp(design.to_numpy(float), axis=0)[[names.index(term.regressor) for term in terms]]
    standard_errors = np.sqrt(np.diag(probit.covariance)[:-1]) / scale
    uncertainty = standard_errors * ranges
    if uncertainty.max() > 200:
        term = terms[int(uncertainty.argmax())]
        outcomes = "changes" if term.kind == "both" else f"{term.kind}s"
        raise InputError(
            f"Separation: {term.regressor!r} predicts {outcomes} or their absence perfectly, so its coefficient is "
            "infinite. Leave it out, or merge its categories."
        )
