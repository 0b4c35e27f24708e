"""The catalogue of examples: real data, and simulated economies whose truth is known."""

import hashlib
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wagerigidity.data.countries.published import bundled, published_rigidity
from wagerigidity.data.countries.series import inflation_rates
from wagerigidity.data.files import FILES
from wagerigidity.data.wages.reader import read
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.countries.expectations import expected_inflation
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.rigidity.calibration import calibrate
from wagerigidity.estimation.wages.rigidity.model import RigidityModel
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.simulation import simulate

_WORKERS = 30_000
_SURVEY_ERROR = ErrorModel(share_error_free=0.4, probability=0.6, shape=0.8, scale=0.06)


@dataclass(frozen=True)
class StoredMoments:
    file: str

    def load(self, example: "Example") -> Dataset:
        return read(FILES / self.file)


@dataclass(frozen=True, kw_only=True)
class PublishedHistograms:
    """A bundled table with a histogram for each year and group, where one group is everyone."""

    table: str
    column: str
    by: str
    """What to call that column."""
    everyone: str
    country: str
    """Whose inflation is expected."""

    def load(self, example: "Example") -> Dataset:
        cells = bundled(self.table).rename(columns={self.column: self.by})
        is_everyone = cells[self.by] == self.everyone
        whole = read(cells.loc[is_everyone, ["year", "lower", "upper", "share"]])
        grouped = read(cells[~is_everyone], by=self.by)
        actual = inflation_rates(self.country)
        inflation = {year: round(expected_inflation(actual, year), 4) for year in whole.data.years}
        return Dataset(whole.data, inflation=inflation, by=self.by, parts=grouped.parts, unit=whole.unit)


@dataclass(frozen=True)
class Simulated:
    truth: RigidityModel
    error: ErrorModel | None = None

    def load(self, example: "Example") -> Dataset:
        truth = self.truth
        panel = simulate(truth, self.error, workers=_WORKERS, years=5, seed=1, month_weights=example.month_weights)
        dataset = read(panel)
        return replace(
            dataset,
            source=f"Simulated data, {_WORKERS:,} workers with true n = {truth.nominal:.0%} and r = {truth.real:.0%}.",
            inflation=dict.fromkeys(dataset.data.years, float(np.expm1(truth.expected_inflation))),
            reading="",
            notices=() if example.month_weights else dataset.notices,
        )


@dataclass(frozen=True)
class Example:
    title: str
    data: StoredMoments | PublishedHistograms | Simulated
    remark: str = ""
    """It follows any source that the data name."""
    month_weights: tuple[float, ...] | None = None
    notices: tuple[Notice, ...] = ()
    survey: str = ""
    """A short name, if its error process is offered to data that cannot reveal their own."""

    @property
    def truth(self) -> RigidityModel | None:
        return self.data.truth if isinstance(self.data, Simulated) else None


EXAMPLES = {
    "psid": Example("US household heads, 1976–82 (PSID)", StoredMoments("psid.json"), survey="PSID"),
    "nls-women": Example("US young women, 1968–88 (NLS)", StoredMoments("nls-women.json"), survey="NLS"),
    "nlsy-men": Example(
        "US young men's earnings, 1980–87 (NLSY)",
        StoredMoments("nlsy-men.json"),
        remark="The months of wage changes are not known; all are assumed equally likely.",
        month_weights=(1,) * 12,
        survey="NLSY",
    ),
    "japan": Example(
        "Japanese firms' average revisions, 2005–06",
        PublishedHistograms(
            table="japan-histogram", column="firm_size", by="employees in the firm", everyone="All", country="Japan"
        ),
        remark=(
            "Survey on Wage Increase 2006, Appendix Table 2 (Ministry of Health, Labour and Welfare, Japan): shares of "
            "workers by their firm's average pay revision, not their own. Expected inflation: a forecast from the year "
            "before's CPI inflation (World Bank)."
        ),
        notices=(warnings.AVERAGES.notice(),),
    ),
    "sim-nominal": Example(
        "Simulated: strong nominal rigidity",
        Simulated(RigidityModel(nominal=0.8, real=0.05, centre=0.035, scale=0.05, shape=1.0), _SURVEY_ERROR),
    ),
    "sim-real": Example(
        "Simulated: strong real rigidity",
        Simulated(
            RigidityModel(nominal=0.15, real=0.6, expected_inflation=0.045, centre=0.065, shape=1.0),
            ErrorModel(share_error_free=0.7, probability=0.4, shape=1.0, scale=0.05),
        ),
    ),
    "sim-noisy": Example(
        "Simulated: both, in a noisy survey",
        Simulated(RigidityModel(expected_inflation=0.03, centre=0.045), _SURVEY_ERROR),
    ),
    "sim-flexible": Example(
        "Simulated: flexible wages, menu costs only",
        Simulated(RigidityModel(nominal=0, real=0, menu_cost_1=0.6, menu_cost_2=0.3, shape=1.0)),
    ),
    "sim-earnings": Example(
        "Simulated: annual earnings",
        Simulated(
            RigidityModel(real=0.3, menu_cost_1=0, menu_cost_2=0),
            ErrorModel(share_error_free=0.5, probability=0.3, shape=0.8, scale=0.05),
        ),
        remark="A third of wages change in January.",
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
            Simulated(calibrate(base, nominal, real)),
            remark=f"Its simple measures are set to those published for {country} (n = {nominal:.0%}, r = {real:.0%}; "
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
    return Example(f"Simulated: mystery economy {int(seed)}", Simulated(truth, error))


@lru_cache(maxsize=128)
def load_example(name: str) -> Dataset:
    """Real data: psid, nls-women, nlsy-men, japan. Simulated: sim-nominal, sim-real, sim-noisy, sim-flexible,
    sim-earnings, country-Sweden and the like, and mystery-7 with any seed.
    """
    example = find_example(name)
    dataset = example.data.load(example)
    return replace(
        dataset,
        name=example.title,
        source=f"{dataset.source} {example.remark}".strip(),
        month_weights=example.month_weights,
        notices=(*dataset.notices, *example.notices),
    )
