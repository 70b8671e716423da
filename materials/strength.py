"""Coulomb strength, and its reduction in a safety analysis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from materials.arrays import Bools, Floats, brief_kernel

Flow = Literal["non-associated", "davis", "associated"]


@dataclass(frozen=True)
class Reduction:
    """A strength reduction: the factor F that divides every strength, and its flow rule."""

    factor: float = 1.0
    flow: Flow = "non-associated"


FULL_STRENGTH = Reduction()


@dataclass(frozen=True)
class Conditions:
    """What a stress update depends on, besides its strain: the reduction, and the time it takes."""

    reduction: Reduction = FULL_STRENGTH
    days: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Strength:
    """A soil's strength, in kPa and radians. `tension` may be infinite.

    In anisotropic clay `c` is the active strength, and the two ratios give the others from it.
    """

    c: float = 0.0
    c_inc: float = 0.0
    phi: float = 0.0
    psi: float = 0.0
    tension: float = 0.0
    passive_ratio: float = 1.0
    direct_ratio: float = 1.0  # in direct simple shear

    def cohesion(self, depth: Floats) -> Floats:
        """Give c in kPa, at depths in m below the reference level."""
        return self.c + self.c_inc * depth

    def friction(self, fixed_factor: Floats, undrained: bool) -> "Friction":
        """Give the friction of elements that keep these factors in a safety analysis."""
        each = np.ones_like(fixed_factor)
        tan_phi, tan_psi = math.tan(self.phi) * each, math.tan(self.psi) * each
        return Friction(tan_phi, tan_psi, fixed_factor, np.full(len(each), undrained))


@dataclass(frozen=True)
class Friction:
    """The friction and dilatancy of each element, and how a safety analysis may change them."""

    tan_phi: Floats
    tan_psi: Floats
    fixed: Floats  # the F that an element keeps, or 0 where it follows the reduction
    undrained: Bools

    def reduced(self, reduction: Reduction) -> Floats:
        """Give (elements, 4): the share of c that is left, tan φ, tan ψ, and the share of tension.

        Both c and tan φ are divided by F, and ψ is held at or below the reduced φ. Davis's approach
        B then multiplies both by cos φ cos ψ / (1 − sin φ sin ψ), from the reduced angles, and lets
        the flow be associated.
        """
        return self._unreduced if reduction is FULL_STRENGTH else self._table(reduction)

    @cached_property
    def _unreduced(self) -> Floats:
        return self._table(FULL_STRENGTH)

    def _table(self, reduction: Reduction) -> Floats:
        associated, davis = reduction.flow != "non-associated", reduction.flow == "davis"
        angles, treatment = (self.tan_phi, self.tan_psi), (self.fixed, self.undrained)
        return _reduce(angles, treatment, 1.0 / reduction.factor, associated, davis)


@brief_kernel
def _reduce(
    angles: tuple[Floats, Floats],
    treatment: tuple[Floats, Bools],
    reduced: float,
    associated: bool,
    davis: bool,
) -> Floats:
    table = np.empty((len(angles[0]), 4))
    for e in range(len(table)):
        share = 1 / treatment[0][e] if treatment[0][e] else reduced
        cohesion, tan_phi = share, angles[0][e] * share
        tan_psi = min(angles[1][e], tan_phi)
        # Undrained soil keeps its flow rule: dilation would suck it to unlimited strength.
        if associated and not treatment[0][e] and not treatment[1][e]:
            if davis:
                tan_psi = angles[1][e] * share
                ratio = 1 / (math.sqrt((1 + tan_phi**2) * (1 + tan_psi**2)) - tan_phi * tan_psi)
                cohesion, tan_phi = cohesion * ratio, tan_phi * ratio
            tan_psi = tan_phi
        table[e, 0], table[e, 1], table[e, 2], table[e, 3] = cohesion, tan_phi, tan_psi, share
    return table
