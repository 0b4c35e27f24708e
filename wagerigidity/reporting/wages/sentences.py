"""A fit's source, verdicts and cautions in the words that cards, figures and tables share."""

from math import isfinite

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.notices import Kind, bearing_on, briefs_of
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.verdicts.result import Status, Verdict, Verdicts
from wagerigidity.reporting.captions import sentence
from wagerigidity.reporting.words import number, percent, span

_SHORT_TITLES = {"nominal": "n", "real": "r", "cuts_prevented": "cuts prevented"}
_METHODS = {"default": "Method after", "paper": "Method as printed in", "uncorrected": "Rigidity model of"}


def sample(fit: WageFit, shown: Evaluation) -> str:
    size = shown.cells.size_in_words("earnings" if fit.settings.month_weights else "wage")
    return f"{fit.dataset.name}: {size}{shown.cells.when}."


def source(fit: WageFit) -> str:
    dataset = fit.dataset
    text = dataset.source or dataset.name
    if dataset.simulated and "Simulated" not in text:
        text = f"Simulated data, {text}"
    return f"Source: {sentence(text)}{_noted(fit, warnings.MERGED)}"


def short_source(fit: WageFit, with_credit: bool) -> str:
    credit = f" Source: {sentence(fit.dataset.source)}" if with_credit and fit.dataset.source else ""
    return f"{fit.dataset.label}.{credit}{_noted(fit, warnings.MERGED)}"


def method(fit: WageFit) -> str:
    over = f" Changes are over {fit.observed.span} years." if fit.observed.span > 1 else ""
    inflation = _noted(fit, warnings.COUNTRY_INFLATION)
    return f"{source(fit)}{over}{inflation} {_METHODS[fit.settings.method]} Dickens and Goette (2005)."


def _noted(fit: WageFit, kind: Kind) -> str:
    return "".join(f" {notice.text}" for notice in fit.notices if notice.kind == kind)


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


def with_status(verdict: Verdict) -> str:
    return f"{in_words(verdict)}, {verdict.status}"


def with_interval(interval: Interval) -> str:
    if not isfinite(interval.low):
        return percent(interval.estimate)
    digits = int(round(100 * interval.low) == round(100 * interval.high) and interval.low != interval.high)
    ends = f"{number(100 * interval.low, digits)}, {number(100 * interval.high, digits)}"
    return f"{percent(interval.estimate, digits)} [{ends}]"


def flags(fit: WageFit, about: str, year: int | None) -> list[str]:
    """What bears on a number, most serious first. The one model's own troubles are left to the list of cautions."""
    return briefs_of(bearing_on(about, fit.notices, year))


def statistics_in_words(fit: WageFit) -> list[list[str]]:
    """The title and value of each of the record's statistics that these data define."""
    rows = []
    for _, title, value in fit.statistics:
        if isinstance(value, Interval):
            rows.append([title, str(value)])
        elif isfinite(value):
            rows.append([title, f"{value:.3g}"])
    return rows
