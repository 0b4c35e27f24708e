"""What a wage table holds: its kind, and the role of each column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.names import ID_ROLES, Closeness, Match, ask_to_choose, find_column, words
from wagerigidity.data.tables.options import Choice
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.data.tables.table import Table
from wagerigidity.data.tables.wide import stack_years
from wagerigidity.data.wages import vocabulary
from wagerigidity.data.wages.vocabulary import VOCABULARY, Contents
from wagerigidity.estimation.common import Argument, InputError, column_for, list_names
from wagerigidity.estimation.notices import Notice

Kind = Literal["panel", "histogram", "changes"]
ROLES: dict[Kind, tuple[str, ...]] = {
    "panel": ("worker", "year", "wage", "hours", "stayer", "mover", "job", "weight", "inflation"),
    "histogram": ("year", "lower", "upper", "bin", "count", "sample_size", "inflation"),
    "changes": ("year", "change", "stayer", "mover", "weight", "inflation"),
}


@dataclass(frozen=True)
class Layout:
    table: Table
    kind: Kind
    roles: dict[str, tuple[str, ...]]
    """The column in each role, and under "by" the grouping column. An id may have several."""
    rivals: dict[str, list[str]]
    """For a role that several columns fit equally well, all of them."""
    doubts: tuple[Notice, ...] = ()
    name: str = ""
    """Of its file and sheet, if there are several."""
    year: int | None = None
    """The year given to all its rows, if they have none of their own."""

    @property
    def columns(self) -> dict[str, str]:
        return {role: ", ".join(names) for role, names in self.roles.items()}

    @property
    def used(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.roles.values() for name in names))

    @property
    def shape(self) -> Shape:
        def names(*roles: str) -> list[str]:
            return [name for role in roles for name in self.roles.get(role, ())]

        return Shape(
            ids=names("worker"),
            places=names("year", "lower", "upper", "bin"),
            measures=names("wage", "change", "count"),
        )

    @property
    def holds_earnings(self) -> bool:
        return vocabulary.names_earnings(self.columns.get("wage", "")) and "hours" not in self.roles

    @property
    def missing(self) -> list[str]:
        needed = {"panel": ["worker", "year", "wage"], "histogram": ["count"], "changes": ["change"]}[self.kind]
        if self.kind == "histogram" and not self.roles.keys() & {"bin", "lower", "upper"}:
            needed += ["lower", "upper"]
        return [role for role in needed if role not in self.roles]

    @property
    def problem(self) -> InputError | None:
        """Why the table cannot be read as it stands."""
        columns = list_names(self.table.columns)
        if self.missing == ["wage"]:
            unfit = VOCABULARY.candidates(self.table.columns).get("wage", [])
            if unfit and (values := Contents(self.table).values(unfit[0])):
                return InputError(
                    f"No column was recognised as wage: {unfit[0]!r} holds {values[0]!r}, which is not an amount. Keep "
                    f"just the numbers in it, or choose among {columns}.",
                    column_for("wage"),
                )
        if self.missing == ["year"]:
            return InputError(
                f"No column was recognised as year; the columns are {columns}. Choose it. If each year has a file of "
                "its own, give them all together, with the year in each name or else listed in order.",
                column_for("year"),
                Argument("years"),
            )
        if self.missing:
            return InputError(
                f"No column was recognised as {' or '.join(self.missing)}; the columns are {columns}. A panel needs "
                "worker, year and wage; a histogram needs lower, upper and count. Choose the columns.",
                column_for(self.missing[0]),
            )
        if self.rivals:
            role = next(iter(self.rivals))
            return ask_to_choose(role, self.rivals[role])
        return None


def as_long(table: Table, year: Choice) -> Table:
    """A table with no column of years, named or chosen, may have a column for each year instead."""
    known = VOCABULARY.candidates(table.columns)
    matches = map(VOCABULARY.role_of, known.get("year", []))
    has_named_year = any(match and match.closeness < Closeness.PART_OF_NAME for match in matches)
    if has_named_year or year in table.columns:
        return table
    has_bins = known.keys() & {"lower", "bin", "change"}
    return stack_years(table, unnamed="count" if has_bins else "wage") or table


def find_layout(table: Table, choices: Mapping[str, Choice], by: str | None) -> Layout:
    """The best guess at a table's layout, within the user's choices. A failed guess still shows what was found."""
    by = None if by is None else find_column(table.columns, by)
    if by and VOCABULARY.role_of(by) == Match(Closeness.OWN_NAME, "year"):
        raise InputError("Each year is estimated in any case. Group by another column.")

    # The columns that could take each role tell what kind of table it is.
    contents = Contents(table)
    found = VOCABULARY.assign([column for column in table.columns if column != by], choices, contents.fits)
    chosen = {role for role, name in choices.items() if name is not None}
    ids = {role: [tuple(found[role])] for role in ID_ROLES if role in chosen}
    if "worker" not in choices:
        ids["worker"] = vocabulary.worker_id(found.pop("worker", []), contents)
        if ids["worker"]:
            found["worker"] = list(ids["worker"][0])
    stored = [column for column in table.columns if column not in table.constants]
    if len(stored) == 1 and not any(found.get(role) == stored for role in ("wage", "worker", "year")):
        found["change"] = stored
    kind = _kind(set(found), chosen, refused=choices.keys() - chosen)

    # Only the roles that this kind of table can use are kept.
    if kind == "histogram":
        found = _histogram_roles(found, chosen)
    if "wage" in found:
        found["wage"] = vocabulary.base_pay(found["wage"])
    if "year" in found:
        found["year"] = [name for name in found["year"] if vocabulary.names_the_year(name)] or found["year"]
    doubts = _doubtful_roles(table.columns, found, choices, contents) if kind == "panel" else []
    if "hours" not in chosen and not vocabulary.names_earnings(found.get("wage", [""])[0]):
        found.pop("hours", None)
    if "stayer" in found:
        found.pop("mover", None)

    candidates = {role: [(name,) for name in names] for role, names in found.items() if role not in ID_ROLES} | ids
    candidates = {role: candidates[role] for role in ROLES[kind] if candidates.get(role)}
    roles = {role: options[0] for role, options in candidates.items()}
    if by:
        roles["by"] = (by,)
    rivals = {role: [", ".join(each) for each in options] for role, options in candidates.items() if len(options) > 1}
    return Layout(table=table, kind=kind, roles=roles, rivals=rivals, doubts=tuple(doubts))


def _kind(found: set[str], chosen: set[str], refused: set[str]) -> Kind:
    """What the user's choices imply, and failing that what the names do."""
    if {"worker", "wage"} <= refused:
        return "changes" if "count" in refused else "histogram"
    for roles in (chosen, found):
        if {"worker", "wage"} <= found and "wage" in roles:
            return "panel"
        if roles & {"lower", "upper", "bin"} or ("change" in roles and "count" in found):
            return "histogram"
        if "change" in roles:
            return "changes"
    return "panel"


