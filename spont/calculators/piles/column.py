"""A pile with a sinusoidal bow, on a bed of elastic and perfectly plastic springs."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq


@dataclass(frozen=True)
class Column:
    """A bowed pile on springs, with design values in kN and m.

    y is the deflection that the load adds to the bow. The equation numbers are the source's.
    """

    EI: float
    area: float
    section_modulus: float
    fy: float
    bed: float
    clay_yields_at: float
    bow: float

    def plastic_angle(self, y: float) -> float:
        """Give θ in radians, where the clay has yielded along 2θ/π of each half wave."""
        return math.acos(self.clay_yields_at / y) if y > self.clay_yields_at else 0.0

    def secant_factor(self, y: float) -> float:
        """Give the share of k that has the same total reaction as the yielding clay (3.3)."""
        theta = self.plastic_angle(y)
        return theta * math.cos(theta) + 1 - math.sin(theta)

    def load(self, y: float) -> float:
        """Give the axial load that is in equilibrium at y (3.4)."""
        amplified = y / (y + self.bow) if self.bow else 1.0
        return 2 * math.sqrt(self.EI * self.bed * self.secant_factor(y)) * amplified

    def yield_load(self, y: float) -> float:
        """Give the load at which the outer fibre yields, with M = P (y + bow) / 2 (3.17)."""
        return self.fy * self.area / (1 + (y + self.bow) * self.area / (2 * self.section_modulus))

    def peak(self) -> float:
        """Find the deflection at which the load is greatest."""

        def falls(theta: float) -> float:  # −d ln P / d ln y, which rises with θ
            cos = math.cos(theta)
            softening = theta * cos / (2 * (theta * cos + 1 - math.sin(theta)))
            return softening - self.bow * cos / (self.clay_yields_at + self.bow * cos)

        if not self.bow:
            return 0.0
        return self.clay_yields_at / math.cos(brentq(falls, 0, math.pi / 2 - 1e-9, xtol=1e-15))

    def failure(self) -> float:
        """Find the deflection at the peak, or where the steel yields if that comes first."""
        peak = self.peak()
        if not self.bow or self.load(peak) <= self.yield_load(peak):
            return peak
        return brentq(
            lambda y: self.load(y) - self.yield_load(y), 0, peak, xtol=1e-14 * self.bow, maxiter=500
        )
