"""Mohr–Coulomb with a tension cut-off, returned exactly in principal stresses.

With σ1 ≥ σ2 ≥ σ3 (tension positive) the stress must satisfy

    k σ1 − σ3 ≤ 2 c √k,   k = (1 + sin φ) / (1 − sin φ),      and      σ1 ≤ t.

Shear flow is along (m, 0, −1), where m is k with ψ in place of φ. Flow at the cut-off is normal to
it. The cut-off never lies beyond the apex c cot φ, so the apex is one of its corners.
"""

import math
from dataclasses import dataclass

from materials.arrays import Floats, kernel
from materials.soils.base import ELASTIC, SHEAR, TENSION, SoilLaw, SoilMaterial, SoilPoints
from materials.soils.linear_elastic import LinearElastic
from materials.strength import Conditions, Strength


@dataclass(frozen=True, kw_only=True)
class MohrCoulomb(LinearElastic):
    """Elastic and perfectly plastic soil."""

    strength: Strength

    def law(self, points: SoilPoints) -> SoilLaw:
        """Make the return mapping for these points."""
        return MohrCoulombLaw(self, self.strength, points, self.nu)


class MohrCoulombLaw(SoilLaw):
    """The law of any soil whose stiffness is held at that of the points' typical stress."""

    def __init__(
        self, soil: SoilMaterial, strength: Strength, points: SoilPoints, nu: float
    ) -> None:
        super().__init__(strength, points)
        self._G, self.nu = soil.shear_modulus(points.depth, points.stress), nu
        self._friction = strength.friction(points.fixed_factor, soil.drainage == "undrained")
        self._tension = float(strength.tension)

    def update(self, old: Floats, strain: Floats, conditions: Conditions, new: Floats) -> None:
        """Return the elastic trial stress to the yield surface."""
        strength = self.cohesion, self._tension, self._friction.reduced(conditions.reduction)
        _update(old, strain, self._G, self.nu, strength, new)

    def shear_modulus(self, variables: Floats) -> Floats:
        """Give the constant G."""
        return self._G


@kernel
def return_principal(
    s1: float, s2: float, s3: float, nu: float, k: float, m: float, ucs: float, t: float
) -> tuple[float, float, float, int]:
    """Return sorted trial stresses to the yield surface, and say how they yield.

    `ucs` is the unconfined compressive strength, 2 c √k.
    """
    lame = nu / (1 - 2 * nu)  # in units of 2G, as are the directions below
    excess = k * s1 - s3 - ucs
    if excess > 0:
        lame_term = lame * (m - 1)
        flow = excess / (k * (lame_term + m) - (lame_term - 1))
        r1, r2, r3 = s1 - flow * (lame_term + m), s2 - flow * lame_term, s3 - flow * (lame_term - 1)
        if r2 > r1 or r3 > r2:
            if s1 - s2 < m * (s2 - s3):  # σ1 meets σ2 before σ3 does
                mean = (s1 + s2) / 2
                flow = (k * mean - s3 - ucs) / (k * (lame_term + m / 2) - (lame_term - 1))
                r1 = r2 = mean - flow * (lame_term + m / 2)
                r3 = s3 - flow * (lame_term - 1)
            else:
                mean = (s2 + s3) / 2
                flow = (k * s1 - mean - ucs) / (k * (lame_term + m) - (lame_term - 0.5))
                r1 = s1 - flow * (lame_term + m)
                r2 = r3 = mean - flow * (lame_term - 0.5)
        if r1 <= t:
            return r1, r2, r3, SHEAR
    elif s1 <= t:
        return s1, s2, s3, ELASTIC

    relief = (s1 - t) * nu / (1 - nu)
    r2, r3 = s2 - relief, s3 - relief
    if r2 > t:
        r2, r3 = t, min(s3 - nu * (s1 + s2 - 2 * t), t)
    lowest = min(k * t - ucs, t)
    if r3 >= lowest:
        return t, r2, r3, TENSION

    # Both criteria hold, which fixes σ1 and σ3; σ2 follows elastically until it meets either.
    r2 = s2 + nu * (t - s1 + lowest - s3)
    return t, min(max(r2, lowest), t), lowest, TENSION


@kernel
def _return_plane(
    a: float, b: float, z: float, nu: float, k: float, m: float, ucs: float, t: float
) -> tuple[float, float, float, int]:
    """As `return_principal`, for in-plane stresses a ≥ b and the out-of-plane stress z."""
    if z > a:
        z, a, b, yielding = return_principal(z, a, b, nu, k, m, ucs, t)
    elif z < b:
        a, b, z, yielding = return_principal(a, b, z, nu, k, m, ucs, t)
    else:
        a, z, b, yielding = return_principal(a, z, b, nu, k, m, ucs, t)
    return a, b, z, yielding


@kernel
def _update(
    old: Floats,
    strain: Floats,
    moduli: Floats,
    nu: float,
    strength: tuple[Floats, float, Floats],
    new: Floats,
) -> None:
    c, tension, reduced = strength
    lame = 2 * nu / (1 - 2 * nu)  # in units of G
    for e in range(old.shape[0]):
        share, tan_phi, tan_psi = reduced[e, 0], reduced[e, 1], reduced[e, 2]
        root_k = tan_phi + math.sqrt(1 + tan_phi**2)
        k, m = root_k**2, (tan_psi + math.sqrt(1 + tan_psi**2)) ** 2
        ucs, apex = 2 * share * root_k, share / max(tan_phi, 1e-30)  # for each kPa of c
        for p in range(old.shape[1]):
            G, xx, yy, zz = moduli[e, p], strain[e, p, 0], strain[e, p, 1], strain[e, p, 2]
            lame_term = lame * G * (xx + yy + zz)
            centre = (old[e, p, 0] + old[e, p, 1]) / 2 + lame_term + G * (xx + yy)
            half = (old[e, p, 0] - old[e, p, 1]) / 2 + G * (xx - yy)
            z = old[e, p, 2] + lame_term + 2 * G * zz
            shear = old[e, p, 3] + G * strain[e, p, 3]
            radius = math.sqrt(half**2 + shear**2)
            t = min(tension * reduced[e, 3], apex * c[e, p])
            major, minor, yielding = max(centre + radius, z), min(centre - radius, z), ELASTIC
            if k * major - minor > ucs * c[e, p] or major > t:
                a, b, z, yielding = _return_plane(
                    centre + radius, centre - radius, z, nu, k, m, ucs * c[e, p], t
                )
                shrink = (a - b) / (2 * radius) if radius > 0 else 0.0
                centre, half, shear = (a + b) / 2, half * shrink, shear * shrink
            new[e, p, 0], new[e, p, 1] = centre + half, centre - half
            new[e, p, 2], new[e, p, 3], new[e, p, 4] = z, shear, yielding
