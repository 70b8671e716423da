"""Interfaces: zero-thickness contact beside plates and around regions, integrated at the nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.dofs.connectivity import Connectivity
from fem.dofs.dof_map import DofMap
from fem.elements.base import ElementKind, LineElements, Variables
from fem.elements.contacts import Contacts, edge_count
from fem.elements.gap_water import gap_water
from fem.elements.soil import SOIL, active_rows
from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from materials.arrays import Floats, Ints, brief_kernel
from materials.soils.base import EXCESS_PRESSURE as IN_SOIL
from materials.strength import Conditions, Friction
from materials.structural.interface import (
    COLUMNS,
    EXCESS_PRESSURE,
    InterfaceLaw,
    InterfaceProperties,
)


@dataclass
class _Interfaces(LineElements):
    contacts: Contacts
    beside: Ints  # the soil element at each contact, among the active ones

    def update(
        self, old: Floats, step: Floats, conditions: Conditions, updated: Variables
    ) -> Floats:
        """Friction acts on effective stress, with the excess pore pressure of the soil beside."""
        old = _with_pressure(old, updated[SOIL], self.beside, self.contacts.outward)
        return super().update(old, step, conditions, updated)


@brief_kernel
def _with_pressure(old: Floats, in_soil: Floats, beside: Ints, outward: Floats) -> Floats:
    new = old.copy()
    for e in range(outward.shape[0]):
        for n in range(outward.shape[1]):
            pressure = 0.0
            for p in range(outward.shape[2]):
                pressure += outward[e, n, p] * in_soil[beside[e], p, IN_SOIL]
            new[e, n, EXCESS_PRESSURE] = pressure
    return new


def _build(problem: Problem, stage: Stage, dof_map: DofMap) -> LineElements | None:
    if not edge_count(problem) or not len((contacts := Contacts(problem, stage)).rows):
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
    return 2 * edge_count(problem), problem.mesh.order + 1, COLUMNS


INTERFACES = ElementKind("interfaces", _shape, _build)


def _law(problem: Problem, stage: Stage, ties: Connectivity, contacts: Contacts) -> InterfaceLaw:
    elements, ground = contacts.elements, Ground(problem, stage)
    pressure, cracked = gap_water(problem, stage, ties, contacts)

    def constant(read: Callable[[InterfaceProperties], float]) -> Floats:
        return ground.constant(lambda soil: read(soil.interface))[elements]

    G, material = ground.shear_modulus(elements, contacts.points), stage.material[elements]
    kn, ks = np.empty((2, *G.shape))
    for index in np.unique(material):
        own = material == index
        kn[own], ks[own] = problem.materials[index].interface.stiffness(G[own])
    return InterfaceLaw(
        kn=kn,
        ks=ks,
        c=ground.varying(
            lambda soil, depth: soil.interface.c + soil.interface.c_inc * depth,
            elements,
            contacts.points,
        ),
        tension=np.where(cracked, 0.0, constant(lambda face: face.tension)),
        gap_pressure=pressure,
        friction=Friction(
            tan_phi=np.tan(constant(lambda face: face.phi)),
            tan_psi=np.tan(constant(lambda face: face.psi)),
            fixed=stage.fixed_factor[elements],
            undrained=ground.undrained[elements],
        ),
    )
