"""A state's values at the nodes of the active soil."""

import numpy as np
from scipy.sparse import coo_array

from fem.dofs.layout import Slots
from fem.geometry.quadrature import extrapolation
from fem.ground.properties import Ground
from fem.groundwater.seepage import steady_flow
from fem.groundwater.stream import stream_function
from fem.problem import Problem, Stage
from fem.state import State
from fem.system.section import System
from materials.soils import base as soil
from meshing.lagrange import triangle_nodes
from meshing.triangulation import Floats, Ints
from spont.results.fields import Fields


def shear_strain(system: System, displacement: Floats) -> Floats:
    """The greatest in-plane shear strain, (elements, points); zero where there is no soil."""
    problem = system.problem
    strain = problem.triangles.strain(displacement[Slots.translation(problem.mesh.elements)])
    return np.hypot(strain[..., 0] - strain[..., 1], strain[..., 2]) * system.stage.active[:, None]


def typical_speed(system: System, movement: Floats) -> float:
    """Nearly the greatest: a few loose nodes can outrun the rest, and would hide it in a plot."""
    speed = np.sort(np.hypot(*system.slots.nodal(movement)[system.freedom.joints.soil_nodes].T))
    return float(max(speed[-1 - len(speed) // 500], system.slots.largest(movement) / 100, 1e-300))


def nodal_fields(
    system: System,
    state: State,
    start: Floats,
    mechanisms: dict[str, Floats],
    excess: Floats | None,
    along_wall: list[Stage],
) -> Fields:
    """`start` is the displacement as the phase began, and `mechanisms` are scaled to about 1.

    After consolidation, `excess` is that pore pressure at the nodes. All the sections `along_wall`
    get the same fields.
    """
    problem, stage, mesh = system.problem, system.stage, system.problem.mesh
    elements = system.soil.rows
    nodes = mesh.elements[elements]
    keys = system.freedom.joints.soil_group[nodes] * len(problem.materials)
    keys += stage.material[elements, None]
    if stage.zones or stage.seepage:
        keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        keys = keys * len(mesh.nodes) * 2 + _water_bodies(problem, stage)[elements]
    _, first, cells = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    source = nodes.ravel()[first]
    averaging = coo_array((1 / np.bincount(cells)[cells], (cells, np.arange(len(cells))))).tocsr()
    outward = extrapolation(mesh.order, mesh.order // 2, triangle_nodes(mesh.order))

    def smoothed(values: Floats) -> Floats:
        return averaging @ (outward @ values).reshape(len(cells), -1)

    def strain_of(displacement: Floats) -> Floats:
        return np.maximum(smoothed(shear_strain(system, displacement)[elements, :, None])[:, 0], 0)

    def in_space(nodal: Floats) -> Floats:
        return np.column_stack([nodal[source], np.zeros(len(source))])

    history = state.histories["soil"][elements]
    values = smoothed(history)
    # VTK's order for a symmetric tensor is xx, yy, zz, xy, yz, xz.
    effective = np.column_stack([values[:, soil.STRESS], np.zeros((len(values), 2))])
    points = mesh.nodes[nodes]
    inward = 1e-6 * np.sign(mesh.triangulation.centroids[elements, :1] - points[..., 0])
    steady = Ground(problem, stage).steady_pressure(elements, points, inward)
    excess = values[:, soil.EXCESS_PRESSURE] if excess is None else averaging @ excess.ravel()
    pressure = averaging @ steady.ravel() + excess
    point_data = {
        "displacement": in_space(system.slots.nodal(state.displacement)),
        "phase_displacement": in_space(system.slots.nodal(state.displacement - start)),
        "effective_stress": effective,
        "total_stress": effective - np.outer(pressure, [1, 1, 1, 0, 0, 0]),
        "pore_pressure": pressure,
        "excess_pore_pressure": excess,
        "phase_shear_strain": strain_of(state.displacement - start),
    }
    if any(stage.seepage for stage in along_wall):
        head = Ground(problem, stage).head(elements, points, inward)
        point_data["head"] = averaging @ np.where(np.isinf(head), points[..., 1], head).ravel()
        point_data["stream_function"] = averaging @ _stream(problem, stage)[elements].ravel()
    for name, movement in mechanisms.items():
        nodal = system.slots.nodal(movement)
        point_data[name] = in_space(nodal / np.maximum(np.hypot(*nodal.T), 1)[:, None])
        point_data[f"{name}_shear_strain"] = strain_of(movement)
    yielding = history[..., soil.YIELDING]
    cell_data = {
        "material": stage.material[elements],
        "plastic": (yielding == 1).mean(axis=1),
        "tension_cut_off": (yielding == 2).mean(axis=1),
    }
    return Fields(in_space(mesh.nodes), cells.reshape(nodes.shape), point_data, cell_data)


def _stream(problem: Problem, stage: Stage) -> Floats:
    stream = np.full(problem.mesh.elements.shape, np.nan)
    if stage.seepage and (flow := steady_flow(problem, stage)).grid.count:
        stream[flow.grid.elements] = stream_function(flow)[flow.grid.nodes]
    return stream


def _water_bodies(problem: Problem, stage: Stage) -> Ints:
    """(elements, nodes): labels that differ where the pore pressure may jump."""
    labels = np.zeros_like(problem.mesh.elements)
    for index, zone in enumerate(stage.zones):
        labels[zone.elements] = index + 1
    if stage.seepage:
        grid = steady_flow(problem, stage).grid
        labels[grid.elements] = grid.nodes + len(stage.zones) + 1
    return labels
