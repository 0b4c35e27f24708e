"""Matching a file's column names to the roles a reader needs."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wagerigidity.data.tables.options import Choice
from wagerigidity.estimation.common import InputError, column_for, list_names

YEAR_IN_NAME = r"(?<!\d)((?:19|20)\d\d)(?:-\d\d-\d\d(?: 00:00:00)?|[-/–](?:19|20)?\d\d)?(?!\d)"
"""A year, a date, or a financial year such as 2019/20, which is named by its start."""

ID_ROLES = ("worker", "job")

Fits = Callable[[str, str], bool]
"""Given a role and a column: whether the column's content could have that role."""


class Closeness(IntEnum):
    """How a column's name fits a role, best first."""

    OWN_NAME = 0
    USUAL_NAME = 1
    PART_OF_NAME = 2
    RARE_NAME = 3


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
    marked with a leading ~, or else contains a rarer one marked with ?. Marked names have at most two words.
    Roles are tried in order, so list the more specific first.
    """

    def __init__(self, names: Mapping[str, str]) -> None:
        self.roles = list(names)
        self._whole: dict[str, list[Match]] = defaultdict(list)
        self._within: dict[str, list[Match]] = defaultdict(list)
        for role, listed in names.items():
            self._whole[role.replace("_", "")].append(Match(Closeness.OWN_NAME, role))
            for name in filter(None, map(str.strip, listed.split(","))):
                is_rare = name.startswith("?")
                joined = name.lstrip("~?").replace(" ", "")
                self._whole[joined].append(Match(Closeness.RARE_NAME if is_rare else Closeness.USUAL_NAME, role))
                if name.startswith(("~", "?")):
                    closeness = Closeness.RARE_NAME if is_rare else Closeness.PART_OF_NAME
                    self._within[name[1:]].append(Match(closeness, role))

    def role_of(self, column: str, fits: Fits | None = None) -> Match | None:
        """The role that the name fits most closely. Unless the name is the role's own, the content must fit too."""
        found = words(column)
        matches = list(self._whole.get("".join(found), []))
        for phrase in (*found, *map(" ".join, pairwise(found))):
            matches += self._within.get(phrase, [])
        for match in sorted(matches, key=lambda match: (match.closeness, self.roles.index(match.role))):
            if fits is None or match.closeness is Closeness.OWN_NAME or fits(match.role, column):
                return match
        return None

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
        steps = np.abs(np.diff(years))
        has_run_of_years = ((steps >= 1) & (steps <= 5)).any()
        return len(roles) + 2 if has_run_of_years else len(roles)

    def candidates(self, columns: Sequence[str], fits: Fits | None = None) -> dict[str, list[str]]:
        """For each role that some column fits, the columns that fit it best."""
        by_role: dict[str, dict[str, Closeness]] = {}
        for column in columns:
            if match := self.role_of(column, fits):
                by_role.setdefault(match.role, {})[column] = match.closeness
        candidates = {}
        for role, matches in by_role.items():
            best = min(matches.values())
            candidates[role] = [column for column, closeness in matches.items() if closeness == best]
        return candidates

    def assign(
        self, columns: Sequence[str], chosen: Mapping[str, Choice], fits: Fits | None = None
    ) -> dict[str, list[str]]:
        """The user's choices, and candidates among the other columns for the other roles. Only an id may be several."""
        picked = {}
        for role, choice in chosen.items():
            check_role(role, self.roles)
            if choice is not None:
                picked[role] = find_columns(columns, choice)
            if role not in ID_ROLES and len(picked.get(role, [])) > 1:
                raise InputError(f"Only an id can be made of several columns. Choose one as the {role}.")
        names = [name for role, names in picked.items() if role != "job" for name in names]
        if len(set(names)) < len(names):
            raise InputError("One column is chosen for two roles. Choose a different column for each.")

        rest = [column for column in columns if not any(column in names for names in picked.values())]
        guessed = {role: names for role, names in self.candidates(rest, fits).items() if role not in chosen}
        return guessed | picked


def check_role(role: str, roles: Sequence[str]) -> None:
    if role not in roles:
        raise InputError(f"There is no column role {role!r}. The roles are: {', '.join(roles)}.")


def ask_to_choose(role: str, rivals: Sequence[str]) -> InputError:
    return InputError(f"Several columns could be the {role}: {list_names(rivals)}. Choose one.", column_for(role))


def find_columns(columns: Sequence[str], choice: str | Sequence[str]) -> list[str]:
    """Text names several columns with commas between them, unless a column has just that name."""
    if not isinstance(choice, str):
        return [find_column(columns, name) for name in choice]
    if found := matching_column(columns, choice):
        return [found]
    return [find_column(columns, name) for name in choice.split(",")]


def find_column(columns: Sequence[str], name: str) -> str:
    found = matching_column(columns, name)
    if found is None:
        raise InputError(f"There is no column {name!r}. The columns are: {list_names(columns)}.")
    return found


def matching_column(columns: Sequence[str], name: str) -> str | None:
    """The column of this name, or else the only one whose name differs in case, spacing or the year in it.

    "ANNUAL_RT|Salary" is whichever of the two the table has.
    """
    for option in dict.fromkeys([name, *name.split("|")]):
        if option in columns:
            return option
        for simplify in (str.lower, _letters, lambda text: _letters(re.sub(YEAR_IN_NAME, "", text))):
            wanted = simplify(option.strip())
            alike = [column for column in columns if simplify(column) == wanted]
            if wanted and len(alike) == 1:
                return alike[0]
    return None


def _letters(name: str) -> str:
    return re.sub(r"[\s_.-]", "", name.casefold())
