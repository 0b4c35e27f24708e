"""Signs in a panel's details that its wages do not behave as the paper's model assumes."""

from collections.abc import Iterator
from typing import NamedTuple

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


class Rounding(NamedTuple):
    share_round: float
    """Of the changes, those that begin at a round wage."""
    freezes_after_round: float
    freezes_after_others: float
    detected: bool
    """Whether round wages are clearly frozen more often. Contract salaries are round without that."""

    @property
    def untestable(self) -> bool:
        return self.share_round > _NEARLY_ALL_ROUND


def rounding(moments: Moments) -> Rounding:
    assert moments.details is not None
    after_round = moments.details.after_round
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
    return Rounding(
        share_round=float(after_round.cells.sum() / moments.total.cells.sum()),
        freezes_after_round=_freeze_rate(after_round.total()),
        freezes_after_others=freezes_after_others,
        detected=bool(is_clear and freezes_after_others < 0.9 * freezes and freezes > _FEWEST_FREEZES),
    )


def heaped_share(moments: Moments) -> float:
    """The share of changes in excess in heaps; 0 if it is too small to matter."""
    share = float(np.average(find_heaps(moments).sum(1), weights=moments.counts))
    return share if share > _LEAST_HEAPS else 0.0


def has_rounded_logs(moments: Moments) -> bool:
    assert moments.details is not None
    changed = moments.total.cells.sum() - moments.total.cells[:, ZERO_CELL].sum()
    return bool(moments.details.whole_points.sum() > 0.9 * changed > 0)


def about_details(moments: Moments, earnings: bool) -> Iterator[Notice]:
    if moments.details is None:
        yield warnings.OLD_MOMENTS.notice()
        return
    if has_rounded_logs(moments):
        yield warnings.ROUNDED_LOGS.notice()
        return

    found = rounding(moments)
    if found.untestable:
        yield warnings.ALL_ROUND.notice(share=found.share_round)
    elif found.detected:
        yield warnings.ROUNDING.notice(round=found.freezes_after_round, others=found.freezes_after_others)

    if earnings:
        return
    if share := heaped_share(moments):
        yield warnings.HEAPS.notice(share=share)
    if lasting := persistence(moments):
        yield warnings.PERSISTENT_ERRORS.notice(share=lasting)


def _freeze_rate(total: Sums) -> float:
    return float(total.cells[:, ZERO_CELL].sum() / max(total.cells.sum(), 1e-300))
