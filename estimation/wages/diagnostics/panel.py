"""Signs in a panel's details that its wages do not behave as the paper's model assumes."""

from collections.abc import Iterator

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.error.adjustments import persistence
from wagerigidity.estimation.wages.rigidity.heaps import find_heaps
from wagerigidity.estimation.wages.sample.critical_values import DETECTION
from wagerigidity.estimation.wages.sample.moments import ZERO_CELL, Moments, Sums, standard_error

_LEAST_HEAPS = 0.01
_FEWEST_FREEZES = 0.005
_NEARLY_ALL_ROUND = 0.9


def about_details(moments: Moments, earnings: bool) -> Iterator[Notice]:
    if moments.details is None:
        yield warnings.OLD_MOMENTS.notice()
        return
    changed = moments.total.cells.sum() - moments.total.cells[:, ZERO_CELL].sum()
    if moments.details.whole_points.sum() > 0.9 * changed > 0:
        yield warnings.ROUNDED_LOGS.notice()
        return
    yield from _about_rounding(moments, moments.details.after_round)

    if earnings:
        return
    if share := heaped_share(moments):
        yield warnings.HEAPS.notice(share=share)
    if lasting := persistence(moments):
        yield warnings.PERSISTENT_ERRORS.notice(share=lasting)


def _about_rounding(moments: Moments, after_round: Sums) -> Iterator[Notice]:
    """Whether round wages are clearly frozen more often. Contract salaries are round without that."""
    # Of the changes, those that begin at a round wage.
    share_round = float(after_round.cells.sum() / moments.total.cells.sum())
    if share_round > _NEARLY_ALL_ROUND:
        yield warnings.ALL_ROUND.notice(share=share_round)
        return

    others = moments.sums.without(after_round)
    freezes = _freeze_rate(moments.total)
    freezes_after_others = _freeze_rate(others.total())

    # Within each year, the freezes after round wages beyond those that both kinds would have at one rate.
    by_year = moments.total.cells[:, ZERO_CELL] / moments.total.cells.sum(1)
    is_round = after_round.cells.sum((0, 2)) / moments.total.cells.sum(1)
    surplus_of_round = after_round.cells[..., ZERO_CELL] - by_year * after_round.cells.sum(2)
    surplus_of_others = others.cells[..., ZERO_CELL] - by_year * others.cells.sum(2)
    by_group = surplus_of_round @ (1 - is_round) - surplus_of_others @ is_round
    is_clear = by_group.sum() > DETECTION * standard_error(by_group.sum() - by_group)
    if is_clear and freezes_after_others < 0.9 * freezes and freezes > _FEWEST_FREEZES:
        yield warnings.ROUNDING.notice(round=_freeze_rate(after_round.total()), others=freezes_after_others)


def heaped_share(moments: Moments) -> float:
    """The share of changes in excess in heaps; 0 if it is too small to matter."""
    share = float(np.average(find_heaps(moments).sum(1), weights=moments.counts))
    return share if share > _LEAST_HEAPS else 0.0


def _freeze_rate(total: Sums) -> float:
    return float(total.cells[:, ZERO_CELL].sum() / max(total.cells.sum(), 1e-300))
