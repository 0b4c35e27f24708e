"""A model of wage setting, assembled from a notional family and the rules that act on it (eq. 14 to 17)."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from wagerigidity.estimation.common import Argument, Floats, InputError
from wagerigidity.estimation.wages.error.integrals import Cells
from wagerigidity.estimation.wages.parameters import Parameters, Values
from wagerigidity.estimation.wages.rigidity.families import FAMILIES, PAPER_FAMILY
from wagerigidity.estimation.wages.rigidity.parts import Curve, Family, FreezingRule, Guess, MovingRule, Rule
from wagerigidity.estimation.wages.rigidity.rules import (
    MenuCosts,
    NominalRigidity,
    RealRigidity,
    Unreviewed,
    UnreviewedByYear,
)

RULES = (NominalRigidity(), RealRigidity(), MenuCosts())
"""The paper's, which every model has. A further rule comes with a family, so that it changes no other model."""
UNREVIEWED = {"none": (), "constant": (Unreviewed(),), "by-year": (UnreviewedByYear(),)}
"""The ways to allow for wages that are not reviewed, with the rule that each adds."""

_BASE_EDGES = np.r_[-120:-40:20, -40:-24:4, -24:50, 50:70:4, 70:131:20] / 100
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(21)


class TrueCells:
    """Cells for true changes that nest within the observed ones, so that changes without error are binned exactly.

    The last of `cells` is the point zero, for freezes.
    """

    def __init__(self, observed_edges: Floats) -> None:
        finite = observed_edges[np.isfinite(observed_edges)]
        self.edges = np.unique(np.round(np.concatenate([_BASE_EDGES, finite]), 9))
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2
        self.cells = Cells.between(lower=np.append(self.edges[:-1], 0), upper=np.append(self.edges[1:], 0))

    def binning(self, edges: Floats) -> Floats:
        """The share of each true cell (columns) that lies between each two of these edges."""
        return np.diff(self.cells.cdf(edges), axis=0)


class Impacts(NamedTuple):
    """How much each rigidity raises the mean wage change (the sweep-up), in log points."""

    nominal: Floats
    real: Floats


class WageSetting:
    """Its methods take a table with a column for each of its `parameters`, and answer for each row."""

    def __init__(self, family: Family, rules: Sequence[Rule] = RULES) -> None:
        self.family = family
        self.rules = tuple(rules)
        self._moving_rules = [rule for rule in rules if isinstance(rule, MovingRule)]
        self._freezing_rules = [rule for rule in rules if isinstance(rule, FreezingRule)]
        declared = [parameter for part in (*rules, family) for parameter in part.parameters]
        self.parameters = Parameters(sorted(declared, key=lambda parameter: parameter.varies))

    def refuse_if_of_another_family(self, name: str) -> None:
        if name in self.parameters:
            return
        if name == "unreviewed":
            raise InputError(
                "This model has no share of unreviewed wages. Drop it, or allow for one.",
                Argument("unreviewed", "constant"),
            )
        if owners := [family for family in FAMILIES if name in wage_setting(family).parameters]:
            raise InputError(
                f"The notional family {self.family.name!r} has no {name}. Drop it, or choose {' or '.join(owners)}."
            )

    def start(self, guess: Guess) -> dict[str, float | Floats]:
        values: dict[str, float | Floats] = dict(self.parameters.defaults())
        for part in (*self.rules, self.family):
            values.update(part.start(guess))
        return values

    def without_rigidity(self, table: Floats) -> Floats:
        """The same table with every rule switched off, so that it gives the notional distribution."""
        switches = [name for rule in self.rules for name in rule.switches]
        flexible = table.copy()
        flexible[:, self.parameters.columns(switches)] = 0
        return flexible

    def shares(self, table: Floats, true: TrueCells) -> Floats:
        """The share of changes in each true cell, freezes last."""
        changed = self.changed_shares(table, true)[:, 0]
        return np.column_stack([changed, 1 - changed.sum(1)])

    def changed_shares(self, table: Floats, true: TrueCells) -> Floats:
        """Eq. 16 for all but the freezes. Along the middle axis: the shares, then their slope in each parameter."""
        values = self.parameters.by_name(table)

        # Eq. 17: the cells' shares before anyone is frozen. The end cells take in the tails.
        inner_edges = true.edges[1:-1]
        cdf = self.family.cdf_with_slopes(inner_edges, values)
        for moving_rule in self._moving_rules:
            cdf = moving_rule.move(inner_edges, cdf, values)
        below = np.zeros((len(table), 1 + len(self.parameters), len(true.edges)))
        below[:, 0, 1:-1] = cdf.value
        below[:, 0, -1] = 1
        for name, slope in cdf.slopes.items():
            below[:, 1 + self.parameters.column(name), 1:-1] = slope
        shares = np.diff(below)
        before_freezes = np.maximum(shares[:, 0], 0)

        # Eq. 16: each cell keeps the changes that no rule freezes.
        surviving = self._surviving(true.middles, values)
        shares[:, 0] = before_freezes
        shares *= surviving.value[:, None]
        for name, slope in surviving.slopes.items():
            shares[:, 1 + self.parameters.column(name)] = before_freezes * slope
        return shares

    def _surviving(self, change: Floats, values: Values) -> Curve:
        """The product of the freezing rules' shares."""
        total = Curve(np.ones((1, len(change))), slopes={})
        for rule in self._freezing_rules:
            own = rule.surviving(change, values)
            earlier_slopes = {name: slope * own.value for name, slope in total.slopes.items()}
            own_slopes = {name: slope * total.value for name, slope in own.slopes.items()}
            total = Curve(total.value * own.value, earlier_slopes | own_slopes)
        return total

    def draw(self, rng: np.random.Generator, values: Mapping[str, float], size: int) -> Floats:
        """True log wage changes of simulated workers (eq. 14 and 15)."""
        changes = self.family.draw(rng, values, size)
        for moving_rule in self._moving_rules:
            changes = moving_rule.draw(rng, changes, values)
        frozen = np.zeros(size, bool)
        for freezing_rule in self._freezing_rules:
            frozen |= freezing_rule.draw(rng, changes, values)
        return np.where(frozen, 0.0, changes)

    def notional_sd(self, table: Floats) -> Floats:
        return self.family.standard_deviation(self.parameters.by_name(table))

    def cuts_prevented(self, table: Floats) -> Floats:
        """The share of notional cuts that either rigidity stops. Real rigidity stops those of workers who expect
        prices to rise.
        """
        values = self.parameters.by_name(table)
        expecting_a_rise = ndtr(values["expected_inflation"] / values["inflation_spread"])
        made = (1 - values["real"] * expecting_a_rise) * (1 - values["nominal"])
        return 1 - made[:, 0]

    def impacts(self, table: Floats) -> Impacts:
        """Real rigidity acts first, as in eq. 14; the nominal impact is from freezing the cuts that remain."""
        values = self.parameters.by_name(table)
        nominal = values["nominal"][:, 0]
        real = values["real"][:, 0]

        # Average over workers' expectations by Gauss-Hermite quadrature.
        expected = values["expected_inflation"] + values["inflation_spread"] * _NODES
        weights = _WEIGHTS / _WEIGHTS.sum()
        lift = self.family.shortfall(expected, values) @ weights
        cuts_lifted = self.family.shortfall(np.minimum(expected, 0), values) @ weights
        cuts = self.family.shortfall(np.zeros((len(table), 1)), values)[:, 0]
        return Impacts(nominal=nominal * (cuts - real * cuts_lifted), real=real * lift)


