"""Thrust restraints: the worked examples of VAV (1979), and a long block by FE."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from spont import pipes
from spont.calculators.pipes.block_in_clay import layer_movements
from verification.reference import (
    Comparison,
    Row,
    bounded,
    case,
    known_miss,
    reported,
    solved,
    within,
)

_GUIDE = "VAV (1979), Förankring av markförlagda tryckledningar"
_MAIN = {"diameter": 0.4, "pressure": 800, "angle": 45, "depth": 1.8}
_TRENCH = {
    "pipe": _MAIN,
    "soil": {"gamma": 16, "su": 15},
    "backfill": {"gamma": 16, "gamma_sat": 19.81, "phi": 30},
}


def _block(soil: dict[str, Any], thrust: float, depth: float = 1.5, **block: Any) -> Any:
    pipe = {"thrust": thrust, "depth": depth}
    return pipes.calculate({"pipe": pipe, "soil": {"gamma": 18} | soil, "block": block}).block


@case("Thrust, joints and the need for a restraint", f"{_GUIDE}, §4.41 and §4.42")
def pipe_thrust() -> Iterator[Row]:
    yield within("bend of 55°, kN", pipes.bend_thrust(0.4, 1000, 55), 116, 0.005)
    yield within("branch at 68°, kN", pipes.branch_thrust(0.4, 1000, 68), 116.5, 0.001)
    yield within("end (§4.45), kN", pipes.end_thrust(0.4, 1000), 126, 0.005)
    pipe = {"diameter": 0.4, "pressure": 1000, "angle": 22.5, "length": 2}
    joint = pipes.calculate({"pipe": pipe, "joint": {"pull_out": 0.015}}).joint
    ours = 1000 * joint.uncorrected_movement
    yield within("movement for 15 mm of pull-out, mm (nomogram)", ours, 80, 0.05)
    ours = 1000 * joint.swing_pull_out
    yield reported("further pull-out by the swing, mm (nomogram)", ours, "about 2")
    yield within("swing, degrees (nomogram)", joint.swing, 2.2, 0.05)
    pipe = {"diameter": 0.3, "pressure": 1000, "angle": 10, "length": 4, "depth": 1.5}
    tables = {"soil": {"gamma": 18, "phi": 35}, "unrestrained": {"allowed_pressure": 30.8}}
    free = pipes.calculate({"pipe": pipe} | tables).unrestrained
    yield within("pressure of unrestrained pipes, kPa", free.soil_pressure, 15.5, 0.005)


@case("Thrust blocks", f"{_GUIDE}, §4.43 and §4.44")
def pipe_blocks() -> Iterator[Comparison]:
    sand = {"phi": 35, "k0": 20e3}
    block = _block(sand, 90, height=0.7)
    yield known_miss(
        within("sand: area, m²", block.area, 1.15, 0.01),
        pinned=1.177,
        why="The example takes Kp as 2.9, where its own formula gives 2.83",
    )
    yield within("the same, times 2.83 / 2.9", block.area * 2.831 / 2.9, 1.15, 0.005)
    block = _block(sand, 90, height=0.7, length=1.64)
    yield within("sand: pressure at the printed size, kPa", block.pressure, 78.3, 0.005)
    with_printed_numbers = 1000 * 78.3 * 0.7 / (0.3 * 20e3 * 1.5 * 0.8)
    yield known_miss(
        within("sand: its movement, mm", 1000 * block.movement, with_printed_numbers, 0.01),
        pinned=8.764,
        why="The example takes the shape factor as 0.8, where its own table gives 0.696",
    )
    ours = 1000 * block.movement * 0.696 / 0.8
    yield within("the same, times 0.696 / 0.8", ours, with_printed_numbers, 0.005)
    for area, movement in (1.05, 10), (0.45, 15):
        ours = 1000 * _block(sand, 90, height=area**0.5, length=area**0.5).movement
        yield within(f"sand: movement of a {area} m² square, mm (nomogram)", ours, movement, 0.05)

    block = _block({"su": 40}, 90, height=1)
    yield within("clay: area, m²", block.area, 1.69, 0.005)
    yield within("clay: pressure, kPa", block.pressure, 53.3, 0.005)
    first, second, *_ = layer_movements(90, 1, block.length, 1, lambda stress: stress / 1e4)
    yield within("clay: compression of the first metre, mm", 1000 * (first + second), 2.9, 0.05)
    yield bounded("clay: the whole movement, mm", 1000 * block.movement, 10, "under 10")
    square = {"height": 0.85**0.5, "length": 0.85**0.5, "method": "embedded"}
    ours = _block({"su": 30}, 65, **square).resistance
    yield within("clay: resistance of a 0.85 m² square, kN (nomogram)", ours, 65, 0.05)
    block = _block({"su": 40, "liquid_limit": 0.6}, 65, **square)
    yield within("clay: its pressure, kPa", block.pressure, 76.5, 0.005)
    margin = block.pressure / block.working.utilisation["The clay stays overconsolidated"]
    yield within("clay: margin to the preconsolidation pressure, kPa", margin, 121, 0.005)


@case("Restraints by friction", f"{_GUIDE}, §4.45 to §4.47 and table 4.32.3:1")
def pipe_friction() -> Iterator[Comparison]:
    tables = _TRENCH | {
        "restrained": {"trench_width": 1},
        "slab": {"width": 0.5, "trench_width": 1, "length": 9.2},
        "gravity_block": {"base_depth": 2.35},
    }
    dry = pipes.calculate(tables)
    wet = pipes.calculate(tables | {"soil": _TRENCH["soil"] | {"water_depth": 0.8}})
    yield within("restrained length, m", dry.restrained.required_length, 13.3, 0.01)
    yield within("the same under water, m", wet.restrained.required_length, 16.8, 0.01)
    yield within("shear on the clay, kPa", dry.restrained.clay_shear, 1.65, 0.005)
    yield within("gravity block: thrust, kN", dry.thrust.force, 77, 0.005)
    yield within("gravity block: friction, kPa", dry.gravity_block.friction, 14.5, 0.005)
    yield within("gravity block: area, m²", dry.gravity_block.required_area, 5.32, 0.005)
    yield within("slab: area, m²", 0.5 * dry.slab.required_length, 4.6, 0.02)
    yield within("slab: steel, mm²", 1e6 * dry.slab.required_steel, 460, 0.01)
    yield within("slab: bars of 16 mm", dry.slab.bars, 3, 0)
    yield known_miss(
        within("slab: elongation, mm", 1000 * dry.slab.elongation, 7.4, 0.02),
        pinned=3.651,
        why="The example leaves out the 2 of its own formula, which the table's rows include",
    )
    for diameter, length, elongation in (0.3, 5.7, 3.0), (0.6, 22.6, 11.8):
        pipe = _MAIN | {"diameter": diameter, "pressure": 1000}
        tables = {"pipe": pipe, "soil": {"gamma": 18, "phi": 30}, "slab": {"width": 0.5}}
        slab = pipes.calculate(tables).slab
        ours = 1000 * slab.elongation * slab.bars * math.pi * 0.008**2 / slab.required_steel
        yield within(f"table, d = {diameter} m: length, m", slab.required_length, length, 0.01)
        yield within("and elongation with the least steel, mm", ours, elongation, 0.015)


@case("Tied wall and piled yoke", f"{_GUIDE}, §4.48 and §4.49")
def pipe_ties_and_piles() -> Iterator[Comparison]:
    table = {"inclination": 45, "sheet_area": 0.4 * 0.0156}
    wall = pipes.calculate({"pipe": {"thrust": 300}, "tied_wall": table}).tied_wall
    yield within("wall: vertical load, kN", wall.vertical_force, 300, 0.001)
    yield within("wall: stress, MPa", wall.sheet_stress / 1000, 16, 0.005)
    yield within("wall: force in a tie, kN", wall.tie_force, 212, 0.005)
    yield within("wall: proof load, kN", wall.proof_load, 318, 0.005)
    tables = {"pipe": {"thrust": 350, "depth": 2.5}, "soil": {"gamma": 18, "su": 10}}
    yoke = pipes.calculate(tables | {"yoke": {"base_depth": 3.5, "rake": 2}}).yoke
    yield within("yoke: weight, kN", yoke.required_weight, 840, 0.001)
    yield within("yoke: area, m²", yoke.required_area, 13.3, 0.005)
    yield within("yoke: each group at rest, kN", yoke.at_rest, 470, 0.005)
    yield within("yoke: front group, kN", yoke.front, 860, 0.005)
    yield known_miss(
        within("yoke: back group, kN", yoke.back, 100, 0.05),
        pinned=78.26,
        why="The example scales it off a drawing; 860 and 100 kN balance neither the weight nor T",
    )
    yield within("the same, against 2 × 470 − 860", yoke.back, 80, 0.05)


def _pushed(soil: dict[str, Any], cover: float, bottom: float) -> float:
    """kN/m on an endless, weightless block that is free to rise, with soil on both sides."""
    face = [(0, -bottom), (0, -cover)]
    model = {
        "materials": {"soil": {"gamma": 18} | soil},
        "ground": {"surface": [(-6, 0), (10, 0)], "bottom": -5, "layers": [{"material": "soil"}]},
        "plates": {"block": {"x": 0, "top": -cover, "toe": -bottom, "EA": 1e7, "EI": 1e6}},
        "displacements": {"thrust": {"line": face, "ux": 0.1}},
        "phases": [
            {"name": "cast", "activate": ["block"]},
            {"name": "test", "activate": ["thrust"]},
        ],
    }
    return solved(model)["test"].reactions["thrust"].Fx


@case(
    "A long thrust block",
    "The FE engine in plane strain, with ψ = φ, against the hand method without factors",
    slow=True,
)
def pipe_long_block() -> Iterator[Row]:
    def by_hand(soil: dict[str, Any], cover: float, bottom: float, **more: Any) -> float:
        sizes = {"height": bottom - cover, "length": 40, "factor": 1}
        return _block(soil, 100, (cover + bottom) / 2, **sizes, **more).resistance / 40

    sand = {"E": 50e3, "nu": 0.3, "c": 0, "phi": 30, "psi": 30}
    fe, hand = _pushed(sand, 0.9, 2), by_hand({"phi": 30}, 0.9, 2)
    yield within("sand, rough, cover under the height, kN/m", hand, fe, 0.05)
    fe = _pushed(sand | {"interface": {"c": 0, "phi": 0, "psi": 0}}, 0, 2)
    hand = by_hand({"phi": 30}, 0, 2) * (1 - 1 / 3**2)
    yield within("sand, smooth, up to the surface, less R / Kp², kN/m", hand, fe, 0.05)
    pairs = {"sand, deeper": (by_hand({"phi": 30}, 1.15, 1.85), _pushed(sand, 1.15, 1.85))}
    fe = _pushed({"drainage": "undrained-c", "E": 30e3, "nu": 0.495, "c": 40}, 1, 2)
    for method in "shallow", "embedded":
        pairs[f"clay, {method} method"] = by_hand({"su": 40}, 1, 2, method=method), fe
    for name, (hand, fe) in pairs.items():
        yield reported(f"{name}, kN/m", hand, f"{fe:.4g}")
    largest = np.max([hand / fe for hand, fe in pairs.values()])
    yield bounded("deeper in sand, and in clay: largest share of FE", largest, 1, "the safe side")
