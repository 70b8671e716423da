"""The ways in which steady water pressure can be given."""

from dataclasses import dataclass

import numpy as np

from materials.arrays import Bools, Floats


@dataclass(frozen=True)
class Water:
    """`line` is (points, 2) from left to right, and runs on level past its ends; None is dry."""

    line: Floats | None = None
    gamma: float = 9.81

    def level(self, x: Floats) -> Floats:
        if self.line is None:
            return np.full_like(x, -np.inf)
        return np.interp(x, self.line[:, 0], self.line[:, 1])

    def pressure(self, points: Floats, side: Floats | float = 0.0) -> Floats:
        """At points (…, 2). Where the line steps, a small shift in x, `side`, picks the level."""
        return self.gamma * np.maximum(self.level(points[..., 0] + side) - points[..., 1], 0.0)


@dataclass(frozen=True)
class Profile:
    """The head at rising levels. It is linear between them, and hydrostatic beyond."""

    levels: Floats
    heads: Floats


@dataclass(frozen=True)
class Zone:
    """Soil with a head of its own. With None, it is linear between the soil above and below."""

    elements: Bools
    head: Water | Profile | None
