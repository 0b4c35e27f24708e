"""What a notice is, and how notices are ranked. `warnings.py` lists every kind.

Code tests a notice's kind, never its words, so that any message can be reworded without changing a result.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import IntEnum
from itertools import count

from wagerigidity.estimation.common import UNDATED, Argument, Mask, Message, list_years

_declared = count()


class Seriousness(IntEnum):
    FATAL = 1
    """The verdicts have no estimate."""
    UNCHECKED = 2
    """No range can cover it, so a verdict that it affects is never firm."""
    CAUTION = 3
    """The range allows for it, or it changes what the numbers mean."""
    REMARK = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    code: str
    """Stable: programs and stored files know the kind by it."""
    brief: str
    text: str = "{}"
    """What was found and what to do, with a place in braces for each fact. Readers write some of their own."""
    remedy: tuple[Argument, ...] = ()
    """The arguments that do what the text advises."""
    seriousness: Seriousness = Seriousness.REMARK
    reason: str = ""
    """What a verdict says of it, if it is fatal or unchecked."""
    affects: tuple[str, ...] = ()
    """The numbers that it belongs beside: "nominal", "real" or "error"."""
    of_one_model: bool = False
    """Whether it concerns only the model that the settings chose, and so not the verdicts."""
    safe: bool = False
    """Whether its text may leave a secure room, as it quotes no count, share of workers or text from the data."""
    position: int = field(default_factory=lambda: next(_declared))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kind) and other.code == self.code

    def __hash__(self) -> int:
        return hash(self.code)

    def notice(self, *facts: object, **named_facts: object) -> "Notice":
        return Notice(self.text.format(*facts, **named_facts), self.remedy, kind=self)

    def in_years(self, years: tuple[int, ...], flags: Mask) -> Iterator["Notice"]:
        """A notice on the flagged years, which also concerns the pooled estimate that they enter."""
        flagged = tuple(year for year, flag in zip(years, flags) if flag)
        if flagged:
            when = "" if flagged == (UNDATED,) else f" in {list_years(flagged)}"
            yield replace(self.notice(when=when), years=flagged)


@dataclass(frozen=True)
class Notice(Message):
    """One finding. It concerns the single-year estimates of `years` (None for all), and the pooled one if `pooled`."""

    text: str
    remedy: tuple[Argument, ...]
    _: KW_ONLY
    kind: Kind
    years: tuple[int, ...] | None = None
    pooled: bool = True
    parameters: tuple[str, ...] = ()
    """In the wage and price model, those that it belongs beside, or the durations."""

    def concerns(self, year: int | None) -> bool:
        """Whether it bears on this year's estimate, or with None on the pooled one."""
        return self.pooled if year is None else self.years is None or year in self.years

    def with_remedy(self, *arguments: Argument) -> "Notice":
        return replace(self, remedy=arguments)


def kinds_of(notices: Iterable[Notice], year: int | None = None) -> set[Kind]:
    """Of those that concern this year's estimate, or the pooled one."""
    return {notice.kind for notice in notices if notice.concerns(year)}


def briefs_of(notices: Iterable[Notice]) -> list[str]:
    return list(dict.fromkeys(notice.kind.brief for notice in notices))


def most_serious_first(notices: Iterable[Notice]) -> list[Notice]:
    """Then in the catalogue's order, except that remarks stay as they came."""

    def rank(notice: Notice) -> tuple[int, int]:
        kind = notice.kind
        return kind.seriousness, 0 if kind.seriousness is Seriousness.REMARK else kind.position

    return sorted(notices, key=rank)


def bearing_on(number: str, notices: Iterable[Notice], year: int | None) -> list[Notice]:
    """Whatever model is chosen. What bears on n or on r bears on the cuts prevented too."""
    subjects = {"nominal", "real"} if number == "cuts_prevented" else {number}
    relevant = [notice for notice in notices if subjects & set(notice.kind.affects) and not notice.kind.of_one_model]
    return most_serious_first(notice for notice in relevant if notice.concerns(year))


def folded_cautions(notices: Iterable[Notice], year: int | None, order: Sequence[str]) -> dict[str, list[Notice]]:
    """Each notice once, under the first of these measures that it bears on."""
    folded: dict[str, list[Notice]] = {}
    left = list(notices)
    for measure in order:
        folded[measure] = bearing_on(measure, left, year)
        left = [notice for notice in left if notice not in folded[measure]]
    return folded
