"""Bed moduli in kN/m³, for a strip of wall one metre wide."""

from collections.abc import Iterator

import numpy as np

from spont.hand.ground.end_state import Floats, Soil
from spont.hand.ground.side import Side
from spont.hand.walls.situation import Situation
from spont.hand.walls.wall import Wall
from spont.model.hand import Bed

_SU_FACTOR = 200.0  # per metre, for short-term loading


def bed_moduli(side: Side, y: Floats, wall: Wall, beds: dict[str, Bed]) -> Floats:
    """Give the bed modulus at the levels `y`: from `hand.bed`, or else from su or E."""

    def modulus(soil: Soil, y: Floats) -> Floats | float:
        bed = beds.get(soil.name)
        if bed is None:
            return _SU_FACTOR * soil.cohesion(y) if _by_strength(soil) else _schmitt(soil, y, wall)
        if bed.nh is not None:
            return np.where(y > side.line, *bed.nh) * (side.level - y)
        return bed.k or (bed.su_factor or 0.0) * soil.cohesion(y)

    return side.soil_values(y, modulus)


def assumed_beds(situation: Situation, beds: dict[str, Bed]) -> Iterator[str]:
    """Write a note on each soil at the wall whose bed modulus the model does not give."""
    for soil in situation.soils_at_wall:
        if soil.name not in beds:
            rule = f"as {_SU_FACTOR:g} su" if _by_strength(soil) else "from E and EI"
            yield f"the bed modulus of '{soil.name}' is assumed {rule}; see `hand.bed`"


def _by_strength(soil: Soil) -> bool:
    return soil.material.drainage in ("undrained-b", "undrained-c")


def _schmitt(soil: Soil, y: Floats, wall: Wall) -> Floats:
    """k = 2.1 Eoed^(4/3) / EI^(1/3) (Schmitt 1995)."""
    E, nu = soil.material.E + soil.material.E_inc * soil.below_reference(y), soil.material.nu
    nu = min(nu, 0.35)  # a ratio near one half belongs to the pore water, not to the skeleton
    oedometer = E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
    return 2.1 * oedometer ** (4 / 3) / wall.plate.EI ** (1 / 3)
