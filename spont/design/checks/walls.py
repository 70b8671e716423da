"""The checks of a wall as a whole, in one route and phase: buckling and vertical bearing."""

import math

import numpy as np

from spont.design import resistance
from spont.design.checks.base import Case, Findings, check, with_value
from spont.design.steel import plate_resistances, plate_steel
from spont.hand.ground.end_state import TOLERANCE, EndState, Floats, Soil
from spont.hand.ground.side import Side
from spont.hand.walls.loads import acting_loads
from spont.hand.walls.wall import Wall
from spont.model.design import PlateSteel
from spont.model.model import Model
from spont.model.profiles.section import STEEL_MODULUS

_STIFF_ENOUGH = 0.04  # of Ncr: EN 1993-5, §5.2.3 lets the moment alone be checked below this
_BUCKLING_FACTOR = 1.1  # γM1 over γM0
_POINTS = 400


def buckling_length(wall: Wall, state: EndState, floor: float) -> float:
    """Give the longest span between supports and soil, or twice a longer free end, in m.

    The soil holds the wall at its toe, or as far below the floor as the wall stands above it.
    """
    levels = sorted({prop.level for prop in wall.props if prop.name in state.members})
    foot = max(wall.toe, 2 * floor - wall.top)
    if not levels:
        return 2 * (wall.top - (floor - (floor - foot) / 3))
    return float(max(2 * (wall.top - levels[-1]), *np.diff(sorted([foot, *levels]))))


def wall_buckling(
    model: Model, gamma: float, wall: Wall, state: EndState, floor: float, case: Case
) -> Findings:
    """Check the wall as a column, with the largest N and M of one route and phase."""
    M, N, plate = case[wall.name, "M"], case[wall.name, "N"], wall.plate
    if steel := plate_steel(model, wall.name):
        (bending, axial), inertia = plate_resistances(plate, steel), steel.inertia
    elif plate.Mp and plate.Np:
        bending, axial, inertia = plate.Mp, plate.Np, plate.EI / STEEL_MODULUS
    else:
        return
    if not N.value or floor > wall.top - TOLERANCE:
        return
    length, gamma = buckling_length(wall, state, floor), _BUCKLING_FACTOR * gamma
    critical = resistance.euler_load(inertia, length)
    chi = resistance.buckling_reduction(math.sqrt(axial / critical), "d")
    used, words = N.value * gamma / (chi * axial), f"{N.value:.1f} / {chi * axial / gamma:.1f}"
    if N.value > _STIFF_ENOUGH * critical:
        used += 1.15 * M.value * gamma / bending
        words += f" + 1.15 × {M.value:.1f} / {bending / gamma:.1f}"
    yield check(
        with_value(N, used),
        "wall buckling",
        1.0,
        "",
        "N γM1 / χ A fy + 1.15 M γM1 / W fy ≤ 1; M counts if N > 0.04 Ncr (EN 1993-5, §5.2.3)",
        f"L = {length:.1f} m, Ncr = {critical:.0f} kN/m, χ = {chi:.3f}; {words} ≤ 1",
    )


def vertical_bearing(
    model: Model, on_effects: float, wall: Wall, state: EndState, sides: list[Side], case: Case
) -> Findings:
    """Check that friction and the toe carry the wall, its loads and its supports' pull.

    `model` has the route's loads and strengths. `sides` has the lower ground first.
    """
    down, across = 0.0, 0.0
    for prop in wall.props:
        if prop.name in state.members and (effect := case.get((prop.name, "force"))):
            down += (1 if prop.pulls else -1) * effect.value * math.sin(prop.angle) / prop.spacing
            across += effect.value * prop.per_metre
    loads = acting_loads(model, state, state, [wall])[1]
    own = wall.plate.w * (wall.top - wall.toe) - sum(load.Fy for load in loads)
    demand = down + own * on_effects
    given = model.design.plates.get(wall.name, PlateSteel())
    steel = plate_steel(model, wall.name)
    width = wall.plate.toe_width or (steel.area if steel else 0.0)
    toe = _toe(wall, sides[0], width) if given.bearing is None else given.bearing
    shaft, toe = _shaft(wall, sides[0], sides[1], across), toe if demand > 0 else 0.0
    if steel and steel.section and wall.plate.spacing:  # only the members reach into the ground
        section = steel.section
        girth = math.pi * section.h if section.shape == "tube" else 2 * (section.h + section.b)
        shaft *= min(girth * section.count / 2, 1)
    if abs(demand) > 1e-9 and math.isfinite(shaft + toe):
        yield check(
            with_value(case[wall.name, "N"], abs(demand)),
            "vertical bearing" if demand > 0 else "vertical pull-out",
            shaft + toe,
            "kN/m",
            "supports + weight + loads ≤ friction on both faces + toe",
            f"|{down:.1f} + {demand - down:.1f}| ≤ {shaft:.1f} + {toe:.1f}",
        )


def wall_friction(soil: Soil, _y: Floats) -> float:
    """Give tan δ between the soil and a plate."""
    material = soil.material
    if (given := material.interface.phi) is not None:
        return math.tan(math.radians(given))
    return material.R_inter * math.tan(math.radians(material.phi))


def adhesion(soil: Soil, y: Floats) -> Floats | float:
    """Give the adhesion in kPa between the soil and a plate."""
    given = soil.material.interface.c
    return soil.material.R_inter * soil.direct_strength(y) if given is None else given


def _shaft(wall: Wall, front: Side, back: Side, across: float) -> float:
    """Below the floor both faces are at rest. Above it, the soil presses as the supports do."""
    step = (wall.top - wall.toe) / _POINTS
    y = wall.toe + step * (np.arange(_POINTS) + 0.5)
    buried, total = y < front.level, 0.0
    for side in front, back:
        at_rest = side.soil_values(y, lambda soil, _: min(soil.material.at_rest, 1))
        rubbing = at_rest * side.effective_stress(y) * side.soil_values(y, wall_friction)
        grip = side.soil_values(y, adhesion) + rubbing
        total += step * grip[buried].sum()
    # A gap can open behind the wall above the floor, so adhesion is not counted there.
    pressure = back.effective_stress(y) * (y < back.level) * ~buried
    water = step * (back.water_pressure(y) - front.water_pressure(y))[~buried].sum()
    if pressure.any():
        friction = np.average(back.soil_values(y, wall_friction), weights=pressure)
        total += max(across - max(water, 0), 0) * friction
    return float(total)


def _toe(wall: Wall, front: Side, width: float) -> float:
    """Give 9 su or Nq σ′v on the toe, which is unlimited on the base or in elastic ground."""
    below = np.array([wall.toe - TOLERANCE])
    if below[0] < front.bottom or front.soil_values(below, lambda soil, _: soil.is_elastic)[0]:
        return math.inf
    stress = float(front.effective_stress(below)[0])

    def capacity(soil: Soil, y: Floats) -> Floats:
        if soil.is_clay:
            return 9 * soil.bearing_strength(y)
        tan = math.tan(math.radians(soil.material.phi))
        Nq = math.exp(math.pi * tan) * (tan + math.hypot(1, tan)) ** 2
        return Nq * stress + (Nq - 1) / tan * soil.cohesion(y)

    return width * float(front.soil_values(below, capacity)[0])
