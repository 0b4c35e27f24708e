"""A fit as it may leave a secure room: the full data's estimates, with nothing that counts few workers.

docs/secure-room.md tells a disclosure officer what this promises. Keep the two in step.
"""

from dataclasses import replace
from math import nan
from numbers import Integral

import numpy as np

from wagerigidity.data.saved.merged_cells import Edges, find_merges
from wagerigidity.data.saved.stand_ins import Fitted, pay_without_data, with_groups
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, Floats, InputError
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.error.corrected import Corrected
from wagerigidity.estimation.wages.error.correction import correct
from wagerigidity.estimation.wages.result import Tables, WageFit
from wagerigidity.estimation.wages.robustness.refits import COUNTERFACTUAL
from wagerigidity.estimation.wages.robustness.simple import simple_measures
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.verdicts.ranges import LOOSE_WIDTH
from wagerigidity.estimation.wages.verdicts.result import Status, Verdict, Verdicts
from wagerigidity.estimation.wages.verdicts.status import shares_judged

SAFE_AS_THEY_ARE = ("error_fit", "rigidity", "autocovariance")
"""Fields of the record. One that is neither here nor made safe in `_released` is withheld."""
_DECIMALS = 3
_WITHHELD = "Withheld, since it would give the exact number of cuts or freezes."


def check_min_cell(min_cell: int, settings: Settings, observed: Histograms) -> None:
    if not isinstance(min_cell, Integral) or min_cell < 2:
        raise InputError(f"The fewest workers in a cell must be a whole number from 2 up, such as 10, not {min_cell}.")
    if not observed.sized:
        raise InputError(
            "Shares alone do not show how many workers a cell has. Give the sample size.", Argument("sample_size")
        )
    if settings.sets_heaps_aside:
        raise InputError(
            "A model that sets heaps aside needs cells too fine to release. The verdicts try every reading of the "
            "heaps in any case, so keep them.",
            Argument("heaps", "keep"),
        )


def with_min_cell(fit: Fitted, min_cell: int) -> Fitted:
    """Whatever is made from the result may leave too. The fit must be complete, as for saving."""
    check_min_cell(min_cell, fit.settings, fit.observed)
    if fit.min_cell is not None:
        if min_cell > fit.min_cell:
            raise InputError(f"These cells are merged for {fit.min_cell} workers already. Start again from the data.")
        return fit

    merges = find_merges(fit.pay, {label: group.pay for label, group in fit.fitted_groups.items()}, min_cell)
    whole = _released(fit, merges.whole, min_cell)
    groups = {
        label: _released(group, merges.groups[label], min_cell)
        for label, group in fit.fitted_groups.items()
        if label in merges.groups
    }
    if len(groups) < len(fit.groups):
        whole = replace(whole, notices=(*whole.notices, warnings.GROUPS_WITHHELD.notice()))

    # Nothing about the rows goes with it: no ledger, linking report, file or column.
    given = fit.dataset
    about = Dataset(whole.observed, given.name, given.source, given.simulated, by=given.by if groups else None)
    return with_groups(whole, groups, about)


def _released(fit: Fitted, edges: Edges, min_cell: int) -> Fitted:
    """A new record on these edges, between which there are at least `min_cell` workers."""
    assert fit.other_estimates is not None
    merged = replace(
        fit.observed,
        edges=fit.observed.edges[edges],
        shares=np.add.reduceat(fit.observed.shares, edges[:-1], axis=1),
        joined=False,
        ledger={},
    )
    notices = [warnings.MERGED.notice(fewest=min_cell)]
    simple = Tables(*(table.round(_DECIMALS) for table in fit.simple_measures))
    others = Tables(*(table.round(_DECIMALS) for table in fit.other_estimates))
    verdicts = fit.verdicts

    # Statistics that set freezes against cuts would give away the smaller of the two, unless both are released.
    if fit.observed.zero_cell is not None and merged.zero_cell is None:
        notices.append(warnings.FEW_AT_ZERO.notice())
        simple = Tables(*(table * nan for table in simple))
        others = Tables(*(table.assign(estimate=nan, low=nan, high=nan, problem=_WITHHELD) for table in others))
        verdicts = _without_plain_counts(fit)

    robustness = fit.robustness
    if robustness is not None:
        robustness = robustness[robustness["topic"] != COUNTERFACTUAL].dropna(subset="nominal")

    return type(fit)(
        **{name: getattr(fit, name) for name in SAFE_AS_THEY_ARE},
        dataset=Dataset(merged),
        pay=pay_without_data(merged, fit.settings),
        correction=Corrected.without_data(fit.error_fit, _corrected(fit, merged), _standard_errors(fit, merged)),
        simple_measures=simple,
        notices=(*notices, *dict.fromkeys(map(_without_details, fit.notices))),
        reached=verdicts,
        other_estimates=others,
        robustness=robustness,
        is_saved=True,
        min_cell=min_cell,
        unmerged_edges=fit.observed.edges,
    )


def _standard_errors(fit: WageFit, merged: Histograms) -> Floats:
    """Of the corrected freezes alone."""
    errors = np.full(merged.shares.shape, nan)
    if merged.zero_cell is not None:
        errors[:, merged.zero_cell] = fit.observed.zero_shares(fit.corrected_errors).round(_DECIMALS)
    return errors


def _corrected(fit: WageFit, merged: Histograms) -> Floats:
    """From the merged cells, since the full data's correction could be undone. Only its freezes are carried over."""
    shares = correct(merged, fit.correction.errors, paper=fit.settings.as_printed)
    if merged.zero_cell is None or fit.error_fit is None:
        return shares
    freezes = fit.observed.zero_shares(fit.corrected).round(_DECIMALS)
    others = np.maximum(1 - shares[:, merged.zero_cell], 1e-12)
    shares *= ((1 - freezes) / others)[:, None]
    shares[:, merged.zero_cell] = freezes
    return shares


def _without_plain_counts(fit: WageFit) -> Verdicts:
    """Where no model fits, a range may end at freezes over freezes and cuts. It then goes on to 1."""

    def widened_in(year: int | None) -> Verdicts:
        verdicts = fit.verdicts.of(year)
        plain_count = simple_measures(fit.observed, shares_judged(fit, year)).nominal
        nominal = _widened(verdicts.nominal, plain_count)
        return replace(verdicts, nominal=nominal, cuts_prevented=_widened(verdicts.cuts_prevented, plain_count))

    return replace(widened_in(None), years={year: widened_in(year) for year in fit.years})


def _widened(verdict: Verdict, plain_count: float) -> Verdict:
    if plain_count == 1 or not np.isclose(verdict.high, plain_count, rtol=1e-9):
        return verdict
    reason = "No model fits closely, so the range reaches the plain count of freezes against cuts, which is withheld."
    status = Status.UNKNOWN if 1 - verdict.low > LOOSE_WIDTH else verdict.status
    return replace(verdict, high=1.0, status=status, reason=reason)


def _without_details(notice: Notice) -> Notice:
    if notice.kind.safe:
        return notice
    text = f"The fit warns: “{notice.kind.brief}”. The details quote the data, so are shown only without merging."
    return replace(notice, text=text, remedy=())
