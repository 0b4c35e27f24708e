"""The data behind a fit: their error, what became of a file's lines, and counts by cell."""

from collections.abc import Mapping

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import UNDATED
from wagerigidity.estimation.notices import kinds_of
from wagerigidity.estimation.wages.error.model import ERROR_PROBABILITY, ERROR_SHAPE, SHARE_ERROR_FREE
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import ZERO, Histograms
from wagerigidity.estimation.wages.sample.ledger import labelled
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, card, table
from wagerigidity.reporting.wages.sentences import statistics_in_words
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.reporting.words import number, percent, span


def ledger_table(ledger: Mapping[str, int], dataset: Dataset) -> Block:
    rows = [[label, f"{count:,}"] for label, count in labelled(ledger, dataset.span).items()]
    rows += [[f"Skipped: {label.lower()}", f"{count:,}"] for label, count in labelled(dataset.skipped).items()]
    return table(["What became of the rows", "Rows"], rows, "Sample ledger") if rows else None


def linking_table(dataset: Dataset) -> Block:
    header = ["Years", "Workers before", "Workers after", "Matched"]
    rows: list[list[Block]] = [
        [f"{link.earlier} to {link.later}", f"{link.workers_earlier:,}", f"{link.workers_later:,}", f"{link.matched:,}"]
        for link in dataset.links
    ]
    if any(link.reason for link in dataset.links):
        header.append("Why so few")
        for row, link in zip(rows, dataset.links):
            row.append(html.Span(link.reason, className="remark"))
    return table(header, rows, "Linking report", text_columns=(0, 4)) if rows else None


def counts_table(cells: Histograms, label: str) -> Block:
    years = ["Changes" if year == UNDATED else str(year) for year in cells.years]
    counts = cells.shares * cells.counts[:, None]
    rows = [
        [_cell_name(cells, cell), *(number(count, 0) for count in by_year)] for cell, by_year in enumerate(counts.T)
    ]
    rows.append(["All", *(number(count, 0) for count in cells.counts)])
    return table(["100 × log change", *years], rows, label)


def _cell_name(cells: Histograms, cell: int) -> str:
    if cell == cells.zero_cell:
        return "Freezes"
    low, high = cells.edges[cell : cell + 2]
    lower_end = {ZERO: "Over 0", -ZERO: "Freezes"}.get(low, f"{100 * low:.3g}")
    upper_end = {ZERO: "0, with freezes", -ZERO: "under 0"}.get(high, f"{100 * high:.3g}")
    return f"{lower_end} to {upper_end}".replace("-", "−").replace("inf", "∞")


def error_card(view: FitView) -> Block:
    error = view.fit.error_fit
    if error is None:
        return None
    model = error.model
    error_free_se, probability_se, shape_se = error.form_standard_errors.values()

    def share_row(label: str, share: float, standard_error: float) -> list[str]:
        return [label, percent(share, 1), percent(standard_error, 1) if standard_error else "–"]

    rows = [
        share_row(SHARE_ERROR_FREE.title, model.share_error_free, error_free_se),
        share_row(ERROR_PROBABILITY.title, model.probability, probability_se),
        [ERROR_SHAPE.title, number(model.shape), number(shape_se) if shape_se else "–"],
        ["Error size, mean of the years", percent(model.scale, 1), "–"],
    ]
    text = "An error raises one year's change and lowers the next, so reversals reveal it."
    if error.test:
        text += f" Changes free of error: {span(error.clean_share)}. Over-identification test: {error.test}."
    shown = table(["Parameter", "Value", "Standard error"], rows, "Error parameters")
    return card("The measurement error", shown, lede=text, id="card-error")


def ledger_card(view: FitView) -> Block:
    if not view.fit.ledger and not view.dataset.skipped:
        return None
    shown = ledger_table(view.fit.ledger, view.dataset)
    return card("The sample", shown, lede=view.dataset.reading, id="card-ledger")


def linking_card(view: FitView) -> Block:
    if not view.dataset.links:
        return None
    return card("Workers matched from year to year", linking_table(view.dataset), wide=True, id="card-linking")


def released_cells_card(view: FitView) -> Block:
    """What a disclosure officer has to check."""
    if view.fit.min_cell is None:
        return None
    text = (
        f"Every count behind these charts and tables. Each cell has at least {view.fit.min_cell} workers. With "
        "weights, a count is the cell's share times the year's changes."
    )
    if warnings.FEW_AT_ZERO in kinds_of(view.fit.notices):
        text += f" {warnings.FEW_AT_ZERO.text}"
    shown = [counts_table(view.fit.observed, "Counts by cell")]
    for label, group in view.fit.fitted_groups.items():
        shown += [html.H3(label), counts_table(group.observed, f"Counts by cell: {label}")]
    return card("The cells released", *shown, lede=text, wide=True, id="card-cells")


def statistics_card(view: FitView) -> Block:
    rows = statistics_in_words(view.fit)
    return card("Further statistics", table(["Statistic", "Value"], rows, "Further statistics")) if rows else None
