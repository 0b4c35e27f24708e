from .data.saved.moments_file import save_moments as save_moments
from .data.wages.examples import load_example as load_example
from .data.wages.reader import read as read
from .estimation.common import InputError as InputError
from .estimation.common import Interval as Interval
from .estimation.common import WageRigidityError as WageRigidityError
from .estimation.countries.expectations import forecast_inflation as forecast_inflation
from .estimation.wages.error.model import ErrorModel as ErrorModel
from .estimation.wages.evaluation import Evaluation as Evaluation
from .estimation.wages.rigidity.model import RigidityModel as RigidityModel
from .estimation.wages.sample.dataset import Dataset as Dataset
from .estimation.wages.simulation import simulate as simulate
from .estimation.wages.verdicts.result import Verdict as Verdict
from .estimation.wages.verdicts.result import Verdicts as Verdicts
from .results.wages import Fit as Fit
from .verbs.countries import compare_countries as compare_countries
from .verbs.countries import estimate_consequences as estimate_consequences
from .verbs.low_inflation import cost_of_low_inflation as cost_of_low_inflation
from .verbs.macro import fit_macro as fit_macro
from .verbs.spells import describe_spells as describe_spells
from .verbs.spells import fit_spells as fit_spells
from .verbs.study.fit import fit_many as fit_many
from .verbs.wages import check_robustness as check_robustness
from .verbs.wages import fit as fit
from .verbs.wages import load as load

__version__: str
