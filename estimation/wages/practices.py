"""What employers and respondents do to wages outside the model, for simulations: settle, heap, round, repeat errors."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.parameters import Parameter, Parameters, Range

_share = partial(Parameter, bounds=Range(0.0, 1.0), default=0.0)
PRACTICES = Parameters(
    [
        _share(
            name="settled",
            label="share who get one settlement",
            title="Workers under one settlement",
            hint="They all get the same raise, whatever was due.",
        ),
        Parameter(
            name="settlement",
            label="raise in that settlement",
            title="The settlement",
            hint="The raise that it gives.",
            bounds=Range(-0.1, 0.5),
            default=0.02,
        ),
        _share(
            name="heaped",
            label="share of nearby raises that heap at 2, 2.5, 3 and 5%",
            title="Raises that heap",
            hint="Those within a point of 2, 2.5, 3 or 5% are rounded to it.",
            step=0.01,
        ),
        _share(
            name="rounders",
            label="share of workers who round their wage",
            title="Workers who round",
            hint="They report an hourly wage of about 20 to the nearest 0.25, 0.50 or 1.",
            step=0.01,
        ),
        Parameter(
            name="error_persistence",
            label="chance that last year's error is repeated",
            title="Errors that persist",
            hint="The chance that a report is as wrong as last year's.",
            bounds=Range(0.0, 0.95),
            default=0.0,
        ),
    ]
)
_HEAPS = np.log1p([0.02, 0.025, 0.03, 0.05])
_STEPS = (0.25, 0.5, 1.0)


def as_paid(rng: np.random.Generator, changes: Floats, values: Mapping[str, float]) -> Floats:
    """Log changes after heaping and any settlement."""
    if values["heaped"]:
        nearest = _HEAPS[np.abs(changes[:, None] - _HEAPS).argmin(1)]
        heaps = (np.abs(changes - nearest) < 0.01) & (rng.random(len(changes)) < values["heaped"])
        changes = np.where(heaps, nearest, changes)
    if values["settled"]:
        changes = np.where(rng.random(len(changes)) < values["settled"], values["settlement"], changes)
    return changes


def persisting(rng: np.random.Generator, errors: Floats, values: Mapping[str, float]) -> Floats:
    """Errors with a row for each worker, some of which repeat the year before's."""
    if not values["error_persistence"]:
        return errors
    errors = errors.copy()
    for year in range(1, errors.shape[1]):
        repeats = rng.random(len(errors)) < values["error_persistence"]
        errors[repeats, year] = errors[repeats, year - 1]
    return errors


def as_reported(rng: np.random.Generator, wages: Floats, values: Mapping[str, float]) -> Floats:
    """Wages with a row for each worker. One who rounds does so every year, to the same step."""
    if not values["rounders"]:
        return wages
    rounds = rng.random((len(wages), 1)) < values["rounders"]
    step = rng.choice(_STEPS, (len(wages), 1))
    return np.where(rounds, np.rint(wages / step) * step, wages)
