"""Divide a load path into implicit steps."""

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import Criterion, solve_step
from fem.nonlinear.load_path import LoadPath, Observer
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats


def apply_load(
    path: LoadPath,
    start: Solution,
    load_factor: float,
    guess: Floats,
    criteria: tuple[Criterion, Criterion],
    observe: Observer,
) -> Solution:
    """Go to a load factor in a few equal steps, and get near equilibrium there.

    `guess` is for the whole displacement. The `criteria` are for the first steps, and the last.
    """
    settings, (roughly, done) = path.system.settings.iteration, criteria
    solution, step, most = start, guess / settings.steps, settings.per_step
    for between in np.linspace(start.load_factor, load_factor, settings.steps + 1)[1:-1]:
        solution, step = solve_step(path, solution, step, between, roughly, most)
        observe(solution)
    solution, _ = solve_step(path, solution, step, load_factor, done, most)
    return solve_step(path, solution, np.zeros_like(step), load_factor, done, most)[0]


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
    solution, rate, settings = start, elastic, path.system.settings.iteration
    for end in settings.imposed_steps:
        stall = _StallTest(settings.imposed_patience * (3 if end == 1 else 1))

        def done(reached: Solution, stall: _StallTest = stall) -> bool:
            return criteria.for_load(path.load_norm(reached) / 2).met(reached) or stall(reached)

        rise = end - solution.load_factor
        solution, step = solve_step(path, solution, rate * rise, end, done, settings.imposed_most)
        rate = step / rise
        observe(solution)
    return solution


class _StallTest:
    """True once the residual has not fallen by a tenth for some iterations."""

    def __init__(self, iterations: int) -> None:
        self._iterations, self._waited, self._least = iterations, 0, np.inf

    def __call__(self, solution: Solution) -> bool:
        self._waited += 1
        if (left := norm(solution.residual)) < 0.9 * self._least:
            self._waited, self._least = 0, left
        return self._waited > self._iterations
