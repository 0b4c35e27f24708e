"""The year that a file's, folder's or sheet's name gives its rows."""

import operator
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import takewhile, zip_longest
from typing import NamedTuple

_YEAR = r"(?:19|20)\d\d"
_DATED = re.compile(
    rf"(?<!\d)(?:(?P<range>{_YEAR})[-_/–]?(?P<next>{_YEAR})|(?P<year>{_YEAR})"
    rf"|(?P<date>{_YEAR})(?:\d\d){{1,2}}|\d{{4}}(?P<last>{_YEAR})|(?i:fy)[ _-]?(?P<short>\d\d))(?!\d)"
)


class _Mention(NamedTuple):
    year: int
    in_a_date: bool
    """Such as 20190331, which is often the day of a download."""


class NamedYear(NamedTuple):
    name: str
    year: int | None
    """None if the name has several."""


def years_in_names(places: Sequence[Sequence[str]]) -> list[int | None]:
    """A year for each place, given as its names from the outermost folder to the file or sheet. The innermost wins."""
    return [named[0].year if named else None for named in named_years(places)]


def named_years(places: Sequence[Sequence[str]]) -> list[list[NamedYear]]:
    """For each place, those of its names that mention a year, from the innermost outwards.

    A year that all the places mention, such as that of the download, tells none of them apart and is passed over.
    """
    shared_folders = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, zip(*places)))
    outwards = [place[shared_folders:][::-1] for place in places]
    found: list[list[NamedYear]] = [[] for _ in places]
    for names in zip_longest(*outwards, fillvalue=""):
        mentions = [Counter(_mentions(name)) for name in names]
        shared = reduce(operator.and_, mentions) if len(places) > 1 else Counter()
        for named, name, own in zip(found, names, mentions):
            telling = own - shared
            years = {each.year for each in telling if not each.in_a_date} or {each.year for each in telling}
            if years:
                named.append(NamedYear(name, year=years.pop() if len(years) == 1 else None))
    return found


def in_full(two_digits: str) -> int:
    """The year from 1960 to 2059 that ends in these digits, as in FY19."""
    return int(two_digits) + (2000 if two_digits < "60" else 1900)


def _mentions(name: str) -> Iterator[_Mention]:
    for found in _DATED.finditer(name):
        if found["range"]:
            # 2015-2016 is one financial year, named by its start. A longer range is no single year.
            first = int(found["range"])
            last = int(found["next"])
            years = [first] if last == first + 1 else [first, last]
            yield from (_Mention(year, in_a_date=False) for year in years)
        elif found["short"]:
            yield _Mention(in_full(found["short"]), in_a_date=False)
        elif found["year"]:
            yield _Mention(int(found["year"]), in_a_date=False)
        else:
            yield _Mention(int(found["date"] or found["last"]), in_a_date=True)
