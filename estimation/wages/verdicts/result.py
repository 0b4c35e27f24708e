"""Verdicts: what can be said about rigidity once every credible model has been heard."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from math import isfinite, nan
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import defined
from wagerigidity.estimation.overview import HasOverview, Overview

TITLES = {"nominal": "Nominal rigidity n", "real": "Real rigidity r", "cuts_prevented": "Cuts prevented"}
MEASURES = tuple(TITLES)


class Status(StrEnum):
    FIRM = "firm"
    LOOSE = "loose"
    UNKNOWN = "unknown"


@dataclass(frozen=True, repr=False)
class Verdict(HasOverview):
    """The best-supported `estimate`, and a range that covers sampling error and every credible model and treatment.

    The `status` is "firm", "loose" or "unknown", and the `reason` names what drives the range. The estimate is NaN
    where the data allow none, and the range where the sample size is unknown. `cautions` are the warnings that bear
    on this number, most serious first.
    """

    estimate: float
    low: float
    high: float
    status: Status
    reason: str
    cautions: tuple[str, ...] = ()

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def known_estimate(self) -> float:
        """NaN if the status is unknown."""
        return nan if self.status is Status.UNKNOWN else self.estimate

    def __str__(self) -> str:
        estimate = f"{self.estimate:.2f}" if isfinite(self.estimate) else "   -"
        ends = f" [{self.low:.2f}, {self.high:.2f}]" if isfinite(self.low) else ""
        return f"{estimate}{ends} {self.status}"

    @property
    def in_brief(self) -> str:
        """With no estimate if the status is unknown."""
        return str(replace(self, estimate=self.known_estimate)).lstrip(" -")

    def _overview(self) -> Overview:
        return Overview(title=f"Verdict: {self.in_brief}", lines=[self.reason])

    def to_dict(self) -> dict[str, Any]:
        return {
            "estimate": defined(self.estimate),
            "low": defined(self.low),
            "high": defined(self.high),
            "status": str(self.status),
            "reason": self.reason,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts(HasOverview, Mapping[str, Verdict]):
    """On n, on r, and on the share of cuts that either prevents. They can also be looked up by name.

    `inseparable` says that n and r cannot be told apart, so that `cuts_prevented` is the number to quote. `models` has
    a row for every model and treatment tried. The pooled verdicts hold each year's own in `years`.
    """

    nominal: Verdict
    real: Verdict
    cuts_prevented: Verdict
    inseparable: bool
    models: pd.DataFrame
    years: Mapping[int, "Verdicts"] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Verdict:
        if name not in MEASURES:
            raise KeyError(name)
        return getattr(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(MEASURES)

    def __len__(self) -> int:
        return len(MEASURES)

    def of(self, year: int | None) -> "Verdicts":
        """One year's, or with None the pooled ones."""
        return self if year is None else self.years[year]

    @property
    def leading(self) -> str:
        """The measure to lead with."""
        only_their_sum = self.nominal.status is Status.UNKNOWN and self.cuts_prevented.status is not Status.UNKNOWN
        return "cuts_prevented" if self.inseparable or only_their_sum else "nominal"

    def in_order(self) -> dict[str, Verdict]:
        """The leading one first."""
        return {self.leading: self[self.leading], **self}

    @property
    def headline(self) -> str:
        """The finding in one sentence, no surer than its verdict."""
        verdict = self[self.leading]
        if verdict.status is Status.UNKNOWN:
            if self.real.status is not Status.UNKNOWN and isfinite(self.real.low):
                how_many = _from_to(self.real.low, self.real.high).capitalize()
                return f"{how_many} workers were protected from inflation; how many cuts became freezes is unknown"
            return "These data cannot tell how many workers due a pay cut got a freeze instead"
        if not isfinite(verdict.low):
            how_many = f"perhaps {in_ten(verdict.estimate).removeprefix('about ')}"
        elif verdict.status is Status.FIRM:
            how_many = in_ten(verdict.estimate)
        else:
            how_many = _from_to(verdict.low, verdict.high)
        if self.leading == "nominal":
            return f"{how_many.capitalize()} workers due a pay cut got a freeze instead"
        return f"Rigidity prevented {how_many} pay cuts"

    def table(self) -> pd.DataFrame:
        """A row for each measure, pooled (with no year) and in each year."""
        rows = [
            {"year": year, "measure": name, **verdict.to_dict()}
            for year in (None, *self.years)
            for name, verdict in self.of(year).items()
        ]
        return pd.DataFrame(rows).astype({"year": "Int64", "estimate": float, "low": float, "high": float})

    def to_dict(self) -> dict[str, Any]:
        return {name: verdict.to_dict() for name, verdict in self.items()}

    def brief_table(self) -> pd.DataFrame:
        """The leading measure first. An estimate whose status is unknown is left empty."""
        rows = [
            [TITLES[name], verdict.known_estimate, verdict.low, verdict.high, str(verdict.status)]
            for name, verdict in self.in_order().items()
        ]
        return pd.DataFrame(rows, columns=["verdict", "estimate", "low", "high", "status"])

    def _overview(self) -> Overview:
        return Overview(title=f"{self.headline}.", lines=[self[self.leading].reason], table=self.brief_table())


def in_ten(share: float) -> str:
    tenths = round(10 * share)
    return {0: "almost no", 10: "almost all"}.get(tenths, f"about {tenths} in 10")


def _from_to(low: float, high: float) -> str:
    fewest = round(10 * low)
    most = round(10 * high)
    if fewest == most:
        return in_ten(low)
    if fewest == 0:
        return f"at most about {most} in 10"
    if most == 10:
        return f"at least about {fewest} in 10"
    return f"between {fewest} and {most} in 10"
