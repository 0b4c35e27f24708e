"""The page's figures with their words, for its cards and for the results' `plot`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil

import pandas as pd

from wagerigidity.data.countries.published import INSTITUTIONS, PAPER_2006, PAPER_2007, bundled, institution_rows
from wagerigidity.estimation.common import InputError, records
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.countries.consequences import Consequences
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.countries import figures, policy_figures
from wagerigidity.reporting.countries.figures import Pair, Pixels
from wagerigidity.reporting.reporter import Charts
from wagerigidity.reporting.theme import MEASURES, axis, safe
from wagerigidity.reporting.words import number, p_value, percent, with_error

MOST_GROUPS = 4
GROUPS = {
    "all_workers": "All stayers",
    "hourly_workers": "Hourly",
    "non_hourly_workers": "Salaried",
    "less_than_high_school": "No high school",
    "high_school": "High school",
    "some_college": "Some college",
    "college": "College",
    "construction": "Construction",
    "finance": "Finance",
    "manufacturing": "Manufacturing",
}
"""Of US workers."""
_MEANINGS = {
    "nominal": "The share of pay cuts that become freezes",
    "real": "The share of workers protected from inflation",
}


def of_comparison(comparison: Comparison) -> Charts:
    def ranking_of(measure: str = "nominal") -> Chart:
        return ranking(comparison, usual_pair(comparison, measure).measure)

    def institution_of(measure: str = "real", institution: str | None = None) -> Chart:
        pair = usual_pair(comparison, measure, institution)
        found = comparison.association(*pair)
        chart = scatter(comparison, pair, width=640)
        finding = f"Correlation {number(found.pearson)} ({p_value(found.pearson_p)}, {found.count} points)."
        return replace(chart, explanation=f"{finding} {chart.explanation}")

    return {
        "ranking": ranking_of,
        "institution": institution_of,
        "institutions": lambda: grid(comparison, chosen=None, columns=3),
    }


def usual_pair(comparison: Comparison, measure: str = "real", institution: str | None = None) -> Pair:
    if measure not in MEASURES:
        raise InputError(f"There is no measure {measure!r}. Choose from: {', '.join(MEASURES)}.")
    if institution is not None and institution not in comparison.labels:
        raise InputError(f"There is no institution {institution!r}. Choose from: {', '.join(comparison.labels)}.")
    return Pair(measure, institution or next(iter(comparison.labels)))


def source_of(comparison: Comparison) -> str:
    how = "as pooled where your table says, and else " if comparison.corrected else ""
    own = f" Stripes and stars are {_own(comparison)}, {how}averaged over their years." if _own(comparison) else ""
    if comparison.corrected:
        return f"Error-corrected estimates: the only four printed in {PAPER_2006}.{own}"
    return f"Simple measures, not corrected for error: {PAPER_2007}, read from its Figure 3 (±0.3 points).{own}"


def _brief_source(comparison: Comparison) -> str:
    own = f" Stars are {_own(comparison)}." if _own(comparison) else ""
    kind = f"error-corrected, {PAPER_2006}" if comparison.corrected else f"simple measures, {PAPER_2007}"
    return f"Rigidity: {kind}.{own}"


def _own(comparison: Comparison) -> str:
    """Empty if there are no own results."""
    simulated = ", some or all simulated" if comparison.marks["simulated"].any() else ""
    return f"your results{simulated}" if comparison.points["own"].any() else ""


def ranking(comparison: Comparison, measure: str, country: str = "", narrow: bool = False) -> Chart:
    values = comparison.points.loc[~comparison.points["own"], measure].dropna()
    lowest = f"{percent(values.min())} in {values.idxmin()}"
    highest = f"{percent(values.max())} in {values.idxmax()}"
    kind = "Error-corrected estimates" if comparison.corrected else "Simple measures"
    figure = figures.ranking(comparison, measure, country, narrow)
    return Chart(
        name="ranking",
        title=f"{_MEANINGS[measure]} runs from {lowest} to {highest}",
        explanation=f"{kind} of {measure} rigidity among stayers, 1970–2003, with no intervals.",
        figure=figure,
        source=source_of(comparison),
        height=max(60 + 23 * len(figure["data"][0]["y"]), 240),
    )


def scatter(comparison: Comparison, pair: Pair, width: int) -> Chart:
    """`width` is roughly the plot's, in pixels."""
    label = comparison.labels[pair.institution]
    figure = figures.labelled_scatter(
        comparison,
        x=comparison.institutions[pair.institution],
        x_axis=axis(safe(label)),
        measure=pair.measure,
        pixels=Pixels(width, height=350),
    )
    return Chart(
        name="institution",
        title=f"{MEASURES[pair.measure].label} against {label[0].lower()}{label[1:]}",
        explanation="The band is the line's 95% interval.",
        figure=figure,
        source=f"{_brief_source(comparison)} Institution: {_institution_source(comparison.source, pair.institution)}.",
        height=410,
    )


