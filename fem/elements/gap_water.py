"""The water in a gap between a plate and the soil.

The gap is taken to reach any depth, so the contact pressure is nowhere less than the water's.
"""

import numpy as np

from fem.dofs.connectivity import Connectivity, components
from fem.elements.contacts import Contacts
from fem.ground.properties import Ground
from fem.groundwater.given import free_water_level
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats


def gap_water(
    problem: Problem, stage: Stage, ties: Connectivity, contacts: Contacts
) -> tuple[Floats, Bools]:
    """Give the pressure in a gap less the steady pore pressure, (contacts, nodes) in kPa.

    Also mark the contacts that `water_gap` fills, which have no tensile strength.
    """
    elements, ground = contacts.elements, Ground(problem, stage)
    rain = _rain_level(problem, stage, contacts)
    level = np.maximum(rain, _open_water_level(problem, stage, ties, contacts))
    cohesive = ground.constant(lambda soil: soil.cohesive)[elements] > 0  # or no gap can stand
    place = elements, contacts.points, contacts.soil_side
    in_gap = stage.water.gamma * (level[:, None] - contacts.points[..., 1])
    in_gap = np.maximum(in_gap, ground.water_pressure(*place)) * cohesive[:, None]
    return np.maximum(in_gap - ground.steady_pressure(*place), 0.0), rain > -np.inf


def _rain_level(problem: Problem, stage: Stage, contacts: Contacts) -> Floats:
    """With `water_gap`, a gap is full to the ground, on the side where that stands higher."""
    top, level = contacts.points[..., 1].max(axis=1), np.full(len(contacts.rows), -np.inf)
    for name, plate in stage.acting(problem.plates).items():
        sides = [(contacts.plate_names == name) & (contacts.rows % 2 == side) for side in (0, 1)]
        tops = [top[side].max(initial=-np.inf) for side in sides]
        if plate.water_gap and max(tops) > min(tops) + problem.mesh.triangulation.tolerance:
            level[sides[int(np.argmax(tops))]] = max(tops)
    return level


def _open_water_level(
    problem: Problem, stage: Stage, ties: Connectivity, contacts: Contacts
) -> Floats:
    """A gap that runs down from ground under free water is full to the level of that water."""
    mesh, edges, count = problem.mesh, problem.mesh.every_edge, len(problem.mesh.nodes)
    steep = np.abs(contacts.tangent[:, 1, 1]) > np.abs(contacts.tangent[:, 1, 0])
    ends = ties.soil_group[contacts.soil_nodes[:, [0, -1]]]
    bare, left = ties.bare_edges, edges.left.within(stage.active)
    nodes = np.where(left[:, None], edges.left.nodes, edges.right.nodes)[bare][:, [0, -1]]
    voids, points = (
        np.where(left, edges.right.elements, edges.left.elements)[bare],
        mesh.nodes[nodes],
    )
    inward = 1e-6 * np.sign(points[:, ::-1, 0] - points[..., 0])
    found = free_water_level(stage, voids, points, inward)
    at_node = np.full(count, -np.inf)
    wet = found >= points[..., 1] - mesh.triangulation.tolerance
    np.maximum.at(at_node, ties.soil_group[nodes[wet]], found[wet])
    # The two faces meet at a toe, but water does not pass round it.
    ends_by_face = 2 * ends + contacts.rows[:, None] % 2
    gap = components(2 * count, [ends_by_face[steep]])[ends_by_face[:, 0]]
    levels = np.full(2 * count, -np.inf)
    np.maximum.at(levels, gap[steep], at_node[ends[steep]].max(axis=1))
    return np.where(steep, levels[gap], -np.inf)
