"""The notional families on offer. Listing one here gives it to the library, the command line and the dashboard."""

from wagerigidity.estimation.wages.rigidity.families.two_piece_weibull import TwoPieceWeibull
from wagerigidity.estimation.wages.rigidity.families.weibull import Weibull
from wagerigidity.estimation.wages.rigidity.parts import Family

FAMILIES: dict[str, Family] = {family.name: family for family in (Weibull(), TwoPieceWeibull())}
PAPER_FAMILY = Weibull.name
