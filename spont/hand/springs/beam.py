"""An elastic beam on elastoplastic springs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spont.hand.ground.end_state import Floats

_ITERATIONS = 200
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Springs:
    """Elastic, perfectly plastic springs on the nodes of a beam. Each array has one per spring.

    Each pushes its node in +x with start − stiffness × movement, kept between `low` and `high`.
    """

    node: NDArray[np.int64]
    start: Floats
    stiffness: Floats
    low: Floats
    high: Floats

    def trial(self, movement: Floats) -> Floats:
        """Give the forces in kN/m if no spring yielded, for a movement in m of each node."""
        return self.start - self.stiffness * movement[self.node]

    def forces(self, movement: Floats) -> Floats:
        """Give the forces in kN/m, within the springs' limits."""
        return np.clip(self.trial(movement), self.low, self.high)


class Beam:
    """An elastic beam with nodes at the levels `y`, downward, and a free or clamped toe.

    It is loaded at its nodes only, so the three-moment equation is exact.
    """

    def __init__(self, y: Floats, EI: float, clamped: bool) -> None:
        self.y, self._clamped = y, clamped
        lengths = -np.diff(y)
        slopes = np.diff(np.eye(len(y)), axis=0) / lengths[:, None]
        kinks = np.diff(slopes, axis=0, append=0)
        flexibility = np.diag((lengths + np.append(lengths[1:], 0)) / 3)
        flexibility += np.diag(lengths[1:] / 6, 1) + np.diag(lengths[1:] / 6, -1)
        count = len(lengths) - (not clamped)
        self._kinks = kinks[:count]
        self._rigidity = EI * np.linalg.inv(flexibility[:count, :count])
        # The first mode turns the beam about its toe, and the last shifts it; the rest move a node.
        self._modes = np.eye(len(y))
        self._modes[:, 0], self._modes[:, -1] = y - y[-1], 1
        self._mode_kinks = self._kinks.copy()
        self._mode_kinks[:, [0, -1]] = 0
        self._mode_kinks[-1, 0] = clamped
        self._stiffness = self._mode_kinks.T @ self._rigidity @ self._mode_kinks

    def collapses(self, springs: Springs) -> bool:
        """Tell whether the springs at their limits are too weak to hold the beam.

        The beam never yields, so every mechanism is a rotation about one of its nodes.
        """
        arms = self.y[springs.node] - self.y[:, None]
        moves = np.vstack([arms, -arms])
        limits = np.where(moves > 0, springs.low, springs.high)
        work = (np.where(moves == 0, 0, limits) * moves).sum(axis=1)
        return not self._clamped and bool(work.max() > 1e-9)

    def solve(self, bending: Floats, springs: Springs) -> tuple[Floats, Floats] | None:
        """Find the movement to equilibrium and the new `bending`, or None if that fails.

        It uses Newton's method on the energy. `bending` is the force with which the bent beam
        resists at each node. It is summed step by step, and rigid motion is solved for apart, so
        that a very stiff beam loses no digits.
        """
        count, movement = len(self.y), np.zeros(len(self.y))
        scale = np.abs(springs.forces(movement)).sum() + 1
        for _ in range(_ITERATIONS):
            residual = np.bincount(springs.node, springs.forces(movement), count) - bending
            if np.abs(np.cumsum(residual)).max() < _TOLERANCE * scale:  # the error in shear
                return movement, bending
            trial = springs.trial(movement)
            elastic = (trial >= springs.low) & (trial <= springs.high)
            tangent = np.bincount(springs.node, springs.stiffness * (elastic + 1e-6), count)
            matrix = self._stiffness + self._modes.T @ (tangent[:, None] * self._modes)
            amounts = np.linalg.solve(matrix, self._modes.T @ residual)
            step = self._modes @ amounts
            resisted = self._kinks.T @ (self._rigidity @ (self._mode_kinks @ amounts))
            start, growth = float(bending @ step), float(resisted @ step)
            share = self._line_search(springs, movement, step, start, growth)
            movement, bending = movement + share * step, bending + share * resisted
        return None

    def _line_search(
        self, springs: Springs, movement: Floats, step: Floats, start: float, growth: float
    ) -> float:
        """Find the share of the step with the least energy.

        The beam's part of the energy's slope is `start` + share × `growth`.
        """

        def slope(share: float) -> float:
            forces = springs.forces(movement + share * step)
            return float(start + share * growth - forces @ step[springs.node])

        low, high = 0.0, 1.0
        if slope(high) <= 1e-6 * abs(slope(low)):
            return high
        while high - low > 1e-3 * high and high > 1e-12:
            middle = (low + high) / 2
            low, high = (middle, high) if slope(middle) < 0 else (low, middle)
        return high
