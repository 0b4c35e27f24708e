"""Tests of fit. They stand apart from `common.py` so that reading a file need not load SciPy."""

from dataclasses import dataclass
from math import nan

from scipy.special import chdtrc

from wagerigidity.estimation.common import defined


@dataclass(frozen=True)
class ChiSquare:
    """A test whose statistic is chi-square under the null. Without degrees of freedom its p-value is NaN."""

    statistic: float
    df: float

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.df, self.statistic)) if self.df > 0 else nan

    @property
    def rejected(self) -> bool:
        """At the 0.1% level, which the International Wage Flexibility Project uses."""
        return self.p_value < 0.001

    @property
    def misfit(self) -> float:
        """The statistic per degree of freedom, near 1 if the model is right."""
        return self.statistic / max(self.df, 1)

    @property
    def far_off(self) -> bool:
        """Rejected, and by more than a large sample's eye for detail."""
        return self.rejected and self.misfit > 2

    def __str__(self) -> str:
        if not self.df > 0:
            return "not testable"
        p_value = "< 0.001" if self.rejected else f"= {self.p_value:.3f}"
        return f"chi-square {self.statistic:,.0f} on {self.df:,.0f} df, p {p_value}"

    def to_dict(self) -> dict[str, float | None]:
        return {"statistic": defined(self.statistic), "df": defined(self.df), "p_value": defined(self.p_value)}


UNTESTED = ChiSquare(statistic=nan, df=0)
