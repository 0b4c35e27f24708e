"""The two-threshold selection model: who changes their wage, and by how much once that is allowed for.

Equation numbers here and in the two steps are those of Appendix C of Le Bihan, Montornès and Heckel's online appendix.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, Integers, Mask, Progress, no_progress
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.spells import first_step
from wagerigidity.estimation.spells.first_step import Equation
from wagerigidity.estimation.spells.inference import check_rank
from wagerigidity.estimation.spells.regressors import TIMING, build
from wagerigidity.estimation.spells.second_step import fit_size_equation
from wagerigidity.estimation.spells.spells import Spells

METHODS = ("ordered", "pair")
_FEWEST_CASES = 10
_FEWEST_ESTABLISHMENTS = 30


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


class _Clusters(NamedTuple):
    of_unit: Integers
    name: str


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

    # Each regressor is a block of one column, or of a dummy for each category.
    blocks = build(spells, list(dict.fromkeys([*regressors, *selection_only])), macro)
    first_step_blocks = {
        name: block for name, block in blocks.items() if not name.startswith("forward_") or name in spells.columns
    }
    intercept = pd.DataFrame({"intercept": 1.0}, index=spells.rows.index)
    design = pd.concat([intercept, *first_step_blocks.values()], axis=1)

    # The sample is the rows with every regressor of the first step.
    known = design.notna().all(axis=1)
    design = design[known]
    rows = spells.rows[known]
    regime = rows["regime"].to_numpy(np.int64)
    unit = pd.factorize(rows["unit"])[0].astype(np.int64)
    _check_regimes(regime)
    check_rank(design)

    # Step 1 (eq. 1): the chance of a raise and of a cut.
    tick = partial(progress, 0.4, "Fitting the chance of a change")
    binary_probit = partial(first_step.fit_binary_probit, design, regime, unit, random_effect=random_effect, tick=tick)
    if np.sum(regime == first_step.CUT) < _FEWEST_CASES:
        equations = [binary_probit(direction=first_step.RAISE)]
    elif method == "pair":
        equations = [binary_probit(direction=first_step.RAISE), binary_probit(direction=first_step.CUT)]
    else:
        timing = design.columns.isin(["intercept", *_columns_of(TIMING, first_step_blocks)])
        equations = [
            first_step.fit_ordered_probit(design, regime, unit, timing, random_effect=random_effect, tick=tick)
        ]

    # Step 2 (eq. 2): the size of a change, with the correction for selection and without it.
    progress(0.85, "Fitting the size of changes")
    size_design = pd.concat([intercept, *(blocks[name] for name in regressors)], axis=1)[known]
    modelled = np.any([equation.changed for equation in equations], axis=0)
    used = modelled & size_design.notna().all(axis=1).to_numpy()
    clusters = _clusters(spells, known, unit, used)
    sizes = rows["size"].to_numpy(float)
    corrected = fit_size_equation(size_design, sizes, used, unit, clusters.of_unit, corrected_by=equations)
    naive = fit_size_equation(size_design, sizes, used, unit, clusters.of_unit, corrected_by=[])

    selection = pd.concat([first_step.coefficient_table(equation, clusters.of_unit) for equation in equations])
    excluded = _columns_of([name for name in selection_only if name not in regressors], first_step_blocks)
    pair_on_duration = method == "pair" and "duration" in blocks
    notices = [
        *spells.notices,
        *_about_sample(known, regime),
        *_about_model(equations, random_effect, pair_on_duration),
        *_about_exclusion(selection_only, excluded, selection),
    ]
    return SelectionFit(
        size=corrected,
        naive=naive,
        selection=selection,
        effects=first_step.average_effects(design, [block.columns for block in first_step_blocks.values()], equations),
        observations=len(rows),
        changes=int(used.sum()),
        clustered_by=clusters.name,
        notices=tuple(notices),
    )


def _columns_of(names: Sequence[str], blocks: dict[str, pd.DataFrame]) -> list[str]:
    return [column for name in names if name in blocks for column in blocks[name].columns]


def _check_regimes(regime: Integers) -> None:
    raises = np.sum(regime == first_step.RAISE)
    unchanged = np.sum(regime == 0)
    if min(raises, unchanged) < _FEWEST_CASES:
        raise InputError(
            "The model needs both raises and unchanged wages; with every regressor known there are "
            f"{raises:,} and {unchanged:,}. Use fewer regressors, or check that the macro series cover the panel."
        )


def _clusters(spells: Spells, known: "pd.Series[bool]", unit: Integers, used: Mask) -> _Clusters:
    """Establishments, if the `known` rows all have one and the changes `used` fall into enough. Otherwise units."""
    units = _Clusters(np.arange(unit.max() + 1), "unit")
    establishment = spells.role("establishment")
    if establishment is None or establishment[known].isna().any():
        return units
    establishment_of_unit = establishment[known].groupby(unit).first()
    if establishment_of_unit[unit[used]].nunique() < _FEWEST_ESTABLISHMENTS:
        return units
    return _Clusters(pd.factorize(establishment_of_unit)[0], "establishment")


def _about_sample(known: "pd.Series[bool]", regime: Integers) -> Iterator[Notice]:
    if not known.all():
        yield warnings.REGRESSOR_MISSING.notice(count=(~known).sum())
    cuts = np.sum(regime == first_step.CUT)
    if cuts < _FEWEST_CASES:
        yield warnings.RAISES_ONLY.notice(count=cuts)


def _about_model(equations: list[Equation], random_effect: bool, pair_on_duration: bool) -> Iterator[Notice]:
    if random_effect and any(equation.probit.sigma == 0 for equation in equations):
        yield warnings.NO_RANDOM_EFFECT.notice()
    if pair_on_duration:
        yield warnings.PAIR_ON_DURATION.notice()


def _about_exclusion(selection_only: Sequence[str], excluded: list[str], selection: pd.DataFrame) -> Iterator[Notice]:
    """The correction needs columns that move the chance of a change and are `excluded` from its size."""
    if not selection_only:
        yield warnings.NO_EXCLUSION.notice()
    tested = selection[selection.index.get_level_values("regressor").isin(excluded)]
    if len(tested):
        critical_value = -ndtri(0.025 / len(tested))  # 5% in all, by Bonferroni's bound
        if (tested["estimate"].abs() < critical_value * tested["standard_error"]).all():
            yield warnings.WEAK_EXCLUSION.notice()
