"""Many small bounded minimisations at once, and profile intervals built on them.

Starts, years and profile points number in the hundreds and each is tiny, so stepping them together as arrays is far
faster than calling a library optimiser on each.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, Integers, Mask

Terms = Callable[[Floats, Integers], tuple[Floats, Floats, Floats]]
"""From parameter rows and the problem each belongs to: the deviance, the score and the information."""


@dataclass(frozen=True, eq=False)
class Solutions:
    """Row by row: the problem, the point reached, its deviance, and whether the search converged."""

    problem: Integers
    x: Floats
    deviance: Floats
    converged: Mask

    def __add__(self, other: "Solutions") -> "Solutions":
        return Solutions(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values())))

    def best(self) -> "Solutions":
        """The lowest deviance of each problem, in order of problem."""
        order = np.lexsort((self.deviance, self.problem))
        rows = order[np.unique(self.problem[order], return_index=True)[1]]
        return Solutions(*(values[rows] for values in vars(self).values()))


def minimise(
    terms: Terms, problem: Integers, start: Floats, low: Floats, high: Floats, tolerance: float = 1e-3
) -> Solutions:
    """Damped Fisher scoring from each row of `start`, within that row's bounds. Equal bounds hold a parameter."""
    x = np.clip(start, low, high)
    deviance, score, information = terms(x, problem)
    damping, small_steps = np.full(len(x), 1e-2), np.zeros(len(x), int)
    going = np.arange(len(x))
    for _ in range(200):
        trial = _step(x[going], score[going], information[going], damping[going], low[going], high[going])
        found = terms(trial, problem[going])
        gain, step = deviance[going] - found[0], trial - x[going]
        promised = np.sum(step * (2 * score[going] - (information[going] @ step[..., None])[..., 0]), axis=1)
        better = gain > 0
        moved = going[better]
        x[moved] = trial[better]
        deviance[moved], score[moved], information[moved] = (values[better] for values in found)
        factor = np.select([gain > 0.5 * np.abs(promised), gain > 0.2 * np.abs(promised), better], [0.2, 1, 2.5], 6)
        damping[going] = np.maximum(damping[going] * factor, 1e-7)
        negligible = np.abs(gain) < tolerance + 1e-7 * deviance[going]
        small_steps[going] = np.where(negligible, small_steps[going] + 1, 0)
        going = going[small_steps[going] < 3]
        if not len(going):
            break
    return Solutions(problem, x, deviance, small_steps >= 3)


def _step(x: Floats, score: Floats, information: Floats, damping: Floats, low: Floats, high: Floats) -> Floats:
    identity = np.eye(x.shape[1])
    curvature = np.diagonal(information, axis1=1, axis2=2) + 1 / np.maximum(high - low, 1e-6) ** 2
    system = information + (damping[:, None] * curvature)[..., None] * identity
    held = ((x <= low) & (score <= 0)) | ((x >= high) & (score >= 0))
    step = np.zeros_like(x)
    # A parameter that would cross its bound stops there, and the others are solved again.
    for _ in range(3):
        solved = np.linalg.solve(np.where(held[..., None], identity, system), np.where(held, step, score)[..., None])
        wanted = x + solved[..., 0]
        trial = np.clip(wanted, low, high)
        crossed = ~held & (trial != wanted)
        if not crossed.any():
            break
        held, step = held | crossed, trial - x
    return trial


@dataclass(frozen=True, eq=False)
class Limits:
    """The ends of profile intervals to find, one a row: problem, parameter, side (-1 or 1) and rise in deviance."""

    problem: Integers
    column: Integers
    side: Integers
    rise: Floats
    guess: Floats
    """About how far from the estimate each end lies."""


def profile(
    terms: Terms,
    found: Solutions,
    limits: Limits,
    low: Floats,
    high: Floats,
    variants: Callable[[Floats, Integers], list[Floats]],
) -> tuple[Floats, Solutions]:
    """Where the deviance, minimised over the other parameters, has risen by `limits.rise`; and every point visited.

    The search goes outward from the farthest of the `found` optima that is within the rise, so an interval spans
    separate basins. `variants` gives further starts for a point. `low` and `high` have a row for each problem.
    """
    best, rows = found.best(), np.arange(len(limits.problem))
    problem, column, side = limits.problem, limits.column, limits.side
    estimate, floor = best.x[problem, column], best.deviance[problem]
    room = np.abs(np.where(side > 0, high[problem, column], low[problem, column]) - estimate)

    # Distances run from the estimate; heights are the signed root of the rise, scaled to be 1 at the limit.
    heights = np.sqrt(np.maximum(found.deviance - floor[:, None], 0) / limits.rise[:, None])
    reach = side[:, None] * (found.x[:, column].T - estimate[:, None])
    farthest = np.where((found.problem == problem[:, None]) & (heights < 1), reach, -np.inf).argmax(1)
    inner_x, inner, inner_height = found.x[farthest], reach[rows, farthest], heights[rows, farthest]
    outer, outer_height = np.full(len(rows), np.inf), np.full(len(rows), 2.0)
    distance = np.minimum(np.maximum(np.clip(limits.guess, 1e-4, 0.15), 1.2 * inner), room)
    going, visited = rows[inner < room], best
    for _ in range(12):
        if not len(going):
            break
        # The farthest optimum may lie in a basin that is about to end, while that of the estimate goes on.
        starts = [inner_x[going], best.x[problem[going]], *variants(inner_x[going], problem[going])]
        each = np.tile(going, len(starts))
        bounds = low[problem[each]], high[problem[each]]
        for bound in bounds:
            bound[np.arange(len(each)), column[each]] = (estimate + side * distance)[each]
        tried = minimise(lambda x, i: terms(x, problem[i]), each, np.vstack(starts), *bounds, tolerance=0.01).best()
        visited += Solutions(problem[going], tried.x, tried.deviance, tried.converged)
        height = np.sqrt(np.maximum(tried.deviance - floor[going], 0) / limits.rise[going])
        inside, beyond = going[height < 1], going[height >= 1]
        inner_x[inside], inner[inside], inner_height[inside] = tried.x[height < 1], distance[inside], height[height < 1]
        outer[beyond], outer_height[beyond] = distance[beyond], height[height >= 1]

        bracketed = np.isfinite(outer)
        between = inner + np.maximum((1 - inner_height) / (outer_height - inner_height), 0.02) * (
            np.minimum(outer, room) - inner
        )
        onward = np.minimum(inner / np.clip(inner_height, 0.3, 0.97), inner + 0.25)
        distance[going] = np.minimum(np.where(bracketed, between, onward), room)[going]
        going = going[(np.abs(height - 1) > 0.03) & (inner < room)[going] & (outer - inner > 1e-3 * inner)[going]]
    return estimate + side * np.where(inner < room, distance, room), visited