def _doubtful_roles(
    columns: list[str], found: Mapping[str, list[str]], chosen: Mapping[str, Choice], contents: Contents
) -> list[Notice]:
    """Guesses that could be wrong without anything else showing it."""
    doubts = Doubts()
    for role in ("weight", "stayer", "mover"):
        if role in found and role not in chosen:
            name = found[role][0]
            if VOCABULARY.role_of(name) == Match(Closeness.PART_OF_NAME, role):
                doubts.add(f"The column {name!r} was taken as the {role} from part of its name. Check that it is.")
    if "worker" in found and "worker" not in chosen and "year" not in found:
        worker = found["worker"][0]
        names = [name for name in columns if name != worker and "name" in words(name)]
        if names and worker in contents.head and contents.counts_rows(worker):
            doubts.add(
                f"The id {worker!r} counts 1, 2, 3 down the file. If it only numbers the rows, it links different "
                "people: choose another.",
                column_for("worker", names[0]),
            )
    wage = found.get("wage", [""])[0]
    of_pay = [name for name in columns if (match := VOCABULARY.role_of(name, contents.fits)) and match.role == "wage"]
    rivals = [name for name in of_pay if name != wage]
    if rivals and "wage" not in chosen and VOCABULARY.role_of(wage) != Match(Closeness.OWN_NAME, "wage"):
        doubts.add(f"The column {wage!r} was taken as the wage, not {list_names(rivals)}. Check that it is.")
    is_hourly = re.search(vocabulary.HOURLY, wage.lower())
    if "hours" in found and "hours" not in chosen and not vocabulary.names_earnings(wage) and not is_hourly:
        doubts.add(
            f"The column {wage!r} was not divided by {found['hours'][0]!r}. If it is pay for those hours, choose them."
        )
    return doubts


def _histogram_roles(found: dict[str, list[str]], chosen: set[str]) -> dict[str, list[str]]:
    roles = dict(found)
    # Bins are given by their bounds or by one column, never both.
    has_bounds = {"lower", "upper"} <= roles.keys() or chosen & {"lower", "upper"}
    if has_bounds and "bin" not in chosen:
        roles.pop("bin", None)
    elif "bin" in roles or "change" in roles:
        roles["bin"] = roles.get("bin") or roles["change"]
        roles.pop("lower", None)
        roles.pop("upper", None)
    # Beside a column of shares, one called n is the sample size if it is constant and the count if not.
    counts = roles.get("count", [])
    if len(counts) == 2 and "sample_size" not in roles and sum(map(vocabulary.names_shares, counts)) == 1:
        roles["count"] = [name for name in counts if vocabulary.names_shares(name)]
        roles["sample_size"] = [name for name in counts if not vocabulary.names_shares(name)]
    return roles
