"""A rigidity model whose simple measures take given values."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, RigidityModel, paper_table
from wagerigidity.estimation.wages.robustness.simple import simple_measures
from wagerigidity.estimation.wages.sample.histograms import Histograms, standard_edges


def calibrate(base: RigidityModel, simple_nominal: float, simple_real: float) -> RigidityModel:
    """`base` with the n and r at which error-free data would have these simple measures (the 2007 variant of r)."""
    cells = Histograms.empty(standard_edges())
    likelihood = WageLikelihood(PAPER_MODEL, cells, YearlyErrors.constant(None, years=1))

    def model_at(measures: Floats) -> RigidityModel:
        nominal, real = measures.tolist()
        return replace(base, nominal=nominal, real=real)

    def gaps(measures: Floats) -> list[float]:
        shares = likelihood.predict(paper_table(model_at(measures)), rows=np.zeros(1, np.int64))[0]
        implied = simple_measures(cells, shares, base.expected_inflation)
        return [implied.nominal - simple_nominal, implied.real_2007 - simple_real]

    return model_at(least_squares(gaps, x0=[0.3, 0.3], bounds=(0, 1)).x)
