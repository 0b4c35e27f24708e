"""Downward nominal and real wage rigidity, corrected for measurement error.

The names in `__all__` are the public interface. Everything in the sub-packages may change between releases.
"""

from pathlib import Path

# A checkout without symbolic links (Windows) has small files here in place of the folders beside this one.
if not (Path(__file__).parent / "estimation").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.examples import load_example
from wagerigidity.data.wages.moments_file import save_moments
from wagerigidity.data.wages.reading import read
from wagerigidity.estimation.common import InputError, Interval, WageRigidityError
from wagerigidity.estimation.wages.checks.verdicts.result import Verdict, Verdicts
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.rigidity.model import RigidityModel
from wagerigidity.estimation.wages.settings import forecast_inflation
from wagerigidity.estimation.wages.simulation import simulate
from wagerigidity.results.wages import Fit
from wagerigidity.study.running import fit_many
from wagerigidity.verbs.countries import compare_countries, estimate_consequences
from wagerigidity.verbs.low_inflation import cost_of_low_inflation
from wagerigidity.verbs.macro import fit_macro
from wagerigidity.verbs.spells import describe_spells, fit_spells
from wagerigidity.verbs.wages import check_robustness, fit, load

__version__ = "0.1.0"

__all__ = [
    "Dataset",
    "ErrorModel",
    "Evaluation",
    "Fit",
    "InputError",
    "Interval",
    "RigidityModel",
    "Verdict",
    "Verdicts",
    "WageRigidityError",
    "check_robustness",
    "compare_countries",
    "cost_of_low_inflation",
    "describe_spells",
    "estimate_consequences",
    "fit",
    "fit_macro",
    "fit_many",
    "fit_spells",
    "forecast_inflation",
    "load",
    "load_example",
    "read",
    "save_moments",
    "simulate",
]
