"""Matching a file's column names to the roles a reader needs."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import InputError

YEAR_IN_NAME = r"(?<!\d)((?:19|20)\d\d)(?:-\d\d-\d\d(?: 00:00:00)?)?(?!\d)"


class Closeness(IntEnum):
    """How a column's name fits a role, best first."""

    OWN_NAME = 0
    USUAL_NAME = 1
    PART_OF_NAME = 2


class Match(NamedTuple):
    closeness: Closeness
    role: str


def words(name: str) -> list[str]:
    """A name's lower-case words, without accents or what stands in brackets."""
    without_brackets = re.sub(r"\(.*?\)|\[.*?\]", " ", name)
    decomposed = unicodedata.normalize("NFKD", without_brackets)
    without_accents = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    camel_case_split = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents)
    return re.findall(r"[^\W_]+", camel_case_split.lower()) or re.findall("%", name)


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

    def role_of(self, column: str) -> Match | None:
        """The role that the name fits most closely."""
        return min(self._matches(words(column)), key=lambda match: match.closeness, default=None)

    def _matches(self, column_words: list[str]) -> Iterator[Match]:
        joined = "".join(column_words)
        spaced = f" {' '.join(column_words)} "
        for role, names in self._names.items():
            if joined == role.replace("_", ""):
                yield Match(Closeness.OWN_NAME, role)
            for name in names:
                if joined == name.lstrip("~").replace(" ", ""):
                    yield Match(Closeness.USUAL_NAME, role)
                elif name.startswith("~") and f" {name[1:]} " in spaced:
                    yield Match(Closeness.PART_OF_NAME, role)

    def recognise(self, cells: Sequence[str]) -> int:
        """How many roles these cells name; a run of years, as in a wide table, counts for two."""
        roles = set()
        years = []
        for cell in cells[:200]:
            if len(cell) >= 40:
                continue
            if match := self.role_of(cell):
                roles.add(match.role)
            if year := re.search(YEAR_IN_NAME, cell):
                years.append(int(year[1]))
        has_run_of_years = (np.abs(np.diff(years)) == 1).any()
        return len(roles) + 2 if has_run_of_years else len(roles)

    def candidates(self, columns: Sequence[str]) -> dict[str, list[str]]:
        """For each role that some column fits, the columns that fit it best."""
        by_role: dict[str, dict[str, Closeness]] = {}
        for column in columns:
            if match := self.role_of(column):
                by_role.setdefault(match.role, {})[column] = match.closeness
        candidates = {}
        for role, fits in by_role.items():
            best = min(fits.values())
            candidates[role] = [column for column, closeness in fits.items() if closeness == best]
        return candidates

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
        guessed = {role: names for role, names in self.candidates(rest).items() if role not in chosen}
        return guessed | picked


def find_column(columns: Sequence[str], name: str) -> str:
    """The column of exactly this name, or else the first that differs only in case."""
    if name in columns:
        return name
    for column in columns:
        if column.lower() == name.strip().lower():
            return column
    raise InputError(f"There is no column {name!r}. The columns are: {list_names(columns)}.")


def list_names(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:15]) + (", …" if len(names) > 15 else "")
