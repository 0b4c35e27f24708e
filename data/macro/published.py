"""What Sbordone (2006), "U.S. Wage and Price Dynamics: A Limited-Information Approach", prints in Tables 1 to 3."""

from dataclasses import dataclass

from wagerigidity.estimation.macro.durations import Calibration

PAPER = "Sbordone (2006)"


@dataclass(frozen=True)
class PrintedFit:
    table: int
    sample: str
    estimates: tuple[float, ...]
    standard_errors: tuple[float, ...]
    correlations: tuple[float, float, float]
    q: float
    p_value: float
    prices: dict[Calibration, float]
    """Months between changes, as printed."""
    wages: dict[Calibration, float]


def _prices(months: dict[tuple[float, float], float]) -> dict[Calibration, float]:
    return {Calibration(omega=omega, price_markup=markup): value for (omega, markup), value in months.items()}


def _wages(markups: tuple[float, ...], months: dict[float, tuple[float, ...]]) -> dict[Calibration, float]:
    return {
        Calibration(sigma=sigma, wage_markup=markup): value
        for sigma, row in months.items()
        for markup, value in zip(markups, row)
    }


BASELINE = PrintedFit(
    table=1,
    sample="1952Q1–2002Q1",
    estimates=(0.967, 0.226, 0.058, 2.41, -0.891, 0.0255, 0.040),
    standard_errors=(0.007, 0.041, 0.039, 0.537, 0.312, 0.007, 0.014),
    correlations=(0.905, 0.798, 0.908),
    q=38.42,
    p_value=0.139,
    prices=_prices({(0.33, 1.2): 12.4, (0.33, 1.6): 15.1, (0.54, 1.2): 10.7, (0.54, 1.6): 13.6}),
    wages=_wages((1.1, 1.3, 1.5), {4: (13.4, 12.3, 16.1), 5: (8.6, 11.4, 12.5), 10: (5.8, 7.6, 8.4)}),
)
WITH_FUNDS_RATE = PrintedFit(
    table=3,
    sample="1954Q3–2002Q1",
    estimates=(0.967, 0.154, 0.001, 2.74, -0.71, 0.018, 0.033),
    standard_errors=(0.0027, 0.027, 0.071, 0.581, 0.319, 0.009, 0.034),
    correlations=(0.897, 0.782, 0.903),
    q=36.44,
    p_value=0.194,
    prices=_prices({(0.54, 1.2): 13.0, (0.54, 1.6): 16.3}),
    wages=_wages((1.1, 1.5), {4: (6.63, 9.81), 10: (5.70, 8.26)}),
)
