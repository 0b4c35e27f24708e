"""Tables of what became of a file's lines, for the upload's preview and for the results, and of counts by cell."""

from collections.abc import Mapping

from dash import html

from wagerigidity.components.ui.blocks import Block, table
from wagerigidity.components.ui.words import number
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import UNDATED, ZERO, Histograms
from wagerigidity.estimation.wages.sample.ledger import labelled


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
