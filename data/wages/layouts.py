"""The layouts of several tables that are read together, such as a payroll's yearly files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from wagerigidity.data.tables.file_years import about_clashing_years, with_year, years_of
from wagerigidity.data.tables.files import File, naming
from wagerigidity.data.tables.formats import Part, Source, open_tables, with_filter, yearly_sheets
from wagerigidity.data.tables.names import find_columns
from wagerigidity.data.tables.options import Choice
from wagerigidity.data.tables.table import HEAD_ROWS
from wagerigidity.data.wages.layout import Layout, as_long, find_layout
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.vocabulary import VOCABULARY, names_the_year
from wagerigidity.estimation.common import InputError, column_for, list_names
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.warnings import doubt

_MAY_BE_GUESSED = ("worker", "year", "wage", "change", "lower", "upper", "bin", "count")


class Layouts(NamedTuple):
    each: list[Layout]
    doubts: list[Notice]
    """About the files together."""


def find_layouts(sources: Sequence[Source | File], options: ReadOptions) -> Layouts:
    parts, passed_over = open_tables(sources, VOCABULARY.recognise, options, yearly_sheets)
    parts = [replace(part, table=as_long(part.table, year=options.columns.get("year"))) for part in parts]

    # A folder or archive may also hold tables that are not wages.
    if any(part.was_found for part in parts):
        others = _other_tables(parts, options)
        passed_over += [part.name for part in others]
        parts = [part for part in parts if part not in others]

    choices = [_choices_for(part, parts, options.columns) for part in parts]
    layouts = [_layout(part, chosen, options.by) for part, chosen in zip(parts, choices)]
    layouts = _with_common_columns(layouts, parts, choices, options.by)
    layouts = _dated(layouts, years_of(parts, options.years), options)
    for number, layout in enumerate(layouts):
        with naming(layout.name):
            layouts[number] = replace(layout, table=with_filter(layout.table, options))

    doubts = [*_differences(layouts), *_lost_zeros(layouts)]
    if not options.years:
        doubts += about_clashing_years(parts, dated=[part for part, layout in zip(parts, layouts) if layout.year])
    if passed_over:
        doubts.append(doubt(f"Passed over, as not being wage data: {list_names(passed_over)}."))
    return Layouts(layouts, doubts)


def _layout(part: Part, choices: Mapping[str, Choice], by: str | None) -> Layout:
    with naming(part.name):
        return replace(find_layout(part.table, choices, by), name=part.name)


def _other_tables(parts: list[Part], options: ReadOptions) -> list[Part]:
    """Those that lack wages or workers where others have them. One named for a year must be read, or refused."""
    layouts = [_layout(part, _choices_for(part, parts, options.columns), by=None) for part in parts]
    lacking = [set(layout.missing) - {"year"} for layout in layouts]
    if all(lacking):
        return []
    years = years_of(parts, listed=())
    return [part for part, lacks, year in zip(parts, lacking, years) if lacks and part.was_found and year is None]


def _choices_for(part: Part, parts: list[Part], choices: Mapping[str, Choice]) -> dict[str, Choice]:
    """A column that was chosen may have another name in some years, or be absent. There it is guessed."""
    kept = {}
    for role, choice in choices.items():
        is_elsewhere = choice and not _has(part, choice) and any(_has(other, choice) for other in parts)
        if not is_elsewhere:
            kept[role] = choice
    return kept


def _has(part: Part, choice: str | Sequence[str]) -> bool:
    try:
        return bool(find_columns(part.table.columns, choice))
    except InputError:
        return False


def _with_common_columns(
    layouts: list[Layout], parts: list[Part], choices: list[dict[str, Choice]], by: str | None
) -> list[Layout]:
    """Where the tables' own guesses differ, a column that one of them is sure of and all of them have is better."""
    common: dict[str, Choice] = {}
    for role in _MAY_BE_GUESSED:
        sure = [layout.roles[role] for layout in layouts if role in layout.roles and role not in layout.rivals]
        if len(sure) < len(layouts) or len(set(sure)) > 1:
            everywhere = [names for names in dict.fromkeys(sure) if all(_has(part, names) for part in parts)]
            if everywhere:
                common[role] = everywhere[0]
    if not common:
        return layouts
    return [_layout(part, common | chosen, by) for part, chosen in zip(parts, choices)]


def _dated(layouts: list[Layout], years: list[int | None], options: ReadOptions) -> list[Layout]:
    """A column called the year beats the names of the files, and those beat a date, which may be of anything.

    If only some of the tables have that column, it wins only where it holds several years.
    """

    def has_own_years(layout: Layout) -> bool:
        return "year" in layout.roles and bool(options.columns.get("year") or names_the_year(layout.columns["year"]))

    def has_several_years(layout: Layout) -> bool:
        (name,) = layout.roles["year"]
        return len(set(layout.table.head([name])[name].years().tolist()) - {0}) > 1

    if not options.years and (all(map(has_own_years, layouts)) or len(set(years) - {None}) < 2):
        return layouts
    dated = []
    for layout, year in zip(layouts, years):
        with naming(layout.name):
            keeps_its_own = has_own_years(layout) and has_several_years(layout)
            if keeps_its_own and options.years:
                raise InputError(
                    f"The column {layout.columns['year']!r} holds several years, so the table cannot be given one. "
                    "Leave the years out, or that column.",
                    column_for("year", None),
                )
        dated.append(layout if keeps_its_own or year is None else _in_year(layout, year))
    return dated


def _in_year(layout: Layout, year: int) -> Layout:
    table = with_year(layout.table, year)
    roles = layout.roles | {"year": (table.columns[-1],)}
    rivals = {role: names for role, names in layout.rivals.items() if role != "year"}
    return replace(layout, table=table, roles=roles, rivals=rivals, year=year)


def _lost_zeros(layouts: list[Layout]) -> Iterator[Notice]:
    """A spreadsheet turns the id 007 into 7, which is another id."""
    if len(layouts) == 1:
        return
    padded = {}
    shortest = {}
    for layout in layouts:
        for column in layout.table.head(layout.roles.get("worker", ())[:1]).values():
            ids = [text for text in column.head(HEAD_ROWS) if text.isdecimal()]
            if with_zeros := [text for text in ids if text.startswith("0") and len(text) > 1]:
                padded[layout.name] = len(with_zeros[0])
            elif ids:
                shortest[layout.name] = min(map(len, ids))
    bare = [name for name, length in shortest.items() if length < min(padded.values(), default=0)]
    if bare:
        yield doubt(
            f"Ids have leading zeros in {next(iter(padded))} but not in {bare[0]}, so those workers are not linked. "
            "Write them the same way in every file."
        )


def _differences(layouts: list[Layout]) -> Iterator[Notice]:
    """Columns that go by other names in some files, and so may measure something else there."""
    for role in ("worker", "wage", "hours", "weight", "change", "count"):
        first_with = {}
        for layout in reversed(layouts):
            if role in layout.roles:
                first_with[layout.columns[role]] = layout.name
        spellings = {"".join(filter(str.isalpha, name.lower())) for name in first_with}
        if len(spellings) > 1:
            listed = ", ".join(f"{name!r} in {file}" for name, file in reversed(first_with.items()))
            yield doubt(f"The {role} was taken from {listed}. Check that they mean the same.")
