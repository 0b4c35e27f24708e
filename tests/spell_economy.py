"""Quarterly panels that follow the two-threshold selection model with known coefficients."""

import numpy as np
import pandas as pd

BETA = {"intercept": 1.0, "x1": 0.5, "x2": 0.3}


def simulate(units, seed, periods=12):
    """About 31% raises and 5% cuts. `z` moves only the chance of a change. A change's sign almost never disagrees
    with its regime, so the regime can be read off the wages, as it must be in real data."""
    rng = np.random.default_rng(seed)
    x1, x2, z = rng.uniform(-1.5, 1.5, (3, units, periods))
    shock, noise = rng.standard_normal((2, units, periods))
    effect = 0.5 * rng.standard_normal((units, 1))
    latent = 0.2 * x1 - 0.1 * x2 + 0.15 * z + effect + shock
    regime = (latent > 0.57) * 1 - (latent < -1.87)
    size = BETA["intercept"] + BETA["x1"] * x1 + BETA["x2"] * x2 + 6 * effect + 6.5 * shock + 0.5 * noise
    wages = 10 * np.exp(np.cumsum(np.abs(regime) * size, axis=1) / 100)
    unit, period = np.indices(wages.shape)
    columns = {
        "worker": unit,
        "year": 2000 + period // 4,
        "quarter": period % 4 + 1,
        "wage": wages,
        "x1": x1,
        "x2": x2,
        "z": z,
    }
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
