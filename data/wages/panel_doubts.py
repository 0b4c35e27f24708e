"""Signs, once a panel's rows are linked, that it was not read as it was meant."""

from collections.abc import Iterator, Mapping, Sequence

from wagerigidity.data.wages.codes import Codes, describe
from wagerigidity.data.wages.dataset import reading_note
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.units import MAYBE_LOGS
from wagerigidity.data.wages.vocabulary import names_quarter_or_month, names_real_wage, names_the_year
from wagerigidity.estimation.common import InputError, Note
from wagerigidity.estimation.wages.sample.linking import Census, Link

_BOTH_RIGIDITIES = ("nominal", "real", "data")
_SEE_SPELLS = "Wages seen each quarter or month belong on the Wage spells page, or with the command spells."
_MOST_LINKS_NAMED = 4


def check_guessed_year(layout: Layout, census: Census, span: int) -> None:
    """A date that was only guessed to be the wage's must link workers, as a date of hire does not."""
    name = layout.columns["year"]
    if not names_the_year(name) and len(census.workers) > 1 and census.matched_share(span) < 0.25:
        raise InputError(
            f"Taking {name!r} as the year leaves most workers unlinked, so it may be a date of something else. Choose "
            "the year (--column year=NAME), or give each file its year (--years 2015,2016)."
        )


def about_codes(codes: Codes) -> Iterator[Note]:
    if codes:
        text = (
            f"These wages look like top codes or missing codes: {describe(codes)}. They were kept, and each repeat "
            "counts as a freeze. Drop them (--drop-codes) unless they are real wages."
        )
        yield reading_note("codes", text, about=("nominal", "data"), brief="top or missing codes kept")


def about_ledger(layout: Layout, ledger: Mapping[str, int]) -> Iterator[Note]:
    share = ledger["duplicate"] / ledger["rows"]
    if share > 0.02:
        periods = [name for name in layout.table.columns if names_quarter_or_month(name)]
        text = f"{share:.0%} of rows share their worker and year with another row, and cannot be used. "
        if periods:
            text += f"{_SEE_SPELLS} For one wage a year, keep one period with a filter (--where {periods[0]}=1)."
        else:
            text += (
                "The model needs one wage a year: keep one job with a filter (--where), or make the id of more "
                f"columns (--column worker=A,B). {_SEE_SPELLS if share > 0.4 else ''}"
            )
        if share > 0.55:
            raise InputError(text.strip())
        yield reading_note("duplicates", text.strip(), about=_BOTH_RIGIDITIES, brief="many duplicates")
    if ledger["no_id"] > 0.2 * ledger["rows"]:
        text = (
            f"{ledger['no_id'] / ledger['rows']:.0%} of rows have no id or no year, and cannot be used. If these are "
            "written once for a block of rows, or in merged cells, fill them down."
        )
        yield reading_note("unlinked", text, brief="many rows lack an id or year")
    if ledger["job_change"] + ledger["job_unknown"] > ledger["kept"]:
        check = "the stayer column is 1 for those who kept their job"
        if "job" in layout.roles:
            check = "a job is written the same way every year"
        text = f"Most changes were dropped as job changes. Check that {check}."
        yield reading_note("movers", text, about=_BOTH_RIGIDITIES, brief="most changed jobs?")


def about_links(links: Sequence[Link], census: Census, span: int) -> Iterator[Note]:
    poor = [link for link in links if link.reason]
    sentences = []
    for link in poor[:_MOST_LINKS_NAMED]:
        how_many = f"Only {link.matched:,} workers link" if link.matched else "No worker links"
        sentences.append(f"{how_many} {link.earlier} to {link.later}. {link.reason}")
    if len(poor) > _MOST_LINKS_NAMED:
        sentences.append(f"The linking report has {len(poor) - _MOST_LINKS_NAMED} more such pairs of years.")
    by_span = census.by_span()
    for other, count in by_span.most_common(1):
        if count > by_span[span]:
            sentences.append(f"More wages are {other} years apart. To use those, set the span (--span {other}).")
    if sentences:
        yield reading_note("unlinked", " ".join(sentences), brief="some years barely link")


def about_kind_of_wage(layout: Layout, maybe_logs: bool) -> Iterator[Note]:
    if layout.holds_earnings:
        text = (
            f"The column {layout.columns['wage']!r} was taken as a wage rate. Earnings over a year mix two wage rates, "
            "which hides freezes and can pass for real rigidity. If they are annual earnings, say so (--income)."
        )
        yield reading_note("earnings", text, about=_BOTH_RIGIDITIES, brief="earnings, not wages?")
    if names_real_wage(layout.columns["wage"]):
        text = (
            f"The column {layout.columns['wage']!r} may be deflated, which turns freezes into cuts. Use nominal wages."
        )
        yield reading_note("maybe_deflated", text, about=_BOTH_RIGIDITIES, brief="real wages?")
    if maybe_logs:
        yield reading_note("maybe_logs", MAYBE_LOGS, about=_BOTH_RIGIDITIES, brief="log wages?")
