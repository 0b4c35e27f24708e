"""The usual names of the columns in wage files, and the checks of a guess against a column's content."""

import re
from collections.abc import Callable, Sequence

from wagerigidity.data.tables.column import MISSING, is_year
from wagerigidity.data.tables.names import Closeness, Vocabulary, words
from wagerigidity.data.tables.numbers import is_number, without_currency
from wagerigidity.data.tables.table import HEAD_ROWS, Table

ROLE_NAMES = {
    "inflation": "~inflation, infl, ~cpi, hicp, pi, inflationsrate, inflacion",
    "mover": "~mover, job change, job changer, changed job, new job, changed employer, "
    "job switch, ~non stayer, ~not same",
    "stayer": "~stayer, ~stayers, stay, ~same job, ~same employer, ~same firm",
    "weight": "~weight, ~weights, wt, wgt, ~wght, pw, pweight, perwt, wtfinl, earnwt, asecwt, "
    "gewicht, poids, peso, ponderacion",
    "sample_size": "~sample size, sample, total, total n, n total",
    "lower": "~lower, lo, low, from, min, left, start, lb, von, untergrenze, desde",
    "upper": "~upper, hi, high, to, max, right, end, ub, bis, obergrenze, hasta",
    "bin": "~bin, bins, ~midpoint, mid, ~mid point, centre, center, range, interval, bracket, band, class, label",
    "change": "~change, ~changes, ~growth, dlnw, dlogw, dlw, dw, dwage, dlwage, raise, delta, veranderung, variation",
    "count": "~count, counts, n, ~freq, ~frequency, number, ~number of, workers, employees, obs, observations, "
    "~share, shares, percent, pct, %, percentage, fraction, proportion, ~of workers, anzahl, anteil, effectif",
    "hours": "~hours, hrs, ~stunden, heures, horas",
    "year": "~year, yr, ~date, wave, period, time, t, syear, fy, ~jahr, ~annee, ano, anno, ar, vuosi, jaar, datum, "
    "?fiscalyear, ?calendaryear, ?ano4, ?anio",
    "wage": "~wage, ~wages, ~salary, ~pay, rate, hourly rate, w, lwage, lnwage, logwage, lnw, logw, lw, ~lohn, "
    "stundenlohn, monatslohn, ~gehalt, ~entgelt, ~salaire, ~salario, sueldo, loon, lon, palkka, "
    "~earnings, ~income, earn, learn, lnearn, einkommen, verdienst, revenu, "
    "?remuneration, ?remuneracion, ?remuneracao, ?compensation, ?salaries, ?annual rt, ?hourly rt, ?annual rate, "
    "?base rate, ?comp rate, ?comprate, ?annualsalary, ?basesalary, ?basepay, ?payrate, ?lnwg, ?lwg, ?hwage, ?hrwage, "
    "?hourwage, ?wkwage, ?rwage, ?incwage, ?earnweek, ?hourpay, ?salaris, ?stipendio, ?retribuzione, ?ingreso",
    "worker": "~worker, ~id, pid, ~person, personid, ~employee, empid, individual, idcode, nr, name, persnr, "
    "personalnummer, pidp, respondent, mitarbeiter, arbeitnehmer, salarie, matricule, trabajador, "
    "?emplid, ?emp no, ?empno, ?full name, ?cpsidp, ?pubid, ?caseid, ?mergeid, ?xwaveid, ?nombre, ?nome",
    "job": "",
}
VOCABULARY = Vocabulary(ROLE_NAMES)

_EARNINGS = r"earn|income|incwage|einkommen|verdienst|revenu|(annual|yearly|total|gross).?pay"
HOURLY = r"hour|(?<![a-z])hr|stunde|horaire"
_NOT_BASE_PAY = r"overtime|\bot\b|other|bonus|benefit|total|gross|allowance|ytd"
_ANOTHER_EVENT = (
    r"\b(re)?hire|birth|born|\bdob\b|start|\bbeg[ai]n|join|entry|appoint|\bterm|exit|leav|retire|senior|service|"
    r"tenure|since|graduat|eintritt|geburt|embauche|naissance"
)
"""Words that make a date the worker's own, rather than the wage's."""
_NOT_A_PERSON = r"job|dept|depart|agency|position|title|firm|employer|union|class|unit|house|family|hh|\brow\b|record"
_PERSON_ID = r"(employee|empl?|person|worker|staff) ?(id|no|nr|number)|emplid"
_HOUSEHOLD = r"(household|hh|family)( ?(id|no|number))?|h?serial|hid|nquest|codusu"
_MEMBER = r"(member|person|line)( ?(id|no|num|number))?|pernum|nord|componente"
_PARTS_OF_NAME = (r"(last|family) ?name|surname", r"(first|given) ?name|forename", r"mid(dle)? ?(name|init(ial)?)")


