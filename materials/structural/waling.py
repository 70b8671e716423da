"""The moments along a continuous beam that is loaded at its nodes, and so linear between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from materials.arrays import Floats, kernel

_SWEEPS = 60  # the flexibility is diagonally dominant, so each gains more than half a digit


@dataclass(frozen=True)
class WalingLaw:
    """The moments in a waling. Its kinks are `flexibility` × moments, plus the turn of any hinge.

    Links of given stiffness fit too, with shear forces for moments and a diagonal flexibility.
    """

    flexibility: Floats  # tridiagonal
    capacity: float

    @cached_property
    def stiffness(self) -> Floats:
        """The moments for a unit kink at each node."""
        return np.linalg.inv(self.flexibility).astype(float)

    def update(self, old: Floats, kinks: Floats) -> Floats:
        """Give the moments in kNm after these further kinks."""
        trial = old + self.stiffness @ kinks
        if np.abs(trial).max(initial=0) <= self.capacity:
            return trial
        return _nearest_allowed(trial, self.flexibility, self.capacity)


@kernel
def _nearest_allowed(trial: Floats, flexibility: Floats, capacity: float) -> Floats:
    """Find the allowed moments that are nearest in bending energy, by projected Gauss–Seidel."""
    moments = trial.copy()
    for _ in range(_SWEEPS):
        for i in range(len(trial)):
            kink = 0.0
            for j in range(max(i - 1, 0), min(i + 2, len(trial))):
                kink += flexibility[i, j] * (trial[j] - moments[j])
            moments[i] = min(max(moments[i] + kink / flexibility[i, i], -capacity), capacity)
    return moments
