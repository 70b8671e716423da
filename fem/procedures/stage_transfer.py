"""Transfer a state to the next stage, before anything has moved."""

from dataclasses import replace

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.elements.contacts import Contacts
from fem.elements.interfaces import INTERFACES
from fem.elements.soil import SOIL
from fem.ground.properties import Ground
from fem.groundwater.given import free_water_pressure
from fem.problem import Problem, Stage
from fem.procedures.member_changes import changed_members
from fem.state import State
from materials.arrays import Floats, Ints
from materials.soils import base as soil
from materials.structural import interface


def transfer_state(problem: Problem, state: State, stage: Stage, dof_map: DofMap) -> State:
    """Give the initial state of a stage, from the last state of the one before.

    New fill is free of stress, and soil that changes material keeps its total stress.
    """
    before, after = Ground(problem, state.stage), Ground(problem, stage)
    drying = before.porous.astype(float) - after.porous

    now_drained = before.undrained & ~after.undrained | (drying > 0)
    in_soil = state.variables[SOIL]  # large along a waling, so it is copied only if need be
    if drying.any() or now_drained.any() or stage.placed.any():
        in_soil = in_soil.copy()
    if len(dried := np.flatnonzero(drying)):
        pressure = before.water_pressure(dried, problem.triangles.points[dried])
        pressure += in_soil[dried, :, soil.EXCESS_PRESSURE]
        in_soil[dried, :, :3] -= (drying[dried, None] * pressure)[..., None]
    in_soil[now_drained, :, soil.EXCESS_PRESSURE] = 0
    in_soil[stage.placed] = 0

    contact = state.variables[INTERFACES].copy()
    if len(contact):
        _fit_interfaces(problem, state, stage, contact)
        contacts = Contacts(problem, stage)
        steady = before.water_pressure(contacts.elements, contacts.points, contacts.soil_side)
        contact[contacts.rows, :, interface.NORMAL] -= drying[contacts.elements, None] * steady
        excess = contacts.from_soil(in_soil[contacts.elements, :, soil.EXCESS_PRESSURE])
        contact[contacts.rows, :, interface.EXCESS_PRESSURE] = excess
        around_fill = stage.placed[contacts.behind] & np.isin(
            contacts.plate_names, [*problem.outlines]
        )
        contact[contacts.rows[stage.placed[contacts.elements] | around_fill]] = 0

    variables = changed_members(problem, state, stage) | {SOIL: in_soil, INTERFACES: contact}
    return State(stage, _inherited(problem, state, stage, dof_map), variables, state.out_of_balance)


def _fit_interfaces(problem: Problem, state: State, stage: Stage, contact: Floats) -> None:
    """Give new interfaces the very forces that the soil passed across their line."""
    fitted = stage.acting(problem.sheets).keys() - state.stage.members
    uncut = replace(state.stage, members=state.stage.members | fitted, outlines_slip=True)
    fitted |= set() if state.stage.outlines_slip else problem.outlines.keys()
    if not fitted:
        return
    contacts = Contacts(problem, uncut)
    new = np.isin(contacts.plate_names, list(fitted))
    cut = new & contacts.buried
    steady = Ground(problem, state.stage).steady_pressure(
        contacts.elements, contacts.points, contacts.soil_side
    )
    beside = contacts.from_soil(state.variables[SOIL][contacts.elements, :, : soil.COLUMNS])
    pressure = steady + beside[..., soil.EXCESS_PRESSURE]
    normal = contacts.normal
    traction = (beside[..., :2] - pressure[..., None]) * normal
    traction += beside[..., 3:4] * normal[..., ::-1]
    free_water = free_water_pressure(uncut, contacts.behind, contacts.points, -contacts.soil_side)
    traction[~cut] = -(free_water[..., None] * normal)[~cut]

    # Extrapolated stress is only near the nodal forces; share the difference out at each node.
    dof_map = DofMap(problem, uncut)
    group = dof_map.connectivity.soil_group
    lacking, weight = np.zeros((len(group), 2)), np.zeros(len(group))
    np.add.at(lacking, group, dof_map.layout.nodal(state.out_of_balance))
    at = group[contacts.soil_nodes[cut]]
    np.add.at(lacking, at, (contacts.weights[..., None] * traction)[cut])
    np.add.at(weight, at, contacts.weights[cut])
    free = ~dof_map.fixed[:-1][2 * contacts.soil_nodes[cut][..., None] + np.arange(2)]
    tied = dof_map.connectivity.group
    free &= (tied[contacts.soil_nodes] != tied[contacts.plate_nodes])[cut, :, None]
    traction[cut] -= free * lacking[at] / weight[at][..., None]

    rows = contacts.rows[new]
    contact[rows, :, interface.NORMAL] = ((traction * normal).sum(axis=2) + steady)[new]
    contact[rows, :, interface.SHEAR] = (traction * contacts.tangent).sum(axis=2)[new]


def _inherited(problem: Problem, state: State, stage: Stage, dof_map: DofMap) -> Floats:
    """Give the displacement, in which new nodes take that of whatever is already at their place."""
    mesh, displacement = problem.mesh, state.displacement.copy()
    nodal = dof_map.layout.nodal(displacement)
    known = np.zeros(len(mesh.nodes), bool)
    known[mesh.elements[state.stage.active]] = True
    for nodes in _beam_nodes(problem, state.stage):
        known[nodes] = True
    for place in dof_map.connectivity.group, mesh.origin:
        count = np.bincount(place, known, len(known))[place]
        total = np.zeros_like(nodal)
        np.add.at(total, place[known], nodal[known])
        taking = ~known & (count > 0)
        nodal[taking] = total[place[taking]] / count[taking, None]
        known |= taking
    # Where a new plate stands clear of the soil, it continues from the parts that do not.
    for nodes in _beam_nodes(problem, stage):
        given = np.flatnonzero(known[nodes])
        for axis in range(2 if len(given) else 0):
            nodal[nodes, axis] = np.interp(np.arange(len(nodes)), given, nodal[nodes[given], axis])
    return displacement


def _beam_nodes(problem: Problem, stage: Stage) -> list[Ints]:
    sheets = [sheet.path.nodes.ravel() for sheet in stage.acting(problem.sheets).values()]
    return sheets + [row.nodes.ravel() for row in stage.acting_rows(problem).values()]
