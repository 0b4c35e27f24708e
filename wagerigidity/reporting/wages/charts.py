"""The figures with their words, for cards and for `Fit.plot`."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache, partial
from math import ceil, isfinite

import pandas as pd

from wagerigidity.estimation.common import InputError, list_years, records
from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import fit_upper_tail
from wagerigidity.estimation.wages.evaluation import Evaluation, evaluate
from wagerigidity.estimation.wages.result import WageFit, check_is_fit
from wagerigidity.estimation.wages.verdicts.difference import verdict_difference
from wagerigidity.estimation.wages.verdicts.result import TITLES, Verdicts
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.reporter import Charts
from wagerigidity.reporting.theme import MEASURES, Figure, rule, safe
from wagerigidity.reporting.wages import sentences
from wagerigidity.reporting.wages.figures import distributions as distribution_figures
from wagerigidity.reporting.wages.figures import estimates as estimate_figures
from wagerigidity.reporting.wages.figures import lead as lead_figure
from wagerigidity.reporting.wages.figures.canvas import Canvas
from wagerigidity.reporting.wages.figures.lead import LAYERS, USUAL_LAYERS
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import percent

_DIFFERENT_SPANS = "A and B cannot be compared: their changes are over different numbers of years"


def of_fit(fit: WageFit) -> Charts:
    """Those that this fit has, under their names."""
    source = sentences.source(fit)

    def evaluated(draw: Callable[[Evaluation, Evaluation, str], Chart]) -> Callable[..., Chart]:
        def at(year: int | None = None, **changes: float) -> Chart:
            chart = draw(evaluate(fit, year, changes), evaluate(fit, year), source)
            return replace(chart, title=chart.title + _in_brackets(year, changes))

        return at

    def models_in(year: int | None = None) -> Chart:
        return models(_verdicts_in(fit, year), source)

    charts: dict[str, Callable[..., Chart]] = {"distributions": partial(_distributions, fit)}
    if len(fit.years) > 1:
        charts["years"] = partial(over_years, fit, source)
        charts["every-year"] = partial(every_year, fit, source)
    if fit.fitted_groups:
        charts["groups"] = partial(groups, fit, source)
    if not fit.verdicts.models.empty:
        charts["models"] = models_in
    if fit.observed.sized:
        charts["residuals"] = evaluated(residuals)
    if fit.settings.month_weights:
        charts["implied-wages"] = evaluated(implied_wages)
    if has_simple(fit):
        charts["simple"] = partial(simple, fit, source)
    if has_shape(fit):
        charts["shape"] = partial(shape, fit, source)
    if fit.robustness is not None:
        charts["robustness"] = partial(robustness, fit.robustness, source)
    return charts


def _distributions(
    fit: WageFit,
    year: int | None = None,
    layers: Collection[str] | None = None,
    versus: WageFit | None = None,
    **changes: float,
) -> Chart:
    verdicts = _verdicts_in(fit, year)
    if versus is not None:
        if changes or layers:
            raise InputError("A comparison shows observed changes alone. Leave out the layers and parameters.")
        _verdicts_in(check_is_fit(versus), year)
        sides = (FitView(fit, year=year), FitView(versus, year=year))
        chart = comparison(*sides)
        return replace(chart, explanation=f"{chart.explanation} {both_verdicts(*sides)}")

    if layers is None:
        layers = [*USUAL_LAYERS, "fitted"] if changes else USUAL_LAYERS
    if not set(layers) <= set(LAYERS):
        raise InputError(f"Give the layers as a list of some of these: {', '.join(LAYERS)}.")
    view = FitView(fit, year=year, changes=changes)
    locked = [name for name in MEASURES if name in fit.settings.locks]
    title = verdicts.headline
    if changes:
        title = f"The model with your settings{_in_brackets(None, changes)}"
    elif locked:
        title = f"The model with {' and '.join(locked)} rigidity locked, not estimated"
    return Chart(
        name="distributions",
        title=title,
        explanation=f"{sentences.sample(fit, view.shown)} {sentences.caveat(verdicts)}",
        figure=lead(view, layers),
        source=sentences.method(fit),
        height=400,
    )


def _verdicts_in(fit: WageFit, year: int | None) -> Verdicts:
    fit.rows(year)  # Refuses a year that has no changes.
    return fit.verdicts.of(year)


def _in_brackets(year: int | None, changes: dict[str, float]) -> str:
    parts = [str(year)] if year else []
    parts += [f"{name} = {value:g}" for name, value in changes.items()]
    return f" ({', '.join(parts)})" if parts else ""


def lead(view: FitView, layers: Collection[str]) -> Figure:
    canvas = Canvas(view.estimate) if view.year is None else _canvas_of_every_year(view.fit)
    return lead_figure.distributions(view.shown, view.estimate, canvas, layers, view.narrow)


@lru_cache(maxsize=32)
def _canvas_of_every_year(fit: WageFit) -> Canvas:
    """The axes hold still from one year to the next."""
    return Canvas(*(evaluate(fit, year) for year in fit.years))


def over_years(fit: WageFit, source: str) -> Chart:
    return Chart(
        name="years",
        title="Rigidity year by year",
        explanation=f"Each year on its own. {_about_marks(fit)} {_about_periods(fit)}",
        figure=estimate_figures.over_years(fit),
        source=source,
    )


def _about_marks(fit: WageFit) -> str:
    model = fit.settings.model_name
    if fit.reached is None:
        return f"Marks are {model}, with 95% intervals."
    return f"Bars are the verdicts' ranges, and solid marks their estimates if known. Open marks are {model}."


def _about_periods(fit: WageFit) -> str:
    """What the lines or bands behind the yearly estimates stand for."""
    searched = fit.settings.breaks == "search"
    if not fit.rigidity.period.any():
        text = "The dotted lines are that model's pooled estimates."
        if searched:
            text += " A search found no break significant at 5%."
        return text

    periods = []
    found = fit.rigidity.by_period
    for period, nominal, real in zip(fit.years_by_period, found.nominal, found.real):
        years = list_years(range(period[0], period[-1] + 1))
        periods.append(f"{years}: n {sentences.with_interval(nominal)}, r {sentences.with_interval(real)}")
    origin = ", found by a search at 5%" if searched else ""
    return f"Bands are the sub-periods{origin}. {'; '.join(periods)}."


def every_year(fit: WageFit, source: str, columns: int = 3) -> Chart:
    years = fit.years
    columns = 2 if len(years) == 4 else min(columns, len(years))
    return Chart(
        name="every-year",
        title="Every year",
        explanation="The distributions at each year's own estimates, on the same axes.",
        figure=distribution_figures.small_multiples(years, [evaluate(fit, year) for year in years], columns),
        source=source,
        height=80 + 180 * ceil(len(years) / columns),
    )


def groups(whole: WageFit, source: str) -> Chart:
    fits = {"Everyone": whole}
    remarks = [f"{label}: {why}" for label, why in whole.groups.items() if isinstance(why, str)]
    for label, fit in whole.fitted_groups.items():
        # A group that is itself called Everyone must not replace the whole sample.
        fits["Everyone " if label == "Everyone" else label] = fit
        if briefs := dict.fromkeys(sentences.flags(fit, "nominal", None) + sentences.flags(fit, "real", None)):
            remarks.append(f"{label}: {', '.join(briefs)}.")
    return Chart(
        name="groups",
        title=f"Rigidity by {whole.dataset.by}",
        explanation=f"All years pooled. {_about_marks(whole)} Each group has its own error correction.",
        figure=estimate_figures.by_group(fits),
        source=" ".join([source, *remarks]),
        height=90 + 46 * len(fits),
    )


def comparison(first: FitView, second: FitView) -> Chart:
    samples = {name: side.estimate for name, side in zip(lettered(first, second), (first, second))}
    same_span = first.fit.observed.span == second.fit.observed.span
    return Chart(
        name="comparison",
        title=_finding(_verdicts_of(first), _verdicts_of(second)) if same_span else _DIFFERENT_SPANS,
        explanation="The observed changes, before any correction for error.",
        figure=distribution_figures.overlaid(samples),
        source=" ".join(dict.fromkeys([sentences.source(first.fit), sentences.source(second.fit)])),
        height=340,
    )


def lettered(first: FitView, second: FitView) -> list[str]:
    return [f"A: {_label(first)}", f"B: {_label(second)}"]


def _label(side: FitView) -> str:
    return side.dataset.label + (f", {side.year}" if side.year else "")


def _verdicts_of(side: FitView) -> Verdicts:
    return side.fit.verdicts.of(side.year)


def both_verdicts(first: FitView, second: FitView) -> str:
    of_first = sentences.verdicts_in_a_line(_verdicts_of(first))
    return f"Verdicts for A: {of_first}. For B: {sentences.verdicts_in_a_line(_verdicts_of(second))}."


def _finding(first: Verdicts, second: Verdicts) -> str:
    """The first measure on which the verdicts' ranges do not meet, if there is one."""
    for name, title in TITLES.items():
        gap = verdict_difference(first[name], second[name])
        if (gap.low > 0 or gap.high < 0) and isfinite(gap.estimate):
            return f"{title}: {'higher' if gap.low > 0 else 'lower'} in A than in B"
    return "The verdicts cannot tell A's rigidity from B's"


