"""An axial spring that yields at its capacity and may go slack: anchors, struts and grout."""

from dataclasses import dataclass

import numpy as np

from materials.arrays import Floats
from materials.strength import Reduction

FORCE, SLACK = range(2)  # SLACK is the elongation that carries no force
COLUMNS = 2


@dataclass(frozen=True)
class SpringLaw:
    """Arrays are (elements, points). A limit of zero is slack, which must be taken up again.

    A safety analysis leaves it whole.
    """

    k: Floats
    least: Floats
    greatest: Floats

    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats:
        trial = old[..., FORCE] + self.k * (strain[..., 0] + old[..., SLACK])
        new = np.empty_like(old)
        new[..., FORCE] = force = np.minimum(np.maximum(trial, self.least), self.greatest)
        new[..., SLACK] = np.divide(
            trial, self.k, out=np.zeros_like(trial), where=(force == 0) & (self.k > 0)
        )
        return new

    def clearance(self, history: Floats) -> Floats:
        return np.abs(history[..., SLACK])

    def stiffness(self) -> Floats:
        return self.k[..., None]
