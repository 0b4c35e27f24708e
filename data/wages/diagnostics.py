"""Signs, once a panel's rows are linked, that it was not read as it was meant."""

from collections.abc import Iterator, Mapping, Sequence

from wagerigidity.data.wages.codes import Codes, describe
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.vocabulary import names_quarter_or_month, names_real_wage, names_the_year
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, InputError, column_for
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.linking import Census, Link

_SEE_SPELLS = "Wages seen each quarter or month belong on the Wage spells page, or with the command spells."
_MOST_LINKS_NAMED = 4


def check_guessed_year(layout: Layout, census: Census, span: int) -> None:
    """A date that was only guessed to be the wage's must link workers, as a date of hire does not."""
    name = layout.columns["year"]
    if not names_the_year(name) and len(census.workers) > 1 and census.matched_share(span) < 0.25:
        raise InputError(
            f"Taking {name!r} as the year leaves most workers unlinked, so it may be a date of something else. Choose "
            "the year, or give each file its year.",
            column_for("year"),
            Argument("years"),
        )


def about_codes(codes: Codes) -> Iterator[Notice]:
    if codes:
        yield warnings.CODES.notice(codes=describe(codes), harm="each repeat counts as a freeze")


def about_ledger(layout: Layout, ledger: Mapping[str, int]) -> Iterator[Notice]:
    share = ledger["duplicate"] / ledger["rows"]
    if share > 0.02:
        duplicates = _about_duplicates(layout, share)
        if share > 0.55:
            raise InputError(duplicates.text, *duplicates.remedy)
        yield duplicates

    if ledger["no_id"] > 0.2 * ledger["rows"]:
        yield warnings.NO_ID.notice(share=ledger["no_id"] / ledger["rows"])

    if ledger["job_change"] + ledger["job_unknown"] > ledger["kept"]:
        check = "the stayer column is 1 for those who kept their job"
        if "job" in layout.roles:
            check = "a job is written the same way every year"
        yield warnings.MOVERS.notice(check=check)


def _about_duplicates(layout: Layout, share: float) -> Notice:
    periods = [name for name in layout.table.columns if names_quarter_or_month(name)]
    if periods:
        advice = f"{_SEE_SPELLS} For one wage a year, keep one period with a filter."
        remedy = [Argument("where", f"{periods[0]}=1")]
    else:
        advice = "The model needs one wage a year: keep one job with a filter, or make the id of more columns."
        remedy = [Argument("where"), column_for("worker", "A,B")]
        if share > 0.4:
            advice = f"{_SEE_SPELLS} {advice}"
    return warnings.DUPLICATES.notice(share=share, advice=advice).with_remedy(*remedy)


def about_links(links: Sequence[Link], census: Census, span: int) -> Iterator[Notice]:
    poor = [link for link in links if link.reason]
    sentences = []
    for link in poor[:_MOST_LINKS_NAMED]:
        how_many = f"Only {link.matched:,} workers link" if link.matched else "No worker links"
        sentences.append(f"{how_many} {link.earlier} to {link.later}. {link.reason}")
    if len(poor) > _MOST_LINKS_NAMED:
        sentences.append(f"The linking report has {len(poor) - _MOST_LINKS_NAMED} more such pairs of years.")

    remedy = []
    by_span = census.by_span()
    for other, count in by_span.most_common(1):
        if count > by_span[span]:
            sentences.append(f"More wages are {other} years apart. To use those, set the span.")
            remedy.append(Argument("span", other))
    if sentences:
        yield warnings.UNLINKED.notice(" ".join(sentences)).with_remedy(*remedy)


def about_kind_of_wage(layout: Layout, maybe_logs: bool) -> Iterator[Notice]:
    column = layout.columns["wage"]
    if layout.holds_earnings:
        yield warnings.EARNINGS.notice(column=column)
    if names_real_wage(column):
        yield warnings.MAYBE_DEFLATED.notice(column=column)
    if maybe_logs:
        yield warnings.MAYBE_LOGS.notice()
