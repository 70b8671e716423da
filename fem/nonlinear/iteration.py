"""Iterate toward equilibrium with the elastic stiffness and Nesterov's momentum.

The iteration only goes downhill, so it cannot come to rest on an unstable state. Newton's method
and its secant cousins can, or they wander, since with ψ < φ the tangent is not positive definite.
"""

from collections.abc import Callable

import numpy as np

from fem.nonlinear.convergence import Balance, size
from fem.nonlinear.load_path import Loading, Watch
from fem.strips.coupled_strips import Point
from materials.arrays import Floats

_MOMENTUM = 0.98
_STEPS, _STEP_ITERATIONS = 3, 12
# A pushed body yields the soil early, and is often moved far past that.
_IMPOSED_LEVELS = (0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.32, 0.5, 0.72, 1.0)
_PATIENCE, _MOST_IMPOSED_ITERATIONS = 25, 1500

Done = Callable[[Point], bool]


class _Descent:
    def __init__(self, loading: Loading) -> None:
        self._solve = loading.system.solve
        self._velocity = np.zeros(loading.system.count)
        self._run = 0

    def next_move(self, point: Point) -> Floats:
        correction = self._solve(point.residual, point.histories)
        self._velocity += correction
        # Start afresh whenever the imbalance turns against the motion.
        self._run = self._run + 1 if self._velocity @ point.residual > 0 else 1
        self._velocity *= min(_MOMENTUM, (self._run - 1) / (self._run + 2))
        correction += self._velocity
        return correction


def correct(
    loading: Loading,
    start: Point,
    step: Floats,
    level: float,
    done: Done,
    iterations: int = _STEP_ITERATIONS,
) -> tuple[Point, Floats]:
    """Improve one implicit step from a guess. Nothing is committed, so no overshoot sticks."""
    point, descent = loading.advance(start, step, level), _Descent(loading)
    for _ in range(iterations):
        if done(point):
            break
        step = step + descent.next_move(point)
        point = loading.advance(start, step, level)
    return point, step


def ramp(
    loading: Loading,
    start: Point,
    level: float,
    guess: Floats,
    roughly: Done,
    done: Done,
    watch: Watch = lambda _: None,
) -> Point:
    """Go to a level in a few implicit steps, and get near equilibrium there.

    `guess` is for the whole displacement. `roughly` is the test of the steps on the way.
    """
    point, step = start, guess / _STEPS
    for between in np.linspace(start.level, level, _STEPS + 1)[1:-1]:
        point, step = correct(loading, point, step, between, roughly)
        watch(point)
    point, _ = correct(loading, point, step, level, done)
    return correct(loading, point, np.zeros_like(step), level, done)[0]


def impose(
    loading: Loading, start: Point, elastic: Floats, balance: Balance, watch: Watch
) -> Point:
    """Move the held slots all the way. `elastic` is the displacement if nothing were to yield.

    Soil that is committed too far ahead of the movement unloads, and nothing loads it again. So the
    steps are implicit, and each is iterated for as long as that gains anything.
    """
    point, rate = start, elastic
    for level in _IMPOSED_LEVELS:
        before, patience = point, _Patience(_PATIENCE * (3 if level == 1 else 1))

        def done(reached: Point, patience: _Patience = patience) -> bool:
            return balance.at(loading.carried(reached) / 2).holds(reached) or patience.ends(reached)

        rise = level - before.level
        point, step = correct(loading, before, rate * rise, level, done, _MOST_IMPOSED_ITERATIONS)
        rate = step / rise
        watch(point)
    return point


class _Patience:
    """Ends when the imbalance has not fallen by a tenth for some iterations."""

    def __init__(self, iterations: int) -> None:
        self._iterations, self._waited, self._least = iterations, 0, np.inf

    def ends(self, point: Point) -> bool:
        self._waited += 1
        if (left := size(point.residual)) < 0.9 * self._least:
            self._waited, self._least = 0, left
        return self._waited > self._iterations


def relax(loading: Loading, point: Point, level: float, iterations: int, done: Done) -> Point:
    """Let the model creep to rest, committing every move.

    With ψ < φ an implicit step may have no stable solution at all, and then chatters for ever. This
    follows the soil through such a local snap, and stops wherever there is a stable state.
    """
    if level != point.level:
        point = loading.advance(point, np.zeros_like(point.residual), level)
    descent = _Descent(loading)
    for _ in range(iterations):
        if done(point):
            break
        point = loading.advance(point, descent.next_move(point), level)
    return point
