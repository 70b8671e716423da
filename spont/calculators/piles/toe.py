"""Three models of the soil under the toe, each giving the set from one blow.

The toe meets the force 2 Fi − Z ẏ, where Fi is the wave that arrives (eq. 2.3).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from spont.calculators.piles.wave import Wave


class Blow(NamedTuple):
    """What one blow does at the toe: the permanent set in m, and forces in kN."""

    set: float
    force: float  # the greatest at the toe
    static_force: float  # the greatest in the soil's spring


_Curve = Callable[[float], tuple[float, float]]  # force and tangent, at a displacement


@dataclass(frozen=True)
class ToeSoil:
    """The soil under the toe, as a spring in kN/m and a dashpot in kNs/m, struck by a wave.

    Each model takes the toe's static `capacity` in kN.
    """

    wave: Wave
    stiffness: float
    damping: float
    linear_share: float

    def plastic(self, capacity: float) -> Blow:
        """Strike a toe that is rigid until it fails. For a rectangular wave, this is eq. 2.2."""
        excess = sum(2 * force - capacity for force in self.wave.at_toe if 2 * force > capacity)
        force = min(capacity, 2 * max(self.wave.at_toe))
        return Blow(excess * self.wave.time_step / self.wave.impedance, force, force)

    def elastoplastic(self, capacity: float) -> Blow:
        """Strike a spring and a slider, beside a dashpot (eqs. 2.3 and 2.4)."""
        k = self.stiffness
        return self._strike(lambda y: (k * y, k) if k * y < capacity else (capacity, 0), False)

    def nonlinear(self, capacity: float) -> Blow:
        """Strike a toe again and again, until each blow is like the last.

        It is linear up to a share of the last blow's load, and then follows a hyperbola.
        """
        last = 0.0
        for _ in range(500):
            blow = self._strike(self._hyperbola(self.linear_share * last, capacity), True)
            if abs(blow.static_force - last) <= 1e-7 * last:
                return blow
            last = blow.static_force
        raise ArithmeticError("the blows on the nonlinear toe did not settle")

    def _hyperbola(self, linear: float, capacity: float) -> _Curve:
        k = self.stiffness

        def curve(y: float) -> tuple[float, float]:
            beyond = k * y - linear
            if beyond <= 0:
                return k * y, k
            softened = 1 / (1 + beyond / (capacity - linear))
            return linear + beyond * softened, k * softened**2

        return curve

    @cached_property
    def _still_to_come(self) -> list[float]:
        return list(accumulate(self.wave.at_toe[::-1], max))[::-1]

    def _strike(self, curve: _Curve, dashpot_softens: bool) -> Blow:
        """Follow `curve` while the toe goes deeper than before, and the spring otherwise."""
        k, Z, step = self.stiffness, self.wave.impedance, self.wave.time_step
        y = deepest = reached = greatest = 0.0
        slope = k
        for arriving, to_come in zip(self.wave.at_toe, self._still_to_come, strict=True):
            if 2 * to_come < reached:
                break
            static = reached - k * (deepest - y)
            surplus = 2 * arriving - static
            tangent = slope if y >= deepest and surplus > 0 else k
            c = self.damping * math.sqrt(tangent / k) if dashpot_softens else self.damping
            greatest = max(greatest, static + c * surplus / (Z + c))
            # Exact along the tangent, so that no stiffness makes a step overshoot.
            rate = tangent * step / (Z + c)
            y += surplus * step / (Z + c) * (-math.expm1(-rate) / rate if rate else 1)
            if y > deepest:
                deepest, (reached, slope) = y, curve(y)
        return Blow(max(deepest - reached / k, 0), max(greatest, reached), reached)
