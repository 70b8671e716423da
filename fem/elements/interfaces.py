"""Interfaces: zero-thickness contact on each side of a plate, integrated at the nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.dofs.connectivity import Connectivity, components
from fem.dofs.dof_map import DofMap
from fem.elements.base import ElementKind, LineElements, Variables
from fem.elements.plates import PLATES, plate_rows
from fem.elements.soil import SOIL, active_rows
from fem.geometry.lines import chords, nodal_tangents, side_shift, to_the_right
from fem.geometry.quadrature import extrapolation, newton_cotes
from fem.ground.properties import Ground
from fem.groundwater.given import free_water_level
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from materials.soils import base as soil
from materials.strength import Friction, Reduction
from materials.structural.interface import (
    COLUMNS,
    EXCESS_PRESSURE,
    InterfaceLaw,
    InterfaceProperties,
)
from meshing.lagrange import triangle_nodes


class Contacts:
    """The places where active soil meets an active plate through an interface.

    Row 2 i is to the left of plate element i, and row 2 i + 1 to its right.
    """

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._order, bounded = problem.mesh.order, problem.base | problem.sides
        rows, plate_nodes, elements, local, opposite, tangents, names = [], [], [], [], [], [], []
        behind = []
        for name, own in plate_rows(problem).items():
            path, acting = problem.plates[name].path, name in stage.members
            for side, (edge_side, other) in enumerate([path.both_sides, path.both_sides[::-1]]):
                touching = edge_side.within(stage.active) & acting & problem.plates[name].interfaces
                rows.append(2 * own[touching] + side)
                plate_nodes.append(path.nodes[touching])
                elements.append(edge_side.elements[touching])
                local.append(edge_side.local[touching])
                behind.append(other.elements[touching])
                opposite.append((other.within(stage.active) | bounded[path.edges])[touching])
                tangents.append(nodal_tangents(problem.mesh, path.nodes)[touching])
                names += [name] * int(touching.sum())
        self.rows: Ints = np.concatenate(rows)
        self.plate_names = np.array(names, dtype=str)
        self.plate_nodes: Ints = np.vstack(plate_nodes)
        self.elements: Ints = np.concatenate(elements)
        self.local: Ints = np.vstack(local)
        self.buried: Bools = np.concatenate(opposite)  # with soil or a boundary on the other side
        self.behind: Ints = np.concatenate(behind)  # the element on that other side, or −1
        self.soil_nodes: Ints = problem.mesh.elements[self.elements[:, None], self.local]
        self.points: Floats = problem.mesh.nodes[self.plate_nodes]
        length = chords(problem.mesh, self.plate_nodes)[0]
        self.tangent: Floats = np.vstack(tangents)  # (contacts, nodes, 2)
        self.weights: Floats = length[:, None] * newton_cotes(self._order)[1]
        # From the soil toward the plate.
        self.normal: Floats = to_the_right(self.tangent) * (1 - 2 * (self.rows % 2))[:, None, None]
        self.soil_side: Floats = -side_shift(self.normal)

    @cached_property
    def _outward(self) -> Floats:
        return extrapolation(self._order, 1, triangle_nodes(self._order))[self.local]

    def from_soil(self, values: Floats) -> Floats:
        """Extrapolate (contacts, soil points, …) linearly to the contacts' nodes."""
        return np.einsum("enp,ep...->en...", self._outward, values)


@dataclass
class _Interfaces(LineElements):
    contacts: Contacts
    beside: Ints  # the soil element at each contact, among the active ones

    def internal_force(
        self, old: Floats, step: Floats, reduction: Reduction, updated: Variables
    ) -> tuple[Floats, Floats]:
        """Friction acts on effective stress, with the excess pore pressure of the soil beside."""
        pressure = updated[SOIL][self.beside, :, soil.EXCESS_PRESSURE]
        if pressure.any() or old[..., EXCESS_PRESSURE].any():
            old = old.copy()
            old[..., EXCESS_PRESSURE] = self.contacts.from_soil(pressure)
        return super().internal_force(old, step, reduction, updated)


