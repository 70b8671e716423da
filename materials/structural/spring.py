"""An axial spring that yields at its capacity and may go slack: anchors, struts and grout."""

from dataclasses import dataclass

import numpy as np

from materials.arrays import Floats
from materials.strength import Reduction

FORCE, SLACK = range(2)  # SLACK is the elongation that carries no force
COLUMNS = 2


@dataclass(frozen=True)
class SpringLaw:
    """Springs at (elements, points), whose force stays between `least` and `greatest`.

    At a limit of zero a spring goes slack, and the slack must be taken up again. F does not reduce
    it.
    """

    k: Floats
    least: Floats
    greatest: Floats

    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats:
        """Give the force and the slack after an elongation."""
        trial = old[..., FORCE] + self.k * (strain[..., 0] + old[..., SLACK])
        new = np.empty_like(old)
        new[..., FORCE] = force = np.minimum(np.maximum(trial, self.least), self.greatest)
        new[..., SLACK] = np.divide(
            trial, self.k, out=np.zeros_like(trial), where=(force == 0) & (self.k > 0)
        )
        return new

    def clearance(self, variables: Floats) -> Floats:
        """Give the slack in m."""
        return np.abs(variables[..., SLACK])

    def stiffness(self) -> Floats:
        """Give k at each point."""
        return self.k[..., None]
