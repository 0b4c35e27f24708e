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
from wagerigidity.estimation.wages.sample.moments import Moments, Sums
from wagerigidity.estimation.wages.sample.panel import LEDGER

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
        "notes": [{"code": n.code, "about": n.about, "brief": n.brief, "text": n.text} for n in dataset.notes],
        "moments": _encode(dataset.data),
        "by": dataset.by,
        "groups": {label: _encode(part) for label, part in dataset.parts.items()},
    }
    Path(path).write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


def is_moments_file(path: Path) -> bool:
    with readable(path), open_bytes(path) as file:
        return file.read(64).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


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
            notes=tuple(
                Note(str(n["code"]), tuple(map(str, n["about"])), str(n["brief"]), str(n["text"]))
                for n in content["notes"]
            ),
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
        entries = (
            _in_workers(sums.income_cells, sums.income_sizes),
            _in_workers(sums.pair_classes, sums.pair_sizes),
            sums.pair_sizes[..., 0],
        )
        for name, workers in zip(counts, entries):
            counts[name] += int(np.count_nonzero((workers > 0) & (workers < SMALL_CELL - 1e-9)))
    return counts


def _in_workers(weights: Floats, sizes: Floats) -> Floats:
    flat = weights.reshape(*sizes.shape[:2], int(np.prod(weights.shape[2:])))
    return flat * sizes[..., :1] / np.maximum(flat.sum(2, keepdims=True), 1e-300)


def _panel_moments(data: Moments | Histograms) -> Moments:
    if not isinstance(data, Moments):
        raise InputError("Moments come from a worker panel. A histogram or a column of changes can be fitted as it is.")
    return data


def _encode(data: Moments | Histograms) -> dict[str, Any]:
    moments = _panel_moments(data)
    sums = {
        name: (values.astype(np.int64) if np.all((values == np.rint(values)) & (values < 2**53)) else values).tolist()
        for name, values in moments.sums.arrays().items()
    }
    return {
        "years": moments.years,
        "trim": moments.trim,
        "ledger": moments.ledger,
        "round_wages": moments.round_wages,
    } | sums


def _decode(content: Mapping[str, Any]) -> Moments:
    years = tuple(int(year) for year in content["years"])
    limits.check(len(years), limits.YEARS, "years", "")
    low, high = map(float, content["trim"])
    check_trim((low, high))
    arrays = {name: np.array(content[name], float).reshape(shape) for name, shape in Sums.shapes(len(years)).items()}
    sums, ledger = Sums(**arrays), {name: int(content["ledger"][name]) for name in LEDGER}
    if any(not np.isfinite(v).all() or (name not in _SIGNED and (v < 0).any()) for name, v in arrays.items()):
        raise ValueError("a sum is negative or missing")
    for weights, sizes in (
        (sums.cells.sum(2), sums.sizes),
        (sums.income_cells.sum(2), sums.income_sizes[..., :2]),
        (sums.pair_classes.sum((2, 3)), sums.pair_sizes),
    ):
        # Any weights w satisfy Σw² ≤ (Σw)² ≤ nΣw².
        if np.any(weights**2 > sizes.prod(2) * (1 + 1e-9)) or np.any(sizes[..., 1] > weights**2 * (1 + 1e-9)):
            raise ValueError("its sums contradict each other")
    paired = {year + 1 for year, pairs in zip(years, sums.pair_sizes[..., 0].sum(0)) if pairs}
    if list(years) != sorted(set(years)) or not paired <= set(years) or sums.sizes[..., 0].sum() != ledger["kept"]:
        raise ValueError("its years or counts contradict each other")
    return Moments(years, sums, ledger, (low, high), int(content["round_wages"]))
