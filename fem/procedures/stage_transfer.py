"""Carry a state into the next stage, before anything has moved."""

from dataclasses import replace

import numpy as np

from fem.dofs.dof_map import Freedom
from fem.dofs.layout import Slots
from fem.elements.interfaces import Contacts
from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from fem.state import State
from materials.arrays import Floats
from materials.soils import base as soil
from materials.structural import interface


def carry_over(problem: Problem, state: State, stage: Stage, freedom: Freedom) -> State:
    """New fill is free of stress, and soil that changes material keeps its total stress."""
    before, after = Ground(problem, state.stage), Ground(problem, stage)
    drying = before.porous.astype(float) - after.porous

    history = state.histories["soil"].copy()
    if len(dried := np.flatnonzero(drying)):
        pressure = before.water_pressure(dried, problem.triangles.points[dried])
        pressure += history[dried, :, soil.EXCESS_PRESSURE]
        history[dried, :, :3] -= (drying[dried, None] * pressure)[..., None]
    history[
        ~after.undrained & (stage.material != state.stage.material), :, soil.EXCESS_PRESSURE
    ] = 0
    history[stage.placed] = 0

    contact = state.histories["interfaces"].copy()
    if problem.plates:
        _fit_interfaces(problem, state, stage, contact)
        contacts = Contacts(problem, stage)
        steady = before.water_pressure(contacts.elements, contacts.points, contacts.soil_side)
        contact[contacts.rows, :, interface.NORMAL] -= drying[contacts.elements, None] * steady
        excess = contacts.from_soil(history[contacts.elements, :, soil.EXCESS_PRESSURE])
        contact[contacts.rows, :, interface.EXCESS_PRESSURE] = excess
        contact[contacts.rows[stage.placed[contacts.elements]]] = 0

    histories = state.histories | {"soil": history, "interfaces": contact}
    return State(stage, _inherited(problem, state, stage, freedom), histories, state.imbalance)


def _fit_interfaces(problem: Problem, state: State, stage: Stage, history: Floats) -> None:
    """Give new interfaces the very forces that the soil passed across their line."""
    fitted = stage.acting(problem.plates).keys() - state.stage.members
    if not fitted:
        return
    uncut = replace(state.stage, members=state.stage.members | fitted)
    contacts, slots = Contacts(problem, uncut), Slots(problem)
    new = np.isin(contacts.plate_names, list(fitted))
    cut = new & contacts.buried
    steady = Ground(problem, state.stage).steady_pressure(
        contacts.elements, contacts.points, contacts.soil_side
    )
    beside = contacts.from_soil(state.histories["soil"][contacts.elements])
    pressure = steady + beside[..., soil.EXCESS_PRESSURE]
    normal = contacts.normal
    traction = (beside[..., :2] - pressure[..., None]) * normal + beside[..., 3:4] * normal[
        ..., ::-1
    ]
    free_water = uncut.water.pressure(contacts.points, -contacts.soil_side)
    traction[~cut] = -(free_water[..., None] * normal)[~cut]

    # Extrapolated stress is only near the nodal forces; share the difference out at each node.
    freedom = Freedom(problem, uncut, slots)
    group = freedom.joints.soil_group
    lacking, weight = np.zeros((len(group), 2)), np.zeros(len(group))
    np.add.at(lacking, group, slots.nodal(state.imbalance))
    at = group[contacts.soil_nodes[cut]]
    np.add.at(lacking, at, (contacts.weights[..., None] * traction)[cut])
    np.add.at(weight, at, contacts.weights[cut])
    free = ~freedom.held[:-1][2 * contacts.soil_nodes[cut][..., None] + np.arange(2)]
    free &= (
        freedom.joints.group[contacts.soil_nodes] != freedom.joints.group[contacts.plate_nodes]
    )[cut, :, None]
    traction[cut] -= free * lacking[at] / weight[at][..., None]

    rows = contacts.rows[new]
    history[rows, :, interface.NORMAL] = ((traction * normal).sum(axis=2) + steady)[new]
    history[rows, :, interface.SHEAR] = (traction * contacts.tangent).sum(axis=2)[new]


def _inherited(problem: Problem, state: State, stage: Stage, freedom: Freedom) -> Floats:
    """New nodes start from the displacement of whatever is already at their place."""
    mesh, displacement = problem.mesh, state.displacement.copy()
    nodal = Slots(problem).nodal(displacement)
    known = np.zeros(len(mesh.nodes), bool)
    known[mesh.elements[state.stage.active]] = True
    for plate in state.stage.acting(problem.plates).values():
        known[plate.path.nodes] = True
    for place in freedom.joints.group, mesh.origin:
        count = np.bincount(place, known, len(known))[place]
        total = np.zeros_like(nodal)
        np.add.at(total, place[known], nodal[known])
        taking = ~known & (count > 0)
        nodal[taking] = total[place[taking]] / count[taking, None]
        known |= taking
    # Where a new plate stands clear of the soil, it continues from the parts that do not.
    for plate in stage.acting(problem.plates).values():
        nodes = plate.path.nodes.ravel()
        given = np.flatnonzero(known[nodes])
        for axis in range(2 if len(given) else 0):
            nodal[nodes, axis] = np.interp(np.arange(len(nodes)), given, nodal[nodes[given], axis])
    return displacement
