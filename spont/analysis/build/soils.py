"""The model's materials, as the engine takes them."""

import math

from materials.soils.base import Drainage, SoilMaterial
from materials.soils.linear_elastic import LinearElastic
from materials.soils.mohr_coulomb import MohrCoulomb
from materials.structural.interface import InterfaceProperties
from spont.model.soil import Material

_DRAINAGE: dict[str, Drainage] = {
    "drained": "drained",
    "undrained-a": "undrained",
    "undrained-b": "undrained",
    "undrained-c": "total",
    "non-porous": "total",
}


def soil_material(material: Material) -> SoilMaterial:
    """Make the engine's material, with its defaults filled in and its angles in radians."""
    shared = SoilMaterial(
        gamma=material.gamma,
        gamma_sat=material.gamma if material.gamma_sat is None else material.gamma_sat,
        E=material.E,
        E_inc=material.E_inc,
        nu=material.nu,
        K0=material.at_rest,
        drainage=_DRAINAGE[material.drainage],
        solid=material.drainage == "non-porous",
        permeability=None if material.drainage == "non-porous" else _permeability(material),
        interface=_interface(material),
    )
    if material.model == "linear-elastic":
        return LinearElastic(**vars(shared))
    return MohrCoulomb(
        **vars(shared),
        c=material.c or 0.0,
        c_inc=material.c_inc,
        phi=math.radians(material.phi),
        psi=math.radians(material.psi),
        tension=_tension(material.tension),
    )


def _permeability(material: Material) -> tuple[float, float] | None:
    kx, ky = material.k or material.kx, material.k or material.ky
    return None if kx is None or ky is None else (kx, ky)


def _interface(material: Material) -> InterfaceProperties:
    given, R = material.interface, material.R_inter
    # Elastic soil is bonded to plates, unless its interface is given a strength.
    if material.model == "linear-elastic" and given.c is None and given.phi is None:
        tension = math.inf if given.tension is None else _tension(given.tension)
        return InterfaceProperties(R=R, kn=given.kn, ks=given.ks, tension=tension)
    friction = math.atan(R * math.tan(math.radians(material.phi)))
    dilatancy = material.psi if R == 1 else 0.0
    return InterfaceProperties(
        R=R,
        kn=given.kn,
        ks=given.ks,
        c=R * (material.c or 0.0) if given.c is None else given.c,
        c_inc=R * material.c_inc if given.c is None else 0.0,
        phi=friction if given.phi is None else math.radians(given.phi),
        psi=math.radians(dilatancy if given.psi is None else given.psi),
        tension=_tension(given.tension or 0.0),
    )


def _tension(strength: float | str) -> float:
    return math.inf if isinstance(strength, str) else strength
