"""A manifest has a row for each dataset: its `file`, its `country`, and any options of `wagerigidity fit`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import cast

import pandas as pd

from wagerigidity.data.countries.names import country_name
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.formats import Source, open_table
from wagerigidity.estimation.common import InputError, list_names
from wagerigidity.estimation.countries.characteristics import YES_OR_NO
from wagerigidity.verbs.options.fit import OPTIONS
from wagerigidity.verbs.options.option import Option, Takes, Typed, parted

_DESCRIBING = tuple(name for name in YES_OR_NO if name != "annual_earnings")
_OWN_COLUMNS = ("file", "country", "dataset", "note", *_DESCRIBING)

_OPTIONS = {option.name: option for options in OPTIONS.values() for option in options}


@dataclass(frozen=True, kw_only=True)
class Entry:
    file: str
    """As the manifest has it."""
    country: str
    name: str
    files: tuple[str, ...]
    cells: Mapping[str, str]
    """The options as they were typed. Here and in `files`, paths are absolute."""
    inputs: tuple[Path, ...]
    """Every file or folder that the result depends on."""
    characteristics: Mapping[str, int]

    def options(self) -> Typed:
        values = {name: option.from_cell(self.cells.get(name, "")) for name, option in _OPTIONS.items()}
        return cast(Typed, SimpleNamespace(files=list(self.files), **values))


def read_manifest(source: Source) -> list[Entry]:
    """Paths are relative to the manifest's folder, or for a data frame to the working one."""
    table = open_table(source, lambda cells: sum(_plain(cell) in _OWN_COLUMNS for cell in cells))
    names = [_plain(name) for name in table.columns]
    _check_columns(names)
    columns = dict(zip(names, table.whole(table.columns).values()))
    cells = pd.DataFrame({name: _cells(column, _OPTIONS.get(name)) for name, column in columns.items()})

    folder = Path.cwd() if isinstance(source, pd.DataFrame) else Path(source).absolute().parent
    seen: Counter[tuple[str, str]] = Counter()
    entries = []
    for _, found in cells.iterrows():
        row = {str(name): str(text) for name, text in found.items() if text}
        country = country_name(row.get("country", ""))
        name = row.get("dataset") or Path(row.get("file", row.get("example", ""))).name.partition(".")[0]
        seen[country, name] += 1
        numbered = name if seen[country, name] == 1 else f"{name} ({seen[country, name]})"
        entries.append(_entry(row, folder, country=country, name=numbered))
    return entries


def _plain(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.strip().lower().lstrip("-"))


def _check_columns(names: Sequence[str]) -> None:
    if "country" not in names or not {"file", "example"} & set(names):
        raise InputError(f"A manifest needs the columns file and country; this has {list_names(names)}.")
    if unknown := [name for name in names if name not in _OPTIONS and name not in _OWN_COLUMNS]:
        raise InputError(
            f"The manifest has {list_names(unknown)}, which is not an option of the command fit. Its "
            f"other columns can be: {', '.join(_OWN_COLUMNS)}."
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The manifest has {list_names(repeated)} twice. Put several values in one cell, with ;.")


def _cells(column: Column, option: Option | None) -> list[str]:
    """As text. A switch is 1 if it is on and else empty; a characteristic is 1, 0 or empty."""
    if option is not None and option.takes is Takes.NOTHING:
        return ["1" if flag == 1 else "" for flag in column.flags()]
    if _plain(column.name) in _DESCRIBING:
        return ["" if flag < 0 else str(flag) for flag in column.flags()]
    # A workbook hands over the numbers of a mixed column in scientific notation.
    texts: list[str] = column.text().to_pylist()
    return [str(float(text)) if re.fullmatch(r"-?\d\.\d+e[-+]\d+", text) else text for text in texts]


def _entry(row: Mapping[str, str], folder: Path, *, country: str, name: str) -> Entry:
    written = row.get("file", "")
    parts = [written] if (folder / written).is_file() else parted(written)
    files = [folder / Path(part).expanduser() for part in parts]
    inputs = list(files)
    cells = {option: text for option, text in row.items() if option in _OPTIONS}
    inflation_is_a_file = re.search(r"[^\W\d]", row.get("inflation", ""))
    if inflation_is_a_file:
        inputs.append(folder / Path(row["inflation"]).expanduser())
        cells["inflation"] = str(inputs[-1])
    return Entry(
        file=written or row.get("example", ""),
        country=country,
        name=name,
        files=tuple(map(str, files)),
        cells=cells,
        inputs=tuple(inputs),
        characteristics={name: int(row[name]) for name in _DESCRIBING if name in row},
    )
