"""Profile-likelihood intervals, many at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.optimiser import Objective, Quadratic, Solutions, minimise

MoreStarts = Callable[[Floats, Integers], list[Floats]]
"""From rows of parameters and their problems, other rows from which a search might find a better optimum."""

_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Limits:
    """The ends of intervals to find, one a row: problem, parameter, side (-1 or 1) and rise in deviance."""

    problem: Integers
    column: Integers
    side: Integers
    rise: Floats
    guess: Floats
    """About how far from the estimate each end lies."""

    def select(self, rows: Mask) -> "Limits":
        return Limits(self.problem[rows], self.column[rows], self.side[rows], self.rise[rows], self.guess[rows])


class Profile(NamedTuple):
    ends: Floats
    visited: Solutions
    """Every point tried. One of them may be better than the optimum that the profile began at."""


@dataclass(eq=False)
class _Brackets:
    """For each limit, the farthest point known to lie inside it and the nearest known to lie beyond.

    Distances run from the estimate. A height is the root of the rise in deviance, scaled to be 1 at the limit, so it
    is about linear in the distance.
    """

    room: Floats
    """The distance to the parameter's bound."""
    inner_x: Floats
    inner: Floats
    inner_height: Floats
    outer: Floats
    outer_height: Floats

    def record(self, rows: Integers, x: Floats, distance: Floats, height: Floats) -> None:
        inside = height < 1
        self.inner_x[rows[inside]] = x[inside]
        self.inner[rows[inside]] = distance[inside]
        self.inner_height[rows[inside]] = height[inside]
        self.outer[rows[~inside]] = distance[~inside]
        self.outer_height[rows[~inside]] = height[~inside]

    def next_distance(self) -> Floats:
        """Interpolate where the limit is bracketed, and go on outward where it is not."""
        share = np.maximum((1 - self.inner_height) / (self.outer_height - self.inner_height), 0.02)
        between = self.inner + share * (np.minimum(self.outer, self.room) - self.inner)
        onward = np.minimum(self.inner / np.clip(self.inner_height, 0.3, 0.97), self.inner + 0.25)
        return np.minimum(np.where(np.isfinite(self.outer), between, onward), self.room)

    @property
    def short_of_bound(self) -> Mask:
        return self.inner < self.room

    @property
    def wide(self) -> Mask:
        return self.outer - self.inner > 1e-3 * self.inner


def profile(
    objective: Objective,
    found: Solutions,
    limits: Limits,
    low: Floats,
    high: Floats,
    more_starts: MoreStarts | None = None,
) -> Profile:
    """Where the deviance, minimised over the other parameters, has risen by `limits.rise`.

    The search goes outward from the farthest of the `found` optima that is within the rise, so an interval spans
    separate basins. `low` and `high` have a row for each problem.
    """
    best = found.best()
    problem = limits.problem
    estimate = best.x[problem, limits.column]
    bound = np.where(limits.side > 0, high[problem, limits.column], low[problem, limits.column])
    brackets = _first_brackets(found, limits, room=np.abs(bound - estimate))

    distance = np.maximum(np.clip(limits.guess, 1e-4, 0.15), 1.2 * brackets.inner)
    distance = np.minimum(distance, brackets.room)
    going = np.flatnonzero(brackets.short_of_bound)
    visited = best
    for _ in range(_MOST_ROUNDS):
        if not len(going):
            break
        # The farthest optimum may lie in a basin that is about to end, while that of the estimate goes on.
        starts = [brackets.inner_x[going], best.x[problem[going]]]
        if more_starts:
            starts += more_starts(brackets.inner_x[going], problem[going])
        held_at = estimate + limits.side * distance
        tried = _minimise_holding(objective, limits, going, held_at, starts, low, high)
        visited += tried

        height = _height(tried.deviance, best.deviance[problem[going]], limits.rise[going])
        brackets.record(going, tried.x, distance[going], height)
        distance[going] = brackets.next_distance()[going]
        close_enough = np.abs(height - 1) <= 0.03
        going = going[~close_enough & brackets.short_of_bound[going] & brackets.wide[going]]

    distance = np.where(brackets.short_of_bound, distance, brackets.room)
    return Profile(ends=estimate + limits.side * distance, visited=visited)


def _first_brackets(found: Solutions, limits: Limits, room: Floats) -> _Brackets:
    best = found.best()
    count = len(limits.problem)
    rows = np.arange(count)
    estimate = best.x[limits.problem, limits.column]

    # A row for each limit, and a column for each optimum found.
    heights = _height(found.deviance, best.deviance[limits.problem, None], limits.rise[:, None])
    distances = limits.side[:, None] * (found.x[:, limits.column].T - estimate[:, None])
    inside = (found.problem == limits.problem[:, None]) & (heights < 1)
    farthest = np.where(inside, distances, -np.inf).argmax(1)
    return _Brackets(
        room=room,
        inner_x=found.x[farthest],
        inner=distances[rows, farthest],
        inner_height=heights[rows, farthest],
        outer=np.full(count, np.inf),
        outer_height=np.full(count, 2.0),
    )


def _height(deviance: Floats, lowest: Floats, rise: Floats) -> Floats:
    return np.sqrt(np.maximum(deviance - lowest, 0) / rise)


def _minimise_holding(
    objective: Objective,
    limits: Limits,
    rows: Integers,
    held_at: Floats,
    starts: list[Floats],
    low: Floats,
    high: Floats,
) -> Solutions:
    """For each of these rows of `limits`, the best fit with its parameter held."""
    limit = np.tile(rows, len(starts))
    own_low = low[limits.problem[limit]]
    own_high = high[limits.problem[limit]]
    held = (np.arange(len(limit)), limits.column[limit])
    own_low[held] = own_high[held] = held_at[limit]

    # Starts that coincide, as they do before the first point inside is found, are searched from once.
    start = np.clip(np.vstack(starts), own_low, own_high)
    _, distinct = np.unique(np.column_stack([limit, start]), axis=0, return_index=True)
    distinct.sort()

    def by_limit(x: Floats, row: Integers) -> Quadratic:
        return objective(x, limits.problem[row])

    found = minimise(by_limit, limit[distinct], start[distinct], own_low[distinct], own_high[distinct], tolerance=0.01)
    return replace(found.best(), problem=limits.problem[rows])
