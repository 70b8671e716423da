"""Hooke's law in plane strain."""

from dataclasses import dataclass

from materials.arrays import Floats, kernel
from materials.soils.base import YIELDING, SoilLaw, SoilMaterial, hooke
from materials.strength import Reduction


@dataclass(frozen=True, kw_only=True)
class LinearElastic(SoilMaterial):
    """A solid that never yields, such as concrete or rock."""

    def law(self, depth: Floats, fixed_factor: Floats) -> SoilLaw:
        """Make Hooke's law for points at these depths."""
        return _Law(self.shear_modulus(depth), self.nu)


@dataclass(frozen=True)
class _Law:
    G: Floats
    nu: float

    def update(self, old: Floats, strain: Floats, reduction: Reduction, new: Floats) -> None:
        _update(old, strain, self.G, 2 * self.nu / (1 - 2 * self.nu), new)
        new[..., YIELDING] = 0

    def stiffness(self, variables: Floats) -> Floats:
        return hooke(self.G, self.nu)

    def at_strength(self, variables: Floats) -> Floats:
        return variables[..., YIELDING]


@kernel
def _update(old: Floats, strain: Floats, moduli: Floats, lame_ratio: float, new: Floats) -> None:
    for e in range(old.shape[0]):
        for p in range(old.shape[1]):
            G = moduli[e, p]
            lame_term = lame_ratio * G * (strain[e, p, 0] + strain[e, p, 1])
            new[e, p, 0] = old[e, p, 0] + lame_term + 2 * G * strain[e, p, 0]
            new[e, p, 1] = old[e, p, 1] + lame_term + 2 * G * strain[e, p, 1]
            new[e, p, 2] = old[e, p, 2] + lame_term
            new[e, p, 3] = old[e, p, 3] + G * strain[e, p, 2]
