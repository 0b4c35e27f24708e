"""An analysis that may leave a secure room: the full data's estimates, with nothing that counts few workers.

docs/secure-room.md tells a disclosure officer what this promises. Keep the two in step.
"""

from dataclasses import replace
from numbers import Integral

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, Note
from wagerigidity.estimation.wages.checks.robustness import COUNTERFACTUAL
from wagerigidity.estimation.wages.checks.simple import simple_measures
from wagerigidity.estimation.wages.checks.verdicts.judging import shares_judged
from wagerigidity.estimation.wages.checks.verdicts.ranges import LOOSE_WIDTH
from wagerigidity.estimation.wages.checks.verdicts.result import Status, Verdict, Verdicts
from wagerigidity.estimation.wages.checks.verdicts.seriousness import is_about_one_model
from wagerigidity.estimation.wages.error.correction import correct
from wagerigidity.estimation.wages.result import Measured
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.saved.analysis import Analysis
from wagerigidity.estimation.wages.saved.merging import Edges
from wagerigidity.estimation.wages.settings import Settings

MERGED = "merged"
"""The code of the note that every such analysis carries."""
FEW_AT_ZERO = Note(
    code="few_at_zero",
    about=("data",),
    brief="freezes share a cell",
    text="Some year has too few cuts, freezes or raises to count, so freezes share a cell and the simple measures are "
    "withheld. The model is fitted to those few, so its estimates imply their number, often to within one worker.",
)

_DECIMALS = 3
_WITHHELD = "Withheld, since it would give the exact number of cuts or freezes."
_HARMLESS_NOTES = {
    *("simulated", "averages", "span", "old_moments", "few_changes", "copied", "all_copied"),
    *("deflated", "rounded_logs", "maybe_logs", "no_spike", "no_zero_cell", "spike_beside_zero", "no_cuts"),
    *("no_inflation", "country_inflation", "inflation_unit", "inflation_above_median", "inflation_near_zero"),
    *("uncorrected", "error_given", "error_borrowed", "error_bound", "error_loose", "error_rejected"),
    *("error_unsettled", "persistent_errors", "beyond_the_grid", "functional_form", "breaks"),
}
"""Those that quote no count, share of workers or text from the data. Any other loses its details."""


def check_min_cell(min_cell: int, settings: Settings, observed: Histograms) -> None:
    if not isinstance(min_cell, Integral) or min_cell < 2:
        raise InputError(f"The fewest workers in a cell must be a whole number from 2 up, such as 10, not {min_cell}.")
    if not observed.sized:
        raise InputError("Shares alone do not show how many workers a cell has. Give the sample size (--sample-size).")
    if settings.sets_heaps_aside:
        raise InputError(
            "A model that sets heaps aside needs cells too fine to release. Keep the heaps (--heaps keep): the "
            "verdicts try every reading of them in any case."
        )


def released(analysis: Analysis, edges: Edges, min_cell: int) -> Analysis:
    """On these edges, between which there are at least `min_cell` workers."""
    observed = replace(
        analysis.observed,
        edges=analysis.observed.edges[edges],
        shares=np.add.reduceat(analysis.observed.shares, edges[:-1], axis=1),
        joined=False,
        ledger={},
    )
    # Statistics that set freezes against cuts would give away the smaller of the two, unless both are released.
    shows_freezes = observed.zero_cell is not None
    hides_freezes = analysis.observed.zero_cell is not None and not shows_freezes
    measured = _withheld(analysis.measured) if hides_freezes else _rounded(analysis.measured)
    robustness = analysis.robustness
    if robustness is not None:
        robustness = robustness[robustness["topic"] != COUNTERFACTUAL].dropna(subset="nominal")

    errors = np.full(observed.shares.shape, np.nan)
    if shows_freezes:
        errors[:, observed.zero_cell] = analysis.observed.zero_shares(analysis.corrected_errors).round(_DECIMALS)
    return replace(
        analysis,
        observed=observed,
        corrected=_corrected(analysis, observed),
        corrected_errors=errors,
        measured=replace(measured, unmerged_edges=analysis.observed.edges),
        moment_check=None,
        notes=(*_about_merging(min_cell, hides_freezes), *dict.fromkeys(map(_without_details, analysis.notes))),
        verdicts=_without_plain_counts(analysis) if hides_freezes else analysis.verdicts,
        robustness=robustness,
    )


def _corrected(analysis: Analysis, merged: Histograms) -> Floats:
    """From the merged cells, since the full data's correction could be undone. Only its freezes are carried over."""
    shares = correct(merged, analysis.errors, paper=analysis.settings.as_printed)
    if merged.zero_cell is None or analysis.error_fit is None:
        return shares
    freezes = analysis.observed.zero_shares(analysis.corrected).round(_DECIMALS)
    others = np.maximum(1 - shares[:, merged.zero_cell], 1e-12)
    shares *= ((1 - freezes) / others)[:, None]
    shares[:, merged.zero_cell] = freezes
    return shares


def _rounded(measured: Measured) -> Measured:
    return replace(
        measured,
        simple={corrected: table.round(_DECIMALS) for corrected, table in measured.simple.items()},
        alternatives={corrected: table.round(_DECIMALS) for corrected, table in measured.alternatives.items()},
    )


def _withheld(measured: Measured) -> Measured:
    def blank(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(estimate=np.nan, low=np.nan, high=np.nan, problem=_WITHHELD)

    return replace(
        measured,
        simple={corrected: table * np.nan for corrected, table in measured.simple.items()},
        alternatives={corrected: blank(table) for corrected, table in measured.alternatives.items()},
    )


def _without_plain_counts(analysis: Analysis) -> Verdicts:
    """Where no model fits, a range may end at freezes over freezes and cuts. It then goes on to 1."""
    fit = analysis.estimates()

    def widened_in(year: int | None) -> Verdicts:
        verdicts = analysis.verdicts.of(year)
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


def _without_details(note: Note) -> Note:
    if note.code in _HARMLESS_NOTES or is_about_one_model(note):
        return note
    text = f"The fit warns: “{note.brief}”. The details quote the data, so are shown only without merging."
    return replace(note, text=text)


def _about_merging(min_cell: int, hides_freezes: bool) -> list[Note]:
    text = f"Cells are merged to hold at least {min_cell} workers a year; estimates are from the full data."
    merged = Note(MERGED, about=("data",), brief="cells merged", text=text)
    return [merged, FEW_AT_ZERO] if hides_freezes else [merged]
