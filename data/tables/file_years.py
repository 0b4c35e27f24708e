"""Which year each of several tables is for: as listed by the user, or from the names of their files."""

from collections.abc import Sequence

from wagerigidity.data.tables.formats import Part
from wagerigidity.data.tables.table import Table
from wagerigidity.data.tables.years import named_years, years_in_names
from wagerigidity.estimation.common import Argument, InputError, list_names
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.warnings import doubt


def years_of(parts: Sequence[Part], listed: Sequence[int]) -> list[int | None]:
    """A lone table's name gives no year, since it may be that of a download."""
    if not listed:
        return years_in_names([part.place for part in parts]) if len(parts) > 1 else [None]
    if len(listed) != len(parts):
        tables = f"{len(parts)} tables: {list_names([part.name for part in parts])}" if len(parts) > 1 else "one table"
        raise InputError(f"{len(listed)} years were given for {tables}. Give one for each, in order.")
    if not all(1800 <= year <= 2200 for year in listed):
        raise InputError("Write the years with four digits, as in 2015,2016.")
    return list(listed)


def about_clashing_years(parts: Sequence[Part], dated: Sequence[Part]) -> list[Notice]:
    """One doubt, if any part that was `dated` by its name lies in a folder or file named for another year."""
    clashes = []
    for part, named in zip(parts, named_years([part.place for part in parts])):
        overruled = [outer for outer in named[1:] if outer.year not in (None, named[0].year)]
        if overruled and part in dated:
            clashes.append(
                f"{named[0].name!r} was taken to be for {named[0].year}, though it is within {overruled[0].name!r}."
            )
    if not clashes:
        return []
    more = f" The names of {len(clashes) - 1} more disagree in that way." if len(clashes) > 1 else ""
    return [doubt(f"{clashes[0]}{more} If the years are wrong, list them in order.", Argument("years"))]


def with_year(table: Table, year: int) -> Table:
    """The table with its year as a last column."""
    return table.with_constant("year (given)" if "year" in table.columns else "year", str(year))
