"""The frequency, size, timing and duration of wage changes (Appendix A)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import NORMAL_95, InputError, Interval
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.spells.spells import Spells
from wagerigidity.estimation.spells.synchronisation import synchronisation

KINDS = ("all", "increase", "decrease")
_MOST_GROUPS = 40


@dataclass(frozen=True, eq=False, repr=False)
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
    notices: tuple[Notice, ...]
    is_example: bool = False

    @property
    def calvo_months(self) -> Interval:
        """The mean time between changes if each period had the same chance of one."""
        months_a_period = 3 if self.period == "quarter" else 1

        def months(frequency: float) -> float:
            return months_a_period / frequency if frequency > 0 else np.nan

        frequency = self.frequency
        return Interval(months(frequency.estimate), low=months(frequency.high), high=months(frequency.low))


def describe(spells: Spells, by: str | None = None) -> SpellDescription:
    """A unit's frequency is its changes over its own observed periods; the tables average these over units."""
    rows = spells.rows
    by_group = [
        {"group": label, "weighted": weighted} | _averages(part, weighted)
        for label, part in _groups(spells, by)
        for weighted in (True, False)
    ]
    season = rows["period"] % spells.per_year + 1
    by_season = [
        {spells.period_name: number} | _averages(rows[season == number], weighted=True)
        for number in sorted(season.unique().tolist())
    ]

    share = _shares(rows, weighted=True)
    frequency = _frequency(spells, share)
    table = pd.DataFrame(by_group)
    notices = list(spells.notices)
    if frequency.estimate > 0.6 and table["frequency_decrease"].iloc[0] > 0.15:
        notices.append(warnings.RESTLESS_WAGES.notice())
    return SpellDescription(
        period=spells.period_name,
        frequency=frequency,
        table=table,
        seasons=pd.DataFrame(by_season),
        sizes=_size_histogram(rows, share, frequency.estimate),
        hazard=hazard(rows),
        synchronisation=synchronisation(spells),
        ledger=spells.ledger,
        notices=tuple(notices),
    )


def _groups(spells: Spells, by: str | None) -> Iterator[tuple[str, pd.DataFrame]]:
    """Everyone's rows, and then each group's, under their labels."""
    yield "Everyone", spells.rows
    if by is None:
        return
    if spells.columns[by].nunique() > _MOST_GROUPS:
        raise InputError(f"The column {by!r} has more than {_MOST_GROUPS} values. Group by a coarser one.")
    values = spells.columns[by]
    for value in sorted(values.dropna().unique().tolist()):
        label = f"{value:g}" if isinstance(value, float) else str(value)
        yield label, spells.rows[values == value]


def _frequency(spells: Spells, share: "pd.Series[float]") -> Interval:
    """The weighted share of periods with a change. Too few clusters give no interval."""
    changed = spells.rows["regime"] != 0
    frequency = float(share @ changed)

    establishment = spells.role("establishment")
    clusters = [spells.rows["unit"]]
    if establishment is not None:
        # A unit with no establishment is a cluster of its own.
        clusters = [establishment, spells.rows["unit"].where(establishment.isna())]
    deviations = (share * (changed - frequency)).groupby(clusters, observed=True, dropna=False).sum()
    if len(deviations) < 10:
        return Interval(frequency)
    margin = NORMAL_95 * float(np.linalg.norm(deviations))
    return Interval(frequency, low=max(frequency - margin, 0.0), high=frequency + margin)


def _size_histogram(rows: pd.DataFrame, share: "pd.Series[float]", frequency: float) -> pd.DataFrame:
    """The weighted share of the changes in each bin, half a point wide."""
    changed = rows["regime"] != 0
    edges = np.concatenate([[-np.inf], np.arange(-15, 20.1, 0.5), [np.inf]])
    totals, _ = np.histogram(rows["size"][changed], edges, weights=share[changed])
    return pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "share": totals / max(frequency, 1e-300)})


def _shares(rows: pd.DataFrame, weighted: bool) -> "pd.Series[float]":
    """Each row's share of the sample: its unit's weight, spread evenly over the unit's periods."""
    unit = rows["unit"].to_numpy()
    share = (1 / np.maximum(np.bincount(unit), 1))[unit]
    if weighted:
        share *= rows["weight"].to_numpy()
    with np.errstate(invalid="ignore"):
        share /= share.sum()
    return pd.Series(share, rows.index, copy=False)


def _averages(rows: pd.DataFrame, weighted: bool) -> dict[str, float]:
    share = _shares(rows, weighted)
    regime = rows["regime"]
    frequencies = {}
    sizes = {}
    for kind, chosen in zip(KINDS, (regime != 0, regime > 0, regime < 0)):
        weights = share.to_numpy()[chosen]
        frequency = float(np.nansum(weights))
        frequencies[f"frequency_{kind}"] = frequency
        sizes[f"size_{kind}"] = float(weights @ rows["size"].to_numpy()[chosen] / frequency) if frequency else np.nan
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
