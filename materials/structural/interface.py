"""Contact between soil and a plate: Coulomb slip, and a gap that opens and closes.

Strains are the opening and the sliding, in metres. NORMAL is the total normal stress less the
steady pore pressure. The gap opens on that, since a gap holds no suction; friction acts on the
effective stress, which also leaves out the soil's excess pore pressure.
"""

import math
from dataclasses import dataclass

import numpy as np

from materials.arrays import Floats, brief_kernel
from materials.strength import Friction, Reduction

NORMAL, SHEAR, GAP, EXCESS_PRESSURE = range(4)
COLUMNS = 4

VIRTUAL_THICKNESS = 0.1  # m; fixed, so that refining the mesh does not change the model
_NORMAL_TO_SHEAR_STIFFNESS = 11.0
_SOFTEST_R = 0.3  # any softer, and soil would pass through a wall that is meant to be smooth
_FADING_GAP = 1e-3  # m; shear fades over this opening, as a sudden loss could not be iterated on


@dataclass(frozen=True, kw_only=True)
class InterfaceProperties:
    """A soil's contact with plates. Angles are in radians; an infinite `c` never slips."""

    R: float = 1.0
    c: float = math.inf
    c_inc: float = 0.0
    phi: float = 0.0
    psi: float = 0.0
    tension: float = math.inf
    kn: float | None = None
    ks: float | None = None

    def stiffness(self, G: Floats) -> tuple[Floats, Floats]:
        """Give kn and ks in kPa/m, beside soil of shear modulus G."""
        ks = max(self.R, _SOFTEST_R) ** 2 * G / VIRTUAL_THICKNESS
        kn = _NORMAL_TO_SHEAR_STIFFNESS * ks
        return (
            kn if self.kn is None else np.full_like(G, self.kn),
            ks if self.ks is None else np.full_like(G, self.ks),
        )


@dataclass(frozen=True)
class InterfaceLaw:
    """Coulomb contact at (elements, points). Water in a gap adds `gap_pressure` to the steady."""

    kn: Floats
    ks: Floats
    c: Floats
    tension: Floats  # (elements,)
    gap_pressure: Floats
    friction: Friction

    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats:
        """Give the state after a step. `old` must hold the excess pore pressure after that step."""
        strength = self.c, self.tension, self.gap_pressure, self.friction.reduced(reduction)
        return _update(old, strain, self.kn, self.ks, strength)

    def clearance(self, variables: Floats) -> Floats:
        """Give the width in m of each gap that carries no shear."""
        return variables[..., GAP] * (variables[..., SHEAR] == 0)

    def stiffness(self) -> Floats:
        """Give kn and ks at each point."""
        return np.stack([self.kn, self.ks], axis=-1)


@brief_kernel
def _update(
    old: Floats,
    strain: Floats,
    normal_stiffness: Floats,
    shear_stiffness: Floats,
    strength: tuple[Floats, Floats, Floats, Floats],
) -> Floats:
    new = np.empty_like(old)
    cohesion, tension, gap_pressure, reduced = strength
    for e in range(old.shape[0]):
        tan_phi, tan_psi = reduced[e, 1], reduced[e, 2]
        for p in range(old.shape[1]):
            kn, ks = normal_stiffness[e, p], shear_stiffness[e, p]
            pressure = old[e, p, EXCESS_PRESSURE]
            c = cohesion[e, p] * reduced[e, 0] - pressure * tan_phi
            limit = tension[e] * reduced[e, 3] - gap_pressure[e, p]
            if tan_phi > 0:
                limit = min(limit, cohesion[e, p] * reduced[e, 0] / tan_phi)
            trial_normal = old[e, p, NORMAL] + kn * (strain[e, p, 0] + old[e, p, GAP])
            trial_shear = old[e, p, SHEAR] + ks * strain[e, p, 1]
            size, sign = abs(trial_shear), math.copysign(1.0, trial_shear)

            slip = max(size - c + trial_normal * tan_phi, 0.0) / (ks + kn * tan_phi * tan_psi)
            slip = min(slip, size / ks)
            normal, shear, gap = trial_normal - kn * slip * tan_psi, size - ks * slip, 0.0
            if normal > limit:
                normal, shear = limit, min(size, max(c - limit * tan_phi, 0.0))
                gap = max((trial_normal - limit) / kn - (size - shear) / ks * tan_psi, 0.0)
                grip = min(max(c - limit * tan_phi, 0.0), 1e30)
                shear = min(shear, grip * max(1 - gap / max(_FADING_GAP, grip / kn), 0.0))
            new[e, p, NORMAL], new[e, p, SHEAR] = normal, sign * shear
            new[e, p, GAP], new[e, p, EXCESS_PRESSURE] = gap, pressure
    return new
