"""A rigidity model whose simple measures take given values."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.checks.simple import simple_measures
from wagerigidity.estimation.wages.parameters import RigidityModel, YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood
from wagerigidity.estimation.wages.sample.histograms import Histograms, standard_edges


def calibrate(base: RigidityModel, simple_nominal: float, simple_real: float) -> RigidityModel:
    """`base` with the n and r at which error-free data would have these simple measures (the 2007 variant of r)."""
    edges = standard_edges()
    cells = Histograms((0,), edges, np.zeros((1, len(edges) - 1)), np.ones(1), np.ones(1))
    likelihood = Likelihood(cells, YearlyErrors.constant(None, 1))

    def model(x: Floats) -> RigidityModel:
        return replace(base, nominal=float(x[0]), real=float(x[1]))

    def gaps(x: Floats) -> list[float]:
        found = simple_measures(
            cells, likelihood.predict(model(x).to_vector()[None], np.zeros(1, np.int64))[0], base.expected_inflation
        )
        return [found.nominal - simple_nominal, found.real_2007 - simple_real]

    return model(least_squares(gaps, [0.3, 0.3], bounds=(0, 1)).x)
