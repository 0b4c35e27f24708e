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


def ledger_lines(ledger: Mapping[str, int]) -> list[str]:
    return [f"{count:>12,}  {LEDGER[name]}" for name, count in ledger.items() if count]


def where_rows_went(ledger: Mapping[str, int]) -> str:
    counts = "; ".join(f"{LEDGER[name].lower()}: {count:,}" for name, count in ledger.items() if count)
    return f"A change needs one worker's wages in two consecutive years ({counts})."
