"""An axial spring that yields at its capacity and may go slack: supports, geogrids and skin."""

from dataclasses import dataclass

import numpy as np

from materials.arrays import Floats, brief_kernel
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
        return _update(old, strain, self.k, self.least, self.greatest)

    def clearance(self, variables: Floats) -> Floats:
        """Give the slack in m."""
        return np.abs(variables[..., SLACK])

    def stiffness(self) -> Floats:
        """Give k at each point."""
        return self.k[..., None]


@brief_kernel
def _update(old: Floats, strain: Floats, k: Floats, least: Floats, greatest: Floats) -> Floats:
    new = np.empty_like(old)
    for e in range(old.shape[0]):
        for p in range(old.shape[1]):
            slack = old[e, p, SLACK]
            trial = old[e, p, FORCE] + k[e, p] * (strain[e, p, 0] + slack)
            new[e, p, FORCE] = force = min(max(trial, least[e, p]), greatest[e, p])
            left = (trial - force) / k[e, p] if k[e, p] > 0 else 0.0
            # Heat that the member has not yet been free to follow is no plastic strain.
            kept = min(max(left, min(slack, 0.0)), max(slack, 0.0))
            new[e, p, SLACK] = left if force == 0 else kept
    return new


def warmed(variables: Floats, expansion: Floats) -> Floats:
    """Give the state at the start of a phase in which each spring's free length grows, in m."""
    new = variables.copy()
    new[..., SLACK] = variables[..., SLACK] * (variables[..., FORCE] == 0) - expansion[:, None]
    return new
