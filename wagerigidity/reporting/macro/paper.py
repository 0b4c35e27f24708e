"""The tables that set our estimates beside the paper's."""

import numpy as np

from wagerigidity.data.macro.published import PAPER, WITH_FUNDS_RATE, PrintedFit
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.macro.model import NAMES, TITLES
from wagerigidity.estimation.macro.paths import SERIES
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, table
from wagerigidity.reporting.macro import figures
from wagerigidity.reporting.macro.charts import printed_for
from wagerigidity.reporting.words import number, p_value

SHORT_NOTE = "* At a bound. Correlations are one step ahead, and recursive in brackets."
_HEADER = ["", "Here", "95% interval", "Resampled s.d.", "Draws at a bound", "Paper", "Paper's s.e."]


def estimates_card(fit: MacroFit | str, paper: PrintedFit) -> Block:
    """`fit` may be the reason why there is none."""
    title = f"Table {paper.table}: estimates"
    if paper is WITH_FUNDS_RATE:
        title += " with the funds rate"
    if isinstance(fit, str):
        return card(title, lede=f"No estimate. {fit}", wide=True)
    header, *rows = estimate_rows(fit, paper)
    shown = table(["Quantity", *header[1:]], rows, title)
    samples = f"Here {fit.sample}; in {PAPER}, {paper.sample}."
    note = (
        f"{SHORT_NOTE} Wald test, less the estimated parameters: {fit.wald.test}. Q is computed as in the paper, and "
        "varies by about 4 with the random draws."
    )
    return card(title, shown, lede=samples, note=note, wide=True, id=f"card-table-{paper.table}")


def estimate_rows(fit: MacroFit, paper: PrintedFit) -> list[list[str]]:
    """The table of estimates as text, header first."""
    wald = fit.wald.q
    test = _statistic_row(
        label=f"Q over {wald.df:.0f} restrictions",
        here=f"{wald.statistic:.1f}, {p_value(wald.p_value)}",
        printed=f"{paper.q}, {p_value(paper.p_value)}",
    )
    return [_HEADER, *_parameter_rows(fit, paper), *_correlation_rows(fit, paper), test]


def _parameter_rows(fit: MacroFit, paper: PrintedFit) -> list[list[str]]:
    rows = []
    for (name, ours), printed, printed_error in zip(fit.table().iterrows(), paper.estimates, paper.standard_errors):
        row = [
            TITLES[str(name)],
            number(ours["estimate"], 4) + _mark(fit, str(name)),
            f"{number(ours['low'], 3)} to {number(ours['high'], 3)}",
            number(ours["standard_deviation"], 3),
            f"{ours['share_at_bound']:.0%}",
            number(printed, 4),
            number(printed_error, 3),
        ]
        rows.append(row)
    return rows


def _mark(fit: MacroFit, parameter: str) -> str:
    if parameter in fit.locks:
        return " (locked)"
    at_bound = any(notice.kind == warnings.PARAMETER_BOUND and parameter in notice.parameters for notice in fit.notices)
    return "*" if at_bound else ""


def _correlation_rows(fit: MacroFit, paper: PrintedFit) -> list[list[str]]:
    correlations = fit.evaluate().correlations().to_numpy(float)
    return [
        _statistic_row(
            label=f"Correlation, {figures.title(series).lower()}",
            here=f"{number(one_step, 3)} ({number(recursive, 3)})",
            printed=number(printed, 3),
        )
        for series, (one_step, recursive), printed in zip(SERIES, correlations, paper.correlations)
    ]


def _statistic_row(label: str, here: str, printed: str) -> list[str]:
    """A row that leaves the columns of uncertainty empty."""
    return [label, here, "", "", "", printed, ""]


def durations_card(fit: MacroFit) -> Block:
    paper = printed_for(fit)
    published = np.array(paper.estimates)
    rows = []
    for calibration, printed in paper.prices.items():
        here = calibration.months(fit.estimate).prices
        recomputed = calibration.months(published).prices
        label = f"Prices, ω = {calibration.omega:g}, markup {calibration.price_markup:g}"
        rows.append([label, _months(here), number(printed, 1), _months(recomputed)])
    for calibration, printed in paper.wages.items():
        here = calibration.months(fit.estimate).wages
        recomputed = calibration.months(published).wages
        label = f"Wages, σ = {calibration.sigma:g}, markup {calibration.wage_markup:g}"
        rows.append([label, _months(here), number(printed, 1), _months(recomputed)])

    text = "The last column applies the paper's formula to its own estimates, which does not quite give what it prints."
    title = f"Table {3 if paper is WITH_FUNDS_RATE else 2}: months between changes"
    return card(title, table(["Assumptions", "Here", "Printed", "Recomputed"], rows, "Durations"), lede=text, wide=True)


def _months(value: Floats) -> str:
    return number(float(value), 1) if np.isfinite(value) else "undefined"


def differences_card(fit: MacroFit) -> Block:
    paper = printed_for(fit)
    intervals = fit.parameters.values()
    inside = sum(interval.low <= printed <= interval.high for interval, printed in zip(intervals, paper.estimates))
    printed_error = paper.standard_errors[NAMES.index("zeta")]
    resampled_error = fit.table()["standard_deviation"]["zeta"]
    points = [
        f"{inside} of the paper's 7 estimates lie within the intervals here. Its standard errors do not come back: "
        f"for ζ it prints {printed_error}, where resampling gives {resampled_error:.3f}.",
        "The series have been revised since the paper, and revisions alone move β, ρp and ηh visibly.",
        "The paper does not say exactly how it built its variables. The default recipe was picked from 24 tried, after "
        "seeing their results, so agreement with the paper is no independent confirmation.",
        "The paper calls its paths recursive, but its correlations are nearer to the one-step ones.",
        "Its p-values count every restriction as a degree of freedom. Less the seven parameters, Table 1's is 0.023.",
    ]
    return card("Why the numbers differ from the paper's", html.Ul([html.Li(point) for point in points]), wide=True)