def _institution_source(source: str, institution: str) -> str:
    if source not in INSTITUTIONS:
        return "your table, averaged over the years of each country's wage data"
    cited = institution_rows(INSTITUTIONS[source][institution])["source"].iloc[0]
    if institution == "indexation":
        cited += "; Switzerland is left out, as in the paper"
    return cited


def grid(comparison: Comparison, chosen: Pair | None, columns: int = 4) -> Chart:
    rows = ceil(len(MEASURES) * len(comparison.labels) / columns)
    return Chart(
        name="institutions",
        title="Every institution",
        explanation="Pearson correlations with n and r.",
        figure=figures.institution_grid(comparison, columns, chosen),
        source=source_of(comparison),
        height=30 + 205 * rows,
    )


def of_consequences(found: Consequences) -> Charts:
    """Those that these dataset-years allow."""
    charts: dict[str, Callable[..., Chart]] = {}
    if not _smoothed_rows(found).empty:
        charts["smoothed"] = partial(smoothed, found)
    charts["dispersion"] = partial(dispersion, found)
    if not found.residuals.empty:
        charts["mean-residuals"] = partial(mean_residuals, found)
    return charts


def _smoothed_rows(found: Consequences) -> pd.DataFrame:
    return found.data.dropna(subset=["smoothed_nominal", "smoothed_real"], how="all")


def smoothed(found: Consequences, columns: int = 4) -> Chart:
    data = _smoothed_rows(found)
    count = data["dataset"].nunique()
    columns = min(columns, count)
    return Chart(
        name="smoothed",
        title="Smoothed n and r",
        explanation="Marks are each year's fit of one model, and lines their three-year means, from which S is made.",
        figure=policy_figures.smoothed(data, columns),
        source=data_in_words(found),
        height=110 + 130 * ceil(count / columns),
    )


def dispersion(found: Consequences) -> Chart:
    (slope,) = records(found.table[found.table["analysis"] == "dispersion"])
    finding = slope["problem"]
    if not finding:
        finding = f"Within datasets the slope is {with_error(slope['estimate'], slope['standard_error'])}."
    return Chart(
        name="dispersion",
        title="Do wage changes spread out as wages grow faster?",
        explanation=f"The standard deviation of changes against their median. {finding}",
        figure=figures.dispersion(found.data),
        source=f"{data_in_words(found)} After Figure 1 of {PAPER_2006}.",
    )


def mean_residuals(found: Consequences) -> Chart:
    return Chart(
        name="mean-residuals",
        title="Where a normal curve and a Weibull miss, on average",
        explanation=(
            f"Observed shares less each curve's, over {found.residuals['count'].iloc[0]} dataset-years. Both are "
            "fitted above the median, so what the Weibull misses below it is a sign of rigidity."
        ),
        figure=policy_figures.mean_residuals(found.residuals),
        source=f"{data_in_words(found)} After Figure A-2 of {PAPER_2006}.",
        height=340,
    )


def us_freezes(groups: list[str]) -> Chart:
    table = bundled("us-freezes")
    known = table.dropna(subset="all_workers")
    first = known.iloc[0]
    peak = known.iloc[int(known["all_workers"].argmax())]
    left_out = f" Only the first {MOST_GROUPS} groups are drawn." if len(groups) > MOST_GROUPS else ""
    return Chart(
        name="us-freezes",
        title=(
            f"Freezes rose from {first['all_workers']:.0f}% of job stayers in {first['month'][:4]} "
            f"to {peak['all_workers']:.0f}% in {peak['month'][:4]}"
        ),
        explanation=(
            "The share of US workers in the same job whose wage did not change over a year. It is not corrected for "
            f"error.{left_out}"
        ),
        figure=figures.freezes(table, groups[:MOST_GROUPS], GROUPS),
        source=(
            "Federal Reserve Bank of San Francisco (CC BY 4.0); gaps are missing months. Inflation: Bureau of Labor "
            "Statistics."
        ),
        height=340,
    )


def data_in_words(found: Consequences) -> str:
    datasets = list(found.data["dataset"].unique())
    more = f" and {len(datasets) - 4} more" if len(datasets) > 4 else ""
    simulated = " Some or all are simulated." if found.simulated else ""
    return f"Data: {'; '.join(datasets[:4])}{more}.{simulated}"
