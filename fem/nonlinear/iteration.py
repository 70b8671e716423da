"""Equilibrium iteration with the elastic stiffness K and Nesterov's momentum.

    c = K⁻¹ r,    v ← β (v + c),    δu = c + v,    β = (n − 1) / (n + 2)

n counts the iterations since the residual last turned against the motion. The iteration only goes
downhill, so it cannot end on an unstable state. Newton's method and secant methods can, or they
wander, since with ψ < φ the tangent is not positive definite.
"""

from collections.abc import Callable

import numpy as np

from fem.nonlinear.load_path import LoadPath
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats

Criterion = Callable[[Solution], bool]  # says when to stop


class Divergence(ArithmeticError):
    """The residual has grown far past every force in the model, or is not a number."""


class DivergenceTest:
    """Ends an iteration that diverges. In a collapse the residual stays within the load."""

    def __init__(self, path: LoadPath, start: Solution) -> None:
        forces = norm(path.system.external) + norm(start.out_of_balance) + 1.0
        self._most = path.system.settings.iteration.diverged * forces

    def check(self, solution: Solution) -> None:
        """Raise `Divergence` if the residual is too large. A load factor may raise the loads."""
        if not norm(solution.residual) <= self._most * max(solution.load_factor, 1.0):
            raise Divergence


class _Descent:
    def __init__(self, path: LoadPath, start: Solution, count: int = 0) -> None:
        self._divergence = DivergenceTest(path, start)
        self._system, self._count = path.system, count
        self._velocity = np.zeros(path.system.numbering.count)

    def next_move(self, solution: Solution) -> Floats:
        self._divergence.check(solution)
        correction = self._system.solve(solution.residual, solution.variables)
        self._velocity += correction
        self._count = self._count + 1 if self._velocity @ solution.residual > 0 else 1
        most = self._system.settings.iteration.momentum
        self._velocity *= min(most, (self._count - 1) / (self._count + 2))
        correction += self._velocity
        return correction


def solve_step(
    path: LoadPath, start: Solution, step: Floats, load_factor: float, done: Criterion, most: int
) -> tuple[Solution, Floats]:
    """Iterate one implicit step from a guess, at most `most` times. Give the state and the step.

    Every stress update is from `start`, so an iteration that overshoots leaves no plastic strain.
    """
    return iterate(path, start, step, path.advance(start, step, load_factor), done, most)


def iterate(
    path: LoadPath,
    start: Solution,
    step: Floats,
    solution: Solution,
    done: Criterion,
    most: int,
    count: int = 0,
) -> tuple[Solution, Floats]:
    """Do as `solve_step`, with the `solution` after the guess known. n starts at `count`."""
    descent, load_factor = _Descent(path, solution, count), solution.load_factor
    for _ in range(most):
        if done(solution):
            break
        step = step + descent.next_move(solution)
        solution = path.advance(start, step, load_factor)
    return solution, step


def relax(
    path: LoadPath, solution: Solution, load_factor: float, done: Criterion, most: int
) -> Solution:
    """Iterate at a constant load, at most `most` times, and commit every move (dynamic relaxation).

    With ψ < φ an implicit step may have no stable solution, and then oscillates. Relaxation
    follows the soil through such a local snap, and stops wherever there is a stable state.
    """
    if load_factor != solution.load_factor:
        solution = path.advance(solution, np.zeros_like(solution.residual), load_factor)
    descent = _Descent(path, solution)
    for _ in range(most):
        if done(solution):
            break
        solution = path.advance(solution, descent.next_move(solution), load_factor)
    return solution
