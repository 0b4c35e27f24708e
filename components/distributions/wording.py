"""A fit's source, verdicts and cautions in the words that cards, figures and tables share. No Dash is needed."""

from math import isfinite

from wagerigidity.components.ui.captions import sentence
from wagerigidity.components.ui.words import number, percent, span, without_flags
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.wages.checks.verdicts.result import Status, Verdict, Verdicts
from wagerigidity.estimation.wages.checks.verdicts.seriousness import is_about_one_model, most_serious_first
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.saved.disclosure import MERGED
from wagerigidity.results.wages import Fit

_SHORT_TITLES = {"nominal": "n", "real": "r", "cuts_prevented": "cuts prevented"}
_METHODS = {"default": "Method after", "paper": "Method as printed in", "uncorrected": "Rigidity model of"}


def sample(fit: Fit, shown: Evaluation) -> str:
    size = shown.cells.size_in_words("earnings" if fit.settings.month_weights else "wage")
    return f"{fit.dataset.name}: {size}{shown.cells.when}."


def source(fit: Fit) -> str:
    dataset = fit.dataset
    text = dataset.source or dataset.name
    if dataset.simulated and "Simulated" not in text:
        text = f"Simulated data, {text}"
    return f"Source: {sentence(text)}{_noted(fit, MERGED)}"


def short_source(fit: Fit, with_credit: bool) -> str:
    credit = f" Source: {sentence(fit.dataset.source)}" if with_credit and fit.dataset.source else ""
    return f"{fit.dataset.label}.{credit}{_noted(fit, MERGED)}"


def method(fit: Fit) -> str:
    over = f" Changes are over {fit.observed.span} years." if fit.observed.span > 1 else ""
    inflation = _noted(fit, "country_inflation")
    return f"{source(fit)}{over}{inflation} {_METHODS[fit.settings.method]} Dickens and Goette (2005)."


def _noted(fit: Fit, code: str) -> str:
    return "".join(f" {without_flags(note.text)}" for note in fit.notes if note.code == code)


def caveat(verdicts: Verdicts | None) -> str:
    """The verdicts in a line, which every exported figure carries."""
    if verdicts is None:
        return "From one model alone, not yet checked against others."
    return f"Verdicts: {verdicts_in_a_line(verdicts)}. Curves are from one model alone."


def verdicts_in_a_line(verdicts: Verdicts) -> str:
    return "; ".join(f"{_SHORT_TITLES[name]} {verdict_range(each)} ({each.status})" for name, each in verdicts.items())


def verdict_range(verdict: Verdict) -> str:
    return span(Interval(verdict.estimate, verdict.low, verdict.high)) if isfinite(verdict.low) else "no range"


def in_words(verdict: Verdict) -> str:
    if verdict.status is Status.UNKNOWN:
        return verdict_range(verdict)
    return f"{percent(verdict.estimate)} ({verdict_range(verdict)})"


def with_interval(interval: Interval) -> str:
    if not isfinite(interval.low):
        return percent(interval.estimate)
    digits = int(round(100 * interval.low) == round(100 * interval.high) and interval.low != interval.high)
    ends = f"{number(100 * interval.low, digits)}, {number(100 * interval.high, digits)}"
    return f"{percent(interval.estimate, digits)} [{ends}]"


def flags(fit: Fit, about: str, year: int | None) -> list[str]:
    """What bears on a number, most serious first. The one model's own troubles are left to the list of cautions."""
    notes = [note for note in most_serious_first(fit.notes) if about in note.about and note.concerns(year)]
    return list(dict.fromkeys(note.brief for note in notes if not is_about_one_model(note)))
