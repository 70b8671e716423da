"""The external force on a section: weight, steady water pressure and applied loads.

f_ext = ∫ N γ + ∫ Bᵀ m p_steady + water on faces + loads
"""

from collections.abc import Iterable

import numpy as np

from fem.dofs.connectivity import Connectivity, slipping
from fem.dofs.dof_map import DofMap
from fem.geometry.lines import EdgeRule, side_shift, to_the_right
from fem.ground.properties import Ground
from fem.groundwater.given import free_water_pressure
from fem.members import LineLoad
from fem.problem import Problem, Stage
from materials.arrays import Floats, Ints, totals


def external_force(problem: Problem, stage: Stage, dof_map: DofMap) -> Floats:
    """Give the whole external force by DOF, in kN/m."""
    force = applied_loads(problem, stage.acting(problem.loads), dof_map)
    nodal = dof_map.layout.nodal(force)
    ground = Ground(problem, stage)
    elements = np.flatnonzero(stage.active)
    triangles, nodes = problem.triangles.subset(elements), problem.mesh.elements[elements]
    weight = triangles.integrate_shapes(ground.unit_weight(elements, triangles.points))
    gravity = np.add(stage.acceleration, [0.0, -1.0])
    nodal += np.outer(totals(nodes, weight, len(nodal)), gravity)
    for plate in stage.acting(problem.plates).values():
        traction = np.tile(plate.weight * gravity, (len(plate.path), 2, 1))
        EdgeRule(problem.mesh, plate.path.nodes).add_traction(nodal, traction)
    if stage.water.line is not None or stage.zones:
        pressure = ground.steady_pressure(elements, triangles.points)
        triangles.add_pressure(pressure, dof_map.layout.translation(nodes), force)
        _add_water_on_faces(problem, stage, dof_map.connectivity, ground, nodal)
    return force


def applied_loads(problem: Problem, names: Iterable[str], dof_map: DofMap) -> Floats:
    """Give the named loads by DOF. Any part of one that has nothing to act on is left out."""
    force, ties = np.zeros(dof_map.layout.count), dof_map.connectivity
    for name in names:
        load = problem.loads[name]
        if isinstance(load, LineLoad):
            carried, nodes = ties.carriers(load.path)
            rule = EdgeRule(problem.mesh, nodes[carried])
            rule.add_traction(dof_map.layout.nodal(force), load.traction[carried])
        elif (node := ties.carrier(load.node)) is not None:
            dof_map.layout.nodal(force)[node] += load.force
    return force


def _add_water_on_faces(
    problem: Problem, stage: Stage, ties: Connectivity, ground: Ground, nodal: Floats
) -> None:
    """Free water on bare faces of soil and plates, and pore water on both faces of an interface."""
    edges = problem.mesh.every_edge
    inside = ~(problem.base | problem.sides)

    def press(nodes: Ints, water_side: float, push: float, elements: Ints, in_pores: bool) -> None:
        """Sides and directions are +1 to the right of the edge. The water is in `elements`."""
        rule = EdgeRule(problem.mesh, nodes)
        right = to_the_right(rule.pieces)
        place = elements, rule.points, water_side * side_shift(right)
        pressure = (
            ground.steady_pressure(*place) if in_pores else free_water_pressure(stage, *place)
        )
        rule.add(nodal, push * pressure[..., None] * right)

    for near, far, side in (edges.left, edges.right, -1.0), (edges.right, edges.left, 1.0):
        soil = near.within(stage.active)
        bare = soil & ties.bare_edges
        press(near.nodes[bare], -side, side, far.elements[bare], False)
        pores = soil & ties.interface_edges & ties.plate_edges & ground.porous[near.elements]
        press(near.nodes[pores], side, side, near.elements[pores], True)
        press(edges.nodes[pores], side, -side, near.elements[pores], True)
        exposed = ties.plate_edges & ~soil & inside
        press(edges.nodes[exposed], side, -side, near.elements[exposed], False)
    for path in problem.outlines.values():
        around = slipping(path, stage)
        for edge_side, push in (path.left, -1.0), (path.right, 1.0):
            press(edge_side.nodes[around], 1.0, push, path.right.elements[around], True)
