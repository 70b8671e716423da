"""What every soil model shares: its description, and the form of its law.

The state variables of soil have the columns below. Strains are (εxx, εyy, γxy), with εzz = 0.
"""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from materials.arrays import Floats
from materials.strength import Reduction
from materials.structural.interface import InterfaceProperties

STRESS = slice(0, 4)  # σxx, σyy, σzz, σxy: effective, or total where the soil has no pore water
YIELDING = 4  # in the last update: 0 elastic, 1 in shear, 2 in tension
EXCESS_PRESSURE = 5  # compression positive
COLUMNS = 6

UNDRAINED_POISSON_RATIO = 0.495
WATER_STIFFNESS = 1e3  # times the soil's constrained modulus, which is about that of water in clay

Drainage = Literal["drained", "undrained", "total"]


class SoilLaw(Protocol):
    """The stress update of one soil model, at the integration points of a set of elements."""

    def update(self, old: Floats, strain: Floats, reduction: Reduction, new: Floats) -> None:
        """Write the STRESS and YIELDING columns of `new`, after a strain increment from `old`."""

    def stiffness(self, variables: Floats) -> Floats:
        """Give the unloading stiffness, (elements, points, 3, 3). Nothing may be much stiffer."""

    def at_strength(self, variables: Floats) -> Floats:
        """Tell from the stress which points are at their strength, with the codes of YIELDING."""


def hooke(G: Floats, nu: float) -> Floats:
    """Give the elastic matrix of plane strain, (…, 3, 3), for shear moduli G in kPa."""
    lame = 2 * nu / (1 - 2 * nu)
    return G[..., None, None] * np.array([[lame + 2, lame, 0], [lame, lame + 2, 0], [0, 0, 1]])


@dataclass(frozen=True, kw_only=True)
class SoilMaterial:
    """A soil's weight (kN/m³), drainage and elastic stiffness (kPa). A model adds its strength."""

    gamma: float
    gamma_sat: float
    E: float
    nu: float
    interface: InterfaceProperties
    E_inc: float = 0.0
    K0: float = 1.0
    drainage: Drainage = "drained"
    solid: bool = False  # non-porous, as concrete is, and not soil in total stress
    permeability: tuple[float, float] | None = None  # kx and ky

    def law(self, depth: Floats, fixed_factor: Floats) -> SoilLaw:
        """Make the law for points that lie `depth` (elements, points) below the reference level."""
        raise NotImplementedError

    @property
    def cohesive(self) -> bool:
        """Whether a gap can stand open in this soil."""
        return True

    def shear_modulus(self, depth: Floats) -> Floats:
        """Give G in kPa, at depths in m below the reference level."""
        return (self.E + self.E_inc * depth) / (2 * (1 + self.nu))

    def constrained_modulus(self, depth: Floats) -> Floats:
        """Give the oedometer modulus in kPa."""
        return self.shear_modulus(depth) * (2 - 2 * self.nu) / (1 - 2 * self.nu)

    def water_stiffness(self, depth: Floats) -> Floats:
        """Give Kw/n in kPa: what the pore water adds to the bulk modulus, so that ν becomes νu.

        Soil with a permeability may consolidate later. It has the stiffer water of consolidation
        from the start, or a sudden load would lose part of its pore pressure.
        """
        if self.drainage != "undrained":
            return np.zeros_like(depth)
        if self.permeability is not None:
            return WATER_STIFFNESS * self.constrained_modulus(depth)
        undrained, drained = ((1 + nu) / (1 - 2 * nu) for nu in (UNDRAINED_POISSON_RATIO, self.nu))
        return 2 / 3 * self.shear_modulus(depth) * max(undrained - drained, 0.0)
