"""The moments file: a panel's sums as versioned JSON. docs/moments.md describes the format and what it reveals."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.opening import readable
from wagerigidity.data.tables.text import open_bytes
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.estimation.common import Floats, InputError, Note
from wagerigidity.estimation.wages.sample.histograms import Histograms, check_trim
from wagerigidity.estimation.wages.sample.ledger import LEDGER
from wagerigidity.estimation.wages.sample.moments import Moments, Sums

FORMAT = "wagerigidity-moments"
VERSION = 1
SMALL_CELL = 5
_SIGNED = ("pair_products", "income_powers", "income_pairs")


def save_moments(dataset: Dataset, path: str | os.PathLike[str]) -> None:
    """Write a panel's moments. They give the same estimates and intervals as the panel, and hold no individual rows."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "source": dataset.source,
        "simulated": dataset.simulated,
        "inflation": dataset.inflation,
        "notes": [_encode_note(note) for note in dataset.notes],
        "moments": _encode(dataset.data),
        "by": dataset.by,
        "groups": {label: _encode(part) for label, part in dataset.parts.items()},
    }
    Path(path).write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


def is_moments_file(path: Path) -> bool:
    with readable(path), open_bytes(path) as file:
        start = file.read(64)
    # JSON opens with a brace, after any byte-order mark, blanks and UTF-16's zero bytes.
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def load_moments(path: Path) -> Dataset:
    with readable(path), open_bytes(path) as file:
        raw = file.read(limits.IN_MEMORY_BYTES // 5 + 1)
    limits.check(len(raw), limits.IN_MEMORY_BYTES // 5, "bytes in a moments file", "Make it with fewer groups.")
    remedy = "Make it again with `wagerigidity moments`."
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        raise InputError(f"This looks like a moments file but is not complete JSON. {remedy}") from None
    if content.get("format") != FORMAT:
        raise InputError(f"This JSON file is not a moments file. {remedy}")
    if content.get("version") != VERSION:
        raise InputError(
            f"This moments file has format version {str(content.get('version'))[:9]}. Upgrade wagerigidity."
        )
    try:
        limits.check(len(content["groups"]), limits.GROUPS, "groups", remedy)
        return Dataset(
            _decode(content["moments"]),
            source=str(content["source"]),
            simulated=bool(content["simulated"]),
            inflation={int(year): float(rate) for year, rate in (content["inflation"] or {}).items()} or None,
            notes=tuple(_decode_note(note) for note in content["notes"]),
            by=None if content["by"] is None else str(content["by"]),
            parts={label: _decode(part) for label, part in content["groups"].items()},
        )
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as problem:
        raise InputError(f"This moments file is damaged ({str(problem)[:100]}). {remedy}") from None


def small_cells(dataset: Dataset) -> dict[str, int]:
    """How many entries of the moments file rest on 1 to 4 workers. With weights, the mean weight counts as one."""
    counts = dict.fromkeys(("histogram cells", "table cells", "sums of changes"), 0)
    for part in (dataset.data, *dataset.parts.values()):
        sums = _panel_moments(part).sums
        entries = {
            "histogram cells": _in_workers(sums.income_cells, sums.income_sizes),
            "table cells": _in_workers(sums.pair_classes, sums.pair_sizes),
            "sums of changes": sums.pair_sizes[..., 0],
        }
        for name, workers in entries.items():
            counts[name] += int(np.count_nonzero((workers > 0) & (workers < SMALL_CELL - 1e-9)))
    return counts


def _in_workers(weights: Floats, sizes: Floats) -> Floats:
    flat = weights.reshape(*sizes.shape[:2], int(np.prod(weights.shape[2:])))
    return flat * sizes[..., :1] / np.maximum(flat.sum(2, keepdims=True), 1e-300)


def _panel_moments(data: Moments | Histograms) -> Moments:
    if not isinstance(data, Moments):
        raise InputError("Moments come from a worker panel. A histogram or a column of changes can be fitted as it is.")
    return data


def _encode_note(note: Note) -> dict[str, Any]:
    return {"code": note.code, "about": note.about, "brief": note.brief, "text": note.text}


def _decode_note(content: Mapping[str, Any]) -> Note:
    return Note(
        code=str(content["code"]),
        about=tuple(map(str, content["about"])),
        brief=str(content["brief"]),
        text=str(content["text"]),
    )


def _encode(data: Moments | Histograms) -> dict[str, Any]:
    moments = _panel_moments(data)
    content: dict[str, Any] = {
        "years": moments.years,
        "trim": moments.trim,
        "ledger": moments.ledger,
        "round_wages": moments.round_wages,
    }
    for name, values in moments.sums.arrays().items():
        # Whole numbers are written without a decimal point, which keeps the file small.
        whole = np.all((values == np.rint(values)) & (values < 2**53))
        content[name] = values.astype(np.int64).tolist() if whole else values.tolist()
    return content


def _decode(content: Mapping[str, Any]) -> Moments:
    years = tuple(int(year) for year in content["years"])
    limits.check(len(years), limits.YEARS, "years", "")
    low, high = map(float, content["trim"])
    check_trim((low, high))
    arrays = {name: np.array(content[name], float).reshape(shape) for name, shape in Sums.shapes(len(years)).items()}
    sums = Sums(**arrays)
    ledger = {name: int(content["ledger"][name]) for name in LEDGER}
    _check_sums(sums)
    _check_years(years, sums, kept=ledger["kept"])
    return Moments(years=years, sums=sums, ledger=ledger, trim=(low, high), round_wages=int(content["round_wages"]))


def _check_sums(sums: Sums) -> None:
    for name, values in sums.arrays().items():
        wrongly_negative = name not in _SIGNED and (values < 0).any()
        if wrongly_negative or not np.isfinite(values).all():
            raise ValueError("a sum is negative or missing")
    for weights, sizes in (
        (sums.cells.sum(2), sums.sizes),
        (sums.income_cells.sum(2), sums.income_sizes[..., :2]),
        (sums.pair_classes.sum((2, 3)), sums.pair_sizes),
    ):
        # Any weights w satisfy Σw² ≤ (Σw)² ≤ nΣw². The sizes are n and Σw².
        if np.any(weights**2 > sizes.prod(2) * (1 + 1e-9)) or np.any(sizes[..., 1] > weights**2 * (1 + 1e-9)):
            raise ValueError("its sums contradict each other")


def _check_years(years: tuple[int, ...], sums: Sums, kept: int) -> None:
    in_order = list(years) == sorted(set(years))
    # A pair of changes needs the year after it too.
    years_after_pairs = {year + 1 for year, pairs in zip(years, sums.pair_sizes[..., 0].sum(0)) if pairs}
    changes = sums.sizes[..., 0].sum()
    if not in_order or not years_after_pairs <= set(years) or changes != kept:
        raise ValueError("its years or counts contradict each other")
