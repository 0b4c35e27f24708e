"""The simulated example of a quarterly panel."""

from functools import cache

from wagerigidity.data.spells.published import HEADLINE
from wagerigidity.estimation import warnings
from wagerigidity.estimation.spells.simulation import SimulatedSpells, simulate_spells

SIMULATED = warnings.SIMULATED.notice(", to the frequencies and sizes published for France")


@cache
def example() -> SimulatedSpells:
    return simulate_spells(
        raises=HEADLINE.raises / 100,
        cuts=HEADLINE.cuts / 100,
        raise_size=HEADLINE.raise_size,
        cut_size=HEADLINE.cut_size,
    )
