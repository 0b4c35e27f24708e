"""The moments file: a panel's sums as versioned JSON. docs/moments.md describes the format and what it reveals."""

import json
import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.saved import analysis_file
from wagerigidity.data.saved.notices import decode_notice, encode_notice
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms, check_trim
from wagerigidity.estimation.wages.sample.ledger import FILTERED, LEDGER, SKIPPED
from wagerigidity.estimation.wages.sample.linking import LONGEST_SPAN, Census, Gap
from wagerigidity.estimation.wages.sample.moments import SIGNED, Details, Moments, Sums

FORMAT = "wagerigidity-moments"
VERSION = 2
SMALL_CELL = 5


def save_moments(dataset: Dataset, path: str | os.PathLike[str]) -> None:
    """Write a panel's moments. They give the same estimates and intervals as the panel, and hold no individual rows."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "source": dataset.source,
        "simulated": dataset.simulated,
        "inflation": dataset.inflation,
        "notes": [encode_notice(notice) for notice in dataset.notices],
        "moments": _encode(dataset.data),
        "skipped": dataset.skipped,
        "census": encode_census(dataset.census),
        "by": dataset.by,
        "groups": {label: _encode(part) for label, part in dataset.parts.items()},
    }
    Path(path).write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


def is_moments_file(file: File) -> bool:
    start = file.start(64)
    if file.was_found and FORMAT.encode() not in start:
        return False
    # JSON opens with a brace, after any byte-order mark, blanks and UTF-16's zero bytes.
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def load_moments(file: File) -> Dataset:
    raw = file.contents(limits.MOMENTS_BYTES, "bytes in a moments file", "Make it with fewer groups.")
    remedy = "Make it again with `wagerigidity moments`."
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        raise InputError(f"This looks like a moments file but is not complete JSON. {remedy}") from None
    if content.get("format") == analysis_file.FORMAT:
        raise InputError("A saved analysis holds results, not data. Open it alone, or in Python with `wr.load`.")
    if content.get("format") != FORMAT:
        raise InputError("This JSON is not a moments file, and tables are not read from JSON. Save the table as CSV.")
    if not isinstance(content.get("version"), int | float):
        raise InputError(f"This moments file is damaged (its version is not a number). {remedy}")
    if content["version"] not in range(1, VERSION + 1):
        raise InputError(f"This moments file has format version {str(content['version'])[:9]}. Upgrade wagerigidity.")
    try:
        limits.check(len(content["groups"]), limits.GROUPS, "groups", remedy)
        return Dataset(
            _decode(content["moments"]),
            source=str(content["source"]),
            simulated=bool(content["simulated"]),
            inflation={int(year): float(rate) for year, rate in (content["inflation"] or {}).items()} or None,
            notices=tuple(decode_notice(notice) for notice in content["notes"]),
            by=None if content["by"] is None else str(content["by"]),
            parts={label: _decode(part) for label, part in content["groups"].items()},
            skipped={name: int(count) for name, count in content.get("skipped", {}).items() if name in SKIPPED},
            census=decode_census(content["census"]) if "census" in content else Census(),
        )
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, IndexError) as problem:
        raise InputError(f"This moments file is damaged ({str(problem)[:100]}). {remedy}") from None


def small_cells(dataset: Dataset) -> dict[str, int]:
    """How many entries of the moments file rest on 1 to 4 workers. With weights, the mean weight counts as one."""
    counts: Counter[str] = Counter()
    for part in (dataset.data, *dataset.parts.values()):
        sums = _panel_moments(part).sums
        entries = {
            "histogram cells": _in_workers(sums.income_cells, sums.income_sizes),
            "table cells": _in_workers(sums.pair_classes, sums.pair_sizes),
            "sums of changes": sums.pair_sizes[..., 0],
        }
        if details := _panel_moments(part).details:
            mean_weight = sums.cells.sum((0, 2)) / np.maximum(sums.sizes[..., 0].sum(0), 1)
            entries["fine cells"] = details.fine_cells / np.maximum(mean_weight, 1e-300)[:, None]
            entries["cells after round wages"] = _in_workers(
                details.after_round.income_cells, details.after_round.income_sizes
            )
        for name, workers in entries.items():
            counts[name] += int(np.count_nonzero((workers > 0) & (workers < SMALL_CELL - 1e-9)))
    return dict(counts)


def _in_workers(weights: Floats, sizes: Floats) -> Floats:
    flat = weights.reshape(*sizes.shape[:2], int(np.prod(weights.shape[2:])))
    return flat * sizes[..., :1] / np.maximum(flat.sum(2, keepdims=True), 1e-300)


def _panel_moments(data: Moments | Histograms) -> Moments:
    if not isinstance(data, Moments):
        raise InputError("Moments come from a worker panel. A histogram or a column of changes can be fitted as it is.")
    return data


def encode_census(census: Census) -> dict[str, Any]:
    return {
        "years": [
            [year, census.rows[year], census.workers[year], census.duplicates[year]] for year in sorted(census.rows)
        ],
        "gaps": [[*gap, count] for gap, count in sorted(census.gaps.items())],
    }


def decode_census(content: Mapping[str, Any]) -> Census:
    census = Census()
    for year, rows, workers, duplicates in content["years"]:
        census.rows[int(year)] = int(rows)
        census.workers[int(year)] = int(workers)
        census.duplicates[int(year)] = int(duplicates)
    for year, since, count in content["gaps"]:
        census.gaps[Gap(int(year), int(since))] = int(count)
    return census


def _encode(data: Moments | Histograms) -> dict[str, Any]:
    moments = _panel_moments(data)
    content: dict[str, Any] = {
        "years": moments.years,
        "trim": moments.trim,
        "span": moments.span,
        "ledger": moments.ledger,
        "round_wages": moments.round_wages,
    }
    content |= {name: _as_list(values) for name, values in moments.sums.arrays().items()}
    content["details"] = _encode_details(moments.details) if moments.details else None
    return content


def _encode_details(details: Details) -> dict[str, Any]:
    content: dict[str, Any] = {name: _as_list(getattr(details, name)) for name in Details.shapes(years=0)}

    # Most of these sums are zero, so only the others are listed, with their places in the flattened array.
    content["after_round"] = {
        name: {"places": np.flatnonzero(values).tolist(), "values": _as_list(values[values != 0])}
        for name, values in details.after_round.arrays().items()
    }
    return content


def _as_list(values: Floats) -> list[Any]:
    """Whole numbers are written without a decimal point, which keeps the file small."""
    whole = np.all((values == np.rint(values)) & (values < 2**53))
    return values.astype(np.int64).tolist() if whole else values.tolist()


def _decode(content: Mapping[str, Any]) -> Moments:
    years = tuple(int(year) for year in content["years"])
    limits.check(len(years), limits.YEARS, "years", "")
    low, high = map(float, content["trim"])
    check_trim((low, high))
    arrays = {name: np.array(content[name], float).reshape(shape) for name, shape in Sums.shapes(len(years)).items()}
    sums = Sums(**arrays)
    entries = ("rows", FILTERED, *LEDGER) if FILTERED in content["ledger"] else LEDGER
    ledger = {name: int(content["ledger"][name]) for name in entries}
    span = int(content.get("span", 1))
    if not 1 <= span <= LONGEST_SPAN:
        raise ValueError("its span is out of range")
    _check_sums(sums)
    _check_years(years, sums, kept=ledger["kept"], span=span)
    return Moments(
        years=years,
        sums=sums,
        ledger=ledger,
        trim=(low, high),
        round_wages=int(content["round_wages"]),
        details=_decode_details(content["details"], sums, len(years)) if content.get("details") else None,
        span=span,
    )


def _decode_details(content: Mapping[str, Any], whole: Sums, years: int) -> Details:
    arrays = {name: np.array(content[name], float).reshape(shape) for name, shape in Details.shapes(years).items()}
    _check_signs(arrays)
    after_round = Sums(**{name: np.zeros(shape) for name, shape in Sums.shapes(years).items()})
    for name, values in after_round.arrays().items():
        listed = content["after_round"][name]
        if len(listed["places"]) != len(listed["values"]):
            raise ValueError("its places and values differ in number")
        values.put(listed["places"], listed["values"])
    _check_sums(after_round)

    changes = whole.cells.sum((0, 2)) * (1 + 1e-9)
    exceeds_whole = np.any(after_round.cells > whole.cells * (1 + 1e-9))
    if exceeds_whole or np.any(arrays["fine_cells"].sum(1) > changes) or np.any(arrays["whole_points"] > changes):
        raise ValueError("its sums contradict each other")
    return Details(**arrays, after_round=after_round)


def _check_signs(arrays: Mapping[str, Floats]) -> None:
    for name, values in arrays.items():
        wrongly_negative = name not in SIGNED and (values < 0).any()
        if wrongly_negative or not np.isfinite(values).all():
            raise ValueError("a sum is negative or missing")


def _check_sums(sums: Sums) -> None:
    _check_signs(sums.arrays())
    for weights, sizes in (
        (sums.cells.sum(2), sums.sizes),
        (sums.income_cells.sum(2), sums.income_sizes[..., :2]),
        (sums.pair_classes.sum((2, 3)), sums.pair_sizes),
    ):
        # Any weights w satisfy Σw² ≤ (Σw)² ≤ nΣw². The sizes are n and Σw².
        if np.any(weights**2 > sizes.prod(2) * (1 + 1e-9)) or np.any(sizes[..., 1] > weights**2 * (1 + 1e-9)):
            raise ValueError("its sums contradict each other")


def _check_years(years: tuple[int, ...], sums: Sums, kept: int, span: int) -> None:
    in_order = list(years) == sorted(set(years))
    # A pair of changes needs the year after it too.
    years_after_pairs = {year + span for year, pairs in zip(years, sums.pair_sizes[..., 0].sum(0)) if pairs}
    changes = sums.sizes[..., 0].sum()
    if not in_order or not years_after_pairs <= set(years) or changes != kept:
        raise ValueError("its years or counts contradict each other")
