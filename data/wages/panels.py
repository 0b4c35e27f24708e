"""Worker panels, from one file or several, to moments."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from wagerigidity.data.wages.codes import CodeFinder, Codes, describe, is_code, look_like_logs
from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.layout import Layout, ReadOptions
from wagerigidity.data.wages.rows import Arrays, GroupLabels, RowReader
from wagerigidity.data.wages.units import WAGE_UNITS, names_logs
from wagerigidity.estimation.common import InputError, Note, Progress
from wagerigidity.estimation.wages.sample.panel import Panel, moments_by_part


def read_panels(layouts: Sequence[Layout], options: ReadOptions, progress: Progress) -> Dataset:
    """The rows of all the files are taken together, so the files may be split by worker or by year."""
    labels = GroupLabels()
    finder = CodeFinder()
    readers = [RowReader(layout, options.decimal, labels) for layout in layouts]
    chunks = []
    rows = 0
    for chunk in chain(*readers):
        finder.watch(chunk["year"], chunk["wage"])
        chunks.append(chunk)
        rows += len(chunk["year"])
        # The number of rows to come is unknown, so the bar only creeps towards its end.
        progress(0.8 * rows / (rows + 5e6), f"Read {rows:,} rows")

    unit = _common_unit(layouts, options.unit)
    logs = unit == "log"
    log_hours = names_logs(layouts[0].columns.get("hours", ""))
    if len({frozenset(chunk) - {"hours"} for chunk in chunks}) > 1:
        raise InputError("The files differ in whether they have stayer or weight columns. Give them the same columns.")

    # Negative codes in wage levels are dropped in any case, as not positive.
    codes = finder.found()
    dropped = codes if options.drop_codes is True else dict.fromkeys(options.drop_codes or ())
    left_in = {value: years for value, years in codes.items() if value not in dropped and (logs or value > 0)}

    # Each chunk is let go as it is converted, to save memory.
    panels = []
    while chunks:
        panels.append(Panel(**_wage_levels(chunks.pop(), codes=dropped, logs=logs, log_hours=log_hours)))

    progress(0.85, f"Finding the wage changes in {rows:,} rows")
    parts = labels.in_order()
    everyone, *by_part = moments_by_part(panels, [None, *parts.values()], options.trim)

    guessed_level = not logs and not options.unit
    notes = list(_doubts(layouts[0], panels[-1], everyone.ledger, codes=left_in, guessed_level=guessed_level))
    inflation: dict[int, float] = {}
    for reader in readers:
        finished = reader.finish()
        inflation |= finished.rates
        notes += finished.notes
    return Dataset(
        everyone,
        simulated=any(reader.simulated for reader in readers),
        inflation=inflation or None,
        notes=tuple(dict.fromkeys(notes)),
        by=layouts[0].columns.get("by"),
        parts=dict(zip(parts, by_part)),
        unit=unit,
    )


def _common_unit(layouts: Sequence[Layout], given: str | None) -> str:
    units = {wage_unit(layout, given) for layout in layouts}
    if len(units) > 1:
        raise InputError("Some files hold wages and others log wages. Give them all in the same unit.")
    unit = units.pop()
    if unit == "log" and re.search(r"log_?(10|2)(?!\d)", layouts[0].columns["wage"].lower()):
        raise InputError("The wages seem to be logs to another base. Give natural logs, or the wages themselves.")
    return unit


def wage_unit(layout: Layout, given: str | None) -> str:
    if given is None:
        return "log" if names_logs(layout.columns.get("wage", "")) else "level"
    if given not in WAGE_UNITS:
        raise InputError(f"The unit of a panel's wages must be level or log, not {given!r}.")
    return given


def _wage_levels(chunk: Arrays, codes: Codes, logs: bool, log_hours: bool) -> Arrays:
    wage = chunk["wage"]
    if codes:
        chunk["coded"] = is_code(chunk["year"], wage, codes)
    if logs:
        if np.mean(np.nan_to_num(wage) > 30) > 0.5:
            raise InputError("The wages were taken to be logs, but most are above 30. Set the unit (--unit level).")
        wage = np.exp(wage.clip(-300, 300))
    if "hours" in chunk:
        hours = chunk.pop("hours")
        if log_hours:
            hours = np.exp(hours.clip(-300, 300))
        # Without positive hours the wage is zero, or missing if either number is.
        fallback = np.where(np.isnan(hours + wage), np.nan, 0)
        wage = np.divide(wage, hours, out=fallback, where=hours > 0)
    chunk["wage"] = wage
    return chunk


def _doubts(
    layout: Layout, panel: Panel, ledger: Mapping[str, int], codes: Codes, guessed_level: bool
) -> Iterator[Note]:
    both = ("nominal", "real", "data")
    if codes:
        text = (
            f"These wages look like top codes or missing codes: {describe(codes)}. They were kept, and each repeat "
            "counts as a freeze. Drop them (--drop-codes) unless they are real wages."
        )
        yield reading_note("codes", text, about=("nominal", "data"), brief="top or missing codes kept")
    share = ledger["duplicate"] / ledger["rows"]
    if share > 0.02:
        text = (
            f"{share:.0%} of rows share their worker and year with another row, and cannot be used. The model needs "
            "one wage a year: keep one month or quarter, or one job, and check that the ids tell workers apart."
        )
        if share > 0.55:
            raise InputError(text)
        yield reading_note("duplicates", text, about=both, brief="many duplicates")
    share = ledger["outlier"] / max(ledger["outlier"] + ledger["kept"], 1)
    if share > 0.15:
        text = f"{share:.0%} of changes are beyond the trimming limits. Check for a change of currency or pay period."
        yield reading_note("outliers", text, about=both, brief="many outliers")
    if ledger["job_change"] + ledger["job_unknown"] > ledger["kept"]:
        text = (
            "Most changes were dropped as job changes. Check that the stayer column is 1 for those who kept their job."
        )
        yield reading_note("movers", text, about=both, brief="most changed jobs?")
    if layout.holds_earnings:
        text = (
            f"The column {layout.columns['wage']!r} was taken as a wage rate. Earnings over a year mix two wage rates, "
            "which hides freezes and can pass for real rigidity. If they are annual earnings, say so (--income)."
        )
        yield reading_note("earnings", text, about=both, brief="earnings, not wages?")
    if guessed_level and look_like_logs(panel.wage):
        text = "The wages are small and close together, as log wages are. If they are logs, set the unit (--unit log)."
        yield reading_note("maybe_logs", text, about=both, brief="log wages?")
