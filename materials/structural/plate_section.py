"""A plate's section: elastic in shear, and plastic where |N|/Np + |M|/Mp reaches 1.

Strains are the axial strain, the curvature and the shear strain.
"""

import math
from dataclasses import dataclass

import numpy as np

from materials.arrays import Floats, brief_kernel
from materials.strength import Reduction

AXIAL, MOMENT, SHEAR = range(3)
COLUMNS = 3


@dataclass(frozen=True, kw_only=True)
class PlateSection:
    """The stiffness and the plastic capacity of one metre of plate, in kN and m."""

    EA: float
    EI: float
    nu: float = 0.0
    Np: float = math.inf
    Mp: float = math.inf

    @property
    def row(self) -> tuple[float, float, float, float, float]:
        """The section as `PlateLaw` takes it: EA, EI, κGA, 1/Np and 1/Mp."""
        shear_stiffness = 5 / 6 * self.EA / (2 * (1 + self.nu))
        return self.EA, self.EI, shear_stiffness, 1 / self.Np, 1 / self.Mp


@dataclass(frozen=True)
class PlateLaw:
    """The law of plates, with one `PlateSection.row` for each element. F does not reduce it."""

    sections: Floats

    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats:
        """Give N, M and Q after a step."""
        return _update(old, strain, self.sections)

    def clearance(self, variables: Floats) -> None:
        """Give None, since a plate has no gap."""
        return

    def stiffness(self) -> Floats:
        """Give EA, EI and κGA of each element."""
        return self.sections[:, None, :3]


@brief_kernel
def _update(old: Floats, strain: Floats, sections: Floats) -> Floats:
    new = np.empty_like(old)
    for e in range(old.shape[0]):
        EA, EI, per_Np, per_Mp = sections[e, 0], sections[e, 1], sections[e, 3], sections[e, 4]
        for p in range(old.shape[1]):
            for i in range(3):
                new[e, p, i] = old[e, p, i] + sections[e, i] * strain[e, p, i]
            N, M = abs(new[e, p, AXIAL]), abs(new[e, p, MOMENT])
            if N * per_Np + M * per_Mp <= 1:
                continue
            flow = (N * per_Np + M * per_Mp - 1) / (EA * per_Np**2 + EI * per_Mp**2)
            N, M = N - flow * EA * per_Np, M - flow * EI * per_Mp
            if N < 0:
                N, M = 0.0, 1 / per_Mp
            elif M < 0:
                N, M = 1 / per_Np, 0.0
            new[e, p, AXIAL] = math.copysign(N, new[e, p, AXIAL])
            new[e, p, MOMENT] = math.copysign(M, new[e, p, MOMENT])
    return new
