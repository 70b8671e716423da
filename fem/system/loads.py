"""External forces by slot: weight, steady water pressure and applied loads."""

from collections.abc import Iterable

import numpy as np

from fem.dofs.dof_map import Joints
from fem.dofs.layout import Slots
from fem.geometry.lines import EdgeRule, side_shift, to_the_right
from fem.ground.properties import Ground
from fem.problem import LineLoad, Problem, Stage
from materials.arrays import Floats, Ints, totals


def external_force(problem: Problem, stage: Stage, slots: Slots, joints: Joints) -> Floats:
    force = applied_loads(problem, stage.acting(problem.loads), slots, joints)
    nodal = slots.nodal(force)
    ground = Ground(problem, stage)
    elements = np.flatnonzero(stage.active)
    triangles, nodes = problem.triangles.subset(elements), problem.mesh.elements[elements]
    weight = triangles.spread(ground.unit_weight(elements, triangles.points))
    nodal[:, 1] -= totals(nodes, weight, len(nodal))
    for plate in stage.acting(problem.plates).values():
        traction = np.tile([0.0, -plate.weight], (len(plate.path), 1))
        EdgeRule(problem.mesh, plate.path.nodes).add_traction(nodal, traction)
    if stage.water.line is not None or stage.zones:
        pressure = ground.steady_pressure(elements, triangles.points)
        swelling = -triangles.force(np.zeros((*pressure.shape, 4)), pressure)
        force += totals(slots.translation(nodes), swelling, slots.count)
        _add_water_on_faces(problem, stage, joints, ground, nodal)
    return force


def applied_loads(problem: Problem, names: Iterable[str], slots: Slots, joints: Joints) -> Floats:
    """Any part of a load that has nothing under it is left out."""
    force = np.zeros(slots.count)
    for name in names:
        load = problem.loads[name]
        if isinstance(load, LineLoad):
            carried, nodes = joints.carriers(load.path)
            rule = EdgeRule(problem.mesh, nodes[carried])
            rule.add_traction(slots.nodal(force), load.traction[carried])
        elif (node := joints.carrier(load.node)) is not None:
            slots.nodal(force)[node] += load.force
    return force


def _add_water_on_faces(
    problem: Problem, stage: Stage, joints: Joints, ground: Ground, nodal: Floats
) -> None:
    """Free water on bare faces of soil and plates, and pore water on both faces of an interface."""
    edges = problem.mesh.every_edge
    inside = ~(problem.base | problem.sides)

    def press(nodes: Ints, water_side: float, push: float, soil: Ints | None = None) -> None:
        """Sides and directions are +1 to the right of the edge. Free water has no `soil`."""
        rule = EdgeRule(problem.mesh, nodes)
        right = to_the_right(rule.pieces)
        shift = water_side * side_shift(right)
        if soil is None:
            pressure = stage.water.pressure(rule.points, shift)
        else:
            pressure = ground.steady_pressure(soil, rule.points, shift)
        rule.add(nodal, push * pressure[..., None] * right)

    for bank, other, side in (edges.left, edges.right, -1.0), (edges.right, edges.left, 1.0):
        soil = bank.within(stage.active)
        bare = soil & ~other.within(stage.active) & ~joints.plate_edges & inside
        press(bank.nodes[bare], -side, side)
        pores = soil & joints.interface_edges & ground.porous[bank.elements]
        press(bank.nodes[pores], side, side, bank.elements[pores])
        press(edges.nodes[pores], side, -side, bank.elements[pores])
        press(edges.nodes[joints.plate_edges & ~soil & inside], side, -side)