def models(verdicts: Verdicts, source: str) -> Chart:
    if verdicts.models.empty:
        raise InputError(f"No model was tried. {verdicts.nominal.reason}")
    figure = estimate_figures.every_model(verdicts)
    return Chart(
        name="models",
        title="n and r under every model tried",
        explanation=(
            "Solid marks are the models that fit about as well as any; the shaded ranges cover their intervals. "
            "“Unreviewed” lets some wages go without a review. χ²/df is near 1 if a model is right."
        ),
        figure=figure,
        source=f"{source} ★ marks the best-supported model.",
        height=figure["layout"]["height"],
    )


def residuals(shown: Evaluation, estimate: Evaluation, source: str) -> Chart:
    return Chart(
        name="residuals",
        title="Where the model misses",
        explanation="Observed less predicted shares. If the model is right, 19 in 20 lie within the dotted lines.",
        figure=distribution_figures.residuals(shown, estimate),
        source=source,
    )


def implied_wages(shown: Evaluation, estimate: Evaluation, source: str) -> Chart:
    return Chart(
        name="implied-wages",
        title="The wage changes behind these earnings",
        explanation=(
            "A year's earnings mix two wage rates, so they stand still only after two freezes running. These are the "
            "changes in wage rates that the model implies. The checks show how n and r move with the month weights."
        ),
        figure=distribution_figures.implied_wages(shown, estimate),
        source=source,
    )


