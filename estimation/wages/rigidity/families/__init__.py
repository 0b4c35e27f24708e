"""The notional families on offer. Listing one here gives it to the library, the command line and the dashboard."""

from wagerigidity.estimation.wages.rigidity.families.johnson import Johnson
from wagerigidity.estimation.wages.rigidity.families.mixture import Mixture
from wagerigidity.estimation.wages.rigidity.families.promotions import Promotions
from wagerigidity.estimation.wages.rigidity.families.two_piece_t import TwoPieceT
from wagerigidity.estimation.wages.rigidity.families.two_piece_weibull import TwoPieceWeibull
from wagerigidity.estimation.wages.rigidity.families.weibull import Weibull
from wagerigidity.estimation.wages.rigidity.parts import Family

_ON_OFFER = (Weibull(), TwoPieceWeibull(), Johnson(), TwoPieceT(), Promotions(), Mixture())

FAMILIES: dict[str, Family] = {family.name: family for family in _ON_OFFER}
PAPER_FAMILY = Weibull.name