def _build(problem: Problem, stage: Stage, dof_map: DofMap) -> LineElements | None:
    if not problem.plates or not len((contacts := Contacts(problem, stage)).rows):
        return None
    count, points = contacts.weights.shape
    # The strains are the opening and the sliding.
    directions = np.stack([contacts.normal, contacts.tangent], axis=2)
    on_plate = np.einsum("epsc,pn->epscn", directions, np.eye(points)).reshape(count, points, 2, -1)
    nodes = contacts.plate_nodes, contacts.soil_nodes
    order = np.argsort(in_soil := active_rows(stage))
    return _Interfaces(
        rows=contacts.rows,
        dofs=np.hstack([dof_map.layout.translation(own) for own in nodes]),
        B=np.concatenate([on_plate, -on_plate], axis=3),
        weights=np.repeat(contacts.weights[..., None], 2, axis=2),
        law=_law(problem, stage, dof_map.connectivity, contacts),
        contacts=contacts,
        beside=order[np.searchsorted(in_soil, contacts.elements, sorter=order)],
    )


def _shape(problem: Problem) -> tuple[int, ...]:
    return 2 * PLATES.shape(problem)[0], problem.mesh.order + 1, COLUMNS


INTERFACES = ElementKind("interfaces", _shape, _build)


def _law(problem: Problem, stage: Stage, ties: Connectivity, contacts: Contacts) -> InterfaceLaw:
    elements, ground = contacts.elements, Ground(problem, stage)
    rain = _rain_level(problem, stage, contacts)
    level = np.maximum(rain, _open_water_level(problem, stage, ties, contacts))
    cohesive = ground.constant(lambda soil: soil.cohesive)[elements] > 0  # or no gap can stand
    place = elements, contacts.points, contacts.soil_side
    in_gap = stage.water.gamma * (level[:, None] - contacts.points[..., 1])
    in_gap = np.maximum(in_gap, ground.water_pressure(*place)) * cohesive[:, None]

    def constant(read: Callable[[InterfaceProperties], float]) -> Floats:
        return ground.constant(lambda soil: read(soil.interface))[elements]

    def varying(read: Callable[[InterfaceProperties, Floats, Floats], Floats]) -> Floats:
        return ground.varying(
            lambda soil, depth: read(soil.interface, soil.shear_modulus(depth), depth),
            elements,
            contacts.points,
        )

    return InterfaceLaw(
        kn=varying(lambda face, G, _: face.stiffness(G)[0]),
        ks=varying(lambda face, G, _: face.stiffness(G)[1]),
        c=varying(lambda face, _, depth: face.c + face.c_inc * depth),
        tension=np.where(rain > -np.inf, 0.0, constant(lambda face: face.tension)),
        gap_pressure=np.maximum(in_gap - ground.steady_pressure(*place), 0.0),
        friction=Friction(
            tan_phi=np.tan(constant(lambda face: face.phi)),
            tan_psi=np.tan(constant(lambda face: face.psi)),
            fixed=stage.fixed_factor[elements],
            undrained=ground.undrained[elements],
        ),
    )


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
    left = edges.left.within(stage.active)[ties.bare_edges]
    nodes = np.where(
        left[:, None], edges.left.nodes[ties.bare_edges], edges.right.nodes[ties.bare_edges]
    )[:, [0, -1]]
    voids = np.where(
        left, edges.right.elements[ties.bare_edges], edges.left.elements[ties.bare_edges]
    )
    points = mesh.nodes[nodes]
    found = free_water_level(
        stage, voids, points, 1e-6 * np.sign(points[:, ::-1, 0] - points[..., 0])
    )
    at_node = np.full(count, -np.inf)
    wet = found >= points[..., 1] - mesh.triangulation.tolerance
    np.maximum.at(at_node, ties.soil_group[nodes[wet]], found[wet])
    # The two faces meet at a toe, but water does not pass round it.
    ends_by_face = 2 * ends + contacts.rows[:, None] % 2
    gap = components(2 * count, [ends_by_face[steep]])[ends_by_face[:, 0]]
    levels = np.full(2 * count, -np.inf)
    np.maximum.at(levels, gap[steep], at_node[ends[steep]].max(axis=1))
    return np.where(steep, levels[gap], -np.inf)
