"""Divide a load path into implicit steps, with control of their error.

Each step is first predicted by repeating the rate of the step before. The residual that this adds
is the difference between an explicit and an implicit step, and so measures the local error:

    e = ‖r(u + Δλ u̇) − r(u)‖₁ / the overall tolerance.

A step with e > 2 is taken again, shorter. As e grows with Δλ², the next step is Δλ / √e.
"""

import itertools
import math

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import Criterion, iterate, solve_step
from fem.nonlinear.load_path import LoadPath, Observer
from fem.settings import IterationSettings
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats


class LoadSteps:
    """The steps from one load factor to another. `left` is the share of the way that remains."""

    def __init__(
        self, settings: IterationSettings, first: float, last: float, most_steps: int | None = None
    ) -> None:
        self._settings, self._last, self._whole = settings, last, last - first
        self._longest = 1 / settings.steps
        self._shortest = 1 / max(settings.steps, most_steps or settings.most_steps)
        self.left, self._share = 1.0, self._limited(settings.first_step)

    def take(
        self, path: LoadPath, solution: Solution, rate: Floats, criteria: ConvergenceCriteria
    ) -> tuple[Solution, Floats]:
        """Take one step. The `rate`, given and found, is a displacement for the whole way."""
        settings, shortest, share, left = self._settings, self._shortest, self._share, self.left
        while True:
            count = math.ceil(left / share - 1e-6)  # so that no tiny step is left at the end
            share, rest = left / count, left * (count - 1) / count
            predicted = path.advance(solution, rate * share, self._last - rest * self._whole)
            error = norm(predicted.residual - solution.residual) / criteria.allowed
            if not (error > 2 and share > 1.01 * shortest and left > 2 * shortest):
                break
            share = max(share * max(error**-0.7, 0.2), shortest)
        # The residual must stay under one step's load, or short steps would only lag behind.
        length = share * settings.most_steps
        near = criteria.widened(min(length, 1.0))
        most = settings.per_short_step if length < 2 else settings.per_step
        on_the_way: Criterion = near.met_overall
        if path.system.hardens:
            most, wait = settings.per_hardening_step, settings.prompt * max(length, 1.0)
            on_the_way = _or_later(on_the_way, near.widened(settings.lag).met_overall, wait)
        done = _or_stalled(on_the_way if rest else criteria.met, settings.patience)
        guess, count = rate * share, settings.head_start
        solution, step = iterate(path, solution, guess, predicted, done, most, count)
        growth = min((error + 1e-9) ** -0.5, settings.growth)
        self.left, self._share = rest, self._limited(share * growth)
        return solution, step / share

    def finish(
        self,
        path: LoadPath,
        solution: Solution,
        rate: Floats,
        criteria: ConvergenceCriteria,
        observe: Observer,
    ) -> Solution:
        """Take all the steps that are left, and get near equilibrium at the end."""
        while self.left > 0:
            solution, rate = self.take(path, solution, rate, criteria)
            observe(solution)
        most = self._settings.per_step
        return solve_step(path, solution, 0 * rate, self._last, criteria.met, most)[0]

    def _limited(self, share: float) -> float:
        return min(max(share, self._shortest), self._longest)


def apply_load(
    path: LoadPath,
    start: Solution,
    load_factor: float,
    guess: Floats,
    criteria: ConvergenceCriteria,
    observe: Observer,
    most_steps: int | None = None,
) -> Solution:
    """Go to a load factor in steps with error control, and get near equilibrium there.

    `guess` is for the whole displacement, and `criteria` are for the whole change of load.
    """
    settings = path.system.settings.iteration
    steps = LoadSteps(settings, start.load_factor, load_factor, most_steps)
    return steps.finish(path, start, guess, criteria, observe)


def impose_displacement(
    path: LoadPath,
    start: Solution,
    elastic: Floats,
    criteria: ConvergenceCriteria,
    observe: Observer,
) -> Solution:
    """Move the fixed DOFs all the way. `elastic` is the displacement if nothing were to yield.

    Soil that is committed too far ahead of the movement unloads, and nothing loads it again. So the
    steps are implicit, and each is iterated for as long as that gains anything.
    """

    def met(reached: Solution) -> bool:
        return criteria.for_load(path.load_norm(reached) / 2).met(reached)

    solution, rate, settings = start, elastic, path.system.settings.iteration
    equal = np.linspace(0, 1, settings.steps + 1)[1:]
    for end in np.union1d(settings.imposed_steps, equal.round(9)):
        done = _or_stalled(met, settings.patience * (3 if end == 1 else 1))
        rise = end - solution.load_factor
        solution, step = solve_step(path, solution, rate * rise, end, done, settings.imposed_most)
        rate = step / rise
        observe(solution)
    return solution


def _or_later(met: Criterion, looser: Criterion, wait: float) -> Criterion:
    """Also stop at a looser criterion, once there have been `wait` iterations."""
    iterations = itertools.count()
    return lambda solution: (looser if next(iterations) >= wait else met)(solution)


def _or_stalled(met: Criterion, patience: int) -> Criterion:
    """Also stop once the residual has not fallen by a tenth for some iterations."""
    waited, least = 0, np.inf

    def done(solution: Solution) -> bool:
        nonlocal waited, least
        waited += 1
        if (left := norm(solution.residual)) < 0.9 * least:
            waited, least = 0, left
        return waited > patience or met(solution)

    return done
