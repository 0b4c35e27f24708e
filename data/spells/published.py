"""Figures for France from the online appendix of Le Bihan, Montornès and Heckel, "Sticky Wages: Evidence from
Quarterly Microeconomic Data".
"""

from typing import NamedTuple

PAPER = "Le Bihan, Montornès and Heckel (online appendix)"


class Row(NamedTuple):
    """Observations; the quarterly frequency of all changes, raises and cuts; and their sizes. All in percent."""

    observations: int
    changes: float
    raises: float
    cuts: float
    size: float
    raise_size: float
    cut_size: float


TABLES = {
    "Hourly base wages (Table A2)": {
        "All": Row(2_120_130, 37, 31, 5, 2.3, 3.2, -3.7),
        "0 to 19 employees": Row(283_012, 35, 28, 7, 2.4, 4.3, -4.5),
        "20 to 49": Row(360_399, 34, 28, 6, 2.6, 4.1, -4.4),
        "50 to 149": Row(792_503, 34, 29, 5, 2.5, 3.6, -3.8),
        "150 to 499": Row(556_556, 38, 33, 4, 2.2, 3.0, -3.3),
        "500 or more": Row(127_660, 40, 37, 4, 1.8, 2.2, -2.0),
    },
    "Monthly wages (Table A3)": {
        "All": Row(3_717_502, 35, 30, 5, 1.7, 2.5, -3.0),
        "0 to 19 employees": Row(482_823, 34, 26, 8, 2.1, 3.9, -4.1),
        "20 to 49": Row(579_457, 32, 26, 6, 2.0, 3.6, -4.1),
        "50 to 149": Row(1_268_455, 32, 27, 5, 1.8, 2.8, -3.5),
        "150 to 499": Row(1_062_207, 34, 30, 5, 1.6, 2.3, -3.0),
        "500 or more": Row(324_560, 39, 34, 5, 1.3, 1.7, -1.6),
    },
}
HEADLINE = TABLES["Hourly base wages (Table A2)"]["All"]

WITHOUT_WORKING_TIME_CUTS = {
    "Total": 37, "Manufacturing": 39, "Construction": 37, "Services": 35,
    "Manual workers": 39, "Clerical workers": 36, "Intermediate occupations": 38, "Managers": 32,
}  # fmt: skip
"""Table A1: the frequency, leaving out the quarters in which legal working time was cut."""

SYNCHRONISED = {
    "Every unit changes": 0.44,
    "At least the binomial 95th percentile": 0.73,
    "Every unit of a broad category": 0.74,
    "All three of a category of three": 0.65,
}
