"""The resistance of steel and of grout bodies, in kN."""

import math

from spont.model.design import AnchorSteel, StrutSteel
from spont.model.structures import Grout

_STEEL_MODULUS = 210e6
_IMPERFECTION = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}


def anchor_steel(steel: AnchorSteel) -> float:
    """Give the tendon's yield load μ A fy, before any partial factor."""
    return steel.area * steel.installation * steel.fy


def pull_out(grout: Grout, bond: float | None) -> float:
    """Give a grout body's resistance: from `bond` in kPa, or else from its skin friction."""
    return grout.length * (grout.skin if bond is None else bond * math.pi * grout.diameter)


def buckling_reduction(slenderness: float, curve: str) -> float:
    """Give the reduction factor χ for flexural buckling, by EN 1993-1-1, §6.3.1.2."""
    phi = (1 + _IMPERFECTION[curve] * (slenderness - 0.2) + slenderness**2) / 2
    return min(1 / (phi + math.sqrt(phi**2 - slenderness**2)), 1)


def strut_buckling(steel: StrutSteel) -> float:
    """Give a strut's buckling resistance χ A fy, before any partial factor."""
    euler = math.pi**2 * _STEEL_MODULUS * steel.inertia / steel.buckling_length**2
    squash = steel.area * steel.fy
    return buckling_reduction(math.sqrt(squash / euler), steel.curve) * squash
