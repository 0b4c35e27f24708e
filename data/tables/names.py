"""Matching a file's column names to the roles a reader needs."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from wagerigidity.data.tables.table import Table
from wagerigidity.estimation.common import InputError, Integers

_YEAR = r"(?<!\d)((?:19|20)\d\d)(?:-\d\d-\d\d(?: 00:00:00)?)?(?!\d)"


def words(name: str) -> list[str]:
    """A name's lower-case words, without accents or what stands in brackets."""
    plain = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)|\[.*?\]", " ", name))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", "".join(c for c in plain if not unicodedata.combining(c)))
    return re.findall(r"[^\W_]+", spaced.lower()) or re.findall("%", name)


class Vocabulary:
    """Each role's usual names, as text separated by commas.

    A column takes a role if its name is the role's own, or else one of its usual names, or else contains a usual name
    marked with a leading ~. Roles are tried in order, so list the more specific first.
    """

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = {role: [name.strip() for name in listed.split(",") if name] for role, listed in names.items()}

    @property
    def roles(self) -> list[str]:
        return list(self._names)

    def role_of(self, column: str) -> tuple[int, str] | None:
        """How closely the name fits (0 is best), and its role."""
        parts = words(column)
        joined, spaced = "".join(parts), f" {' '.join(parts)} "
        fits = [
            (0 if joined == role.replace("_", "") else 1 if exact else 2, role)
            for role, names in self._names.items()
            for name in [role.replace("_", ""), *names]
            if (exact := joined == name.lstrip("~").replace(" ", "")) or (name[:1] == "~" and f" {name[1:]} " in spaced)
        ]
        return min(fits, key=lambda fit: fit[0], default=None)

    def recognise(self, cells: Sequence[str]) -> int:
        """How many roles these cells name; a run of years, as in a wide table, counts for two."""
        short = [cell for cell in cells[:200] if len(cell) < 40]
        roles = {found[1] for cell in short if (found := self.role_of(cell))}
        years = [int(year[1]) for cell in short if (year := re.search(_YEAR, cell))]
        steps = np.abs(np.diff(years))
        return len(roles) + 2 * bool(len(years) > 1 - bool(roles) and (steps == 1).any())

    def candidates(self, columns: Sequence[str]) -> dict[str, list[str]]:
        """For each role that some column fits, the columns that fit it best."""
        fits = {column: found for column in columns if (found := self.role_of(column))}
        best = {role: min(rank for rank, r in fits.values() if r == role) for _, role in fits.values()}
        return {
            role: [column for column, found in fits.items() if found == (rank, role)] for role, rank in best.items()
        }

    def assign(self, columns: Sequence[str], chosen: Mapping[str, str | None]) -> dict[str, list[str]]:
        """The user's choices (None for no column), and candidates among the other columns for the other roles."""
        picked = {}
        for role, name in chosen.items():
            if role not in self._names:
                raise InputError(f"There is no column role {role!r}. The roles are: {', '.join(self._names)}.")
            if name is not None:
                picked[role] = [find_column(columns, name)]
        if len({names[0] for names in picked.values()}) < len(picked):
            raise InputError("One column is chosen for two roles. Choose a different column for each.")
        rest = [column for column in columns if [column] not in picked.values()]
        return {role: names for role, names in self.candidates(rest).items() if role not in chosen} | picked


def find_column(columns: Sequence[str], name: str) -> str:
    matches = [c for c in columns if c == name] or [c for c in columns if c.lower() == name.strip().lower()]
    if not matches:
        raise InputError(f"There is no column {name!r}. The columns are: {list_names(columns)}.")
    return matches[0]


def list_names(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:15]) + (", …" if len(names) > 15 else "")


def stack_years(table: Table, unnamed: str) -> Table | None:
    """A wide table as a long one: wage2019 and wage2020 become wage, beside a new year. None if it is not wide.

    Columns named by their year alone become `unnamed`.
    """
    stems: dict[str, dict[int, int]] = {}
    for position, name in enumerate(table.columns):
        if found := re.search(_YEAR, name):
            stem = " ".join(re.sub(r"\(.*?\)", "", name.replace(found[0], " ")).strip(" _.-").lower().split())
            places = stems.setdefault(unnamed if stem in ("", "x", "y", "yr", "year", "fy") else stem, {})
            if places.setdefault(int(found[1]), position) != position:
                raise InputError(f"Two columns stand for {name!r}. Remove one, or rename it.")
    if not any(len(places) > 1 for places in stems.values()):
        return None
    stacked = {position for places in stems.values() for position in places.values()}
    fixed = [position for position in range(len(table.columns)) if position not in stacked]
    years = sorted({year for places in stems.values() for year in places})
    sources = [*(dict.fromkeys(years, position) for position in fixed), None, *stems.values()]

    def batches(positions: list[int]) -> Iterator[tuple[list[pa.Array], Integers]]:
        chosen = [sources[position] for position in positions]
        needed = sorted({table.columns[place] for places in chosen if places for place in places.values()})
        for chunk in table.chunks(needed):
            rows = chunk[table.columns[0]].rows
            for year in years:
                arrays = [
                    pa.array(np.full(len(rows), year)) if places is None else pa.nulls(len(rows)) for places in chosen
                ]
                for slot, places in enumerate(chosen):
                    if places and year in places:
                        arrays[slot] = chunk[table.columns[places[year]]].values
                yield arrays, rows

    names = [*(table.columns[position] for position in fixed), "year", *stems]
    labels = {
        name: table.labels.get(table.columns[min(places.values())], {})
        for name, places in zip(names, sources)
        if places
    }
    return replace(table, columns=names, batches=batches, labels=labels)
