"""What a wage table holds: its kind, and the role of each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from wagerigidity.data.tables.names import Closeness, Match, Vocabulary, find_column, list_names
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.data.tables.table import Table
from wagerigidity.data.tables.wide import stack_years
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.wages.sample.histograms import TRIM

ROLE_NAMES = {
    "inflation": "~inflation, infl, ~cpi, hicp, pi, inflationsrate, inflacion",
    "mover": "~mover, job change, job changer, changed job, new job, changed employer, "
    "job switch, ~non stayer, ~not same",
    "stayer": "~stayer, ~stayers, stay, ~same job, ~same employer, ~same firm",
    "weight": "~weight, ~weights, wt, wgt, ~wght, pw, pweight, perwt, wtfinl, earnwt, "
    "gewicht, poids, peso, ponderacion",
    "sample_size": "~sample size, sample, total, total n, n total",
    "lower": "~lower, lo, low, from, min, left, start, lb, von, untergrenze, desde",
    "upper": "~upper, hi, high, to, max, right, end, ub, bis, obergrenze, hasta",
    "bin": "~bin, bins, ~midpoint, mid, ~mid point, centre, center, range, interval, bracket, band, class, label",
    "change": "~change, ~changes, ~growth, dlnw, dlogw, dlw, dw, dwage, dlwage, raise, delta, veranderung, variation",
    "count": "~count, counts, n, ~freq, ~frequency, number, ~number of, workers, employees, obs, observations, "
    "~share, shares, percent, pct, %, percentage, fraction, proportion, ~of workers, anzahl, anteil, effectif",
    "hours": "~hours, hrs, ~stunden, heures, horas",
    "year": "~year, yr, ~date, wave, period, time, t, syear, fy, ~jahr, ~annee, ano, anno, ar, vuosi, jaar, datum",
    "wage": "~wage, ~wages, ~salary, ~pay, rate, hourly rate, w, lwage, lnwage, logwage, lnw, logw, lw, ~lohn, "
    "stundenlohn, monatslohn, ~gehalt, ~entgelt, ~salaire, ~salario, sueldo, loon, lon, palkka, "
    "~earnings, ~income, earn, learn, lnearn, einkommen, verdienst, revenu",
    "worker": "~worker, ~id, pid, ~person, personid, ~employee, empid, individual, idcode, nr, name, persnr, "
    "personalnummer, pidp, respondent, mitarbeiter, arbeitnehmer, salarie, matricule, trabajador",
}
VOCABULARY = Vocabulary(ROLE_NAMES)

Kind = Literal["panel", "histogram", "changes"]
ROLES: dict[Kind, tuple[str, ...]] = {
    "panel": ("worker", "year", "wage", "hours", "stayer", "mover", "weight", "inflation"),
    "histogram": ("year", "lower", "upper", "bin", "count", "sample_size", "inflation"),
    "changes": ("year", "change", "stayer", "mover", "weight", "inflation"),
}
_EARNINGS = r"earn|income|einkommen|verdienst|revenu|(annual|yearly|total|gross).?pay"
_HOURLY = r"hour|(?<![a-z])hr|stunde|horaire"


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read`, which describes them."""

    columns: Mapping[str, str | None] = field(default_factory=dict)
    unit: str | None = None
    by: str | None = None
    sample_size: float | None = None
    drop_codes: bool | Sequence[float] = False
    trim: tuple[float, float] = TRIM
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Layout:
    table: Table
    kind: Kind
    columns: dict[str, str]
    """The column in each role, and under "by" the grouping column."""
    problem: str | None = None
    """Why the table cannot be read as it stands."""

    @property
    def holds_earnings(self) -> bool:
        return names_earnings(self.columns.get("wage", "")) and "hours" not in self.columns


