"""Worker panels, from one file or several, to moments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.wages import diagnostics
from wagerigidity.data.wages.codes import CodeFinder, Codes, is_code, look_like_logs
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.rows import Arrays, Rows
from wagerigidity.data.wages.trimming import trimming_advice
from wagerigidity.data.wages.units import from_logs, names_logs, wage_unit
from wagerigidity.estimation.common import Argument, InputError, Progress, column_for
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.ledger import with_filtered
from wagerigidity.estimation.wages.sample.panel import NO_JOB, Panel, link
from wagerigidity.estimation.warnings import doubt

SPLIT = "Split the panel by worker, and merge the parts' moments files."
_BYTES_A_ROW = 50
_WHERE_ABSENT = {"stayer": np.int8(-1), "job": np.uint64(NO_JOB), "weight": np.float64(np.nan)}
"""What stands for a column that only some of the files have."""


def read_panels(layouts: Sequence[Layout], options: ReadOptions, progress: Progress) -> Dataset:
    """The rows of all the files are taken together, so the files may be split by worker or by year."""
    unit = _common_unit(layouts, options.unit)
    logs = unit == "log"
    rows = Rows(layouts, logs)
    finder = CodeFinder()
    chunks = []
    count = 0
    for chunk in rows:
        finder.watch(chunk["year"], chunk["wage"])
        chunks.append(chunk)
        count += len(chunk["year"])
        limits.check_memory(_BYTES_A_ROW * count, f"The first {count:,} rows", SPLIT)
        # The number of rows to come is unknown, so the bar only creeps towards its end.
        progress(0.8 * count / (count + 5e6), f"Read {count:,} rows")

    codes = finder.sorted_codes(options.drop_codes, logs)

    # Each chunk is let go as it is converted, to save memory.
    maybe_logs = not logs and not options.unit and look_like_logs(chunks[0]["wage"])
    log_hours = names_logs(layouts[0].columns.get("hours", ""))
    optional = {name for chunk in chunks for name in chunk if name in _WHERE_ABSENT}
    panels = []
    while chunks:
        chunk = _wage_levels(chunks.pop(), codes=codes.dropped, logs=logs, log_hours=log_hours)
        absent = {name: np.full(len(chunk["year"]), _WHERE_ABSENT[name]) for name in optional - chunk.keys()}
        panels.append(Panel(**chunk, **absent))

    # Unless the span is given, it is a year, or what the waves turn out to be apart.
    progress(0.85, f"Finding the wage changes in {count:,} rows")
    parts = rows.labels.in_order()
    linked = link(panels, [None, *parts.values()], options.trim, span=options.span or 1)
    span = options.span or linked.census.natural_span()
    if span != linked.moments[0].span:
        linked = link(panels, [None, *parts.values()], options.trim, span)
    if not options.columns.get("year"):
        diagnostics.check_guessed_year(layouts[0], linked.census, span)

    everyone, *by_part = linked.moments
    ledger = with_filtered(everyone.ledger, rows.filtered_out)
    links = linked.census.links(span)
    trimming = trimming_advice(linked.untrimmed, options.trim)
    inflation = rows.inflation()
    notices = [
        *diagnostics.about_codes(codes.left_in),
        *diagnostics.about_ledger(layouts[0], everyone.ledger),
        *diagnostics.about_links(links, linked.census, span),
        *trimming.notices,
        *diagnostics.about_kind_of_wage(layouts[0], maybe_logs),
        *_about_absent_columns(layouts),
        *inflation.notices,
    ]
    return Dataset(
        replace(everyone, ledger=ledger),
        simulated=rows.simulated,
        inflation=inflation.rates or None,
        notices=tuple(notices),
        by=layouts[0].columns.get("by"),
        parts=dict(zip(parts, by_part)),
        unit=unit,
        census=linked.census,
        better_trim=trimming.limits,
    )


def _about_absent_columns(layouts: Sequence[Layout]) -> Iterator[Notice]:
    for what, roles in {"stayer": {"stayer", "mover"}, "job": {"job"}, "weight": {"weight"}}.items():
        without = [layout.name for layout in layouts if not roles & layout.roles.keys()]
        if 0 < len(without) < len(layouts):
            text = (
                f"There is no {what} column in {', '.join(without[:5])}, so the changes that need it there were left "
                "out. To keep them, leave that column out everywhere."
            )
            yield doubt(text, column_for(what, None))


def _common_unit(layouts: Sequence[Layout], given: str | None) -> str:
    units = {wage_unit(layout.columns["wage"], given) for layout in layouts}
    if len(units) > 1:
        raise InputError("Some files hold wages and others log wages. Give them all in the same unit.")
    unit = units.pop()
    if unit == "log" and re.search(r"log_?(10|2)(?!\d)", layouts[0].columns["wage"].lower()):
        raise InputError("The wages seem to be logs to another base. Give natural logs, or the wages themselves.")
    return unit


def _wage_levels(chunk: Arrays, codes: Codes, logs: bool, log_hours: bool) -> Arrays:
    wage = chunk["wage"]
    if codes:
        chunk["coded"] = is_code(chunk["year"], wage, codes)
    if logs:
        if np.mean(np.nan_to_num(wage) > 30) > 0.5:
            raise InputError(
                "The wages were taken to be logs, but most are above 30. Set the unit.", Argument("unit", "level")
            )
        wage = from_logs(wage)
    if "hours" in chunk:
        hours = chunk.pop("hours")
        if log_hours:
            hours = from_logs(hours)
        # Without positive hours the wage is zero, or missing if either number is.
        fallback = np.where(np.isnan(hours + wage), np.nan, 0)
        wage = np.divide(wage, hours, out=fallback, where=hours > 0)
    chunk["wage"] = wage
    return chunk
