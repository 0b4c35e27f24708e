"""How much each warning weighs on a verdict."""

from collections.abc import Sequence

from wagerigidity.estimation.common import Note

FATAL = {
    "rounded_logs": "The wages are logs rounded to two decimals, so every zero may be rounding.",
    "all_copied": "Nearly every wage repeats the year before's, so the wages look copied.",
    "deflated": "The wages look deflated, and rigidity shows only in nominal wages.",
    "like_earnings": "These look like earnings, not wage rates, and earnings hide freezes.",
}
"""Warnings that leave no estimate, with the reason that the verdict gives."""

UNCHECKED = {
    "averages": "these are firms' averages, not workers' own changes",
    "no_size": "the sample size is unknown",
    "earnings": "the column's name suggests earnings, not wage rates",
    "maybe_logs": "the wages may be logs",
    "maybe_deflated": "the column's name suggests real wages, not nominal ones",
    "codes": "top codes or missing codes were kept",
    "no_spike": "wages with no spike at zero may be deflated or be earnings",
    "functional_form": "rests on the month weights, and on hours being steady",
    "no_inflation": "no inflation rate was given",
    "outliers": "many changes were beyond the trimming limits",
    "beyond_the_grid": "many raises are too large for the correction of errors",
    "inflation_above_median": "inflation is above the median change, where r rests on the assumed shape alone",
    "persistent_errors": "errors seem to persist, and no correction for that can be checked",
    "old_moments": "this moments file is too old to show heaps, rounding or errors that persist",
}
"""Warnings of what the range cannot cover, which keep a verdict from being firm."""

_ABOUT_THE_DATA = (
    "span",
    "unlinked",
    "all_round",
    "rounding",
    "heaps",
    "spike_beside_zero",
    "duplicates",
    "movers",
    "copied",
    "no_cuts",
    "no_zero_cell",
    "inflation_near_zero",
    "error_rejected",
    "breaks",
    "uncorrected",
)
_MOST_SERIOUS_FIRST = (*FATAL, *UNCHECKED, *_ABOUT_THE_DATA)


def most_serious_first(notes: Sequence[Note]) -> list[Note]:
    def rank(note: Note) -> int:
        return _MOST_SERIOUS_FIRST.index(note.code) if note.code in _MOST_SERIOUS_FIRST else len(_MOST_SERIOUS_FIRST)

    return sorted(notes, key=rank)


def bearing_on(measure: str, notes: Sequence[Note], year: int | None) -> list[Note]:
    """What bears on n bears on the cuts prevented too, and so does what bears on r."""
    subjects = {"nominal", "real"} if measure == "cuts_prevented" else {measure}
    relevant = [note for note in notes if subjects & set(note.about) and not is_about_one_model(note)]
    return most_serious_first([note for note in relevant if note.concerns(year)])


def is_about_one_model(note: Note) -> bool:
    """Whether it concerns only the model that the settings chose, and so not the verdicts."""
    return "model" in note.about


def folded_cautions(notes: Sequence[Note], year: int | None, order: Sequence[str]) -> dict[str, list[Note]]:
    """Each warning once, under the first of these measures that it bears on."""
    folded: dict[str, list[Note]] = {}
    left = list(notes)
    for measure in order:
        folded[measure] = bearing_on(measure, left, year)
        left = [note for note in left if note not in folded[measure]]
    return folded
