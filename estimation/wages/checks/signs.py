"""Signs in a panel's details that its wages do not behave as the paper's model assumes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Note
from wagerigidity.estimation.wages.error.adjustments import persistence
from wagerigidity.estimation.wages.rigidity.heaps import find_heaps
from wagerigidity.estimation.wages.sample.moments import DETECTION, REMAKE, ZERO_CELL, Moments, Sums, standard_error

_BOTH = ("nominal", "real", "data")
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


def about_details(moments: Moments, earnings: bool) -> Iterator[Note]:
    if moments.details is None:
        text = (
            "This moments file is of version 1, which cannot show heaps, rounded wages, rounded logs or errors that "
            f"persist, so none of them is allowed for. {REMAKE}"
        )
        yield Note("old_moments", _BOTH, "old file: not checked", text)
        return
    if has_rounded_logs(moments):
        text = (
            "Every change is a whole number of log points, so the wages are logs rounded to two decimals. A zero is "
            "then any change under half a point, and if the logs were deflated it is not even near a freeze. Use the "
            "nominal wages as they were paid."
        )
        yield Note("rounded_logs", _BOTH, "rounded logs", text)
        return
    yield from _about_rounding(rounding(moments))
    if earnings:
        return
    if share := heaped_share(moments):
        text = (
            f"{share:.0%} of changes lie in heaps, where many workers get just the same raise. They may be "
            "settlements, rounded raises or indexation, and the paper's model takes them for real rigidity."
        )
        yield Note("heaps", ("real", "nominal", "data"), "heaped raises", text)
    if lasting := persistence(moments):
        text = (
            f"Errors seem to persist: changes two years apart reverse {lasting:.0%} as much as consecutive ones do. "
            "The paper's correction sees only what reverses at once, so it corrects too little."
        )
        yield Note("persistent_errors", ("error", *_BOTH), "errors persist", text)


def _about_rounding(found: Rounding) -> Iterator[Note]:
    if found.untestable:
        text = (
            f"{found.share_round:.0%} of wages are round numbers, which leaves too few others to tell whether they "
            "were paid so or rounded in the report. Rounding turns small changes into freezes."
        )
        yield Note("all_round", ("nominal", "data"), "nearly all wages round", text)
    elif found.detected:
        text = (
            f"Wages look rounded: {found.freezes_after_round:.1%} of round ones are unchanged a year on, against "
            f"{found.freezes_after_others:.1%} of the others. Rounding turns small changes into freezes."
        )
        yield Note("rounding", ("nominal", "data"), "rounded wages", text)


def _freeze_rate(total: Sums) -> float:
    return float(total.cells[:, ZERO_CELL].sum() / max(total.cells.sum(), 1e-300))