class Contents:
    """A table's first rows, in the columns whose names suggest a role."""

    def __init__(self, table: Table) -> None:
        self.columns = table.columns
        names = [name for name in table.columns if VOCABULARY.role_of(name) or _is(name, f"{_HOUSEHOLD}|{_MEMBER}")]
        self.head = table.head(names)

    def fits(self, role: str, name: str) -> bool:
        """Pay Basis is no wage, and Hire Date is not the year."""
        if role == "year":
            is_workers_own = re.search(_ANOTHER_EVENT, " ".join(words(name)))
            return not is_workers_own and _mostly(is_year, self.values(name))
        if role in ("wage", "weight", "hours"):
            return _mostly(_is_amount, self.values(name))
        # Open-data portals number the rows in a column _id.
        return not (role == "worker" and name.startswith("_") and self.counts_rows(name))

    def counts_rows(self, name: str) -> bool:
        values = self.values(name)
        return any(values == [str(row + first) for row in range(len(values))] for first in (0, 1))

    def values(self, name: str) -> list[str]:
        return [text for text in self.head[name].unlabelled().head(HEAD_ROWS) if not re.match(MISSING, text)]


def worker_id(candidates: Sequence[str], contents: Contents) -> list[tuple[str, ...]]:
    """The ids that could tell workers apart, each as its columns. A number beats a name, and a name a job's id."""
    households = [name for name in contents.columns if _is(name, _HOUSEHOLD)]
    members = [name for name in contents.columns if _is(name, _MEMBER) and _counts_members(contents.values(name))]
    personal = [name for name in candidates if not re.search(_NOT_A_PERSON, " ".join(words(name)))]
    if len(households) == len(members) == 1 and set(personal) <= set(members):
        return [(households[0], members[0])]

    parts_of_name = [name for pattern in _PARTS_OF_NAME for name in contents.columns if _is(name, f".*({pattern})")]
    numbers = [name for name in personal if "name" not in words(name)]
    numbers = numbers or [name for name in contents.columns if _is(name, _PERSON_ID)]
    if not numbers and 2 <= len(parts_of_name) <= 3 and set(personal) <= set(parts_of_name):
        return [tuple(parts_of_name)]
    return [(name,) for name in numbers or personal or candidates]


def base_pay(candidates: list[str]) -> list[str]:
    """Of several columns of pay, those that are rates rather than what was received."""
    rates = [name for name in candidates if not names_earnings(name) and not re.search(_NOT_BASE_PAY, name.lower())]
    return rates or candidates


def names_the_year(name: str) -> bool:
    """Whether a column is called a year, rather than a date or period that may be of anything."""
    match = VOCABULARY.role_of(name)
    is_own = match is not None and match.closeness is Closeness.OWN_NAME
    return is_own or not set(words(name)) & {"date", "datum", "period", "time", "t", "wave"}


def names_shares(name: str) -> bool:
    return bool(re.search(r"share|percent|pct|%|fraction|proportion|anteil|relative", name.lower()))


def names_earnings(wage: str) -> bool:
    """Whether a column is named as pay over a period, rather than as a rate."""
    return bool(re.search(_EARNINGS, wage.lower())) and not re.search(HOURLY, wage.lower())


def names_real_wage(wage: str) -> bool:
    return bool({"real", "deflated", "rwage", "reallohn"} & set(words(wage)))


def names_job(name: str) -> bool:
    return _is(name, r"(job|employer|firm|position|establishment)( ?(id|no|number|code|title|name))?")


def names_quarter_or_month(name: str) -> bool:
    return _is(name, "quarter|qtr|q|qdate|quartal|trimestre|month|mth|mdate|monat|mois|mes")


def _is(name: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, " ".join(words(name))))


def _mostly(test: Callable[[str], bool], values: list[str]) -> bool:
    return 2 * sum(map(test, values)) >= len(values)


def _is_amount(text: str) -> bool:
    """A number, with at most a currency round it. Grades such as A12 and dates are not."""
    return is_number(without_currency(text))


def _counts_members(values: list[str]) -> bool:
    """People are numbered from 1 within each household, so most numbers are very small."""
    return bool(values) and _mostly(lambda text: text.isdecimal() and int(text) <= 4, values)
