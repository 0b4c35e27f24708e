"""The frequency, size, timing and duration of wage changes (Appendix A)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError, Interval, defined, records
from wagerigidity.estimation.spells.spells import Spells
from wagerigidity.estimation.spells.synchronisation import synchronisation

KINDS = ("all", "increase", "decrease")
_MOST_GROUPS = 40


@dataclass(frozen=True, eq=False)
class SpellDescription:
    """Frequencies are shares of periods; sizes are in 100 × log change.

    `table` has a weighted and an unweighted row for everyone and for each group. `frequency` is everyone's weighted
    share of periods with any change, with a 95% interval clustered by establishment, or else by unit.
    """

    period: str
    frequency: Interval
    table: pd.DataFrame
    seasons: pd.DataFrame
    sizes: pd.DataFrame
    hazard: pd.DataFrame
    synchronisation: pd.DataFrame
    ledger: Mapping[str, int]
    warnings: list[str]

    @property
    def calvo_months(self) -> Interval:
        """The mean time between changes if each period had the same chance of one."""
        months, shares = (
            3 if self.period == "quarter" else 1,
            (self.frequency.estimate, self.frequency.high, self.frequency.low),
        )
        return Interval(*(months / share if share > 0 else np.nan for share in shares))

    def summary(self) -> str:
        tables = (
            t.to_string(index=False, float_format="{:.3f}".format)
            for t in (self.table, self.seasons, self.hazard.head(13), self.synchronisation)
            if len(t)
        )
        lines = [
            f"Share of wages that change each {self.period}: {self.frequency}\nCalvo duration in months: "
            f"{self.calvo_months}",
            *tables,
        ]
        return "\n\n".join(
            [
                *lines,
                "\n".join(f"{count:>12,}  {fate}" for fate, count in self.ledger.items() if count),
                *(f"Warning: {text}" for text in self.warnings),
            ]
        )

    def to_dict(self) -> dict[str, Any]:
        everyone = self.table.iloc[0]
        return {
            "version": 1,
            "period": self.period,
            **{what: {kind: defined(everyone[f"{what}_{kind}"]) for kind in KINDS} for what in ("frequency", "size")},
            "calvo_months": self.calvo_months.to_dict(),
            **{name: records(getattr(self, name)) for name in ("table", "seasons", "hazard", "synchronisation")},
            "ledger": dict(self.ledger),
            "warnings": self.warnings,
        }


def describe(spells: Spells, by: str | None = None) -> SpellDescription:
    """A unit's frequency is its changes over its own observed periods; the tables average these over units."""
    rows = spells.rows.assign(season=spells.rows["period"] % spells.per_year + 1)
    groups: list[tuple[str, pd.DataFrame]] = [("Everyone", rows)]
    if by is not None:
        if spells.columns[by].nunique() > _MOST_GROUPS:
            raise InputError(f"The column {by!r} has more than {_MOST_GROUPS} values. Group by a coarser one.")
        groups += [
            (f"{label:g}" if isinstance(label, float) else str(label), part)
            for label, part in rows.groupby(spells.columns[by], observed=True)
        ]
    table = pd.DataFrame(
        [
            {"group": label, "weighted": weighted} | _averages(part, weighted)
            for label, part in groups
            for weighted in (True, False)
        ]
    )
    seasons = pd.DataFrame(
        [{spells.period_name: season} | _averages(part, True) for season, part in rows.groupby("season")]
    )

    share, changed = _shares(rows, True), rows["regime"] != 0
    frequency, cluster = float(share @ changed), spells.role("establishment")
    scores = (share * (changed - frequency)).groupby(rows["unit"] if cluster is None else cluster, observed=True).sum()
    margin = 1.96 * float(np.linalg.norm(scores)) if len(scores) >= 10 else np.nan
    edges = np.concatenate([[-np.inf], np.arange(-15, 20.1, 0.5), [np.inf]])
    heights = np.histogram(rows["size"][changed], edges, weights=share[changed])[0] / max(frequency, 1e-300)
    sizes = pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "share": heights})
    warnings = list(spells.doubts)
    if frequency > 0.6 and table["frequency_decrease"].iloc[0] > 0.15:
        warnings.append(
            "Wages change most periods and often fall. That is usual for pay divided by hours, or for an average over "
            "changing workers, and says little about how often a worker's wage rate is reset."
        )
    interval = Interval(frequency, max(frequency - margin, 0.0) if margin == margin else margin, frequency + margin)
    return SpellDescription(
        spells.period_name,
        interval,
        table,
        seasons,
        sizes,
        hazard(rows),
        synchronisation(spells),
        spells.ledger,
        warnings,
    )


def _shares(rows: pd.DataFrame, weighted: bool) -> "pd.Series[float]":
    share = (rows["weight"] if weighted else 1) / rows.groupby("unit")["unit"].transform("size")
    return share / share.sum()


def _averages(rows: pd.DataFrame, weighted: bool) -> dict[str, float]:
    share, regime = _shares(rows, weighted), rows["regime"]
    chosen = dict(zip(KINDS, (share * (regime != 0), share * (regime > 0), share * (regime < 0))))
    frequencies = {f"frequency_{kind}": float(weights.sum()) for kind, weights in chosen.items()}
    sizes = {
        f"size_{kind}": float(weights @ rows["size"] / weights.sum()) if weights.any() else np.nan
        for kind, weights in chosen.items()
    }
    return {"observations": len(rows)} | frequencies | sizes


def hazard(rows: pd.DataFrame) -> pd.DataFrame:
    """The Kaplan-Meier estimate over spells whose start was seen. Those cut short count for as long as they were
    seen.
    """
    table = (
        rows.assign(changed=rows["regime"] != 0)
        .groupby("elapsed")
        .agg(at_risk=("changed", "size"), changes=("changed", "sum"))
    )
    table["hazard"] = table["changes"] / table["at_risk"]
    table["survival"] = (1 - table["hazard"]).cumprod()
    table["share_of_spells"] = table["hazard"] * table["survival"].shift(fill_value=1)
    return table.reset_index(names="duration").astype({"duration": int})
