"""The catalogue of examples: real data, and simulated economies whose truth is known."""

import hashlib
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wagerigidity.data.countries.published import bundled, published_rigidity
from wagerigidity.data.countries.series import inflation_rates
from wagerigidity.data.files import FILES
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.reading import read
from wagerigidity.estimation.common import InputError, Note
from wagerigidity.estimation.countries.expectations import expected_inflation
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.rigidity.calibration import calibrate
from wagerigidity.estimation.wages.rigidity.model import RigidityModel
from wagerigidity.estimation.wages.simulation import simulate

_WORKERS = 30_000
_SURVEY_ERROR = ErrorModel(share_error_free=0.4, probability=0.6, shape=0.8, scale=0.06)


@dataclass(frozen=True)
class Example:
    title: str
    truth: RigidityModel | None = None
    """The model that a simulated example follows."""
    error: ErrorModel | None = None
    remark: str = ""
    month_weights: tuple[float, ...] | None = None


EXAMPLES = {
    "psid": Example("US household heads, 1976–82 (PSID)"),
    "nls-women": Example("US young women, 1968–88 (NLS)"),
    "nlsy-men": Example(
        "US young men's earnings, 1980–87 (NLSY)",
        remark=" The months of wage changes are not known; all are assumed equally likely.",
        month_weights=(1,) * 12,
    ),
    "japan": Example(
        "Japanese firms' average revisions, 2005–06",
        remark=(
            "Survey on Wage Increase 2006, Appendix Table 2 (Ministry of Health, Labour and Welfare, Japan): shares of "
            "workers by their firm's average pay revision, not their own. Expected inflation: a forecast from the year "
            "before's CPI inflation (World Bank)."
        ),
    ),
    "sim-nominal": Example(
        "Simulated: strong nominal rigidity",
        RigidityModel(nominal=0.8, real=0.05, centre=0.035, scale=0.05, shape=1.0),
        _SURVEY_ERROR,
    ),
    "sim-real": Example(
        "Simulated: strong real rigidity",
        RigidityModel(nominal=0.15, real=0.6, expected_inflation=0.045, centre=0.065, shape=1.0),
        ErrorModel(share_error_free=0.7, probability=0.4, shape=1.0, scale=0.05),
    ),
    "sim-noisy": Example(
        "Simulated: both, in a noisy survey", RigidityModel(expected_inflation=0.03, centre=0.045), _SURVEY_ERROR
    ),
    "sim-flexible": Example(
        "Simulated: flexible wages, menu costs only",
        RigidityModel(nominal=0, real=0, menu_cost_1=0.6, menu_cost_2=0.3, shape=1.0),
    ),
    "sim-earnings": Example(
        "Simulated: annual earnings",
        RigidityModel(real=0.3, menu_cost_1=0, menu_cost_2=0),
        ErrorModel(share_error_free=0.5, probability=0.3, shape=0.8, scale=0.05),
        remark=" A third of wages change in January.",
        month_weights=(35, 3, 3, 15, 3, 3, 17, 3, 4, 8, 3, 3),
    ),
}


COUNTRY = "country-"
MYSTERY = "mystery-"
"""How the names begin of the examples that are made on demand, as in country-Sweden and mystery-7."""


@lru_cache(maxsize=128)
def find_example(name: str) -> Example:
    if name.startswith(MYSTERY):
        return _mystery(name.removeprefix(MYSTERY))
    published = published_rigidity(corrected=False)
    country = name.removeprefix(COUNTRY)
    if name.startswith(COUNTRY) and country in published.index:
        nominal, real = published.loc[country].to_numpy(float)
        base = RigidityModel(menu_cost_1=0, menu_cost_2=0, expected_inflation=0.03, centre=0.05, shape=1.0)
        return Example(
            f"Simulated: calibrated to {country}",
            calibrate(base, nominal, real),
            remark=f" Its simple measures are set to those published for {country} (n = {nominal:.0%}, r = {real:.0%}; "
            "Dickens et al. 2007). Nothing else in it is that country's.",
        )
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name[:40]!r}. Choose from: {', '.join(EXAMPLES)}.")
    return EXAMPLES[name]


def country_model(country: str) -> RigidityModel:
    """Of a country's simulated scenario."""
    truth = find_example(COUNTRY + country).truth
    assert truth is not None
    return truth


def _mystery(seed: str) -> Example:
    """Shared links name these economies, so the recipe is fixed, and uses a hash that no library can change."""
    if not (seed.isascii() and seed.isdecimal() and len(seed) < 10):
        raise InputError(f"A mystery economy's seed is a whole number of up to nine digits, not {seed[:20]!r}.")
    draws = hashlib.sha256(str(int(seed)).encode()).digest()
    nominal, real, inflation, growth = (draw / 255 for draw in draws[:4])
    truth = RigidityModel(
        nominal=round(0.1 + 0.8 * nominal, 2),
        real=round(0.6 * real, 2),
        menu_cost_1=0,
        menu_cost_2=0,
        expected_inflation=0.025 + 0.02 * inflation,
        centre=0.04 + 0.02 * inflation + 0.01 * growth,
        shape=1.0,
    )
    error = ErrorModel(share_error_free=0.6, probability=0.4, shape=1.0, scale=0.05)
    return Example(f"Simulated: mystery economy {int(seed)}", truth, error)


@lru_cache(maxsize=128)
def load_example(name: str) -> Dataset:
    """Real data: psid, nls-women, nlsy-men, japan. Simulated: sim-nominal, sim-real, sim-noisy, sim-flexible,
    sim-earnings, country-Sweden and the like, and mystery-7 with any seed.
    """
    example = find_example(name)
    truth = example.truth
    if name == "japan":
        return _japan(example)
    if truth is None:
        stored = read(FILES / f"{name}.json")
        return replace(
            stored, name=example.title, source=stored.source + example.remark, month_weights=example.month_weights
        )
    panel = simulate(truth, example.error, workers=_WORKERS, years=5, seed=1, month_weights=example.month_weights)
    dataset = read(panel)
    return replace(
        dataset,
        name=example.title,
        source=f"Simulated data, {_WORKERS:,} workers with true n = {truth.nominal:.0%} and r = {truth.real:.0%}."
        + example.remark,
        inflation=dict.fromkeys(dataset.data.years, float(np.expm1(truth.expected_inflation))),
        reading="",
        notes=() if example.month_weights else dataset.notes,
        month_weights=example.month_weights,
    )


def _japan(example: Example) -> Dataset:
    """All firms as the ministry totals them, with its four classes of size as groups."""
    cells = bundled("japan-histogram").rename(columns={"firm_size": "employees in the firm"})
    is_total = cells["employees in the firm"] == "All"
    whole = read(cells.loc[is_total, ["year", "lower", "upper", "share"]])
    by_size = read(cells[~is_total], by="employees in the firm")
    actual = inflation_rates("Japan")
    text = (
        "Each worker is counted at the firm's average revision, which hides individual cuts and freezes. So this is "
        "the rigidity of firms' pay rounds, and cannot be set beside results for individual wages."
    )
    return replace(
        whole,
        name=example.title,
        source=example.remark,
        inflation={year: round(expected_inflation(actual, year), 4) for year in whole.data.years},
        notes=(Note("averages", ("nominal", "real", "data"), "firms' averages, not wages", text),),
        by=by_size.by,
        parts=by_size.parts,
        reading="",
    )