def has_simple(fit: WageFit) -> bool:
    """They need wage rates, and are withheld where freezes had to share a cell."""
    is_withheld = fit.min_cell is not None and fit.observed.zero_cell is None
    return not (fit.settings.month_weights or is_withheld)


def simple(fit: WageFit, source: str) -> Chart:
    return Chart(
        name="simple",
        title="Simple measures beside the model",
        explanation=(
            "Simple n is freezes over freezes and cuts. Simple r compares the shares below expected inflation and as "
            "far above the median; it is missing where inflation is unknown or above the median."
        ),
        figure=estimate_figures.simple_against_model(fit),
        source=f"{source} Simple measures of Dickens et al. (2007); the CSV adds their 2006 variant of r.",
        height=360,
    )


def has_shape(fit: WageFit) -> bool:
    """Merged cells have lost the tail that tells the shapes apart."""
    return not fit.settings.month_weights and fit.min_cell is None


def shape(fit: WageFit, source: str, year: int | None = None) -> Chart:
    # The shapes are fitted to a single year: the last, unless one is chosen.
    if year is None and len(fit.years) > 1:
        year = fit.years[-1]
    shown = evaluate(fit, year)
    fits = fit_upper_tail(shown.cells, shown.observed, float(shown.cells.effective.sum()))
    tests = f" Weibull: {fits.weibull_test}. Normal: {fits.normal_test}." if shown.cells.sized else ""
    return Chart(
        name="shape",
        title="Why a Weibull, not a normal curve" + _in_brackets(year, {}),
        explanation=f"Both are fitted to the raises above the median, which rigidity leaves alone.{tests}",
        figure=distribution_figures.upper_tail(shown, fits),
        source=f"{source} After Dickens et al. (2006), Appendix A.",
        height=360,
    )


def robustness(checks: pd.DataFrame, source: str) -> Chart:
    """The first row of `checks` holds the choices on view."""
    done = checks[checks["nominal"].notna()]
    names = [_check_name(*row) for row in done[["topic", "choice", "misfit"]].to_numpy()]
    baselines = [rule(100 * done[name].iloc[0], colour=marker.colour) for name, marker in MEASURES.items()]
    failures = [f"{row['choice'].capitalize()}: {row['problem']}" for row in records(checks) if row["problem"]]

    def spread(name: str) -> str:
        return f"from {percent(done[name].min())} to {percent(done[name].max())}"

    return Chart(
        name="robustness",
        title=f"Across these choices: n {spread('nominal')} and r {spread('real')}",
        explanation=(
            "With 95% intervals. χ²/df is near 1 if the model is right; give less weight to rows where it is larger."
        ),
        figure=estimate_figures.side_by_side(done, names, shapes=baselines),
        source=" ".join([source, *failures]),
        height=90 + 44 * len(done),
    )


def _check_name(topic: str, choice: str, misfit: float) -> str:
    name = f"<b>{safe(topic)}</b><br>{safe(choice)}"
    return f"{name}, χ²/df {misfit:.1f}" if isfinite(misfit) else name
