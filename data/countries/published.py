"""What the International Wage Flexibility Project (IWFP) and later studies published. Each figure has its source."""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import pandas as pd

from wagerigidity.data.files import FILES

PAPER_2006 = "Dickens et al. (2006)"
PAPER_2007 = "Dickens et al. (2007)"

KINDS = {
    "n_simple": "Nominal rigidity n, simple",
    "r_simple": "Real rigidity r, simple",
    "n_simple_single_year": "Nominal rigidity n, simple, one year",
    "r_simple_single_year": "Real rigidity r, simple, one year",
    "n_mmm": "Nominal rigidity n, error-corrected",
    "r_mmm": "Real rigidity r, error-corrected",
    "n_iwfp_sectoral": "Nominal rigidity n, error-corrected, mean of sectors",
    "r_iwfp_sectoral": "Real rigidity r, error-corrected, mean of sectors",
    "wdn_firms_froze_wages": "Firms that froze wages, survey",
    "wdn_firms_indexing": "Firms that index wages, survey",
    "wdn_firms_cut_wages": "Firms that cut wages, survey",
    "wdn_panel_firms_cut_wages": "Firms that cut wages, survey panel",
    "wdn_panel_firms_froze_wages": "Firms that froze wages, survey panel",
}


LATER_MEASURES = {
    "cut": "Workers with a cut",
    "freeze": "Workers with a freeze",
    "no_increase": "Wage rates with no increase",
    "cuts_prevented": "Cuts prevented",
    "real_rigidity": "Real rigidity",
    "firms_cut": "Firms that cut wages",
    "firms_froze": "Firms that froze wages",
    "monthly_change_frequency": "Wages that change each month",
    "quarterly_change_frequency": "Wages that change each quarter",
    "monthly_cuts": "Cuts, monthly",
    "mean_spell_months": "Months that a wage lasts",
}
"""In published-later-studies.csv. All but the last are in percent."""


@dataclass(frozen=True)
class Institution:
    label: str
    measure: str
    window: str


_COVERAGE = "Bargaining coverage (%)"
_INDEXATION = "Indexation (share of years)"
_MINIMUM = "Minimum over mean wage"
INSTITUTIONS = {
    "study": {
        "union_density": Institution("Union density (%)", "union_density_jep", "paper"),
        "bargaining_coverage": Institution(_COVERAGE, "bargaining_coverage", "iwfp_years"),
        "employment_protection": Institution("Employment protection (0–6)", "epl_jep", "paper"),
        "corporatism": Institution("Corporatism (1–3)", "corporatism_jep", "paper"),
        "indexation": Institution(_INDEXATION, "indexation", "iwfp_years"),
        "minimum_wage": Institution(_MINIMUM, "min_to_mean_wage", "iwfp_years"),
    },
    "latest": {
        "union_density": Institution("Union density (%)", "union_density", "latest"),
        "bargaining_coverage": Institution(_COVERAGE, "bargaining_coverage", "latest"),
        "employment_protection": Institution("Employment protection (0–6)", "epl_overall", "latest"),
        "coordination": Institution("Bargaining coordination (1–5)", "coordination", "latest"),
        "indexation": Institution("Indexation (0 or 1)", "indexation", "latest"),
        "minimum_wage": Institution(_MINIMUM, "min_to_mean_wage", "latest"),
    },
}


class Finding(NamedTuple):
    """How an institution goes with n and with r."""

    nominal_sign: int
    real_sign: int
    significant: bool | None
    """None if the paper does not say."""


class Correlations(NamedTuple):
    nominal: float
    real: float


class Coefficient(NamedTuple):
    estimate: float
    t_statistic: float


FINDINGS_2006 = {
    "union_density": Finding(nominal_sign=-1, real_sign=1, significant=True),
    "bargaining_coverage": Finding(nominal_sign=-1, real_sign=1, significant=True),
    "employment_protection": Finding(nominal_sign=1, real_sign=1, significant=False),
    "corporatism": Finding(nominal_sign=-1, real_sign=-1, significant=False),
    "indexation": Finding(nominal_sign=-1, real_sign=1, significant=False),
    "minimum_wage": Finding(nominal_sign=1, real_sign=-1, significant=None),
}
"""Section VI, on error-corrected measures."""
CORRELATIONS_2007 = {
    "union_density": Correlations(nominal=-0.09, real=0.73),
    "employment_protection": Correlations(nominal=0.30, real=0.11),
    "corporatism": Correlations(nominal=-0.17, real=-0.02),
}
NOMINAL_WITH_REAL_2006 = -0.25
TABLE_3 = {
    ("unemployment", False): (1.26, 0.35),
    ("unemployment", True): (0.90, 0.32),
    ("inflation_change", False): (2.99, 1.28),
    ("inflation_change", True): (2.90, 2.09),
}
"""b/a and its standard error, by outcome and whether there are year effects."""
USUAL_EFFECT = ("unemployment", False)
"""The first column of Table 3."""
TABLE_4 = (
    Coefficient(-0.053, t_statistic=-0.42),
    Coefficient(0.003, t_statistic=0.28),
    Coefficient(0.165, t_statistic=1.74),
    Coefficient(-0.009, t_statistic=-0.20),
    Coefficient(0.170, t_statistic=1.64),
    Coefficient(-0.020, t_statistic=-1.18),
)
"""In the order of `SAND`, in estimation/countries/specifications.py."""


@cache
def bundled(name: str) -> pd.DataFrame:
    return pd.read_csv(FILES / f"{name}.csv")


@cache
def published_rigidity(corrected: bool) -> pd.DataFrame:
    """n and r of one kind for the 16 countries, missing where none was published."""
    wide = bundled("published-rigidity").pivot_table("value", "country", "measure")
    suffix = "mmm" if corrected else "simple"
    return wide[[f"n_{suffix}", f"r_{suffix}"]].set_axis(["nominal", "real"], axis=1)


@cache
def study_years() -> dict[str, list[int]]:
    """The years of each country's datasets."""
    rows = bundled("published-rigidity").query("measure == 'n_simple'")
    return {country: _years_in(period) for country, period in zip(rows["country"], rows["period"])}


def _years_in(period: str) -> list[int]:
    spans = re.findall(r"(\d{4})-(\d{4})", period)
    return [year for first, last in spans for year in range(int(first), int(last) + 1)]


@cache
def institution_rows(institution: Institution) -> pd.DataFrame:
    """Value, period and source by country."""
    table = bundled("published-institutions")
    chosen = (table["measure"] == institution.measure) & (table["window"] == institution.window)
    return table[chosen].set_index("country")
