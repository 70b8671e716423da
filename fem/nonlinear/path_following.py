"""Keep the model moving slowly, and let the level be whatever that takes.

Each iteration commits one small step. The velocity v takes up the elastic correction K⁻¹r, so it
turns toward the easiest mechanism. The level is chosen so that the imbalance does no work on that
motion, v·r = 0, which leaves the speed free to be set. In steady plastic flow the imbalance dies
away, and the level is the limit.
"""

import numpy as np

from fem.nonlinear.convergence import size
from fem.nonlinear.load_path import Loading
from fem.strips.coupled_strips import Point
from materials.arrays import Floats

_GAIN = 0.03  # by which the speed changes in an iteration
_CALM, _ROUGH = 0.007, 0.05  # the imbalance allowed, as a share of the forces at stake
_CRAWL = 0.004
_F_RISE, _LOAD_RISE = 0.005, 0.01  # the pace, relative to the level
# Of the change of level that is called for. A load would ring with more; F would lag with less.
_F_FOLLOW, _LOAD_FOLLOW = 0.9, 0.5
_JUMP = 3  # paces: the most that the level may change in an iteration
_SOFTENING = 0.9  # of the starting level, which the model did carry; anything lower is noise
_START_UP = 5  # iterations in which the level just rises, to find a first direction
_PROBE_EVERY = 4


class _Throttle:
    """Speed up while the imbalance is small. Where the soil chatters at any speed, allow more."""

    def __init__(self) -> None:
        self._allowed = _CALM

    @property
    def crawl(self) -> float:
        """The slowest speed, as a share of the path so far."""
        return _CRAWL * (self._allowed / _CALM) ** 0.5

    def factor(self, error: float, hurried: bool) -> float:
        if error > self._allowed:
            self._allowed = min(self._allowed * (1 + _GAIN / 4), _ROUGH)
            return 1 - _GAIN
        if hurried:
            return 1 - _GAIN
        return 1 + _GAIN * (3 if error < _CALM / 10 else 1)


class Drive:
    def __init__(self, loading: Loading, start: Point) -> None:
        self.point = start
        self.velocity: Floats = np.zeros_like(start.residual)
        self.path = 0.0  # its length, in the space of all unknowns
        self.at_stake = 0.0  # the size of the forces that yielding soil and the load carry
        self._loading, self._level, self._count = loading, start.level, 0
        self._momentum = np.zeros_like(self.velocity)  # K v
        self._correction = np.zeros_like(self.velocity)
        self._push = np.zeros_like(self.velocity)  # ∂r/∂level
        self._throttle, self._creeping = _Throttle(), False
        self._greatest_stake, self._lowest = 0.0, _SOFTENING * start.level
        self._left_over = size(start.residual)

    def advance(self) -> None:
        loading, step = self._loading, self.velocity + self._correction
        before, self.point = self.point, loading.advance(self.point, step, self._level)
        self.path += float(np.linalg.norm(self.velocity))
        if self._count % _PROBE_EVERY == 0 or self._count <= _START_UP:
            self._probe(before, step)
        self._count += 1
        residual, work = self.point.residual, float(self.velocity @ self._push)
        error = size(residual) / (self.at_stake + self._left_over / _CALM + 1e-300)
        pace = _F_RISE * self._level if loading.weakens else _LOAD_RISE * max(self._level, 0.5)
        if self._count <= _START_UP or work <= 0:
            calm = not self._creeping if self._count <= _START_UP else error < _ROUGH
            self._level += pace * calm
            self._steer(residual, 0.5)
            return

        follow = _F_FOLLOW if loading.weakens else _LOAD_FOLLOW
        elastic = error < 1e-6
        jump = _JUMP * pace * (4 if elastic else 1)
        rise = float(np.clip(-follow * (self.velocity @ residual) / work, -jump, jump))
        rise = max(rise, self._lowest - self._level)
        self._level += rise
        sideways = residual + rise * self._push
        sideways -= self._momentum * (self.velocity @ sideways / (self.velocity @ self._momentum))
        factor = self._throttle.factor(error, hurried=rise > pace * (_JUMP if elastic else 1))
        if rise < pace and np.linalg.norm(self.velocity) < self._throttle.crawl * self.path:
            factor = 1 + _GAIN
        self._steer(sideways, 1.0, factor)

    def resume_from(self, point: Point) -> None:
        """Go on, gently, from a state that was reached some other way."""
        self.point, self._level = point, point.level
        self._correction = np.zeros_like(self.velocity)
        self.velocity, self._momentum = self.velocity / 4, self._momentum / 4

    @property
    def settled(self) -> bool:
        """Whether the jolt of starting has passed."""
        return self._count > 4 * _START_UP

    def stop(self) -> None:
        """Forget the motion, so that the next one is whatever the imbalance starts."""
        self.velocity, self._momentum = np.zeros((2, len(self.velocity)))
        self.path, self._count, self._throttle, self._creeping = 0.0, 0, _Throttle(), True

    def _steer(self, force: Floats, share: float, factor: float = 1.0) -> None:
        self._correction = self._loading.system.solve(force, self.point.histories)
        self.velocity = factor * (self.velocity + share * self._correction)
        self._momentum = factor * (self._momentum + share * force)

    def _probe(self, before: Point, step: Floats) -> None:
        loading = self._loading
        weakening = loading.weakening(before, step, self.point)
        at_stake = size(weakening)
        if loading.change is None:
            self._push = weakening / self._level
        else:
            self._push = loading.push
            at_stake += max(self._level, 0.1) * size(self._push)
        # A small slip lets the rest unload, but the rest's imbalance does not shrink with it.
        self.at_stake = max(at_stake, self._greatest_stake / 4)
        self._greatest_stake = max(at_stake, self._greatest_stake)
