"""The year that a file's, folder's or sheet's name gives its rows."""

import re
from collections.abc import Sequence
from itertools import takewhile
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


def years_in_names(places: Sequence[Sequence[str]]) -> list[int | None]:
    """A year for each place, given as its names from the outermost folder to the file or sheet.

    A year that all the places mention, such as that of the download, tells none of them apart and is passed over.
    """
    shared_folders = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, zip(*places)))
    mentions = [[_mentions(name) for name in place[shared_folders:]] for place in places]
    return [_innermost(own, mentions) for own in mentions]


def _innermost(own: list[list[_Mention]], everyone: list[list[list[_Mention]]]) -> int | None:
    for depth in range(1, len(own) + 1):
        alike = [place[-depth] if depth <= len(place) else [] for place in everyone]
        telling = list(own[-depth])
        for mention in own[-depth]:
            if len(everyone) > 1 and all(other.count(mention) >= telling.count(mention) for other in alike):
                telling.remove(mention)
        years = {each.year for each in telling if not each.in_a_date} or {each.year for each in telling}
        if years:
            return years.pop() if len(years) == 1 else None
    return None


def in_full(two_digits: str) -> int:
    """The year from 1960 to 2059 that ends in these digits, as in FY19."""
    return int(two_digits) + (2000 if two_digits < "60" else 1900)


def _mentions(name: str) -> list[_Mention]:
    mentions = []
    for found in _DATED.finditer(name):
        if found["range"]:
            # 2015-2016 is one financial year, named by its start. A longer range is no single year.
            first = int(found["range"])
            last = int(found["next"])
            mentions += [_Mention(year, False) for year in ([first] if last == first + 1 else [first, last])]
        elif found["short"]:
            mentions.append(_Mention(in_full(found["short"]), False))
        else:
            mentions.append(_Mention(int(found["year"] or found["date"] or found["last"]), not found["year"]))
    return mentions