@cache
def wage_setting(family: str = PAPER_FAMILY, unreviewed: str = "none") -> WageSetting:
    if family not in FAMILIES:
        raise InputError(f"There is no notional family {family[:40]!r}. Use one of: {', '.join(FAMILIES)}.")
    if unreviewed not in UNREVIEWED:
        raise InputError(
            f"The share of unreviewed wages is one of {', '.join(UNREVIEWED)}, not {str(unreviewed)[:30]!r}."
        )
    return WageSetting(FAMILIES[family], rules=(*RULES, *FAMILIES[family].rules, *UNREVIEWED[unreviewed]))


def every_parameter() -> Parameters:
    """The parameters of every model on offer. Families that share a name share its declaration."""
    models = [wage_setting(family, unreviewed) for unreviewed in ("none", "constant") for family in FAMILIES]
    return Parameters(parameter for model in models for parameter in model.parameters)


PAPER_MODEL = wage_setting()
_DEFAULTS = PAPER_MODEL.parameters.defaults()


@dataclass(frozen=True)
class RigidityModel:
    """One year's wage setting (eq. 14 and 15), in log points.

    The notional change is two-sided Weibull with this `centre`, `scale` and `shape`. A share `real` (r) of workers
    get at least their own expected inflation, which is normal with mean `expected_inflation` and standard deviation
    `inflation_spread`. A share `nominal` (n) of the remaining cuts become freezes. So do a share `menu_cost_1` (s1)
    of changes within 0.01 of zero, and `menu_cost_2` (s2) of those between 0.01 and 0.02 from it.
    """

    nominal: float = _DEFAULTS["nominal"]
    real: float = _DEFAULTS["real"]
    inflation_spread: float = _DEFAULTS["inflation_spread"]
    menu_cost_1: float = _DEFAULTS["menu_cost_1"]
    menu_cost_2: float = _DEFAULTS["menu_cost_2"]
    expected_inflation: float = _DEFAULTS["expected_inflation"]
    centre: float = _DEFAULTS["centre"]
    scale: float = _DEFAULTS["scale"]
    shape: float = _DEFAULTS["shape"]

    def __post_init__(self) -> None:
        PAPER_MODEL.parameters.check(asdict(self))

    def to_vector(self) -> Floats:
        return np.array(astuple(self), dtype=float)


def paper_table(model: RigidityModel) -> Floats:
    """These values as a table of one row, for `PAPER_MODEL`."""
    return PAPER_MODEL.parameters.table(asdict(model))