def find_layout(source: Source, options: ReadOptions) -> Layout:
    """The best guess at a table's layout, within the user's choices. A failed guess still shows what was found."""
    table = open_table(
        source, VOCABULARY.recognise, separator=options.separator, encoding=options.encoding, sheet=options.sheet
    )
    table = _as_long(table, year=options.columns.get("year"))
    by = None if options.by is None else find_column(table.columns, options.by)
    if by and VOCABULARY.role_of(by) == Match(Closeness.OWN_NAME, "year"):
        raise InputError("Each year is estimated in any case. Group by another column.")

    # The columns that could take each role tell what kind of table it is.
    found = VOCABULARY.assign([column for column in table.columns if column != by], options.columns)
    if len(table.columns) == 1 and not found.keys() & {"wage", "worker", "year"}:
        found = {"change": table.columns}
    chosen = {role for role, name in options.columns.items() if name is not None}
    kind = _kind(set(found), chosen, refused=options.columns.keys() - chosen)

    # Only the roles that this kind of table can use are kept.
    if kind == "histogram":
        found = _histogram_roles(found, chosen)
    if kind == "panel":
        table.doubts += _doubtful_roles(table.columns, found, options.columns)
    if "hours" not in chosen and not names_earnings(found.get("wage", [""])[0]):
        found.pop("hours", None)
    if "stayer" in found:
        found.pop("mover", None)
    found = {role: found[role] for role in ROLES[kind] if role in found}

    columns = {role: names[0] for role, names in found.items()}
    if by:
        columns["by"] = by
    return Layout(table=table, kind=kind, columns=columns, problem=_problem(table, kind, found))


def _as_long(table: Table, year: str | None) -> Table:
    """A table with no column of years, named or chosen, may have a column for each year instead."""
    known = VOCABULARY.candidates(table.columns)
    matches = map(VOCABULARY.role_of, known.get("year", []))
    has_named_year = any(match and match.closeness != Closeness.PART_OF_NAME for match in matches)
    if has_named_year or year in table.columns:
        return table
    has_bins = known.keys() & {"lower", "bin", "change"}
    return stack_years(table, unnamed="count" if has_bins else "wage") or table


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


def _doubtful_roles(columns: list[str], found: Mapping[str, list[str]], chosen: Mapping[str, str | None]) -> list[str]:
    """Guesses that could be wrong without anything else showing it."""
    doubts = []
    for role in ("weight", "stayer", "mover"):
        if role in found and role not in chosen:
            name = found[role][0]
            if VOCABULARY.role_of(name) == Match(Closeness.PART_OF_NAME, role):
                doubts.append(f"The column {name!r} was taken as the {role} from part of its name. Check that it is.")
    wage = found.get("wage", [""])[0]
    rivals = [name for name in columns if name != wage and re.search("wage|salary", name.lower())]
    if rivals and "wage" not in chosen and VOCABULARY.role_of(wage) != Match(Closeness.OWN_NAME, "wage"):
        doubts.append(f"The column {wage!r} was taken as the wage, not {list_names(rivals)}. Check that it is.")
    if "hours" in found and "hours" not in chosen and not names_earnings(wage) and not re.search(_HOURLY, wage.lower()):
        doubts.append(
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
    if len(counts) == 2 and "sample_size" not in roles and sum(map(names_shares, counts)) == 1:
        roles["count"] = [name for name in counts if names_shares(name)]
        roles["sample_size"] = [name for name in counts if not names_shares(name)]
    return roles


def names_shares(name: str) -> bool:
    return bool(re.search(r"share|percent|pct|%|fraction|proportion|anteil|relative", name.lower()))


def names_earnings(wage: str) -> bool:
    """Whether a column is named as pay over a period, rather than as a rate."""
    return bool(re.search(_EARNINGS, wage.lower())) and not re.search(_HOURLY, wage.lower())


def _problem(table: Table, kind: Kind, found: Mapping[str, list[str]]) -> str | None:
    needed = {"panel": ["worker", "year", "wage"], "histogram": ["count"], "changes": ["change"]}[kind]
    if kind == "histogram" and not found.keys() & {"bin", "lower", "upper"}:
        needed += ["lower", "upper"]
    if missing := [role for role in needed if role not in found]:
        return (
            f"No column was recognised as {' or '.join(missing)}; the columns are {list_names(table.columns)}. "
            "A panel needs worker, year and wage; a histogram needs lower, upper and count. "
            f"Choose the columns (--column {missing[0]}=NAME)."
        )
    for role, names in found.items():
        if len(names) > 1:
            return f"Several columns could be the {role}: {list_names(names)}. Choose one (--column {role}=NAME)."
    return None
