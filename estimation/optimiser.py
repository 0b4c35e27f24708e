"""Many small bounded minimisations at once.

Starts, years and profile points number in the hundreds and each is tiny, so stepping them together as arrays is far
faster than calling a library optimiser on each. Every array here has a row for each search.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Integers, Mask

_SMALL_STEPS_TO_STOP = 3


class Quadratic(NamedTuple):
    """The deviance near a point: after a step s it is about deviance - 2 score·s + s·information·s."""

    deviance: Floats
    score: Floats
    information: Floats


Objective = Callable[[Floats, Integers], Quadratic]
"""Takes rows of parameters, and the number of the problem that each row belongs to."""


@dataclass(frozen=True, eq=False)
class Solutions:
    """Row by row: the problem, the point reached, its deviance, and whether the search converged."""

    problem: Integers
    x: Floats
    deviance: Floats
    converged: Mask

    def __add__(self, other: "Solutions") -> "Solutions":
        return Solutions(
            problem=np.concatenate([self.problem, other.problem]),
            x=np.concatenate([self.x, other.x]),
            deviance=np.concatenate([self.deviance, other.deviance]),
            converged=np.concatenate([self.converged, other.converged]),
        )

    def best(self) -> "Solutions":
        """The lowest deviance of each problem, in order of problem."""
        order = np.lexsort((self.deviance, self.problem))
        _, first_of_each = np.unique(self.problem[order], return_index=True)
        rows = order[first_of_each]
        return Solutions(self.problem[rows], self.x[rows], self.deviance[rows], self.converged[rows])


def minimise(
    objective: Objective,
    problem: Integers,
    start: Floats,
    low: Floats,
    high: Floats,
    tolerance: float = 1e-3,
    most_steps: int = 200,
) -> Solutions:
    """Damped Fisher scoring from each row of `start`, within that row's bounds. Equal bounds hold a parameter."""
    x = np.clip(start, low, high)
    deviance, score, information = objective(x, problem)
    damping = np.full(len(x), 1e-2)
    small_steps = np.zeros(len(x), int)
    going = np.arange(len(x))
    for _ in range(most_steps):
        here = Quadratic(deviance[going], score[going], information[going])
        trial = _step(x[going], here, damping[going], low[going], high[going])
        there = objective(trial, problem[going])

        # Trust the quadratic more where it kept its promise.
        gain = here.deviance - there.deviance
        promised = _promised_gain(here, trial - x[going])
        damping[going] = np.maximum(damping[going] * _damping_factor(gain, promised), 1e-7)

        # Keep the steps that helped.
        better = gain > 0
        moved = going[better]
        x[moved] = trial[better]
        deviance[moved] = there.deviance[better]
        score[moved] = there.score[better]
        information[moved] = there.information[better]

        # A search ends after a few negligible steps running.
        negligible = np.abs(gain) < tolerance + 1e-7 * deviance[going]
        small_steps[going] = np.where(negligible, small_steps[going] + 1, 0)
        going = going[small_steps[going] < _SMALL_STEPS_TO_STOP]
        if not len(going):
            break
    return Solutions(problem, x, deviance, converged=small_steps >= _SMALL_STEPS_TO_STOP)


def _step(x: Floats, here: Quadratic, damping: Floats, low: Floats, high: Floats) -> Floats:
    """The next point to try. A parameter that would cross its bound stops there, and the others are solved again."""
    diagonal = np.arange(x.shape[1])
    curvature = here.information[:, diagonal, diagonal] + 1 / np.maximum(high - low, 1e-6) ** 2
    system = here.information.copy()
    system[:, diagonal, diagonal] += damping[:, None] * curvature

    held = ((x <= low) & (here.score <= 0)) | ((x >= high) & (here.score >= 0))
    trial = x.copy()
    unsettled = np.arange(len(x))
    for _ in range(3):
        # The equation of a held parameter says only that it makes the step it has been given.
        equations = system[unsettled]
        row, column = np.nonzero(held[unsettled])
        equations[row, column] = 0
        equations[row, column, column] = 1
        wanted_change = np.where(held, trial - x, here.score)[unsettled]
        wanted = x[unsettled] + np.linalg.solve(equations, wanted_change[..., None])[..., 0]

        # Rounding must not lift a held parameter off its bound, where it would pass for a free one.
        wanted = np.where(held[unsettled], trial[unsettled], wanted)
        trial[unsettled] = np.clip(wanted, low[unsettled], high[unsettled])
        crossed = ~held[unsettled] & (trial[unsettled] != wanted)
        held[unsettled] |= crossed
        unsettled = unsettled[crossed.any(1)]
        if not len(unsettled):
            break
    return trial


def _promised_gain(here: Quadratic, step: Floats) -> Floats:
    bend = (here.information @ step[..., None])[..., 0]
    return np.abs(np.sum(step * (2 * here.score - bend), axis=1))


def _damping_factor(gain: Floats, promised: Floats) -> Floats:
    factor = np.full(len(gain), 6.0)
    factor[gain > 0] = 2.5
    factor[gain > 0.2 * promised] = 1
    factor[gain > 0.5 * promised] = 0.2
    return factor
