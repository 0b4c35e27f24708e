"""A manifest has a row for each dataset: its `file`, its `country`, and any options of `wagerigidity fit`."""

import argparse
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from wagerigidity.commands import Parser, fit
from wagerigidity.data.countries.names import country_name
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.names import list_names
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.countries.characteristics import YES_OR_NO

_DESCRIBING = tuple(name for name in YES_OR_NO if name != "annual_earnings")
_OWN_COLUMNS = ("file", "country", "dataset", "note", *_DESCRIBING)
_NOT_FOR_A_STUDY = ("help", "json", "files")


@dataclass(frozen=True, kw_only=True)
class Entry:
    file: str
    """As the manifest has it."""
    country: str
    name: str
    arguments: tuple[str, ...]
    """For `wagerigidity fit`, with absolute paths."""
    inputs: tuple[Path, ...]
    """Every file or folder that the result depends on."""
    characteristics: Mapping[str, int]
    has_min_cell: bool


def fit_parser() -> Parser:
    parser = Parser(prog="wagerigidity fit")
    fit.add_arguments(parser)
    return parser


def read_manifest(source: Source) -> list[Entry]:
    """Paths are relative to the manifest's folder, or for a data frame to the working one."""
    table = open_table(source, lambda cells: sum(_plain(cell) in _OWN_COLUMNS for cell in cells))
    options = {action.dest: action for action in fit_parser()._actions if action.dest not in _NOT_FOR_A_STUDY}
    names = [_plain(name) for name in table.columns]
    _check_columns(names, options)
    columns = dict(zip(names, table.whole(table.columns).values()))
    cells = pd.DataFrame({name: _cells(column, options.get(name)) for name, column in columns.items()})

    folder = Path.cwd() if isinstance(source, pd.DataFrame) else Path(source).absolute().parent
    seen: Counter[tuple[str, str]] = Counter()
    entries = []
    for _, found in cells.iterrows():
        row = {str(name): str(text) for name, text in found.items() if text}
        country = country_name(row.get("country", ""))
        name = row.get("dataset") or Path(row.get("file", row.get("example", ""))).name.partition(".")[0]
        seen[country, name] += 1
        numbered = name if seen[country, name] == 1 else f"{name} ({seen[country, name]})"
        entries.append(_entry(row, folder, options, country=country, name=numbered))
    return entries


def _plain(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.strip().lower().lstrip("-"))


def _check_columns(names: Sequence[str], options: Mapping[str, argparse.Action]) -> None:
    if "country" not in names or not {"file", "example"} & set(names):
        raise InputError(f"A manifest needs the columns file and country; this has {list_names(names)}.")
    if unknown := [name for name in names if name not in options and name not in _OWN_COLUMNS]:
        raise InputError(
            f"The manifest has {list_names(unknown)}, which `wagerigidity fit --help` does not list as an option. Its "
            f"other columns can be: {', '.join(_OWN_COLUMNS)}."
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The manifest has {list_names(repeated)} twice. Put several values in one cell, with ;.")


def _cells(column: Column, option: argparse.Action | None) -> list[str]:
    """As text. A switch is 1 if it is on and else empty; a characteristic is 1, 0 or empty."""
    if option is not None and option.nargs == 0:
        return ["1" if flag == 1 else "" for flag in column.flags()]
    if _plain(column.name) in _DESCRIBING:
        return ["" if flag < 0 else str(flag) for flag in column.flags()]
    # A workbook hands over the numbers of a mixed column in scientific notation.
    texts: list[str] = column.text().to_pylist()
    return [str(float(text)) if re.fullmatch(r"-?\d\.\d+e[-+]\d+", text) else text for text in texts]


def _entry(
    row: Mapping[str, str], folder: Path, options: Mapping[str, argparse.Action], *, country: str, name: str
) -> Entry:
    written = row.get("file", "")
    parts = [written] if (folder / written).is_file() else _parted(written)
    files = [folder / Path(part).expanduser() for part in parts]
    inputs = list(files)
    arguments = [str(file) for file in files]
    for option, text in row.items():
        if option == "inflation" and re.search(r"[^\W\d]", text):
            inputs.append(folder / Path(text).expanduser())
            arguments.append(f"--inflation={inputs[-1]}")
        elif option in options:
            arguments += _as_arguments(options[option], text)
    return Entry(
        file=written or row.get("example", ""),
        country=country,
        name=name,
        arguments=tuple(arguments),
        inputs=tuple(inputs),
        characteristics={name: int(row[name]) for name in _DESCRIBING if name in row},
        has_min_cell="min_cell" in row,
    )


def _as_arguments(option: argparse.Action, text: str) -> list[str]:
    flag = option.option_strings[-1]
    if option.nargs == 0:
        return [flag]
    if option.nargs == 2:
        return [flag, *re.split(r"[;,\s]+", text)]
    is_repeatable = isinstance(option, argparse._AppendAction)
    return [f"{flag}={value}" for value in (_parted(text) if is_repeatable else [text])]


def _parted(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]
