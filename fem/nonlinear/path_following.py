"""Follow a load path past its limit: keep the model moving, and let the load factor follow.

Each iteration commits one small step v. With q = ∂r/∂λ, λ changes so that the residual
does no work on that motion, and what is left of the residual turns v toward the easiest mechanism:

    Δλ = −(v·r) / (v·q),    v ← v + K⁻¹ (r + Δλ q).

The size of v is then free, and is set by the size of the residual. In steady plastic flow the
residual dies away, and λ is the limit. This is an arc-length method without inner iterations.
"""

import numpy as np

from fem.nonlinear.iteration import DivergenceTest
from fem.nonlinear.load_path import LoadPath
from fem.settings import PathSettings
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats


class _StepSizeControl:
    """Lengthens the step while the residual is small. Where it never is, more is allowed."""

    def __init__(self, settings: PathSettings) -> None:
        self._settings, self._allowed = settings, settings.least_error

    @property
    def least_step(self) -> float:
        """As a share of the path so far."""
        return self._settings.least_step * (self._allowed / self._settings.least_error) ** 0.5

    def growth(self, error: float, too_fast: bool) -> float:
        gain = self._settings.gain
        if error > self._allowed:
            self._allowed = min(self._allowed * (1 + gain / 4), self._settings.most_error)
            return 1 - gain
        if too_fast:
            return 1 - gain
        return 1 + gain * (3 if error < self._settings.least_error / 10 else 1)


class PathFollower:
    """Moves along a load path, one iteration at a time. Vectors are by equation."""

    def __init__(self, path: LoadPath, start: Solution) -> None:
        self.solution, self._path, self._settings = start, path, path.system.settings.path
        self.velocity: Floats = np.zeros_like(start.residual)  # v
        self.arc_length = 0.0
        self.reference_force = 0.0  # the norm of the forces that yielding soil and the load carry
        self._load_factor, self._count = start.load_factor, 0
        self._momentum, self._correction, self._q = np.zeros((3, len(self.velocity)))  # Kv, K⁻¹r, q
        self._control, self._restarted = _StepSizeControl(self._settings), False
        self._greatest_force, self._lowest = 0.0, self._settings.lowest * start.load_factor
        self._divergence = DivergenceTest(path, start)
        self._inherited = norm(start.residual) / self._settings.least_error

    def advance(self) -> None:
        """Commit one step, and choose the load factor and the direction of the next."""
        path, settings, step = self._path, self._settings, self.velocity + self._correction
        before, self.solution = self.solution, path.advance(self.solution, step, self._load_factor)
        self._divergence.check(self.solution)
        self.arc_length += float(np.linalg.norm(self.velocity))
        if self._count % settings.probe_every == 0 or self._count <= settings.start_up:
            self._probe(before, step)
        self._count += 1
        residual, work = self.solution.residual, float(self.velocity @ self._q)
        error = norm(residual) / (self.reference_force + self._inherited + 1e-300)
        is_F, starting = path.reduces_strength, self._count <= settings.start_up
        usual = settings.rise[is_F] * (self._load_factor if is_F else max(self._load_factor, 0.5))
        if starting or work <= 0:
            rises = not self._restarted if starting else error < settings.most_error
            self._load_factor += usual * rises
            self._steer(residual, 0.5)
            return

        elastic = error < 1e-6
        jump = settings.jump * usual * (4 if elastic else 1)
        rise = -settings.follow[is_F] * float(self.velocity @ residual) / work
        rise = max(float(np.clip(rise, -jump, jump)), self._lowest - self._load_factor)
        self._load_factor += rise
        sideways = residual + rise * self._q
        sideways -= self._momentum * (self.velocity @ sideways / (self.velocity @ self._momentum))
        growth = self._control.growth(error, rise > usual * (settings.jump if elastic else 1))
        least_step = self._control.least_step * self.arc_length
        if rise < usual and np.linalg.norm(self.velocity) < least_step:
            growth = 1 + settings.gain
        self._steer(sideways, 1.0, growth)

    def resume_from(self, solution: Solution) -> None:
        """Go on, with a shorter step, from a state that was reached in some other way."""
        self.solution, self._load_factor = solution, solution.load_factor
        self._correction = np.zeros_like(self.velocity)
        self.velocity, self._momentum = self.velocity / 4, self._momentum / 4

    @property
    def under_way(self) -> bool:
        """Whether the disturbance of the start has passed."""
        return self._count > 4 * self._settings.start_up

    def restart(self) -> None:
        """Forget the motion, so that the next one is whatever the residual starts."""
        self.velocity, self._momentum = np.zeros((2, len(self.velocity)))
        self.arc_length, self._count, self._restarted = 0.0, 0, True
        self._control = _StepSizeControl(self._settings)

    def _steer(self, force: Floats, share: float, growth: float = 1.0) -> None:
        self._correction = self._path.system.solve(force, self.solution.variables)
        self.velocity = growth * (self.velocity + share * self._correction)
        self._momentum = growth * (self._momentum + share * force)

    def _probe(self, before: Solution, step: Floats) -> None:
        """Measure q and the reference force."""
        plastic = self._path.plastic_force(before, step, self.solution)
        force = norm(plastic)
        if self._path.change is None:
            self._q = plastic / self._load_factor
        else:
            self._q = self._path.reference_load
            force += max(self._load_factor, 0.1) * norm(self._q)
        # A small slip lets the rest unload, but the residual of the rest does not shrink with it.
        self.reference_force = max(force, self._greatest_force / 4)
        self._greatest_force = max(force, self._greatest_force)
