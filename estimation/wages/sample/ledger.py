"""What became of each row of a panel."""

from collections.abc import Mapping

LEDGER = {
    "rows": "Rows read",
    "no_id": "No worker id or year",
    "no_wage": "No wage",
    "code": "Top code or missing code",
    "not_positive": "Wage not positive",
    "duplicate": "Duplicate worker-year",
    "first": "Worker's first wage, so no change yet",
    "gap": "No wage in the year before",
    "job_change": "Job change",
    "job_unknown": "Not known to be the same job",
    "no_weight": "Weight missing or not positive",
    "outlier": "Change beyond the trimming limits",
    "kept": "Wage changes used",
}
"""What can become of a row, in the order of the checks. All the entries after the first sum to the first."""

FILTERED = "filtered"
"""A further entry, which a ledger has only if a filter left rows out."""

SKIPPED = {
    "title": "Lines above the header",
    "header": "Repeats of the header",
    "empty": "Lines empty in the columns used",
    "remark": "Lines of text alone, such as footnotes",
    "total": "Totals",
}
"""Why a line of a file is neither its header nor one of the rows read."""


def with_filtered(ledger: Mapping[str, int], count: int) -> dict[str, int]:
    """The ledger of the rows that passed a filter, with those that did not."""
    if not count:
        return dict(ledger)
    fates = {name: rows for name, rows in ledger.items() if name != "rows"}
    return {"rows": ledger["rows"] + count, FILTERED: count, **fates}


def labelled(counts: Mapping[str, int], span: int = 1) -> dict[str, int]:
    """The entries of a ledger, or the lines skipped, in words. Reasons that never applied are left out."""
    labels = LEDGER | SKIPPED | {FILTERED: "Left out by the filter"}
    if span > 1:
        labels |= {"gap": f"No wage {span} years before", "kept": f"Wage changes over {span} years used"}
    return {labels[name]: count for name, count in counts.items() if count or name == "kept"}


def ledger_lines(counts: Mapping[str, int], span: int = 1) -> list[str]:
    return [f"{count:>12,}  {label}" for label, count in labelled(counts, span).items()]


def where_rows_went(ledger: Mapping[str, int], span: int = 1) -> str:
    counts = "; ".join(f"{label.lower()}: {count:,}" for label, count in labelled(ledger, span).items())
    when = "in two consecutive years" if span == 1 else f"{span} years apart"
    return f"A change needs one worker's wages {when} ({counts})."
